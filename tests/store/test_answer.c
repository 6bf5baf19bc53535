/* Stored answers serve renamed queries, and a stored counterexample is never taken on trust. */
#include "store/store.h"
#include "support/check.h"
#include "support/scratch.h"

/* {true} skip {x != 5}, where x is the table's cell number `x`. */
static Query sample_query(Arena *arena, Cell x) {
    Terms *terms = terms_new(arena);
    while (terms->cells.count <= x)
        cell_new(terms, 0, 7);
    Expr five = expr_binary(terms, EXPR_EQ, expr_cell(terms, x), expr_number(terms, 5));
    return (Query){terms, QUERY_IMAGE, EXPR_TRUE, TERM_ONE, expr_not(terms, five)};
}

/* Keeps an answer for cell 2, and asks for it with cell 6. */
static bool round_trip(Arena *arena, Status status, int64_t start, Answer *recalled) {
    Store *store = store_open(arena, scratch_path(arena, "cache.db"));
    Query first = sample_query(arena, 2), second = sample_query(arena, 6);
    Answer answer = {.status = status, .strategy = "bdd/forward", .seconds = 0.5};
    vec_push(arena, &answer.witness.start, (CellValue){0, 3});
    vec_push(arena, &answer.witness.start, (CellValue){2, start});
    QueryKey key = key_of_query(arena, &first);
    store_keep_answer(store, arena, &key, "1:1 ≤ [x ≠ 5]", &answer);
    store_flush(store);
    key = key_of_query(arena, &second);
    return store_recall_answer(store, arena, &second, &key, recalled);
}

ARENA_TEST(a_witness_follows_the_cells) {
    Answer answer;
    assert_true(round_trip(arena, STATUS_FAILS, 5, &answer));
    assert_int_equal(answer.status, STATUS_FAILS);
    assert_string_equal(answer.strategy, "bdd/forward");
    assert_int_equal(answer.witness.start.count, 1);
    assert_int_equal(answer.witness.start.items[0].cell, 6);
    assert_int_equal(answer.witness.start.items[0].value, 5);
}

ARENA_TEST(only_definite_answers_that_replay_come_back) {
    Answer answer;
    assert_false(round_trip(arena, STATUS_FAILS, 4, &answer));
    assert_false(round_trip(arena, STATUS_UNKNOWN, 5, &answer));
    assert_true(round_trip(arena, STATUS_HOLDS, 5, &answer));
    assert_int_equal(answer.status, STATUS_HOLDS);
}

ARENA_TEST(evidence_that_makes_no_sense_is_a_miss) {
    Store *store = store_open(arena, scratch_path(arena, "cache.db"));
    Query query = sample_query(arena, 0);
    QueryKey key = key_of_query(arena, &query);
    const Record records[] = {
        {.result = "fails", .evidence = {.bytes = "\1\1\12\0\0", .length = 5}}, /* no such cell */
        {.result = "fails", .evidence = {.bytes = "\1\0\12", .length = 3}},     /* cut short */
        {.result = "maybe", .evidence = {.bytes = "\1\0\12\0\0", .length = 5}},
    };
    for (size_t i = 0; i < COUNT_OF(records); i++) {
        store_keep(store, &key.key, &records[i]);
        assert_false(store_recall_answer(store, arena, &query, &key, &(Answer){0}));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_witness_follows_the_cells),
        cmocka_unit_test(only_definite_answers_that_replay_come_back),
        cmocka_unit_test(evidence_that_makes_no_sense_is_a_miss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
