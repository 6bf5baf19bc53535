/* Derivations of random triples, and mutants of them, against the language's definition. */
#include "support/check.h"
#include "support/reference.h"
#include "support/sample.h"

#include "checker/checker.h"
#include "proof/proof.h"
#include "report/derivation.h"

#include <jansson.h>
#include <string.h>

enum { MUTANTS_OF_EACH = 60, TOKEN_TRIES = 30, CHECKING_STEPS = 20000000 };

static KadVerdict verdict_of(Arena *arena, const Module *module, const Item *item, int int_bits) {
    const Layout *layout =
        layout_new(arena, module, item, (AstList){0}, int_bits, &(Diagnostics){.arena = arena});
    assert_non_null(layout);
    return reference_verdict(arena, layout, item);
}

typedef struct Subject {
    Sample sample;
    Item triple;
    KadVerdict verdict;
    const Proof *proof;
} Subject;

/* Most random triples are false, so one that is loses its postcondition. */
static Subject subject_of(Arena *arena, uint64_t seed) {
    Shape shape = {.statements = 2 + (int)(seed % 5),
                   .state_bits = 5,
                   .annotated = seed % 2 == 0,
                   .total = seed % 3 == 0,
                   .ints = seed % 7 < 2};
    Sample sample = sample_random(arena, seed, shape);
    Item *triple = arena_copy(arena, sample.item, 1, sizeof *triple);
    if (verdict_of(arena, sample.module, triple, GENERATED_INT_BITS) == KAD_VERDICT_REFUTED)
        triple->post = NULL;
    KadOptions options = kad_default_options();
    options.int_bits = GENERATED_INT_BITS;
    options.no_hints = true;
    Context *context = NEW(arena, Context);
    *context = (Context){.arena = arena,
                         .options = arena_copy(arena, &options, 1, sizeof options),
                         .module = sample.module,
                         .diagnostics = NEW(arena, Diagnostics)};
    context->diagnostics->arena = arena;
    return (Subject){sample, *triple, verdict_of(arena, sample.module, triple, GENERATED_INT_BITS),
                     proof_find(context, triple)};
}

static const char *json_of(Arena *arena, const Proof *proof) {
    Text json = {.arena = arena};
    proof_write_json(&json, proof);
    return text_string(&json);
}

static const char *flaw_of(Arena *arena, const Subject *subject) {
    const Proof *proof = subject->proof;
    if (subject->verdict == KAD_VERDICT_REFUTED)
        return proof->root ? "a false triple has a derivation" : NULL;
    if (!proof->root) /* the window can leave termination open */
        return proof->layout->has_int && subject->triple.kind == ITEM_TOTAL ? NULL : proof->reason;
    const char *json = json_of(arena, proof);
    Checked checked = checker_check(arena, json, strlen(json));
    if (checked.validity != VALIDITY_VALID)
        return checked.complaint;
    Text outline = {.arena = arena};
    derivation_outline(&outline, proof);
    Sample again = sample_of(arena, text_string(&outline), GENERATED_INT_BITS);
    KadVerdict verdict = verdict_of(arena, again.module, again.item, GENERATED_INT_BITS);
    if (verdict != KAD_VERDICT_PROVED && verdict != KAD_VERDICT_BOUNDED)
        return arena_printf(arena, "this outline is no proof:\n%s", text_string(&outline));
    return checker_difference(arena, &checked, subject->sample.module, &subject->triple,
                              GENERATED_INT_BITS);
}

ARENA_TEST(just_the_true_triples_have_a_derivation_and_an_outline) {
    uint64_t rounds = sample_rounds(300), derived = 0;
    for (uint64_t seed = 0; seed < rounds; seed++) {
        Arena *scratch = arena_child(arena);
        Subject subject = subject_of(scratch, seed);
        const char *flaw = flaw_of(scratch, &subject);
        if (flaw)
            fail_msg("seed %llu: %s\n%s", (unsigned long long)seed, flaw, subject.sample.text);
        derived += subject.proof->root != NULL;
        arena_free(scratch);
    }
    print_message("%llu derivations\n", (unsigned long long)derived);
    assert_in_range(derived, rounds / 4, rounds - 1);
}

/* ---- Mutants ---- */

typedef struct Mutator {
    Arena *arena;
    uint64_t *seed;
    json_t *steps;
} Mutator;

static size_t pick(const Mutator *mutator, size_t count) {
    return random_next(mutator->seed) % count;
}

static json_t *any_step(const Mutator *mutator) {
    return json_array_get(mutator->steps, pick(mutator, json_array_size(mutator->steps)));
}

static json_t *last_step(const Mutator *mutator) {
    return json_array_get(mutator->steps, json_array_size(mutator->steps) - 1);
}

static const char *field(const Mutator *mutator, const json_t *step, const char *key) {
    return arena_printf(mutator->arena, "%s", json_string_value(json_object_get(step, key)));
}

/* The text with one operator, number or keyword changed; as it was if none is found. */
static const char *with_other_token(const Mutator *mutator, const char *text) {
    static const char *const pairs[][2] = {
        {" + ", " - "},       {" * ", " + "},    {" < ", " <= "},   {" > ", " >= "},
        {" = ", " != "},      {" and ", " or "}, {"true", "false"}, {"0", "1"},
        {"1", "2"},           {"2", "3"},        {" / ", " * "},    {" % ", " - "},
        {"assume", "assert"}, {"skip", "abort"}};
    for (int i = 0; i < TOKEN_TRIES; i++) {
        const char *const *pair = pairs[pick(mutator, COUNT_OF(pairs))];
        size_t side = pick(mutator, 2);
        const char *at = strstr(text + pick(mutator, strlen(text)), pair[side]);
        if (at)
            return arena_printf(mutator->arena, "%.*s%s%s", (int)(at - text), text, pair[!side],
                                at + strlen(pair[side]));
    }
    return text;
}

/* A change to one step alone mostly breaks the fit with its neighbours. One to all steps that have
 * the text leaves only the side conditions to catch it. */
static void replace_everywhere(const Mutator *mutator, const char *key, const char *from,
                               const char *to) {
    for (size_t i = 0; i < json_array_size(mutator->steps); i++) {
        json_t *step = json_array_get(mutator->steps, i);
        const char *rest = field(mutator, step, key);
        Text text = {.arena = mutator->arena};
        for (const char *at; (at = strstr(rest, from)); rest = at + strlen(from))
            text_printf(&text, "%.*s%s", (int)(at - rest), rest, to);
        text_add(&text, rest);
        json_object_set_new(step, key, json_string(text_string(&text)));
    }
}

static void change_formula(const Mutator *mutator) {
    json_t *step = pick(mutator, 2) ? last_step(mutator) : any_step(mutator);
    const char *key = pick(mutator, 2) ? "pre" : "post";
    const char *from = field(mutator, step, key);
    const char *others[] = {with_other_token(mutator, from), "true", "false",
                            field(mutator, any_step(mutator), "pre")};
    const char *to = others[pick(mutator, COUNT_OF(others))];
    if (pick(mutator, 2)) {
        json_object_set_new(step, key, json_string(to));
        return;
    }
    replace_everywhere(mutator, "pre", from, to);
    replace_everywhere(mutator, "post", from, to);
}

static void change_statement(const Mutator *mutator) {
    const char *from = field(mutator, any_step(mutator), "program");
    replace_everywhere(mutator, "program", from, with_other_token(mutator, from));
}

static void change_rule(const Mutator *mutator) {
    json_object_set_new(any_step(mutator), "rule",
                        json_string(rule_name((Rule)pick(mutator, RULE_START + 1))));
}

static void claim_termination(const Mutator *mutator) {
    size_t count = json_array_size(mutator->steps);
    for (size_t i = pick(mutator, 2) ? 0 : pick(mutator, count); i < count; i++)
        json_object_set_new(json_array_get(mutator->steps, i), "total", json_true());
}

/* Appends a step and all above it to `kept`, with new numbers, and returns its own. */
static json_t *keep(const Mutator *mutator, json_t *step, json_t *kept) {
    json_t *premises = json_object_get(step, "premises");
    for (size_t i = 0; i < json_array_size(premises); i++) {
        size_t id = (size_t)json_integer_value(json_array_get(premises, i));
        json_array_set(premises, i, keep(mutator, json_array_get(mutator->steps, id - 1), kept));
    }
    json_array_append(kept, step);
    json_object_set_new(step, "id", json_integer((json_int_t)json_array_size(kept)));
    return json_object_get(step, "id");
}

/* The steps above it go too, so that the rest is still a tree. */
static void drop_premise(const Mutator *mutator) {
    json_t *premises = json_object_get(any_step(mutator), "premises");
    if (json_array_size(premises))
        json_array_remove(premises, pick(mutator, json_array_size(premises)));
    json_t *kept = json_array();
    keep(mutator, last_step(mutator), kept);
    json_array_clear(mutator->steps);
    json_array_extend(mutator->steps, kept);
    json_decref(kept);
}

static const char *mutant_of(Arena *arena, const char *json, uint64_t *seed) {
    static void (*const mutations[])(const Mutator *) = {
        change_formula, change_formula, change_statement, change_statement,
        change_rule,    drop_premise,   claim_termination};
    json_t *document = json_loads(json, 0, NULL);
    Mutator mutator = {arena, seed, json_object_get(document, "steps")};
    for (size_t count = 1 + random_next(seed) % 2; count > 0; count--)
        mutations[pick(&mutator, COUNT_OF(mutations))](&mutator);
    size_t length = json_dumpb(document, NULL, 0, 0);
    char *text = NEW_ARRAY(arena, char, length + 1);
    json_dumpb(document, text, length, 0);
    json_decref(document);
    return text;
}

typedef struct Trial {
    Arena *arena;
    const char *json;
    Validity validity;
    bool is_false; /* the triple that it claims */
} Trial;

static void try_mutant(void *data) {
    Trial *trial = data;
    Checked checked = checker_check(trial->arena, trial->json, strlen(trial->json));
    trial->validity = checked.validity;
    if (checked.validity != VALIDITY_UNREADABLE && checked.triple.post)
        trial->is_false = verdict_of(trial->arena, checked.module, &checked.triple,
                                     checked.int_bits) == KAD_VERDICT_REFUTED;
}

ARENA_TEST(no_mutant_proves_a_false_triple) {
    size_t mutants = 0, false_ones = 0, accepted = 0;
    for (uint64_t seed = 0; seed < sample_rounds(300); seed++) {
        Arena *scratch = arena_child(arena);
        const Proof *proof = subject_of(scratch, seed).proof;
        const char *json = proof->root ? json_of(scratch, proof) : NULL;
        uint64_t chance = seed;
        for (int i = 0; json && i < MUTANTS_OF_EACH; i++, mutants++) {
            Trial trial = {.arena = arena_child(scratch)};
            trial.json = mutant_of(trial.arena, json, &chance);
            Stop stop = budget_try(arena_budget(arena), (Limits){.steps = CHECKING_STEPS},
                                   try_mutant, &trial);
            if (trial.validity == VALIDITY_VALID && (trial.is_false || stop != STOP_NONE))
                fail_msg("seed %llu: accepted, but not known to be true:\n%s",
                         (unsigned long long)seed, trial.json);
            false_ones += trial.is_false;
            accepted += trial.validity == VALIDITY_VALID;
            arena_free(trial.arena);
        }
        arena_free(scratch);
    }
    print_message("%zu mutants: %zu claim a false triple, %zu others are accepted\n", mutants,
                  false_ones, accepted);
    assert_true(false_ones > mutants / 20 && accepted > mutants / 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(just_the_true_triples_have_a_derivation_and_an_outline),
        cmocka_unit_test(no_mutant_proves_a_false_triple),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
