/* The operations on columns against exact arithmetic, and the bit lanes against their meaning. */
#include "engine/explicit/lanes.h"
#include "support/check.h"
#include "term/eval.h"

static void *new_column(Arena *arena) {
    return arena_alloc(arena, 1, COLUMN_BYTES);
}

static void *random_column(Arena *arena, uint64_t *seed) {
    uint64_t *words = new_column(arena);
    for (size_t i = 0; i < COLUMN_BYTES / sizeof *words; i++)
        words[i] = random_next(seed);
    return words;
}

/* Values of every size, and the ends of the lanes' range often. */
static void *operand_column(Arena *arena, const Lanes *lanes, uint64_t *seed) {
    char *column = new_column(arena);
    for (size_t i = 0; i < lanes->count; i++) {
        uint64_t style = random_next(seed), least = (uint64_t)1 << (lanes->bits - 1);
        int64_t value = (int64_t)random_next(seed) >> (64 - lanes->bits) >> style / 8 % lanes->bits;
        lanes->fill(column + lanes_bytes(lanes, i), 1,
                    style % 8 ? value : (int64_t)(least - style / 8 % 2), 0);
    }
    return column;
}

static void check_operation(Arena *arena, const Lanes *lanes, LaneOp op, ExprOp meaning,
                            uint64_t *seed) {
    const char *a = operand_column(arena, lanes, seed), *b = operand_column(arena, lanes, seed);
    LaneInstruction code = {op, 0, {GRANULE_BYTES, GRANULE_BYTES}, new_column(arena), {a, b, a}};
    lanes->run(&code, 1, lanes->count);
    size_t compared = 0;
    for (size_t i = 0; i < lanes->count; i++) {
        Int exact = expr_apply(arena, meaning, int_of(lanes->get(a, i)), int_of(lanes->get(b, i)));
        int64_t sign = exact.small >> (lanes->bits - 1);
        if (!int_is_small(exact) || (sign != 0 && sign != -1))
            continue;
        assert_int_equal(lanes->get(code.to, i), exact.small);
        compared++;
    }
    assert_true(compared > lanes->count / 8);
}

ARENA_TEST(results_that_fit_are_exact) {
    static const struct {
        LaneOp op;
        ExprOp meaning;
    } pairs[] = {{LANE_EQ, EXPR_EQ},   {LANE_LT, EXPR_LT},   {LANE_ADD, EXPR_ADD},
                 {LANE_SUB, EXPR_SUB}, {LANE_MUL, EXPR_MUL}, {LANE_MIN, EXPR_MIN},
                 {LANE_MAX, EXPR_MAX}, {LANE_DIV, EXPR_DIV}, {LANE_MOD, EXPR_MOD},
                 {LANE_GCD, EXPR_GCD}};
    uint64_t seed = 1;
    for (size_t bits = 8; bits <= 64; bits *= 2)
        for (size_t i = 0; i < 16 * COUNT_OF(pairs); i++)
            check_operation(arena, lanes_of_width(bits), pairs[i / 16].op, pairs[i / 16].meaning,
                            &seed);
}

static void check_words(Arena *arena, const Lanes *lanes, size_t count, uint64_t *seed) {
    size_t parts = 1 + random_next(seed) % (64 / lanes->bits);
    uint64_t *words = NEW_ARRAY(arena, uint64_t, lanes->count);
    uint64_t *again = NEW_ARRAY(arena, uint64_t, lanes->count);
    char *columns[64];
    for (size_t part = 0; part < parts; part++)
        columns[part] = new_column(arena);
    for (size_t i = 0; i < count; i++)
        words[i] = random_next(seed) >> (64 - parts * lanes->bits);
    lanes->split(columns, parts, words, count);
    for (size_t i = 0; i < count; i++) {
        size_t part = i % parts;
        uint64_t differ = (uint64_t)lanes->get(columns[part], i) ^ words[i] >> part * lanes->bits;
        assert_int_equal(differ << (64 - lanes->bits), 0);
    }
    lanes->join(again, columns, parts, count);
    assert_memory_equal(again, words, count * sizeof *words);
}

static void check_listing(Arena *arena, const Lanes *lanes, size_t count, uint64_t *seed) {
    const void *condition = random_column(arena, seed);
    Lane *list = NEW_ARRAY(arena, Lane, lanes->count);
    size_t length = lanes->list_true(condition, count, list), found = 0;
    for (size_t i = 0; i < count; i++)
        if (lanes->get(condition, i) & 1)
            assert_int_equal(list[found++], i);
    assert_int_equal(length, found);
    assert_int_equal(lanes->count_true(condition, count), found);
}

ARENA_TEST(columns_of_any_length_are_split_joined_and_listed) {
    uint64_t seed = 2;
    for (size_t round = 0; round < 100; round++) {
        const Lanes *lanes = round % 5 ? lanes_of_width(4 << round % 5) : &bit_lanes;
        size_t count = round < 5 ? lanes->count : 1 + random_next(&seed) % lanes->count;
        check_words(arena, lanes, count, &seed);
        check_listing(arena, lanes, count, &seed);
    }
}

ARENA_TEST(bit_lanes_count_from_anywhere) {
    uint64_t seed = 3;
    for (size_t round = 0; round < 200; round++) {
        uint64_t before = seed;
        void *column = random_column(arena, &seed), *old = random_column(arena, &before);
        size_t at = random_next(&seed) % 300, count = 1 + random_next(&seed) % 3000;
        uint64_t first = random_next(&seed) % 5000;
        size_t digit = round % 13;
        bit_lanes_count(column, at, count, first, digit);
        for (size_t i = 0; i < at + count; i++)
            assert_int_equal(bit_lanes.get(column, i),
                             i < at ? bit_lanes.get(old, i)
                                    : (int64_t)((first + i - at) >> digit & 1));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_that_fit_are_exact),
        cmocka_unit_test(columns_of_any_length_are_split_joined_and_listed),
        cmocka_unit_test(bit_lanes_count_from_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
