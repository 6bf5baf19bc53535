#include "engine/sat/loop_free.h"

#include "engine/sat/pass.h"
#include "engine/sat/satisfy.h"
#include "engine/sat/words/calls.h"
#include "engine/sat/words/prover.h"

/* Words and bits take turns, since either can be hopeless where the other needs a millisecond. The
 * longer it takes, the more of the time the bits get, because only they are sure to end. */
enum {
    FIRST_STEPS = 1 << 18,
    STEPS_PER_EXPR = 200,
    SETUP_TURNS = 16,
    LAST_WORD_TURN = 12,
    WORD_GROWTH = 2,
    BIT_GROWTH = 3
};

/* The query's failures as expressions of a table of their own. */
typedef struct Goals {
    Arena *arena;
    const Query *query;
    const Pass *pass;
    Prover *prover;
    bool *refuted;
    size_t open;
    bool exhausted; /* more steps would not help */
} Goals;

static void set_goals(void *data) {
    Goals *goals = data;
    Arena *arena = goals->arena;
    Terms *terms = terms_new(arena);
    terms->functions = goals->query->terms->functions; /* only their types are read */
    const Pass *pass = pass_from_start(arena, domain_of_exprs(arena, terms), goals->query,
                                       (PassOptions){.by_conjunct = true});
    size_t count = pass->failures.count;
    Expr *tests = NEW_ARRAY(arena, Expr, count);
    for (size_t i = 0; i < count; i++)
        tests[i] = pass->failures.items[i].when;
    goals->pass = pass;
    goals->refuted = NEW_ARRAY(arena, bool, count);
    if (count) {
        Expr assumed =
            expr_and(terms, pass->assumed, calls_laws(arena, terms, goals->query->terms));
        goals->prover = prover_new(arena, terms, assumed, tests, count, goals->refuted);
    }
    goals->open = count;
}

static void refute_goals(Goals *goals, uint64_t steps) {
    goals->exhausted = !prover_run(goals->prover, steps);
    goals->open = 0;
    for (size_t i = 0; i < goals->pass->failures.count; i++)
        goals->open += !goals->refuted[i];
}

static const Map *open_conjuncts(Arena *arena, const Goals *goals) {
    Map *open = NEW(arena, Map);
    for (size_t i = 0; i < goals->pass->failures.count; i++)
        if (!goals->refuted[i])
            map_put(arena, open, goals->pass->failures.items[i].conjunct, true);
    return open;
}

/* The query as a circuit, without the checks that are known to pass. */
typedef struct Circuit {
    Arena *arena;
    const Query *query;
    const Map *can_fail;
    BitDomain *bits;
    const Pass *pass;
    Search search;
    size_t goals; /* how many were open when it was built; 0 if it has not been */
} Circuit;

static void build_circuit(void *data) {
    Circuit *circuit = data;
    circuit->bits = domain_of_bits(circuit->arena);
    circuit->pass = pass_from_start(circuit->arena, &circuit->bits->domain, circuit->query,
                                    (PassOptions){.can_fail = circuit->can_fail});
    circuit->search = search_new(circuit->arena, circuit->bits->aig, pass_fails(circuit->pass));
}

static Status search_circuit(Arena *arena, Circuit *circuit, uint64_t steps, Witness *witness) {
    Finding finding = search_run(&circuit->search, steps);
    if (finding != FINDING_MODEL)
        return finding == FINDING_NONE ? STATUS_HOLDS : STATUS_UNKNOWN;
    *witness = (Witness){0};
    pass_note_start(arena, circuit->pass, circuit->bits, circuit->search.truth, witness);
    pass_note_choices(arena, circuit->pass, circuit->bits, circuit->search.truth, false, witness);
    return STATUS_FAILS;
}

/* False if the work could not be done within `steps`, or at all. A limit from outside goes on. */
static bool succeeds(Budget *budget, uint64_t steps, Work *work, void *data) {
    if (budget_try(budget, (Limits){.steps = steps}, work, data) == STOP_NONE)
        return true;
    budget_check(budget);
    return false;
}

/* A circuit is kept from turn to turn unless the words have refuted more. Building one may take
 * more than a turn; the last has no limit. */
static Status turn_of_bits(Arena *arena, const Goals *goals, Circuit *circuit, uint64_t steps,
                           Witness *witness) {
    if (circuit->goals != goals->open) {
        arena_free(circuit->arena);
        *circuit = (Circuit){.arena = arena_child(goals->arena), .query = goals->query};
        circuit->can_fail = open_conjuncts(circuit->arena, goals);
        if (steps == UINT64_MAX)
            build_circuit(circuit);
        else if (!succeeds(arena_budget(arena), steps / WORD_GROWTH, build_circuit, circuit))
            return STATUS_UNKNOWN;
        circuit->goals = goals->open;
    }
    return search_circuit(arena, circuit, steps, witness);
}

static Status solve_by_turns(Arena *arena, Goals *goals, bool with_bits, Witness *witness) {
    Circuit circuit = {0};
    uint64_t word_steps = FIRST_STEPS + STEPS_PER_EXPR * goals->pass->state.memo.count;
    uint64_t bit_steps = word_steps / BIT_GROWTH;
    for (int turn = 1; goals->open; turn++, word_steps *= WORD_GROWTH, bit_steps *= BIT_GROWTH) {
        refute_goals(goals, word_steps);
        bool last = goals->exhausted || turn == LAST_WORD_TURN;
        Status status =
            goals->open && with_bits
                ? turn_of_bits(arena, goals, &circuit, last ? UINT64_MAX : bit_steps, witness)
                : STATUS_UNKNOWN;
        if (goals->open && (last || status != STATUS_UNKNOWN))
            return status;
    }
    return STATUS_HOLDS;
}

Status loop_free_solve(Arena *arena, const Query *query, LoopFreeMethod method, Witness *witness) {
    if (term_node(query->terms, query->program)->has & TERM_HAS_STAR)
        return STATUS_UNKNOWN;
    if (query->kind == QUERY_NOETHERIAN)
        return STATUS_HOLDS;
    Goals goals = {.arena = arena_child(arena), .query = query};
    Status status = STATUS_UNKNOWN;
    uint64_t size = query->terms->exprs.count + term_node(query->terms, query->program)->size;
    uint64_t setup = SETUP_TURNS * (FIRST_STEPS + STEPS_PER_EXPR * size);
    if (method != LOOP_FREE_BITS && succeeds(arena_budget(arena), setup, set_goals, &goals)) {
        status = solve_by_turns(arena, &goals, method == LOOP_FREE_BOTH, witness);
    } else if (method != LOOP_FREE_WORDS) {
        Circuit circuit = {.arena = goals.arena, .query = query};
        build_circuit(&circuit);
        status = search_circuit(arena, &circuit, UINT64_MAX, witness);
    }
    arena_free(goals.arena);
    return status;
}
