/* What a key depends on, and what it does not. */
#include "store/store.h"
#include "support/check.h"

#include <string.h>

/* The first group must not change the key of the sample query; each of the others must. */
typedef enum Change {
    UNCHANGED,
    CROWDED_TABLE,
    CELLS_DECLARED_BACKWARDS,
    OTHER_SITES,
    FIRST_MEANINGFUL,
    OTHER_KIND = FIRST_MEANINGFUL,
    OTHER_LOW,
    OTHER_HIGH,
    OTHER_HAVOC_RANGE,
    UNBOUNDED,
    OTHER_TARGET,
    OTHER_CONSTANT,
    OTHER_LARGE_CONSTANT,
    OTHER_OPERATION,
    OPERANDS_SWAPPED,
    TEST_FOR_CHECK,
    OTHER_GUARD,
    BRANCHES_SWAPPED,
    CONDITIONS_SWAPPED,
    OTHER_BODY,
    OTHER_DOMAIN,
    CHANGES,
} Change;

/* f(n) = if n < 1 then base else f(n - 1) */
static Expr call_recursive(Terms *terms, Change change, Expr argument) {
    uint32_t index = terms->functions.count;
    vec_push(terms->arena, &terms->functions, (Function){.arity = 1});
    Expr n = expr_param(terms, 0, (Bounds){-BOUND_INFINITE, BOUND_INFINITE});
    Expr less = expr_binary(terms, EXPR_SUB, n, EXPR_TRUE);
    Expr value = expr_ite(terms, expr_binary(terms, EXPR_LT, n, EXPR_TRUE),
                          expr_number(terms, change == OTHER_BODY ? 5 : 4),
                          expr_make(terms, EXPR_CALL, index, &less, 1));
    Expr defined = expr_le(terms, n, expr_number(terms, change == OTHER_DOMAIN ? 8 : 9));
    terms->functions.items[index] = (Function){.arity = 1, .defined = defined, .value = value};
    return expr_make(terms, EXPR_CALL, index, &argument, 1);
}

static Term sample_program(Terms *terms, Change change, Cell x, Cell y) {
    Site site = change == OTHER_SITES ? 9 : 1;
    Expr first = expr_cell(terms, x), second = expr_cell(terms, y);
    Expr less = expr_binary(terms, EXPR_LT, first, second);
    Expr value = expr_binary(terms, change == OTHER_OPERATION ? EXPR_DIV : EXPR_MOD,
                             change == OPERANDS_SWAPPED ? second : first,
                             change == OPERANDS_SWAPPED ? first : second);
    Cell free = cell_new(terms, 0, change == OTHER_HAVOC_RANGE ? 2 : 1);
    Term assign = term_assign(terms, change == OTHER_TARGET ? &y : &x, &value, 1, 1);
    Term havoc = term_havoc(terms, &free, 1, 1);
    Term parts[] = {
        (change == TEST_FOR_CHECK ? term_test : term_check)(terms, less, site),
        term_guarded_sum(terms, less, change == BRANCHES_SWAPPED ? havoc : assign,
                         change == BRANCHES_SWAPPED ? assign : havoc, site),
        /* The same node as the one above, unless the sites differ. */
        term_guarded_star(terms, change == OTHER_GUARD ? expr_not(terms, less) : less,
                          term_havoc(terms, &free, 1, site), site),
    };
    return term_product(terms, parts, COUNT_OF(parts));
}

static Key sample_key(Arena *arena, Change change) {
    Terms *terms = terms_new(arena);
    for (int i = 0; change == CROWDED_TABLE && i < 50; i++)
        call_recursive(terms, OTHER_BODY, expr_cell(terms, cell_new(terms, 0, i + 1)));
    Cell y = change == CELLS_DECLARED_BACKWARDS ? cell_new(terms, 0, 15) : 0;
    Cell x = cell_new(terms, -(change == OTHER_LOW), 15 + (change == OTHER_HIGH));
    if (change != CELLS_DECLARED_BACKWARDS)
        y = cell_new(terms, 0, 15);
    terms->cells.items[x].unbounded = change == UNBOUNDED;

    Int large = int_of_wide(arena, ((Wide)1 << 80) + (change == OTHER_LARGE_CONSTANT));
    Expr pre =
        expr_le(terms, expr_cell(terms, x), expr_number(terms, 6 + (change == OTHER_CONSTANT)));
    Expr post = expr_binary(terms, EXPR_EQ, call_recursive(terms, change, expr_cell(terms, y)),
                            expr_const(terms, large));
    Query query = {.terms = terms,
                   .kind = change == OTHER_KIND ? QUERY_NOETHERIAN : QUERY_IMAGE,
                   .pre = change == CONDITIONS_SWAPPED ? post : pre,
                   .program = sample_program(terms, change, x, y),
                   .post = change == CONDITIONS_SWAPPED ? pre : post};
    return key_of_query(arena, &query).key;
}

static bool same(Key a, Key b) {
    return memcmp(&a, &b, sizeof a) == 0;
}

ARENA_TEST(only_meaning_changes_a_key) {
    Key keys[CHANGES];
    for (int change = 0; change < CHANGES; change++) {
        keys[change] = sample_key(arena, change);
        for (int earlier = 0; earlier < change; earlier++)
            if (same(keys[earlier], keys[change]) != (change < FIRST_MEANINGFUL))
                fail_msg("changes %d and %d", earlier, change);
    }
}

ARENA_TEST(the_work_is_linear_in_the_shared_query) {
    Terms *terms = terms_new(arena);
    for (int i = 0; i < 10000; i++)
        expr_cell(terms, cell_new(terms, 0, 1));
    Cell cell = 77;
    Term term = term_havoc(terms, &cell, 1, SITE_NONE);
    for (int i = 0; i < 200; i++)
        term = term_then(terms, term, term);
    uint64_t before = terms->budget->steps;
    QueryKey key = key_of_query(arena, &(Query){terms, QUERY_IMAGE, EXPR_TRUE, term, EXPR_FALSE});
    assert_in_range(terms->budget->steps - before, 200, 4000);
    assert_int_equal(key.support.cells.count, 1);
    assert_int_equal(key.support.cells.items[0], cell);
}

static void the_kind_and_the_bytes_do_not_run_together(void **state) {
    (void)state;
    assert_true(same(key_of_bytes("law", "ab", 2), key_of_bytes("law", "abc", 2)));
    assert_false(same(key_of_bytes("law", "ab", 2), key_of_bytes("lawa", "b", 1)));
    assert_false(same(key_of_bytes("law", NULL, 0), key_of_bytes("law", "", 1)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_meaning_changes_a_key),
        cmocka_unit_test(the_work_is_linear_in_the_shared_query),
        cmocka_unit_test(the_kind_and_the_bytes_do_not_run_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
