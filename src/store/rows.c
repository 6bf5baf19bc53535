#include "store/rows.h"

#include <nettle/sha2.h>
#include <string.h>

typedef enum Column {
    COLUMN_KEY,
    COLUMN_KIND,
    COLUMN_RESULT,
    COLUMN_ENGINE,
    COLUMN_SECONDS,
    COLUMN_USED,
    COLUMN_CHECKSUM,
    COLUMN_EVIDENCE,
    COLUMN_TEXT,
    COLUMN_ID, /* only where a statement asks for it */
} Column;

typedef struct Checksum {
    uint8_t bytes[8];
} Checksum;

/* The first bytes of the SHA-256 of the key, the result, a NUL and the evidence. */
static Checksum checksum_of(const Row *row) {
    const Record *record = &row->record;
    struct sha256_ctx digest;
    sha256_init(&digest);
    sha256_update(&digest, sizeof row->key.bytes, row->key.bytes);
    sha256_update(&digest, strlen(record->result) + 1, (const uint8_t *)record->result);
    if (record->evidence.length)
        sha256_update(&digest, record->evidence.length, (const uint8_t *)record->evidence.bytes);
    Checksum checksum;
    sha256_digest(&digest, sizeof checksum.bytes, checksum.bytes);
    return checksum;
}

static bool read_exactly(sqlite3_stmt *statement, Column column, void *bytes, size_t length) {
    const void *blob = sqlite3_column_blob(statement, column);
    if (!blob || (size_t)sqlite3_column_bytes(statement, column) != length)
        return false;
    memcpy(bytes, blob, length);
    return true;
}

static const char *read_string(sqlite3_stmt *statement, Column column) {
    const char *string = (const char *)sqlite3_column_text(statement, column);
    return string ? string : "";
}

bool row_read(sqlite3_stmt *statement, Row *row) {
    *row = (Row){.record = {.kind = read_string(statement, COLUMN_KIND),
                            .text = read_string(statement, COLUMN_TEXT),
                            .result = read_string(statement, COLUMN_RESULT),
                            .engine = read_string(statement, COLUMN_ENGINE),
                            .seconds = sqlite3_column_double(statement, COLUMN_SECONDS)},
                 .used = sqlite3_column_int64(statement, COLUMN_USED)};
    Text *evidence = &row->record.evidence;
    evidence->bytes = (char *)sqlite3_column_blob(statement, COLUMN_EVIDENCE);
    evidence->length = evidence->bytes ? sqlite3_column_bytes(statement, COLUMN_EVIDENCE) : 0;
    Checksum stored;
    if (!read_exactly(statement, COLUMN_KEY, &row->key, sizeof row->key) ||
        !read_exactly(statement, COLUMN_CHECKSUM, &stored, sizeof stored))
        return false;
    Checksum computed = checksum_of(row);
    return memcmp(&stored, &computed, sizeof stored) == 0;
}

/* Every statement here takes the key as ?1. */
static bool start(Rows *rows, sqlite3_stmt **statement, const char *sql, const Key *key) {
    if (!*statement)
        *statement = database_prepare(rows->database, sql);
    return *statement &&
           database_check(rows->database,
                          sqlite3_bind_blob(*statement, 1, key, sizeof *key, SQLITE_STATIC));
}

static bool finish(Rows *rows, sqlite3_stmt *statement) {
    bool done = database_check(rows->database, sqlite3_step(statement));
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return done;
}

Finding rows_find(Rows *rows, const Key *key, Row *row) {
    if (!start(rows, &rows->find, "SELECT " ROW_COLUMNS ", id FROM results WHERE key = ?1", key))
        return ROW_UNREADABLE;
    int code = sqlite3_step(rows->find);
    if (code != SQLITE_ROW)
        return database_check(rows->database, code) ? ROW_MISSING : ROW_UNREADABLE;
    bool sound = row_read(rows->find, row) && memcmp(&row->key, key, sizeof *key) == 0;
    return sound ? ROW_FOUND : ROW_DAMAGED;
}

bool rows_next(Rows *rows, Row *row) {
    if (!rows->following)
        rows->following = database_prepare(
            rows->database, "SELECT " ROW_COLUMNS " FROM results WHERE id > ? ORDER BY id");
    if (!rows->following)
        return false;
    if (!sqlite3_stmt_busy(rows->following))
        sqlite3_bind_int64(rows->following, 1, sqlite3_column_int64(rows->find, COLUMN_ID));
    return sqlite3_step(rows->following) == SQLITE_ROW && row_read(rows->following, row);
}

void rows_release(Rows *rows) {
    sqlite3_reset(rows->following); /* which takes NULL */
    sqlite3_reset(rows->find);
}

/* A value that cannot be bound stays NULL, which the table refuses. */
static void bind_string(sqlite3_stmt *statement, Column column, const char *string) {
    sqlite3_bind_text(statement, (int)column + 1, string, -1, SQLITE_STATIC);
}

static void bind_bytes(sqlite3_stmt *statement, Column column, const void *bytes, size_t length) {
    sqlite3_bind_blob64(statement, (int)column + 1, length ? bytes : "", length, SQLITE_STATIC);
}

bool rows_write(Rows *rows, const Row *row) {
    if (!start(rows, &rows->write,
               "INSERT OR REPLACE INTO results (" ROW_COLUMNS ") VALUES (?,?,?,?,?,?,?,?,?)",
               &row->key))
        return false;
    const Record *record = &row->record;
    Checksum checksum = checksum_of(row);
    bind_string(rows->write, COLUMN_KIND, record->kind);
    bind_string(rows->write, COLUMN_RESULT, record->result);
    bind_string(rows->write, COLUMN_ENGINE, record->engine);
    bind_string(rows->write, COLUMN_TEXT, record->text);
    bind_bytes(rows->write, COLUMN_CHECKSUM, &checksum, sizeof checksum);
    bind_bytes(rows->write, COLUMN_EVIDENCE, record->evidence.bytes, record->evidence.length);
    sqlite3_bind_double(rows->write, COLUMN_SECONDS + 1, record->seconds);
    sqlite3_bind_int64(rows->write, COLUMN_USED + 1, row->used);
    return finish(rows, rows->write);
}

bool rows_touch(Rows *rows, const Key *key, int64_t used) {
    if (!start(rows, &rows->touch, "UPDATE results SET used = ?2 WHERE key = ?1 AND used < ?2",
               key))
        return false;
    sqlite3_bind_int64(rows->touch, 2, used);
    return finish(rows, rows->touch);
}

bool rows_remove(Rows *rows, const Key *key) {
    return start(rows, &rows->remove, "DELETE FROM results WHERE key = ?1", key) &&
           finish(rows, rows->remove);
}
