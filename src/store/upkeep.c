/* If the budget stops a function here, the transaction is rolled back as its Database closes. */
#include "store/upkeep.h"

#include <stdlib.h>
#include <string.h>

/* Returns false to end the scan as a failure. `row` is NULL for a damaged one. */
typedef bool RowVisitor(void *data, const Row *row);

#define SELECT_ROWS "SELECT " ROW_COLUMNS " FROM results "
#define LATEST_FIRST "ORDER BY used DESC, id DESC "

static bool scan(Database *database, const char *sql, RowVisitor *visit, void *data) {
    sqlite3_stmt *statement = database_prepare(database, sql);
    if (!statement)
        return false;
    int code = SQLITE_OK;
    bool visited = true;
    while (visited && (code = sqlite3_step(statement)) == SQLITE_ROW) {
        budget_spend(database->budget, 100);
        Row row;
        visited = visit(data, row_read(statement, &row) ? &row : NULL);
    }
    bool read = database_check(database, code);
    sqlite3_finalize(statement);
    return read && visited;
}

static const char *copy(Arena *arena, const char *string) {
    return arena_string(arena, string, strlen(string));
}

static void push_summary(Arena *arena, RowList *rows, const Row *row) {
    const Record *record = &row->record;
    Record summary = {.kind = copy(arena, record->kind),
                      .text = copy(arena, record->text),
                      .result = copy(arena, record->result),
                      .engine = copy(arena, record->engine),
                      .seconds = record->seconds};
    vec_push(arena, rows, (Row){row->key, summary, row->used});
}

typedef struct Counting {
    Arena *arena;
    Census *census;
    Interner groups; /* numbered as the tallies are */
    Text group;
} Counting;

static bool count_row(void *data, const Row *row) {
    Counting *counting = data;
    Census *census = counting->census;
    Arena *arena = counting->arena;
    if (!row) {
        census->damaged++;
        return true;
    }
    const Record *record = &row->record;
    Text *group = &counting->group;
    text_truncate(group, 0);
    pack_string(group, record->kind);
    pack_string(group, record->result);
    pack_string(group, record->engine);
    uint32_t number = interner_add(arena, &counting->groups, group->bytes, group->length);
    if (number == census->tallies.count)
        vec_push(arena, &census->tallies,
                 (Tally){.kind = copy(arena, record->kind),
                         .result = copy(arena, record->result),
                         .engine = copy(arena, record->engine)});
    census->tallies.items[number].count++;
    census->tallies.items[number].seconds += record->seconds;
    census->count++;
    census->seconds += record->seconds;
    return true;
}

static int compare_tallies(const void *left, const void *right) {
    const Tally *a = left, *b = right;
    int order = strcmp(a->kind, b->kind);
    order = order ? order : strcmp(a->result, b->result);
    return order ? order : strcmp(a->engine, b->engine);
}

static bool check_integrity(Database *database) {
    int64_t sound;
    return database_number(database, "SELECT integrity_check = 'ok' FROM pragma_integrity_check",
                           &sound) &&
           (sound || database_check(database, SQLITE_CORRUPT));
}

bool upkeep_census(Database *database, Arena *arena, Census *census) {
    *census = (Census){0};
    if (!database_open(database, ACCESS_EXISTING))
        return !database->fault;
    Counting counting = {.arena = arena, .census = census, .group = {.arena = arena}};
    int64_t pages, page_size;
    if (!check_integrity(database) || !scan(database, SELECT_ROWS, count_row, &counting) ||
        !database_number(database, "PRAGMA page_count", &pages) ||
        !database_number(database, "PRAGMA page_size", &page_size))
        return false;
    census->bytes = pages * page_size;
    if (census->count)
        qsort(census->tallies.items, census->tallies.count, sizeof(Tally), compare_tallies);
    return true;
}

typedef struct Listing {
    Arena *arena;
    RowList *rows;
} Listing;

static bool list_row(void *data, const Row *row) {
    const Listing *listing = data;
    if (row)
        push_summary(listing->arena, listing->rows, row);
    return true;
}

bool upkeep_list(Database *database, Arena *arena, size_t limit, RowList *rows) {
    *rows = (RowList){0};
    if (!database_open(database, ACCESS_EXISTING))
        return !database->fault;
    long long most = limit && limit <= INT64_MAX ? (long long)limit : -1;
    const char *sql = arena_printf(arena, SELECT_ROWS LATEST_FIRST "LIMIT %lld", most);
    return scan(database, sql, list_row, &(Listing){arena, rows});
}

/* Runs a DELETE that has one number as its parameter. */
static bool delete_rows(Database *database, const char *sql, int64_t number, Pruning *pruning) {
    sqlite3_stmt *statement = database_prepare(database, sql);
    bool done = statement && database_check(database, sqlite3_bind_int64(statement, 1, number)) &&
                database_check(database, sqlite3_step(statement));
    sqlite3_finalize(statement);
    pruning->removed += done ? sqlite3_changes(database->handle) : 0;
    return done;
}

/* SQLite lets a scan go on after its current row has been deleted. */
static bool delete_damaged(Database *database, Pruning *pruning) {
    sqlite3_stmt *statement = database_prepare(database, "SELECT " ROW_COLUMNS ", id FROM results");
    int code = SQLITE_OK;
    bool done = statement != NULL;
    while (done && (code = sqlite3_step(statement)) == SQLITE_ROW) {
        budget_spend(database->budget, 100);
        Row row;
        int64_t id = sqlite3_column_int64(statement, sqlite3_column_count(statement) - 1);
        done = row_read(statement, &row) ||
               delete_rows(database, "DELETE FROM results WHERE id = ?", id, pruning);
    }
    done &= database_check(database, code);
    sqlite3_finalize(statement);
    return done;
}

bool upkeep_prune(Database *database, Pruning *pruning) {
    pruning->removed = pruning->left = 0;
    if (!database_open(database, ACCESS_EXISTING))
        return !database->fault;
    if (!database_begin(database))
        return false;
    bool done =
        delete_damaged(database, pruning) &&
        delete_rows(database, "DELETE FROM results WHERE used < ?", pruning->used_before,
                    pruning) &&
        delete_rows(database,
                    "DELETE FROM results WHERE id NOT IN (SELECT id FROM results " LATEST_FIRST
                    "LIMIT ?)",
                    pruning->keep, pruning) &&
        database_number(database, "SELECT count(*) FROM results", &pruning->left);
    if (!database_end(database, done))
        return false;
    /* If there is no room for VACUUM's copy, the free pages serve later results instead. */
    if (pruning->removed)
        sqlite3_exec(database->handle, "VACUUM", NULL, NULL, NULL);
    return true;
}

typedef struct Merger {
    Arena *arena;
    Rows target;
    KeySet *disputed;
    Merging *merging;
} Merger;

static bool merge_row(void *data, const Row *row) {
    Merger *merger = data;
    Merging *merging = merger->merging;
    if (!row) {
        merging->damaged++;
        return true;
    }
    if (interner_find(merger->disputed, &row->key, sizeof row->key) >= 0)
        return true;
    Row own;
    Finding finding = rows_find(&merger->target, &row->key, &own);
    bool agrees = finding == ROW_FOUND && strcmp(own.record.result, row->record.result) == 0;
    rows_release(&merger->target);
    if (finding == ROW_UNREADABLE)
        return false;
    if (finding != ROW_FOUND) {
        merging->added++;
        return rows_write(&merger->target, row);
    }
    if (agrees) {
        merging->known++;
        return rows_touch(&merger->target, &row->key, row->used);
    }
    interner_add(merger->arena, merger->disputed, &row->key, sizeof row->key);
    push_summary(merger->arena, &merging->conflicts, row);
    return rows_remove(&merger->target, &row->key);
}

bool upkeep_merge(Database *target, Database *source, Arena *arena, KeySet *disputed,
                  Merging *merging) {
    *merging = (Merging){0};
    if (!database_open(source, ACCESS_SOURCE))
        return !source->fault;
    if (!database_open(target, ACCESS_CREATE) || !database_begin(target))
        return false;
    Merger merger = {arena, {.database = target}, disputed, merging};
    return database_end(target, scan(source, SELECT_ROWS, merge_row, &merger));
}
