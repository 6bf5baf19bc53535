/* Migrating, counting, pruning, clearing and merging. */
#include "store/upkeep.h"
#include "support/check.h"
#include "support/scratch.h"

#include <string.h>

static const char *load_fixture(Arena *arena) {
    const char *path = scratch_path(arena, "format-1.db");
    Text sql = scratch_read(arena, "tests/store/format-1.sql");
    scratch_sql(path, text_string(&sql));
    return path;
}

static const char *filled_store(Arena *arena, int first, int end) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, first, end));
    return path;
}

/* A connection of a kad that has one more step. */
static Database *from_the_future(Arena *arena, const char *path, const char *step) {
    Database *database = database_new(arena, path);
    Schema *schema = &database->schema;
    const char **steps = NEW_ARRAY(arena, const char *, schema->format + 1);
    memcpy(steps, schema->steps, schema->format * sizeof *steps);
    steps[schema->format++] = step;
    schema->steps = steps;
    return database;
}

ARENA_TEST(a_store_of_format_1_is_read) {
    Store *store = store_open(arena, load_fixture(arena));
    Key key;
    Record record;
    memset(&key, 0x22, sizeof key);
    assert_true(store_lookup(store, arena, &key, &record));
    assert_string_equal(record.result, "fails");
    assert_string_equal(record.text, "1:(x := x + 1) ≤ [x < 3]");
    assert_memory_equal(record.evidence.bytes, "\1\0\4\0\0", 5);
    assert_null(store_warning(store));
}

ARENA_TEST(a_migration_keeps_the_results) {
    const char *path = load_fixture(arena);
    Database *database = from_the_future(arena, path, "ALTER TABLE results ADD host DEFAULT 7");
    Census census;
    assert_true(upkeep_census(database, arena, &census));
    assert_int_equal(census.count, 3);
    assert_int_equal(scratch_sql(path, "SELECT sum(host) FROM results"), 21);
    assert_int_equal(scratch_sql(path, "PRAGMA user_version"), schema_current().format + 1);
}

ARENA_TEST(a_migration_that_fails_changes_nothing) {
    const char *path = load_fixture(arena);
    assert_false(database_open(from_the_future(arena, path, "DELETE FROM results; nonsense"),
                               ACCESS_EXISTING));
    assert_int_equal(scratch_sql(path, "SELECT count(*) FROM results"), 3);
    assert_int_equal(scratch_sql(path, "PRAGMA user_version"), 1);
}

ARENA_TEST(an_older_store_is_merged_but_not_migrated) {
    const char *old = load_fixture(arena), *step = "ALTER TABLE results ADD host";
    Merging merging;
    assert_true(upkeep_merge(from_the_future(arena, scratch_path(arena, "new.db"), step),
                             from_the_future(arena, old, step), arena, &(KeySet){0}, &merging));
    assert_int_equal(merging.added, 3);
    assert_int_equal(scratch_sql(old, "PRAGMA user_version"), 1);
}

ARENA_TEST(the_census_groups_results_and_sees_damage) {
    const char *path = filled_store(arena, 0, 7);
    scratch_sql(path, "UPDATE results SET evidence = x'01' WHERE id = 1");
    Census census;
    assert_true(upkeep_census(database_new(arena, path), arena, &census));
    assert_int_equal(census.count, 6);
    assert_int_equal(census.damaged, 1);
    assert_int_equal(census.bytes, scratch_read(arena, path).length);
    assert_int_equal(census.tallies.count, 2);
    assert_string_equal(census.tallies.items[0].result, "fails");
    assert_int_equal(census.tallies.items[0].count, 3);
}

ARENA_TEST(pruning_goes_by_the_last_use) {
    const char *path = filled_store(arena, 0, 1000);
    scratch_sql(path,
                "UPDATE results SET used = id; UPDATE results SET result = '' WHERE id = 1000");
    size_t size = scratch_read(arena, path).length;
    Pruning by_age = {.used_before = 101, .keep = -1}, by_count = {.keep = 10};
    assert_true(upkeep_prune(database_new(arena, path), &by_age));
    assert_int_equal(by_age.removed, 101);
    assert_true(upkeep_prune(database_new(arena, path), &by_count));
    assert_int_equal(by_count.left, 10);
    assert_int_equal(scratch_found(arena, path, 989, 999), 10);
    assert_true(scratch_read(arena, path).length < size / 4);
}

ARENA_TEST(clearing_mends_any_damaged_store) {
    const char *path = filled_store(arena, 0, 300);
    Text sound = scratch_read(arena, path);
    const size_t starts[] = {16, 100, 4096, 8192, sound.length};
    for (size_t i = 0; i < 2 * COUNT_OF(starts); i++) {
        Text file = {.arena = arena};
        size_t start = starts[i / 2];
        text_append(&file, sound.bytes, i % 2 && start >= 100 ? start : sound.length);
        if (start < file.length)
            memset(file.bytes + start, 0xEE, 40);
        scratch_write(path, &file);
        assert_true(database_reset(database_new(arena, path)));
        assert_true(scratch_keep(arena, path, 0, 2));
        assert_int_equal(scratch_found(arena, path, 0, 300), 2);
    }
}

ARENA_TEST(a_running_process_goes_on_after_a_clear) {
    const char *path = filled_store(arena, 0, 3);
    Store *store = store_open(arena, path);
    Key key = scratch_key(1);
    Record record, unused;
    assert_true(store_lookup(store, arena, &key, &record));
    assert_true(database_reset(database_new(arena, path)));
    assert_false(store_lookup(store, arena, &key, &unused));
    store_keep(store, &key, &record);
    store_flush(store);
    assert_null(store_warning(store));
    assert_int_equal(scratch_found(arena, path, 0, 3), 1);
}

static Merging merge(Arena *arena, const char *target, const char *source, KeySet *disputed) {
    Merging merging;
    assert_true(upkeep_merge(database_new(arena, target), database_new(arena, source), arena,
                             disputed, &merging));
    return merging;
}

ARENA_TEST(merging_joins_sound_results) {
    const char *target = filled_store(arena, 0, 10), *source = filled_store(arena, 5, 20);
    scratch_sql(source, "UPDATE results SET result = 'holds' WHERE id = 15");
    Merging merging = merge(arena, target, source, &(KeySet){0});
    assert_int_equal(merging.added, 9);
    assert_int_equal(merging.known, 5);
    assert_int_equal(merging.damaged, 1);
    assert_int_equal(scratch_found(arena, target, 0, 20), 19);
}

ARENA_TEST(a_contradicted_result_goes_and_stays_out) {
    const char *target = filled_store(arena, 0, 2), *source = scratch_path(arena, "other.db");
    Store *store = store_open(arena, source);
    Key key = scratch_key(0);
    Record opposite = scratch_record(arena, 1);
    store_keep(store, &key, &opposite);
    store_flush(store);
    KeySet disputed = {0};
    assert_int_equal(merge(arena, target, source, &disputed).conflicts.count, 1);
    assert_int_equal(merge(arena, target, source, &disputed).added, 0);
    assert_int_equal(scratch_found(arena, target, 0, 2), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_store_of_format_1_is_read),
        cmocka_unit_test(a_migration_keeps_the_results),
        cmocka_unit_test(a_migration_that_fails_changes_nothing),
        cmocka_unit_test(an_older_store_is_merged_but_not_migrated),
        cmocka_unit_test(the_census_groups_results_and_sees_damage),
        cmocka_unit_test(pruning_goes_by_the_last_use),
        cmocka_unit_test(clearing_mends_any_damaged_store),
        cmocka_unit_test(a_running_process_goes_on_after_a_clear),
        cmocka_unit_test(merging_joins_sound_results),
        cmocka_unit_test(a_contradicted_result_goes_and_stays_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
