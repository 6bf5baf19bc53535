#include "support/scratch.h"

#include "support/check.h"

#include <ftw.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void remove_folder(void *folder) {
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(Arena *arena, const char *name) {
    char *folder = arena_printf(arena, "%s/kad-test-XXXXXX", P_tmpdir);
    assert_non_null(mkdtemp(folder));
    arena_defer(arena, remove_folder, folder);
    return arena_printf(arena, "%s/%s", folder, name);
}

Text scratch_read(Arena *arena, const char *path) {
    Text bytes = {.arena = arena};
    FILE *file = fopen(path, "rb");
    if (!file)
        return bytes;
    char block[4096];
    for (size_t length; (length = fread(block, 1, sizeof block, file));)
        text_append(&bytes, block, length);
    fclose(file);
    return bytes;
}

void scratch_write(const char *path, const Text *bytes) {
    remove(path); /* truncating would make some file systems wait for the disk */
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(text_string(bytes), 1, bytes->length, file), bytes->length);
    assert_int_equal(fclose(file), 0);
}

static int take_number(void *number, int count, char **values, char **names) {
    (void)names;
    if (count && values[0])
        *(int64_t *)number = strtoll(values[0], NULL, 10);
    return 0;
}

int64_t scratch_sql(const char *path, const char *sql) {
    sqlite3 *handle;
    int64_t number = 0;
    assert_int_equal(sqlite3_open(path, &handle), SQLITE_OK);
    sqlite3_exec(handle, "PRAGMA synchronous = OFF", NULL, NULL, NULL);
    if (sqlite3_exec(handle, sql, take_number, &number, NULL) != SQLITE_OK)
        fail_msg("%s: %s", sql, sqlite3_errmsg(handle));
    sqlite3_close(handle);
    return number;
}

Key scratch_key(int number) {
    return key_of_bytes("test", &number, sizeof number);
}

Record scratch_record(Arena *arena, int number) {
    Record record = {.kind = "obligation",
                     .text = arena_printf(arena, "[x = %d]:a ≤ q'; DROP TABLE results", number),
                     .result = number % 2 ? "fails" : "holds",
                     .engine = "test",
                     .evidence = {.arena = arena}};
    if (number % 2) {
        pack_unsigned(&record.evidence, 0);
        pack_signed(&record.evidence, number);
    }
    return record;
}

bool scratch_keep(Arena *arena, const char *path, int first, int end) {
    Arena *session = arena_child(arena);
    Store *store = store_open(session, path);
    for (int number = first; number < end; number++) {
        Key key = scratch_key(number);
        Record record = scratch_record(session, number);
        store_keep(store, &key, &record);
    }
    store_flush(store);
    bool kept = !store_warning(store);
    arena_free(session);
    return kept;
}

int scratch_found(Arena *arena, const char *path, int first, int end) {
    Arena *session = arena_child(arena);
    Store *store = store_open(session, path);
    int count = 0;
    for (int number = first; number < end; number++) {
        Key key = scratch_key(number);
        Record found, wanted = scratch_record(session, number);
        if (!store_lookup(store, session, &key, &found))
            continue;
        count++;
        assert_string_equal(found.result, wanted.result);
        assert_int_equal(found.evidence.length, wanted.evidence.length);
        assert_memory_equal(text_string(&found.evidence), text_string(&wanted.evidence),
                            wanted.evidence.length);
    }
    arena_free(session);
    return count;
}
