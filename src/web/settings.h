/* What `kad serve` tells the server. The server is a program of its own, kad-serve, so that kad
 * need not load an HTTP library each time it starts. */
#ifndef KAD_WEB_SETTINGS_H
#define KAD_WEB_SETTINGS_H

#include <stddef.h>

/* The positions of kad-serve's arguments, all of which `kad serve` has checked. */
enum {
    ARGUMENT_HOST = 1,
    ARGUMENT_ORIGIN,
    ARGUMENT_PORT,
    ARGUMENT_WORKERS,
    ARGUMENT_QUEUE,
    ARGUMENT_SECONDS,
    ARGUMENT_MEGABYTES,
    ARGUMENT_COUNT
};

typedef struct Settings {
    const char *host, *port;
    const char *origin; /* one more under which the page is reached, or "" */
    size_t workers, queue;
    double seconds;   /* for each request */
    size_t megabytes; /* likewise */
} Settings;

#endif
