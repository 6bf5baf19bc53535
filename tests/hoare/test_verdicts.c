/* kad's verdict on random annotated programs is the one that the language defines. */
#include "support/check.h"
#include "support/reference.h"
#include "support/sample.h"

#include "hoare/verify.h"

static const ItemResult *verified(Arena *arena, const Sample *sample, const Item *item,
                                  Detail detail) {
    KadOptions options = kad_default_options();
    options.int_bits = GENERATED_INT_BITS;
    options.no_hints = true;
    Context context = {.arena = arena,
                       .options = arena_copy(arena, &options, 1, sizeof options),
                       .module = sample->module,
                       .diagnostics = NEW(arena, Diagnostics)};
    context.diagnostics->arena = arena;
    return verify_item(&context, item, detail);
}

static void check_diagnosis(const ItemResult *result) {
    for (size_t i = 0; i < result->obligations.all.count; i++) {
        const ObligationResult *outcome = &result->results[i];
        if (outcome->answer.status != STATUS_FAILS)
            continue;
        assert_int_not_equal(outcome->diagnosis, DIAGNOSIS_NONE);
        assert_true((outcome->diagnosis == DIAGNOSIS_FALSE) == (outcome->real_run != NULL));
        assert_true(outcome->reachable == REACH_NO || outcome->real_run);
    }
}

/* Most random triples are refuted, so each is also tried with a weaker pre- or postcondition. */
static void compare(Arena *arena, uint64_t seed, Shape shape, size_t *seen) {
    Sample sample = sample_random(arena, seed, shape);
    Ast never = {.kind = AST_BOOLEAN, .sort = TYPE_BOOL};
    for (int variant = 0; variant < 3; variant++) {
        Item item = *sample.item;
        item.post = variant ? NULL : item.post;
        item.pre = variant == 2 ? &never : item.pre;
        const ItemResult *result = verified(arena, &sample, &item, DETAIL_FULL);
        KadVerdict expected = reference_verdict(arena, result->triple->layout, &item);
        if (result->verdict != expected)
            fail_msg("seed %llu, variant %d: %s, not %s\n%s", (unsigned long long)seed, variant,
                     kad_verdict_name(result->verdict), kad_verdict_name(expected), sample.text);
        check_diagnosis(result);
        seen[expected]++;
    }
}

ARENA_TEST(verdicts_are_those_of_the_definition) {
    size_t seen[KAD_VERDICT_PROVED + 1] = {0};
    for (uint64_t seed = 0; seed < sample_rounds(600); seed++) {
        Arena *scratch = arena_child(arena);
        Shape shape = {.statements = 2 + (int)(seed % 5),
                       .state_bits = 5,
                       .annotated = seed % 4 != 0,
                       .total = seed % 3 == 0,
                       .ints = seed % 7 < 2};
        compare(scratch, seed, shape, seen);
        arena_free(scratch);
    }
    for (size_t verdict = 0; verdict < COUNT_OF(seen); verdict++)
        assert_true(seen[verdict] > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(verdicts_are_those_of_the_definition)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
