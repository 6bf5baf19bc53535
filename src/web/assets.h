/* The page's files and the examples, which src/build/embed.cmake compiles in. */
#ifndef KAD_WEB_ASSETS_H
#define KAD_WEB_ASSETS_H

#include <stddef.h>

typedef struct Asset {
    const char *path; /* as in a request */
    const char *type;
    const char *tag; /* for ETag: a hash of the bytes, in quotes */
    const unsigned char *bytes;
    size_t length;
} Asset;

extern const Asset assets[]; /* ends with an entry that has no path */

#endif
