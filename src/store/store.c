/* Looking records up, and writing them in batches. No lock is held between two calls. */
#include "store/store.h"

#include "store/rows.h"

#include <string.h>
#include <time.h>

enum {
    LONGEST_TEXT = 1 << 16,
    LARGEST_EVIDENCE = 1 << 26, /* a record with more is not kept */
    LARGEST_BATCH = 1 << 22,    /* bytes */
};

/* A batch is written once it stands for this much work. */
static const double BATCH_SECONDS = 0.25;

/* What is not yet in the file. Freeing its arena writes it. */
typedef struct Batch {
    Arena *arena;
    VEC(Row) rows;
    Map latest;       /* from the start of a key to its place in `rows` */
    VEC(Key) touched; /* found, and last used more than a day ago */
    size_t bytes;
    double since; /* when the work on its first record began */
} Batch;

struct Store {
    Arena *arena;
    Rows rows;
    Batch batch;
    bool sought;   /* the file has been looked for */
    bool readable; /* it is there, and no read has failed */
    bool writable; /* nothing speaks against trying */
};

Store *store_open(Arena *arena, const char *path) {
    Store *store = NEW(arena, Store);
    *store = (Store){.arena = arena, .rows = {database_new(arena, path)}, .writable = true};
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
    for (size_t i = 0; written && i < batch->rows.count; i++)
        written = rows_write(&store->rows, &batch->rows.items[i]);
    for (size_t i = 0; written && i < batch->touched.count; i++)
        written = rows_touch(&store->rows, &batch->touched.items[i], time(NULL));
    return database_end(database, written);
}

static void write_batch(void *data) {
    Store *store = data;
    Database *database = store->rows.database;
    Fault before = database->fault;
    if (store->writable && store->batch.rows.count) {
        store->writable = write_rows(store);
        store->readable |= store->writable;
        store->sought |= store->writable;
    } else if (store->writable && store->batch.touched.count && !write_rows(store)) {
        database->fault = before; /* a read-only store that had every answer has served well */
    }
    store->batch = (Batch){0};
}

static Batch *current_batch(Store *store) {
    if (!store->batch.arena) {
        /* As a child it goes before the connection closes. */
        Arena *arena = arena_child(store->arena);
        arena_defer(arena, write_batch, store);
        store->batch = (Batch){.arena = arena};
    }
    return &store->batch;
}

void store_flush(Store *store) {
    if (store)
        arena_free(store->batch.arena);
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

void store_keep(Store *store, const Key *key, const Record *record) {
    if (!store || !store->writable || record->evidence.length > LARGEST_EVIDENCE)
        return;
    Batch *batch = current_batch(store);
    Row row = {*key, copy_record(batch->arena, record), time(NULL)};
    double now = budget_now();
    if (!batch->rows.count)
        batch->since = now - row.record.seconds;
    vec_push(batch->arena, &batch->rows, row);
    map_put(batch->arena, &batch->latest, key_start(key), batch->rows.count - 1);
    batch->bytes += sizeof row + strlen(row.record.text) + row.record.evidence.length;
    if (batch->bytes >= LARGEST_BATCH || now - batch->since >= BATCH_SECONDS)
        store_flush(store);
}

static const Row *find_in_batch(const Batch *batch, const Key *key) {
    const uint64_t *place = map_find(&batch->latest, key_start(key));
    const Row *row = place ? &batch->rows.items[*place] : NULL;
    return row && memcmp(&row->key, key, sizeof *key) == 0 ? row : NULL;
}

static bool is_readable(Store *store) {
    if (!store->sought) {
        store->sought = true;
        store->readable = database_open(store->rows.database, ACCESS_EXISTING);
        store->writable &= !store->rows.database->fault;
    }
    return store->readable;
}

typedef struct Handover {
    Store *store;
    Arena *arena;
    Row row;
    Record *record;
} Handover;

static void hand_over(void *data) {
    Handover *found = data;
    *found->record = copy_record(found->arena, &found->row.record);
    if (found->row.used < time(NULL) - SECONDS_A_DAY) {
        Batch *batch = current_batch(found->store);
        vec_push(batch->arena, &batch->touched, found->row.key);
    }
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
    const Row *waiting = find_in_batch(&store->batch, key);
    if (waiting)
        *record = copy_record(arena, &waiting->record);
    return waiting || (is_readable(store) && find_in_file(store, arena, key, record));
}
