#include "engine/sat/loop_free.h"

#include "engine/sat/pass.h"
#include "engine/sat/satisfy.h"
#include "engine/sat/words/calls.h"
#include "engine/sat/words/prover.h"

/* Words and bits take turns, with allowances that grow, since either can be hopeless where the
 * other needs a millisecond. */
enum { FIRST_STEPS = 1 << 19, STEPS_PER_EXPR = 200, GROWTH = 8, BITS_SHARE = 2, WORD_TURNS = 5 };

/* The query's failures as expressions of a table of their own. */
typedef struct Goals {
    Arena *arena;
    Terms *terms;
    const Pass *pass;
    Expr assumed;
    Expr *tests;
    bool *refuted;
    size_t open;
    bool exhausted; /* more steps would not help */
} Goals;

static Goals goals_new(Arena *arena, const Query *query) {
    Goals goals = {.arena = arena, .terms = terms_new(arena)};
    goals.terms->functions = query->terms->functions; /* only their types are read */
    goals.pass = pass_from_start(arena, domain_of_exprs(arena, goals.terms), query,
                                 (PassOptions){.by_conjunct = true});
    goals.assumed = expr_and(goals.terms, goals.pass->assumed, calls_laws(arena, goals.terms, query->terms));
    goals.open = goals.pass->failures.count;
    goals.tests = NEW_ARRAY(arena, Expr, goals.open);
    goals.refuted = NEW_ARRAY(arena, bool, goals.open);
    for (size_t i = 0; i < goals.open; i++)
        goals.tests[i] = goals.pass->failures.items[i].when;
    return goals;
}

typedef struct Turn {
    Arena *arena;
    Goals *goals;
} Turn;

static void run_prover(void *data) {
    const Turn *turn = data;
    const Goals *goals = turn->goals;
    prover_refute(turn->arena, goals->terms, goals->assumed, goals->tests,
                  goals->pass->failures.count, goals->refuted);
}

static void refute_goals(Goals *goals, uint64_t steps) {
    if (!goals->open)
        return;
    Budget *budget = goals->terms->budget;
    Turn turn = {arena_child(goals->arena), goals};
    Stop stop = budget_try(budget, (Limits){.steps = steps}, run_prover, &turn);
    arena_free(turn.arena);
    if (stop != STOP_NONE)
        budget_check(budget);
    goals->exhausted = stop != STOP_EFFORT;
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

static Status solve_by_bits(Arena *arena, Circuit circuit, Witness *witness) {
    build_circuit(&circuit);
    return search_circuit(arena, &circuit, UINT64_MAX, witness);
}

/* One turn for the bits, which may not even be enough to build the circuit. */
static Status try_bits(Arena *arena, Circuit circuit, uint64_t steps, Witness *witness) {
    Budget *budget = arena_budget(arena);
    Status status = STATUS_UNKNOWN;
    circuit.arena = arena_child(circuit.arena);
    if (budget_try(budget, (Limits){.steps = steps}, build_circuit, &circuit) == STOP_NONE)
        status = search_circuit(arena, &circuit, steps, witness);
    else
        budget_check(budget);
    arena_free(circuit.arena);
    return status;
}

static Status solve_by_turns(Arena *arena, Circuit circuit, bool with_bits, Witness *witness) {
    Goals goals = goals_new(circuit.arena, circuit.query);
    uint64_t steps = FIRST_STEPS + STEPS_PER_EXPR * goals.terms->exprs.count;
    for (int turn = 1;; turn++, steps *= GROWTH) {
        refute_goals(&goals, steps);
        if (!goals.open)
            return STATUS_HOLDS;
        circuit.can_fail = open_conjuncts(circuit.arena, &goals);
        if (goals.exhausted || turn == WORD_TURNS)
            return with_bits ? solve_by_bits(arena, circuit, witness) : STATUS_UNKNOWN;
        Status status =
            with_bits ? try_bits(arena, circuit, steps * BITS_SHARE, witness) : STATUS_UNKNOWN;
        if (status != STATUS_UNKNOWN)
            return status;
    }
}

Status loop_free_solve(Arena *arena, const Query *query, LoopFreeMethod method, Witness *witness) {
    if (term_node(query->terms, query->program)->has & TERM_HAS_STAR)
        return STATUS_UNKNOWN;
    if (query->kind == QUERY_NOETHERIAN)
        return STATUS_HOLDS;
    Circuit circuit = {.arena = arena_child(arena), .query = query};
    Status status = method == LOOP_FREE_BITS
                        ? solve_by_bits(arena, circuit, witness)
                        : solve_by_turns(arena, circuit, method == LOOP_FREE_BOTH, witness);
    arena_free(circuit.arena);
    return status;
}

bool loop_free_satisfiable(Arena *arena, Terms *terms, Expr test, Witness *model) {
    Query query = {terms, QUERY_IMAGE, test, TERM_ONE, EXPR_FALSE};
    return loop_free_solve(arena, &query, LOOP_FREE_BOTH, model ? model : &(Witness){0}) ==
           STATUS_FAILS;
}
