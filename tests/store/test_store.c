/* The store in ordinary use. */
#include "store/store.h"
#include "support/check.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

ARENA_TEST(a_record_comes_back_whole) {
    const char *path = scratch_path(arena, "new/folders/cache.db");
    Key key = scratch_key(1), other = scratch_key(2);
    Record kept = scratch_record(arena, 1), found;
    kept.seconds = 0.125;
    Arena *session = arena_child(arena);
    Store *store = store_open(session, path);
    assert_false(store_lookup(store, arena, &key, &found));
    store_keep(store, &key, &kept);
    assert_true(store_lookup(store, arena, &key, &found));
    arena_free(session);

    store = store_open(arena, path);
    assert_false(store_lookup(store, arena, &other, &found));
    assert_true(store_lookup(store, arena, &key, &found));
    assert_string_equal(found.kind, kept.kind);
    assert_string_equal(found.text, kept.text);
    assert_string_equal(found.result, kept.result);
    assert_string_equal(found.engine, kept.engine);
    assert_true(found.seconds == kept.seconds);
    assert_int_equal(found.evidence.length, kept.evidence.length);
    assert_memory_equal(found.evidence.bytes, kept.evidence.bytes, kept.evidence.length);
    assert_null(store_warning(store));
    assert_int_equal(scratch_sql(path, "PRAGMA application_id"), 0x6B616401);
    assert_int_equal(scratch_sql(path, "PRAGMA user_version"), 1);
}

ARENA_TEST(no_store_finds_nothing) {
    Key key = scratch_key(0);
    Record record = scratch_record(arena, 0);
    store_keep(NULL, &key, &record);
    store_flush(NULL);
    assert_false(store_lookup(NULL, arena, &key, &record));
    assert_null(store_warning(NULL));
}

ARENA_TEST(reading_writes_nothing) {
    const char *path = scratch_path(arena, "cache.db");
    assert_int_equal(scratch_found(arena, path, 0, 3), 0);
    assert_int_not_equal(access(path, F_OK), 0);
    assert_true(scratch_keep(arena, path, 0, 3));
    Text before = scratch_read(arena, path);
    assert_int_equal(scratch_found(arena, path, 0, 5), 3);
    assert_memory_equal(scratch_read(arena, path).bytes, before.bytes, before.length);
}

ARENA_TEST(a_later_record_replaces_an_earlier_one) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 1, 3));
    Store *store = store_open(arena, path);
    Key first = scratch_key(1), key = scratch_key(2);
    Record record;
    assert_true(store_lookup(store, arena, &first, &record)); /* which reads the next one too */
    store_keep(store, &key, &record);
    store_flush(store);
    assert_true(store_lookup(store, arena, &key, &record));
    assert_string_equal(record.result, "fails");
    assert_int_equal(scratch_sql(path, "SELECT count(*) FROM results"), 2);
}

ARENA_TEST(costly_results_are_written_at_once) {
    const char *path = scratch_path(arena, "cache.db");
    Key key = scratch_key(0);
    Record record = scratch_record(arena, 0);
    record.seconds = 2;
    store_keep(store_open(arena, path), &key, &record);
    assert_int_equal(scratch_found(arena, path, 0, 1), 1);
}

ARENA_TEST(many_records_span_batches) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 0, 30000));
    assert_int_equal(scratch_found(arena, path, 0, 30010), 30000);
}

ARENA_TEST(long_text_is_cut_between_characters) {
    Text text = {.arena = arena};
    text_repeat(&text, "≤", 100000);
    Key key = scratch_key(0);
    Record record = {.kind = "law", .text = text.bytes, .result = "holds"};
    Store *store = store_open(arena, scratch_path(arena, "cache.db"));
    store_keep(store, &key, &record);
    store_flush(store);
    assert_true(store_lookup(store, arena, &key, &record));
    assert_in_range(strlen(record.text), 65000, 65536);
    assert_string_equal(record.text + strlen(record.text) - strlen("≤…"), "≤…");
}

ARENA_TEST(a_use_is_noted) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 0, 3));
    scratch_sql(path, "UPDATE results SET used = 5");
    assert_int_equal(scratch_found(arena, path, 0, 2), 2);
    assert_int_equal(scratch_sql(path, "SELECT count(*) FROM results WHERE used = 5"), 1);
}

static void assert_default_place(Arena *arena, const char *base, const char *rest) {
    assert_true(scratch_keep(arena, NULL, 0, 1));
    assert_int_equal(scratch_found(arena, arena_printf(arena, "%s%s", base, rest), 0, 1), 1);
}

ARENA_TEST(the_environment_names_the_default_place) {
    const char *base = scratch_path(arena, "base");
    unsetenv("HOME");
    setenv("KAD_CACHE", "", 1);
    setenv("XDG_CACHE_HOME", "relative", 1);
    assert_false(scratch_keep(arena, NULL, 0, 1));
    setenv("HOME", base, 1);
    assert_default_place(arena, base, "/.cache/kad/cache.db");
    setenv("XDG_CACHE_HOME", base, 1);
    assert_default_place(arena, base, "/kad/cache.db");
    setenv("KAD_CACHE", arena_printf(arena, "%s/chosen.db", base), 1);
    assert_default_place(arena, base, "/chosen.db");
}

ARENA_TEST(a_name_is_never_a_uri) {
    char project[4096];
    assert_non_null(getcwd(project, sizeof project));
    assert_int_equal(chdir(scratch_path(arena, "")), 0);
    const char *names[] = {":memory:", "file:a.db?mode=memory"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_true(scratch_keep(arena, names[i], 0, 1));
        assert_int_equal(access(names[i], F_OK), 0);
    }
    assert_int_equal(chdir(project), 0);
}

typedef struct Starving {
    Arena *arena;
    const char *path;
    int allowed;
} Starving;

static bool allow(void *data) {
    return ((Starving *)data)->allowed-- > 0;
}

static void use_store(void *data) {
    const Starving *starving = data;
    Store *store = store_open(starving->arena, starving->path);
    for (int number = 0; number < 200; number++) {
        Key key = scratch_key(number);
        Record record = scratch_record(starving->arena, number);
        if (!store_lookup(store, starving->arena, &key, &record))
            store_keep(store, &key, &record);
    }
}

ARENA_TEST(a_failed_allocation_leaves_no_lock) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 0, 100));
    Stop stop = STOP_MEMORY;
    for (int allowed = 0; stop == STOP_MEMORY; allowed += 1 + allowed / 50) {
        Budget budget = budget_unlimited();
        Starving starving = {arena_new(&budget), path, allowed};
        budget.may_allocate = allow;
        budget.may_allocate_data = &starving;
        stop = budget_try(&budget, (Limits){0}, use_store, &starving);
        scratch_sql(path, "BEGIN EXCLUSIVE; COMMIT");
        arena_free(starving.arena);
    }
    assert_int_equal(stop, STOP_NONE);
    assert_int_equal(scratch_found(arena, path, 0, 200), 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_record_comes_back_whole),
        cmocka_unit_test(no_store_finds_nothing),
        cmocka_unit_test(reading_writes_nothing),
        cmocka_unit_test(a_later_record_replaces_an_earlier_one),
        cmocka_unit_test(costly_results_are_written_at_once),
        cmocka_unit_test(many_records_span_batches),
        cmocka_unit_test(long_text_is_cut_between_characters),
        cmocka_unit_test(a_use_is_noted),
        cmocka_unit_test(the_environment_names_the_default_place),
        cmocka_unit_test(a_name_is_never_a_uri),
        cmocka_unit_test(a_failed_allocation_leaves_no_lock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
