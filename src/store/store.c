/* Looking records up, and writing them in batches. No lock is held between two calls. */
#include "store/store.h"

#include "store/rows.h"

#include <string.h>
#include <time.h>

enum {
    LONGEST_TEXT = 1 << 16,
    LARGEST_EVIDENCE = 1 << 26, /* a record with more is not kept */
    LARGEST_BATCH = 1 << 22,    /* bytes */
    LARGEST_READ_AHEAD = 1 << 18,
};

/* A batch is written once it stands for this much work. */
static const double BATCH_SECONDS = 0.25;

/* Rows in memory. */
typedef struct Shelf {
    Arena *arena;
    VEC(Row) rows;
    Map latest; /* from the start of a key to its place in `rows` */
    size_t bytes;
} Shelf;

/* What is not yet in the file. Freeing the shelf's arena writes it. */
typedef struct Batch {
    Shelf shelf;
    VEC(Key) touched; /* found, and last used more than a day ago */
    double since;     /* when the work on its first record began */
} Batch;

struct Store {
    Arena *arena;
    Rows rows;
    Batch batch;
    Shelf ahead; /* see read_ahead */
    size_t streak;
    bool sought;   /* the file has been looked for */
    bool readable; /* it is there, and no read has failed */
    bool writable; /* nothing speaks against trying */
};

Store *store_open(Arena *arena, const char *path) {
    Store *store = NEW(arena, Store);
    *store = (Store){.arena = arena, .rows.database = database_new(arena, path), .writable = true};
    return store;
}

const char *store_warning(const Store *store) {
    return store && store->rows.database->fault ? store->rows.database->problem : NULL;
}

static bool write_rows(Store *store) {
    const Batch *batch = &store->batch;
    Database *database = store->rows.database;
    if (!database_open(database, ACCESS_CREATE) || !database_begin(database))
        return false;
    bool written = true;
    for (size_t i = 0; written && i < batch->shelf.rows.count; i++)
        written = rows_write(&store->rows, &batch->shelf.rows.items[i]);
    for (size_t i = 0; written && i < batch->touched.count; i++)
        written = rows_touch(&store->rows, &batch->touched.items[i], time(NULL));
    return database_end(database, written);
}

static void write_batch(void *data) {
    Store *store = data;
    Database *database = store->rows.database;
    Fault before = database->fault;
    if (store->writable && store->batch.shelf.rows.count) {
        store->writable = write_rows(store);
        store->readable |= store->writable;
        store->sought |= store->writable;
    } else if (store->writable && store->batch.touched.count && !write_rows(store)) {
        database->fault = before; /* a read-only store that had every answer has served well */
    }
    store->batch = (Batch){0};
}

static Batch *current_batch(Store *store) {
    if (!store->batch.shelf.arena) {
        /* As a child it goes before the connection closes. */
        Arena *arena = arena_child(store->arena);
        arena_defer(arena, write_batch, store);
        store->batch = (Batch){.shelf.arena = arena};
    }
    return &store->batch;
}

void store_flush(Store *store) {
    if (store)
        arena_free(store->batch.shelf.arena);
}

static uint64_t key_start(const Key *key) {
    uint64_t word;
    memcpy(&word, key->bytes, sizeof word);
    return word >> 1;
}

/* A long string is cut between two characters. */
static const char *copy_string(Arena *arena, const char *string) {
    string = string ? string : "";
    size_t length = strnlen(string, LONGEST_TEXT + 1);
    if (length <= LONGEST_TEXT)
        return arena_string(arena, string, length);
    length = LONGEST_TEXT - strlen("…");
    while (length && (string[length] & 0xC0) == 0x80)
        length--;
    char *cut = arena_string(arena, string, length + strlen("…"));
    memcpy(cut + length, "…", sizeof "…");
    return cut;
}

static Record copy_record(Arena *arena, const Record *record) {
    Record copy = {.kind = copy_string(arena, record->kind),
                   .text = copy_string(arena, record->text),
                   .result = copy_string(arena, record->result),
                   .engine = copy_string(arena, record->engine),
                   .seconds = record->seconds > 0 ? record->seconds : 0,
                   .evidence = {.arena = arena}};
    if (record->evidence.length)
        text_append(&copy.evidence, record->evidence.bytes, record->evidence.length);
    return copy;
}

static void shelf_add(Shelf *shelf, const Row *row) {
    Row copy = {row->key, copy_record(shelf->arena, &row->record), row->used};
    vec_push(shelf->arena, &shelf->rows, copy);
    map_put(shelf->arena, &shelf->latest, key_start(&row->key), shelf->rows.count - 1);
    shelf->bytes += sizeof copy + strlen(copy.record.text) + copy.record.evidence.length;
}

static const Row *shelf_find(const Shelf *shelf, const Key *key) {
    const uint64_t *place = map_find(&shelf->latest, key_start(key));
    const Row *row = place ? &shelf->rows.items[*place] : NULL;
    return row && memcmp(&row->key, key, sizeof *key) == 0 ? row : NULL;
}

static void forget_ahead(Store *store) {
    arena_free(store->ahead.arena);
    store->ahead = (Shelf){0};
    store->streak = 0;
}

void store_keep(Store *store, const Key *key, const Record *record) {
    if (!store || !store->writable || record->evidence.length > LARGEST_EVIDENCE)
        return;
    if (shelf_find(&store->ahead, key))
        forget_ahead(store);
    Batch *batch = current_batch(store);
    double now = budget_now();
    if (!batch->shelf.rows.count)
        batch->since = now - record->seconds;
    shelf_add(&batch->shelf, &(Row){*key, *record, time(NULL)});
    if (batch->shelf.bytes >= LARGEST_BATCH || now - batch->since >= BATCH_SECONDS)
        store_flush(store);
}

static bool is_readable(Store *store) {
    if (!store->sought) {
        store->sought = true;
        store->readable = database_open(store->rows.database, ACCESS_EXISTING);
        store->writable &= !store->rows.database->fault;
    }
    return store->readable;
}

static void use_row(Store *store, Arena *arena, const Row *row, Record *record) {
    *record = copy_record(arena, &row->record);
    if (row->used < time(NULL) - SECONDS_A_DAY) {
        Batch *batch = current_batch(store);
        vec_push(batch->shelf.arena, &batch->touched, row->key);
    }
}

/* A run mostly asks for results in the order in which an earlier run wrote them, and taking the
 * lock costs more than reading a row. So the rows after a hit are read with it: twice as many as
 * were of use the last time, which `streak` counts. */
static void read_ahead(Store *store) {
    size_t wanted = 2 * store->streak + 1;
    forget_ahead(store);
    Shelf *ahead = &store->ahead;
    ahead->arena = arena_child(store->arena);
    for (Row row; wanted && ahead->bytes < LARGEST_READ_AHEAD && rows_next(&store->rows, &row);
         wanted--)
        if (!shelf_find(&store->batch.shelf, &row.key)) /* about to be replaced */
            shelf_add(ahead, &row);
}

typedef struct Handover {
    Store *store;
    Arena *arena;
    Row row;
    Record *record;
} Handover;

static void hand_over(void *data) {
    Handover *found = data;
    use_row(found->store, found->arena, &found->row, found->record);
    read_ahead(found->store);
}

static bool find_in_file(Store *store, Arena *arena, const Key *key, Record *record) {
    Handover found = {.store = store, .arena = arena, .record = record};
    Finding finding = rows_find(&store->rows, key, &found.row);
    Stop stop = STOP_NONE;
    if (finding == ROW_FOUND) /* the lock must go even if the copy runs out of memory */
        stop = budget_try(arena_budget(arena), (Limits){0}, hand_over, &found);
    rows_release(&store->rows);
    if (stop != STOP_NONE)
        budget_stop(arena_budget(arena), stop);
    if (finding == ROW_DAMAGED)
        database_fail(store->rows.database, FAULT_DAMAGED,
                      "held a damaged result, which was not used");
    if (finding == ROW_UNREADABLE)
        store->readable = store->writable = false;
    return finding == ROW_FOUND;
}

bool store_lookup(Store *store, Arena *arena, const Key *key, Record *record) {
    if (!store)
        return false;
    const Row *row = shelf_find(&store->batch.shelf, key);
    if (!row) {
        row = shelf_find(&store->ahead, key);
        store->streak += row != NULL;
    }
    if (row)
        use_row(store, arena, row, record);
    return row || (is_readable(store) && find_in_file(store, arena, key, record));
}
