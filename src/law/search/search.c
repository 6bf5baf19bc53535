#include "law/search/search.h"

#include "law/algebra/census.h"
#include "law/attempt.h"
#include "law/refutation.h"
#include "law/search/assign.h"
#include "law/search/encoding.h"

/* The sizes that the language promises get much time, and larger ones a little. */
enum {
    PROMISED_STATES = 3,
    PROMISED_ELEMENTS = 4,
    PROMISED_STEPS = 3000 * STEPS_PER_MILLISECOND,
    MOST_STATES = KRIPKE_MAX_COARSE_STATES,
    MOST_ELEMENTS = 6,
    FURTHER_STEPS = 200 * STEPS_PER_MILLISECOND,
};

enum { SHRINKING_STEPS = 5 * STEPS_PER_MILLISECOND };

typedef struct Search {
    Finding *finding;
    const Claim *claim;
    bool coarse;
    size_t states, elements, samples; /* all up to these have been tried */
    size_t goal;                      /* the size at which the attempt under way ends */
    const Kripke *model;
    Arena *scratch;
    Interpretation meaning;
} Search;

/* The blocks that end where `cuts` has a bit, or NULL unless the larger ones come first. */
static const uint32_t *blocks_of(Arena *arena, size_t states, unsigned cuts) {
    uint32_t *blocks = NEW_ARRAY(arena, uint32_t, states);
    size_t previous = states, size = 1;
    for (size_t state = 1; state < states; state++) {
        bool cut = cuts >> (state - 1) & 1;
        blocks[state] = blocks[state - 1] + cut;
        previous = cut ? size : previous;
        size = cut ? 1 : size + 1;
        if (size > previous)
            return NULL;
    }
    return blocks;
}

static void try_relations(Arena *scratch, void *data) {
    Search *search = data;
    for (; search->states < search->goal; search->states++) {
        size_t states = search->states + 1;
        const Kripke *model = encoding_refute_in_relations(scratch, search->claim, states, NULL);
        for (unsigned cuts = (1u << search->states) - 1; search->coarse && !model && cuts-- > 0;) {
            const uint32_t *blocks = blocks_of(scratch, states, cuts);
            if (blocks)
                model = encoding_refute_in_relations(scratch, search->claim, states, blocks);
        }
        if (model) {
            search->model = kripke_copy(search->finding->evidence.arena, model);
            return;
        }
    }
}

static void present_model(Finding *finding, const Claim *claim, const Kripke *model,
                          const char *method) {
    Arena *scratch = arena_child(finding->evidence.arena);
    refutation_pack_model(&finding->evidence,
                          kripke_shrink(scratch, model, claim->atoms, claim->law, SHRINKING_STEPS));
    arena_free(scratch);
    finding->verdict = KAD_VERDICT_REFUTED;
    finding->method = method;
}

void search_present(Finding *finding, const Claim *claim, const Kripke *model, const char *method) {
    Kripke own = *model;
    own.atom_count = claim->atoms->first.count;
    Search search = {finding, claim, .model = &own};
    search.goal = model->states <= MOST_STATES ? model->states - 1 : MOST_STATES;
    law_attempt(finding->evidence.arena, SHRINKING_STEPS, try_relations, &search);
    present_model(finding, claim, search.model, method);
}

static void present_values(Finding *finding, CensusPlace place, const Interpretation *meaning) {
    Text evidence = {.arena = finding->evidence.arena};
    refutation_pack_values(&evidence, place, meaning);
    *finding = (Finding){KAD_VERDICT_REFUTED, "search", NULL, evidence};
}

static bool try_table(void *data, const Table *table, size_t number) {
    Search *search = data;
    const Claim *claim = search->claim;
    Arena *scratch = arena_child(search->scratch);
    unsigned all = census_all_tests(table);
    for (unsigned tests = all; tests && !search->finding->verdict; tests = (tests - 1) & all) {
        Algebra *algebra = census_with_tests(scratch, table, number, tests);
        if (!algebra || (claim->law->models == MODELS_KAD && !algebra_is_local(algebra)))
            continue;
        Interpretation meaning = interpretation_new(scratch, algebra, claim->atoms);
        if (assign_exhaustively(scratch, &meaning, claim))
            present_values(search->finding, (CensusPlace){table->size, number, tests}, &meaning);
    }
    arena_free(scratch);
    return search->finding->verdict == KAD_VERDICT_UNKNOWN;
}

static void try_algebras(Arena *scratch, void *data) {
    Search *search = data;
    search->scratch = scratch;
    for (; search->elements < search->goal && !search->finding->verdict; search->elements++)
        census_take(scratch, search->elements + 1, try_table, search);
}

static void search_up_to(Search *search, size_t states, size_t elements, uint64_t steps) {
    Finding *finding = search->finding;
    search->goal = states;
    if (finding->verdict == KAD_VERDICT_UNKNOWN)
        law_attempt(finding->evidence.arena, steps, try_relations, search);
    if (search->model && finding->verdict == KAD_VERDICT_UNKNOWN)
        present_model(finding, search->claim, search->model, "search");
    search->goal = elements;
    if (finding->verdict == KAD_VERDICT_UNKNOWN && search->claim->law->models != MODELS_REL)
        law_attempt(finding->evidence.arena, steps, try_algebras, search);
}

void search_class(Finding *finding, const Claim *claim) {
    Search search = {finding, claim, .coarse = claim->law->models == MODELS_KAP};
    search_up_to(&search, PROMISED_STATES, PROMISED_ELEMENTS, PROMISED_STEPS);
    search_up_to(&search, MOST_STATES, MOST_ELEMENTS, FURTHER_STEPS);
    Text reason = {.arena = finding->evidence.arena};
    text_printf(&reason,
                "no proof was found, and no counter-model among relations on up to %zu states",
                search.states);
    if (search.coarse)
        text_add(&reason, " (with coarser tests too)");
    if (claim->law->models != MODELS_REL)
        text_printf(&reason, " or algebras of up to %zu elements", search.elements);
    finding->reason = finding->verdict == KAD_VERDICT_UNKNOWN ? text_string(&reason) : NULL;
}

static void try_samples(Arena *scratch, void *data) {
    Search *search = data;
    size_t all = search->meaning.algebra->samples.count;
    while (search->samples < all) {
        size_t reach = search->samples + 1 + search->samples / 2;
        reach = reach < all ? reach : all;
        if (assign_in_turn(scratch, &search->meaning, search->claim->law, reach)) {
            present_values(search->finding, (CensusPlace){0}, &search->meaning);
            return;
        }
        search->samples = reach;
    }
}

static void try_at_random(Arena *scratch, void *data) {
    (void)scratch;
    Search *search = data;
    uint64_t seed = 0;
    assign_at_random(&search->meaning, search->claim->law, &seed);
    present_values(search->finding, (CensusPlace){0}, &search->meaning);
}

void search_algebra(Finding *finding, const Claim *claim, Algebra *algebra) {
    Arena *arena = finding->evidence.arena;
    Search search = {finding, claim, .meaning = interpretation_new(arena, algebra, claim->atoms)};
    if (algebra->exhaustive) {
        if (assign_exhaustively(arena, &search.meaning, claim))
            present_values(finding, (CensusPlace){0}, &search.meaning);
        else
            *finding = (Finding){KAD_VERDICT_PROVED, "search", NULL, finding->evidence};
        return;
    }
    if (!law_attempt(arena, (uint64_t)2 * FURTHER_STEPS, try_samples, &search))
        law_attempt(arena, FURTHER_STEPS, try_at_random, &search);
    if (finding->verdict == KAD_VERDICT_UNKNOWN)
        finding->reason = arena_printf(arena,
                                       "no proof was found, and no counter-model that gives each "
                                       "action one of the %zu simplest values",
                                       search.samples);
}
