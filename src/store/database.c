/* The file uses SQLite's rollback journal, not its write-ahead log: a run that only reads then
 * creates no file, works in a read-only folder, and needs no memory shared between machines. */
#include "store/database.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    PATIENCE_SECONDS = 10,
    LONGEST_NAP_MS = 8,
    PROBLEM_ROOM = 256, /* beside the path */
    HEADER_SIZE = 100,  /* this and the offsets are from SQLite's "Database File Format" */
    HEADER_USER_VERSION = 60,
    HEADER_APPLICATION_ID = 68,
};

static const char *default_path(Arena *arena) {
    const char *chosen = getenv("KAD_CACHE");
    if (chosen && *chosen)
        return arena_printf(arena, "%s", chosen);
    const char *caches = getenv("XDG_CACHE_HOME");
    if (caches && *caches == '/') /* the XDG specification has a relative path ignored */
        return arena_printf(arena, "%s/kad/cache.db", caches);
    const char *home = getenv("HOME");
    return home && *home ? arena_printf(arena, "%s/.cache/kad/cache.db", home) : NULL;
}

static void disconnect(void *data) {
    Database *database = data;
    if (!database->handle)
        return;
    for (sqlite3_stmt *statement; (statement = sqlite3_next_stmt(database->handle, NULL));)
        sqlite3_finalize(statement);
    sqlite3_close(database->handle);
    database->handle = NULL;
}

Database *database_new(Arena *arena, const char *path) {
    Database *database = NEW(arena, Database);
    path = path ? arena_printf(arena, "%s", path) : default_path(arena);
    *database = (Database){.budget = arena_budget(arena),
                           .path = path,
                           .schema = schema_current(),
                           .patience = PATIENCE_SECONDS,
                           .problem_size = (path ? strlen(path) : 0) + PROBLEM_ROOM};
    if (path)
        database->file = arena_printf(arena, "%s%s", *path == '/' ? "" : "./", path);
    database->problem = NEW_ARRAY(arena, char, database->problem_size);
    arena_defer(arena, disconnect, database);
    return database;
}

bool database_fail(Database *database, Fault fault, const char *what, ...) {
    if (database->fault)
        return false;
    database->fault = fault;
    const char *path = database->path;
    int used = snprintf(database->problem, database->problem_size, "the store %s%s",
                        path ? path : "", path ? " " : "");
    va_list arguments;
    va_start(arguments, what);
    vsnprintf(database->problem + used, database->problem_size - used, what, arguments);
    va_end(arguments);
    return false;
}

static bool fail_system(Database *database, int error) {
    char buffer[PROBLEM_ROOM / 2];
    return database_fail(database, FAULT_ACCESS, "cannot be used: %s",
                         strerror_r(error, buffer, sizeof buffer));
}

bool database_check(Database *database, int code) {
    switch (code & 0xFF) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return true;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
    case SQLITE_CONSTRAINT:
    case SQLITE_ERROR: /* our statements are right, so a table is not what it should be */
        return database_fail(database, FAULT_DAMAGED, "is damaged (`kad cache clear` empties it)");
    case SQLITE_BUSY:
        return database_fail(database, FAULT_ACCESS, "is kept locked by another program");
    case SQLITE_READONLY:
        return database_fail(database, FAULT_ACCESS, "cannot be written: it is read-only");
    case SQLITE_FULL:
        return database_fail(database, FAULT_ACCESS, "cannot be written: the disk is full");
    case SQLITE_CANTOPEN:
    case SQLITE_IOERR:
        if (database->handle && sqlite3_system_errno(database->handle))
            return fail_system(database, sqlite3_system_errno(database->handle));
        break;
    default:
        break;
    }
    return database_fail(database, FAULT_ACCESS, "cannot be used: %s", sqlite3_errstr(code));
}

sqlite3_stmt *database_prepare(Database *database, const char *sql) {
    sqlite3_stmt *statement = NULL;
    database_check(database, sqlite3_prepare_v2(database->handle, sql, -1, &statement, NULL));
    return statement;
}

bool database_execute(Database *database, const char *sql) {
    return database_check(database, sqlite3_exec(database->handle, sql, NULL, NULL, NULL));
}

bool database_number(Database *database, const char *sql, int64_t *number) {
    sqlite3_stmt *statement = database_prepare(database, sql);
    int code = statement ? sqlite3_step(statement) : SQLITE_ERROR;
    *number = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    bool read = database_check(database, code);
    sqlite3_finalize(statement);
    return read;
}

/* Time spent waiting for another process is added to the deadline: it must not cost a verdict. */
static int wait_for_lock(void *data, int attempts) {
    Database *database = data;
    Budget *budget = database->budget;
    double now = budget_now();
    if (!attempts)
        database->waiting_since = now;
    bool interrupted = budget->interrupt && *budget->interrupt;
    if (now - database->waiting_since >= database->patience / (interrupted ? 20 : 1))
        return 0;
    sqlite3_sleep(attempts < LONGEST_NAP_MS ? attempts + 1 : LONGEST_NAP_MS);
    budget->deadline += budget_now() - now;
    return 1;
}

static bool accept_format(Database *database, int64_t application, int64_t format) {
    if (application != SCHEMA_APPLICATION_ID)
        return database_fail(database, FAULT_FOREIGN,
                             "is a database of another program, and is left alone");
    if (format > database->schema.format)
        return database_fail(database, FAULT_FOREIGN,
                             "has format %lld, from a newer kad, and is left alone",
                             (long long)format);
    return format > 0 || database_check(database, SQLITE_CORRUPT);
}

static bool fail_unknown_file(Database *database) {
    return database_fail(database, FAULT_FOREIGN,
                         "is damaged or not a database, and is left alone");
}

static uint32_t big_endian(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

/* Reads the header before any statement runs, since even a SELECT would replay another program's
 * journal or log. It goes through SQLite's own descriptor: closing a second one would drop the
 * locks that other threads hold on the file. `format` is 0 for an empty file. */
static bool identify(Database *database, int64_t *format) {
    sqlite3_file *file = NULL;
    sqlite3_int64 size = 0;
    uint8_t header[HEADER_SIZE] = {0};
    *format = 0;
    int code = sqlite3_file_control(database->handle, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    if (code == SQLITE_OK)
        code = file->pMethods->xFileSize(file, &size);
    if (code == SQLITE_OK && size >= HEADER_SIZE)
        code = file->pMethods->xRead(file, header, sizeof header, 0);
    if (code != SQLITE_OK || !size)
        return database_check(database, code);
    if (memcmp(header, "SQLite format 3", sizeof "SQLite format 3") != 0)
        return fail_unknown_file(database);
    *format = big_endian(header + HEADER_USER_VERSION);
    return accept_format(database, big_endian(header + HEADER_APPLICATION_ID), *format);
}

/* An empty name gives a private temporary database. */
static bool connect_to(Database *database, const char *file, int flags) {
    flags |= SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX; /* falls back to reading only */
    if (!database_check(database, sqlite3_open_v2(file, &database->handle, flags, NULL)))
        return false;
    /* Stores come from other machines too, so nothing in one is run. */
    const int switched_off[] = {SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                                SQLITE_DBCONFIG_ENABLE_VIEW};
    for (size_t i = 0; i < COUNT_OF(switched_off); i++)
        sqlite3_db_config(database->handle, switched_off[i], 0, (int *)NULL);
    sqlite3_busy_handler(database->handle, wait_for_lock, database);
    return true;
}

/* Returns 0, or the first error on the way to a folder that is still missing. */
static int make_folders(char *file) {
    int error = 0;
    for (char *slash = strchr(file + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        error = mkdir(file, S_IRWXU) == 0 || errno == EEXIST ? 0 : error ? error : errno;
        *slash = '/';
    }
    return error;
}

static bool find_file(Database *database, Access access) {
    if (!database->path)
        return database_fail(database, FAULT_ACCESS, "has no place: set KAD_CACHE or HOME");
    struct stat status;
    if (stat(database->file, &status) == 0) {
        if (!S_ISREG(status.st_mode))
            return database_fail(database, FAULT_FOREIGN, "is not a regular file");
        return status.st_size != 1 || fail_unknown_file(database); /* SQLite takes it for empty */
    }
    if (errno != ENOENT)
        return fail_system(database, errno);
    if (access != ACCESS_CREATE)
        return false;
    int error = make_folders(database->file);
    return !error || fail_system(database, error);
}

static bool switch_to_copy(Database *database) {
    sqlite3 *original = database->handle;
    bool copied = connect_to(database, "", SQLITE_OPEN_CREATE);
    if (copied) {
        sqlite3_backup *backup = sqlite3_backup_init(database->handle, "main", original, "main");
        copied = database_check(database, backup ? sqlite3_backup_step(backup, -1) : SQLITE_NOMEM);
        sqlite3_backup_finish(backup);
    }
    sqlite3_close(original);
    return copied;
}

static bool make_readable(Database *database, Access access, int64_t format) {
    /* The first statement rolls back what a killed process left, which may be the very tables. */
    if (format && !database_number(database, "PRAGMA user_version", &format))
        return false;
    if (format == 0 || format == database->schema.format)
        return format != 0;
    if (access == ACCESS_SOURCE && !switch_to_copy(database))
        return false;
    return database_begin(database) && database_end(database, true);
}

bool database_open(Database *database, Access access) {
    if (database->handle)
        return true;
    bool create = access == ACCESS_CREATE;
    int64_t format;
    bool ready = find_file(database, access) &&
                 connect_to(database, database->file, create ? SQLITE_OPEN_CREATE : 0) &&
                 identify(database, &format) && (create || make_readable(database, access, format));
    if (!ready)
        disconnect(database);
    return ready;
}

/* Under the write lock, since another process may have got there first. */
static bool migrate(Database *database) {
    int64_t application, format, tables;
    if (!database_number(database, "PRAGMA application_id", &application) ||
        !database_number(database, "PRAGMA user_version", &format) ||
        !database_number(database, "SELECT count(*) FROM sqlite_master", &tables))
        return false;
    if ((application || format || tables) && !accept_format(database, application, format))
        return false;
    if (format == database->schema.format)
        return true;
    for (; format < database->schema.format; format++)
        if (!database_execute(database, database->schema.steps[format]))
            return false;
    char stamp[80];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             SCHEMA_APPLICATION_ID, database->schema.format);
    return database_execute(database, stamp);
}

bool database_begin(Database *database) {
    /* Waiting for the disk takes longer than most verifications. Without it a commit still survives
     * the death of the process, though not always that of the machine. */
    const char *synchronous =
        database->durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = OFF";
    if (!database_execute(database, synchronous) || !database_execute(database, "BEGIN IMMEDIATE"))
        return false;
    return migrate(database) || database_end(database, false);
}

bool database_end(Database *database, bool keep) {
    bool committed = keep && database_execute(database, "COMMIT");
    if (!sqlite3_get_autocommit(database->handle)) /* some errors roll back by themselves */
        sqlite3_exec(database->handle, "ROLLBACK", NULL, NULL, NULL);
    return committed;
}

/* An empty store is copied over the file in one transaction, so that others never find the file
 * without its application_id, as they would after SQLite's recipe with VACUUM. The flag has the old
 * contents ignored, however damaged they are. */
static bool overwrite(Database *database, sqlite3 *target) {
    sqlite3_db_config(target, SQLITE_DBCONFIG_RESET_DATABASE, 1, (int *)NULL);
    sqlite3_backup *backup = sqlite3_backup_init(target, "main", database->handle, "main");
    int code = backup ? sqlite3_backup_step(backup, -1) : SQLITE_NOMEM;
    sqlite3_backup_finish(backup);
    return database_check(database, code);
}

bool database_reset(Database *database) {
    disconnect(database);
    if (!find_file(database, ACCESS_EXISTING))
        return !database->fault;
    if (!database_open(database, ACCESS_CREATE))
        return false;
    sqlite3 *target = database->handle;
    bool done = connect_to(database, "", SQLITE_OPEN_CREATE) && database_begin(database) &&
                database_end(database, true) && overwrite(database, target);
    sqlite3_close(target);
    disconnect(database);
    return done;
}
