/* Random laws, against brute force and against each other method. The environment variable
 * KAD_TEST_SCALE multiplies the number of laws, and an argument picks tests by a pattern. */
#include "law/abstract.h"
#include "law/algebra/census.h"
#include "law/algebra/models.h"
#include "law/prove/prove.h"
#include "law/search/assign.h"
#include "law/search/encoding.h"
#include "support/check.h"
#include "support/random_law.h"

#include <stdlib.h>

enum { DECIDED = LAW_WITH_ALL & ~LAW_WITH_ANY_FORMULA };

typedef struct Case {
    Arena *arena;
    const char *text;
    const Item *law;
    Claim *claim;
    uint64_t *seed;
} Case;

/* Returns whether the law holds, so that a run can be seen to cover both outcomes. */
typedef bool Property(const Case *one);

static void for_random_laws(Arena *arena, const char *models, unsigned features, size_t count,
                            Property *property) {
    const char *scale = getenv("KAD_TEST_SCALE");
    count *= scale ? strtoul(scale, NULL, 10) : 1;
    uint64_t seed = features;
    size_t holding = 0;
    for (size_t i = 0; i < count; i++) {
        Case one = {.arena = arena_child(arena), .seed = &seed};
        one.text = random_law(one.arena, &seed, features);
        one.law = abstract_law(one.arena, models, one.text);
        one.claim = claim_new(one.arena, one.law);
        holding += property(&one);
        arena_free(one.arena);
    }
    assert_in_range(holding, count / 10, count - count / 20);
}

static void require(const Case *one, bool condition, const char *what) {
    if (!condition)
        fail_msg("%s: %s", what, one->text);
}

static bool refutes(const Case *one, Kripke *model) {
    model->atom_count = one->claim->atoms->first.count;
    return kripke_refutes(one->arena, model, one->claim->atoms, one->law, NULL);
}

/* Takes a bit for each pair of an action and each state of a test. */
static Kripke *model_of_bits(const Case *one, uint32_t states, uint64_t bits) {
    const Atoms *atoms = one->claim->atoms;
    Kripke *model = kripke_new(one->arena, atoms->first.count, states);
    for (size_t atom = 0; atom < model->atom_count; atom++) {
        for (uint32_t i = 0; i < states * states;
             i += atoms_is_test(atoms, atom) ? states + 1 : 1) {
            if (bits & 1)
                kripke_relate(one->arena, model, atom, i / states, i % states);
            bits >>= 1;
        }
    }
    return model;
}

static bool fails_on_two_states(const Case *one) {
    size_t bits = 0;
    for (size_t atom = 0; atom < one->claim->atoms->first.count; atom++)
        bits += atoms_is_test(one->claim->atoms, atom) ? 2 : 4;
    for (uint64_t number = 0; number >> bits == 0; number++)
        if (refutes(one, model_of_bits(one, 2, number)))
            return true;
    return false;
}

static void require_no_small_model(const Case *one) {
    for (uint32_t states = 1; states <= 4; states++)
        require(one, !encoding_refute_in_relations(one->arena, one->claim, states, NULL),
                "proved, but it has a counter-model");
}

static bool decide_with(const Case *one, Procedure procedure) {
    Problem problem;
    require(one, decide_pose(one->arena, one->claim, &problem), "not in the fragment");
    Kripke *model = decide(one->arena, one->claim, &problem, procedure).model;
    require(one, !model || refutes(one, model), "the counter-model is none");
    return !model;
}

static bool tableau_is_right(const Case *one) {
    bool holds = decide_with(one, PROCEDURE_TABLEAU);
    if (holds)
        require_no_small_model(one);
    return holds;
}

static bool procedures_agree(const Case *one) {
    bool holds = decide_with(one, PROCEDURE_DERIVATIVES);
    require(one, holds == decide_with(one, PROCEDURE_TABLEAU), "the procedures differ");
    return holds;
}

static bool sat_agrees_with_brute_force(const Case *one) {
    Kripke *model = encoding_refute_in_relations(one->arena, one->claim, 2, NULL);
    require(one, model ? refutes(one, model) : !fails_on_two_states(one), "SAT is wrong");
    if (model)
        require(
            one,
            refutes(one, kripke_copy(one->arena, kripke_shrink(one->arena, model, one->claim->atoms,
                                                               one->law, 100000))),
            "shrinking lost the counter-model");
    return !model;
}

static bool holds_in_table(void *data, const Table *table, size_t number) {
    const Case *one = data;
    for (unsigned tests = 1; tests >> table->size == 0; tests++) {
        Algebra *algebra = census_with_tests(one->arena, table, number, tests);
        if (!algebra || (one->law->models == MODELS_KAD && !algebra_is_local(algebra)))
            continue;
        Interpretation meaning = interpretation_new(one->arena, algebra, one->claim->atoms);
        require(one, !assign_in_turn(one->arena, &meaning, one->law, SIZE_MAX),
                "proved, but it fails in a finite algebra");
    }
    return true;
}

static bool proofs_are_sound(const Case *one) {
    static const uint32_t blocks[][4] = {{0, 0, 1, 1}, {0, 0, 1, 2}};
    LawModels models = one->law->models;
    if (!prove(one->arena, one->claim,
               models == MODELS_REL   ? THEORY_REL
               : models == MODELS_KAD ? THEORY_KAD
                                      : THEORY_KAP))
        return false;
    require_no_small_model(one);
    for (size_t size = 2; models != MODELS_REL && size <= 4; size++)
        census_take(one->arena, size, holds_in_table, (void *)one);
    for (size_t i = 0; models == MODELS_KAP && i < COUNT_OF(blocks); i++)
        require(one, !encoding_refute_in_relations(one->arena, one->claim, 4, blocks[i]),
                "proved, but it fails with coarse tests");
    return true;
}

static bool table_methods_agree(const Case *one) {
    const Table *table = census_find(one->arena, 4, 1 + random_next(one->seed) % 20);
    Algebra *algebra = census_with_tests(one->arena, table, 0, census_all_tests(table));
    Interpretation meaning = interpretation_new(one->arena, algebra, one->claim->atoms);
    if (!encoding_refute_in_table(one->arena, &meaning, one->claim)) {
        require(one, !assign_in_turn(one->arena, &meaning, one->law, SIZE_MAX),
                "SAT missed values");
        return true;
    }
    require(one, interpret_refutes(&meaning, one->law, &(Mismatch){0}), "the values do not refute");
    return false;
}

static bool infinite_proofs_are_sound(const Case *one) {
    Algebra *algebra = models_of_paper(one->arena, one->law->models);
    algebra->samples.count = algebra->samples.count < 15 ? algebra->samples.count : 15;
    Finding finding = {.evidence = {.arena = one->arena}};
    abstract_solve_in_algebra(&finding, one->claim, algebra);
    Interpretation meaning = interpretation_new(one->arena, algebra, one->claim->atoms);
    require(one,
            finding.verdict != KAD_VERDICT_PROVED ||
                !assign_in_turn(one->arena, &meaning, one->law, SIZE_MAX),
            "proved, but it fails in the model");
    return finding.verdict == KAD_VERDICT_PROVED;
}

ARENA_TEST(no_proved_law_has_a_small_model_and_every_model_refutes) {
    for_random_laws(arena, "rel", DECIDED, 600, tableau_is_right);
    for_random_laws(arena, "rel", LAW_AS_CLAUSES, 300, tableau_is_right);
    for_random_laws(arena, "rel", DECIDED & ~LAW_WITH_CONVERSE, 400, tableau_is_right);
}

ARENA_TEST(the_fast_path_agrees_with_the_tableau) {
    for_random_laws(arena, "rel", LAW_WITH_LOOP, 2000, procedures_agree);
    for_random_laws(arena, "rel", LAW_WITH_LOOP | LAW_WITH_STAR | LAW_WITH_CHOICE, 2000,
                    procedures_agree);
}

ARENA_TEST(the_search_of_relations_misses_nothing) {
    for_random_laws(arena, "rel", LAW_WITH_ALL, 200, sat_agrees_with_brute_force);
}

ARENA_TEST(reductions_prove_only_what_holds) {
    for_random_laws(arena, "rel", LAW_WITH_ALL, 150, proofs_are_sound);
    for_random_laws(arena, "kad", LAW_WITH_ALL & ~LAW_WITH_CONVERSE, 150, proofs_are_sound);
    for_random_laws(arena, "kap", LAW_WITH_ALL & ~LAW_WITH_CONVERSE, 150, proofs_are_sound);
}

ARENA_TEST(sat_and_enumeration_agree_in_a_finite_algebra) {
    for_random_laws(arena, "kap", LAW_WITH_ALL & ~LAW_WITH_CONVERSE, 1000, table_methods_agree);
}

ARENA_TEST(what_is_proved_in_an_infinite_model_holds_there) {
    static const char *const models[] = {"language", "path", "tropical"};
    for (size_t i = 0; i < COUNT_OF(models); i++)
        for_random_laws(arena, models[i], LAW_WITH_ALL & ~LAW_WITH_CONVERSE, 60,
                        infinite_proofs_are_sound);
    for_random_laws(arena, "maxplus", LAW_WITH_CHOICE | LAW_WITH_DOMAIN | LAW_WITH_ANY_FORMULA, 60,
                    infinite_proofs_are_sound);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_proved_law_has_a_small_model_and_every_model_refutes),
        cmocka_unit_test(the_fast_path_agrees_with_the_tableau),
        cmocka_unit_test(the_search_of_relations_misses_nothing),
        cmocka_unit_test(reductions_prove_only_what_holds),
        cmocka_unit_test(sat_and_enumeration_agree_in_a_finite_algebra),
        cmocka_unit_test(what_is_proved_in_an_infinite_model_holds_there),
    };
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
