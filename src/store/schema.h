/* The format of the store's file, as the steps that lead to it. docs/store.md explains it. */
#ifndef KAD_STORE_SCHEMA_H
#define KAD_STORE_SCHEMA_H

/* In the file's header, where SQLite calls it application_id: "kad" and a 1. */
enum { SCHEMA_APPLICATION_ID = 0x6B616401 };

/* Step n is the SQL that turns format n into format n + 1; format 0 is the empty file. The header's
 * user_version holds the format. */
typedef struct Schema {
    const char *const *steps;
    int format; /* the current one, and so the number of steps */
} Schema;

Schema schema_current(void);

#endif
