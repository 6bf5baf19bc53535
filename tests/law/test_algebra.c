#include "law/algebra/census.h"
#include "law/algebra/classify.h"
#include "law/algebra/models.h"
#include "law/search/assign.h"
#include "report/table.h"
#include "support/check.h"
#include "support/random_law.h"

static const Table *parse(Arena *arena, const Text *text, Diagnostics *diagnostics) {
    return table_parse(arena, source_new(arena, "t", text->bytes, text->length), diagnostics);
}

ARENA_TEST(the_census_has_the_known_counts) {
    static const size_t counts[] = {1, 1, 3, 20, 149, 1488};
    for (size_t size = 1; size <= COUNT_OF(counts); size++)
        assert_int_equal(census_take(arena, size, NULL, NULL), counts[size - 1]);
}

static bool is_lawful(void *data, const Table *table, size_t number) {
    Arena *arena = arena_child(data);
    Algebra *algebra = census_with_tests(arena, table, number, census_all_tests(table));
    Classification found = classify_table(arena, algebra->table);
    assert_true(found.classes[CLASS_KLEENE].member);
    assert_true(found.classes[CLASS_PREDOMAIN].member && found.classes[CLASS_PRECODOMAIN].member);
    /* Lemma 5.7, and its corollary that the two kinds of locality agree */
    assert_int_equal(found.classes[CLASS_DOMAIN].member, algebra_is_local(algebra));
    assert_int_equal(found.classes[CLASS_CODOMAIN].member, algebra_is_local(algebra));
    arena_free(arena);
    return true;
}

ARENA_TEST(every_algebra_of_the_census_obeys_the_axioms) {
    for (size_t size = 1; size <= 5; size++)
        census_take(arena, size, is_lawful, arena);
}

static void assert_axioms_on_samples(Arena *arena, Algebra *algebra) {
    static const char *const axioms[] = {
        "(a b) c = a (b c)",     "a (b + c) = a b + a c",
        "(a + b) c = a c + b c", "a + b = b + a",
        "1 a 1 = a + 0 a",       "dom(a) a cod(a) = a",
        "dom(p a) = p dom(a)",   "p + p' = 1",
        "1 + a a* = a*",         "(a + b)* = a* (b a*)*",
        "(a b)* a = a (b a)*",   "a b <= b ==> a* b <= b",
    };
    for (size_t i = 0; i < COUNT_OF(axioms); i++) {
        const Item *law = abstract_law(arena, "kap", axioms[i]);
        Interpretation meaning = interpretation_new(arena, algebra, atoms_of_law(arena, law));
        if ((algebra->has_star || !meaning.atoms->iterates) &&
            assign_in_turn(arena, &meaning, law, 15))
            fail_msg("%s fails in %s", axioms[i], algebra->name);
    }
}

ARENA_TEST(the_models_and_their_matrices_obey_the_axioms) {
    for (LawModels models = MODELS_A2; models <= MODELS_MAXPLUS; models++)
        assert_axioms_on_samples(arena, models_of_paper(arena, models));
    assert_axioms_on_samples(arena, models_matrices(models_of_paper(arena, MODELS_A4_1), 3));
    assert_axioms_on_samples(arena, models_matrices(models_of_paper(arena, MODELS_TROPICAL), 5));
    assert_axioms_on_samples(arena, models_matrices(models_of_paper(arena, MODELS_LANGUAGE), 2));
}

ARENA_TEST(the_block_formula_gives_the_sum_of_all_powers) {
    for (size_t order = 1; order <= 5; order++) {
        Algebra *algebra = models_matrices(models_by_name(arena, "K5_27"), order);
        for (size_t i = 0; i < algebra->samples.count; i++) {
            Element x = algebra->samples.items[i], sum = algebra->one;
            for (Element before = algebra->zero; before != sum;) {
                before = sum;
                sum = algebra_sum(algebra, sum, algebra_product(algebra, sum, x));
            }
            assert_int_equal(algebra_unary(algebra, OPERATOR_STAR, x), sum);
        }
    }
}

ARENA_TEST(samples_read_back_from_their_text) {
    for (LawModels models = MODELS_A2; models <= MODELS_MAXPLUS; models++) {
        Algebra *entries = models_of_paper(arena, models);
        Algebra *both[] = {entries, models_matrices(entries, 2)};
        for (size_t i = 0; i < COUNT_OF(both); i++)
            for (size_t j = 0; j < both[i]->samples.count; j++)
                assert_int_equal(
                    algebra_read(both[i], algebra_text(both[i], both[i]->samples.items[j])),
                    both[i]->samples.items[j]);
    }
}

ARENA_TEST(a_changed_entry_of_the_relations_breaks_an_axiom) {
    const Table *right = table_of_algebra(models_matrices(models_of_paper(arena, MODELS_A2), 2));
    uint64_t seed = 1;
    for (size_t round = 0; round < 30; round++) {
        Table wrong = *right;
        const uint8_t **rows[] = {&wrong.sum,      &wrong.product,  &wrong.unary[0],
                                  &wrong.unary[1], &wrong.unary[2], &wrong.unary[3]};
        size_t which = round % COUNT_OF(rows), cells = which < 2 ? 256 : 16;
        uint8_t *row = arena_copy(arena, *rows[which], cells, 1);
        size_t cell = random_next(&seed) % cells;
        row[cell] ^= 1 + random_next(&seed) % 15;
        *rows[which] = row;
        Classification found = classify_table(arena, &wrong);
        size_t violations = 0;
        for (size_t kind = 0; kind < CLASS_INTEGRAL; kind++)
            violations += found.classes[kind].violations.count;
        assert_true(violations > 0);
    }
}

ARENA_TEST(mutated_tables_are_read_or_refused_with_a_position) {
    static const char alphabet[] = "01ab \n/\xff\xc3\0\r";
    uint64_t seed = 2;
    size_t accepted = 0;
    for (size_t round = 0; round < 3000; round++) {
        Arena *scratch = arena_child(arena);
        Text text = {.arena = scratch};
        table_print(&text, table_of_algebra(models_of_paper(scratch, MODELS_A4_1)), 0);
        for (size_t changes = round % 3; changes > 0; changes--)
            text.bytes[random_next(&seed) % text.length] =
                alphabet[random_next(&seed) % (sizeof alphabet - 1)];
        if (round % 7 == 1)
            text_truncate(&text, random_next(&seed) % text.length);
        Diagnostics diagnostics = {.arena = scratch};
        const Table *table = parse(scratch, &text, &diagnostics);
        assert_int_equal(diagnostics.errors, !table);
        if (table && round % 3 == 1)
            classify_table(scratch, table);
        if (!table)
            assert_true(diagnostics.all.items[0].span.end <= text.length);
        accepted += table != NULL;
        arena_free(scratch);
    }
    assert_in_range(accepted, 800, 2000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_census_has_the_known_counts),
        cmocka_unit_test(every_algebra_of_the_census_obeys_the_axioms),
        cmocka_unit_test(the_models_and_their_matrices_obey_the_axioms),
        cmocka_unit_test(the_block_formula_gives_the_sum_of_all_powers),
        cmocka_unit_test(samples_read_back_from_their_text),
        cmocka_unit_test(a_changed_entry_of_the_relations_breaks_an_axiom),
        cmocka_unit_test(mutated_tables_are_read_or_refused_with_a_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
