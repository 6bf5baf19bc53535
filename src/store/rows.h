/* Records as rows of the table `results`.
 *
 * SQLite does not notice every change to its file, and a damaged index can lead to another
 * question's row. So each row has a checksum that ties its result and evidence to its key. Nothing
 * here stops the budget. */
#ifndef KAD_STORE_ROWS_H
#define KAD_STORE_ROWS_H

#include "store/database.h"
#include "store/store.h"

/* What row_read expects a statement to select. */
#define ROW_COLUMNS "key, kind, result, engine, seconds, used, checksum, evidence, text"

enum { SECONDS_A_DAY = 24 * 60 * 60 };

typedef struct Row {
    Key key;
    Record record;
    int64_t used; /* Unix time */
} Row;

/* The statements on single rows, each prepared at its first use. Start as `{.database = …}`. */
typedef struct Rows {
    Database *database;
    sqlite3_stmt *find, *following, *write, *touch, *remove;
} Rows;

typedef enum Finding { ROW_FOUND, ROW_MISSING, ROW_DAMAGED, ROW_UNREADABLE } Finding;

/* The current row of a statement, whose memory it points into. False if it is damaged. */
bool row_read(sqlite3_stmt *statement, Row *row);

/* The row holds, and the file stays locked, until rows_release. */
Finding rows_find(Rows *rows, const Key *key, Row *row);

/* Before that release: the next of the rows that were written after the one found. False at the
 * end, and at a row that cannot be used. */
bool rows_next(Rows *rows, Row *row);

void rows_release(Rows *rows);

/* These need a transaction. Writing replaces any row of the same key; touching only ever moves the
 * time of use forward. */
bool rows_write(Rows *rows, const Row *row);
bool rows_touch(Rows *rows, const Key *key, int64_t used);
bool rows_remove(Rows *rows, const Key *key);

#endif
