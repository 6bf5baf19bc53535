/* The wrapper round BuDDy, at each of the library's known traps. */
#include "engine/bdd/buddy.h"
#include "support/check.h"

static Dd now(uint32_t bit) {
    return dd_variable(dd_variable_of(bit, COPY_NOW));
}

/* Two words, one after the other, are equal: 3 * 2^width - 3 nodes. */
static Dd words_equal(uint32_t width) {
    DdSlot equal = dd_slot(DD_TRUE);
    for (size_t mark = dd_mark(), i = 0; i < width; i++) {
        dd_store(&equal, dd_and(equal.value, dd_same(now(i), now(width + i))));
        dd_release(mark);
    }
    return equal.value;
}

typedef struct Trial {
    Arena *arena;
    uint32_t width;
    size_t size;
} Trial;

static void open_and_build(void *data) {
    Trial *trial = data;
    dd_open(trial->arena, 2 * (size_t)trial->width);
    trial->size = dd_size(words_equal(trial->width));
}

static Stop try_width(Arena *arena, uint32_t width, Limits limits) {
    Trial trial = {arena_child(arena), width, 0};
    Stop stop = budget_try(arena_budget(arena), limits, open_and_build, &trial);
    assert_int_equal(trial.size, stop == STOP_NONE ? ((size_t)3 << width) - 3 : 0);
    arena_free(trial.arena);
    return stop;
}

ARENA_TEST(a_diagram_is_right_or_the_budget_stops_at_every_memory_limit) {
    size_t stopped = 0, finished = 0;
    for (size_t bytes = 1 << 16; bytes < 1 << 24; bytes += bytes / 3) {
        Stop stop = try_width(arena, 13, (Limits){.bytes = bytes});
        stopped += stop == STOP_MEMORY;
        finished += stop == STOP_NONE;
        assert_true(stop == STOP_MEMORY || stop == STOP_NONE);
    }
    assert_true(stopped >= 5 && finished >= 3);
}

ARENA_TEST(a_limit_on_steps_stops_a_growing_diagram) {
    assert_int_equal(try_width(arena, 40, (Limits){.steps = 200000}), STOP_EFFORT);
}

static void build_too_much(void *data) {
    (void)data;
    words_equal(30);
}

ARENA_TEST(the_table_is_sound_after_an_operation_was_left) {
    dd_open(arena, 60);
    Dd kept = words_equal(8);
    for (uint64_t steps = 1000; steps < 1000000; steps *= 3) {
        size_t mark = dd_mark();
        Limits limits = {.steps = steps};
        assert_int_equal(budget_try(arena_budget(arena), limits, build_too_much, 0), STOP_EFFORT);
        dd_release(mark);
        assert_int_equal(words_equal(8), kept);
        assert_int_equal(dd_size(kept), 765);
    }
}

ARENA_TEST(tables_follow_each_other_in_one_process) {
    for (uint32_t bits = 0; bits < 4; bits++) {
        Arena *own = arena_child(arena);
        dd_open(own, bits);
        Dd any = DD_FALSE, all = DD_TRUE;
        for (uint32_t i = 0; i < bits; i++) {
            any = dd_or(any, now(i));
            all = dd_and(all, now(i));
        }
        assert_int_equal(dd_support(any), all);
        arena_free(own);
    }
}

ARENA_TEST(renamings_do_not_share_their_results) {
    dd_open(arena, 2);
    Dd both = dd_and(now(0), now(1));
    Dd next[] = {dd_variable(dd_variable_of(0, COPY_NEXT)),
                 dd_variable(dd_variable_of(1, COPY_NEXT))};
    for (uint32_t i = 0; i < 2; i++) {
        Dd renamed = dd_rename(both, now(i), COPY_NOW, COPY_NEXT);
        assert_int_equal(renamed, dd_and(next[i], now(1 - i)));
        assert_int_equal(dd_advance(renamed, now(i)), both);
    }
    assert_int_equal(dd_exchange(dd_minus(now(0), next[0]), now(0)), dd_minus(next[0], now(0)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_diagram_is_right_or_the_budget_stops_at_every_memory_limit),
        cmocka_unit_test(a_limit_on_steps_stops_a_growing_diagram),
        cmocka_unit_test(the_table_is_sound_after_an_operation_was_left),
        cmocka_unit_test(tables_follow_each_other_in_one_process),
        cmocka_unit_test(renamings_do_not_share_their_results),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
