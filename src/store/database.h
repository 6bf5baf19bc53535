/* One connection to a store's file: finding it, telling it from other files, bringing it to the
 * current format, waiting for other processes, and saying what went wrong.
 *
 * Only database_new can stop the budget, so no jump leaves a transaction open. The others fail by
 * their result and leave the first problem in `problem`. */
#ifndef KAD_STORE_DATABASE_H
#define KAD_STORE_DATABASE_H

#include "base/arena.h"
#include "store/schema.h"

#include <sqlite3.h>

typedef enum Fault {
    FAULT_NONE,
    FAULT_ACCESS,  /* no permission, no room, an I/O error, a lock that is never released */
    FAULT_DAMAGED, /* it is a store, but not a sound one */
    FAULT_FOREIGN, /* it is no store, or one of a newer format: never to be written */
} Fault;

typedef struct Database {
    Budget *budget;
    const char *path; /* as the user knows it; NULL if there is no default place */
    char *file;       /* the same, in a form that SQLite cannot take for a URI */
    Schema schema;
    double patience; /* seconds to wait for a lock */
    bool durable;    /* wait for the disk at each commit */
    sqlite3 *handle; /* NULL until it is open */
    double waiting_since;
    Fault fault;
    char *problem; /* a clause that names the file; empty without a fault */
    size_t problem_size;
} Database;

/* Touches no file. `path` is NULL for the default place. The connection closes with the arena. */
Database *database_new(Arena *arena, const char *path);

typedef enum Access {
    ACCESS_EXISTING, /* a missing or empty file gives false without a fault */
    ACCESS_CREATE,   /* makes the file and its folders; database_begin makes the tables */
    ACCESS_SOURCE,   /* as ACCESS_EXISTING, but an older format is migrated in a private copy */
} Access;

/* Opens the file, if it is not open yet. */
bool database_open(Database *database, Access access);

/* Starts a write transaction, in which the file has the current format. */
bool database_begin(Database *database);

/* Commits if `keep`, or else rolls back. True if it has committed. */
bool database_end(Database *database, bool keep);

/* Makes the file an empty store, even if it is damaged. */
bool database_reset(Database *database);

/* NULL after a fault. What the caller does not finalize goes with the connection. */
sqlite3_stmt *database_prepare(Database *database, const char *sql);

bool database_execute(Database *database, const char *sql);

/* Runs a statement that gives one number. */
bool database_number(Database *database, const char *sql, int64_t *number);

/* Whether an SQLite result code is a success; if not, notes the fault. */
bool database_check(Database *database, int code);

/* Notes a fault, unless there is one. `what` follows "the store PATH". Returns false. */
bool database_fail(Database *database, Fault fault, const char *what, ...)
    __attribute__((format(printf, 3, 4)));

#endif
