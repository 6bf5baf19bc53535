#include "engine/sat/words/prover.h"

#include "engine/sat/cnf.h"
#include "engine/sat/simulate.h"
#include "engine/sat/words/eager.h"
#include "engine/sat/words/facts.h"
#include "engine/sat/words/skeleton.h"

#include <stdlib.h>

enum { MOST_BATCHES = 32, REASON_BITS = 64, LAZY_LEMMAS = 12, STEPS_PER_MODEL = 1 << 22 };

struct Prover {
    Arena *arena;
    Skeleton *skeleton;
    Bit assumed;
    Cnf *cnf;
    Simulator *simulator;
    const Atom **atoms; /* by node */
    uint32_t *met;      /* by variable: the simulator's round in which it was last met */
    VEC(Literal) clause;
    size_t lemmas;
    Bit *goals; /* BIT_FALSE for one that is settled or given up */
    bool *refuted;
    size_t count, first; /* the goals before `first` are done with */
};

static int by_bound(const void *left, const void *right) {
    return int_compare((*(const Atom *const *)left)->bound, (*(const Atom *const *)right)->bound);
}

/* form >= 3 implies form >= 2: the solver can be told so at once. */
static void order_atoms(Prover *prover) {
    const Skeleton *skeleton = prover->skeleton;
    const Atom **sorted = NEW_ARRAY(prover->arena, const Atom *, skeleton->atoms.count);
    for (size_t form = 0; form < skeleton->last_atom.count; form++) {
        size_t count = 0;
        for (uint32_t next = skeleton->last_atom.items[form]; next; next = sorted[count++]->sibling)
            sorted[count] = &skeleton->atoms.items[next - 1];
        qsort(sorted, count, sizeof *sorted, by_bound);
        for (size_t i = 1; i < count; i++) {
            Literal weaker = cnf_literal(prover->cnf, sorted[i - 1]->bit);
            Literal stronger = cnf_literal(prover->cnf, sorted[i]->bit);
            SOLVER_CLAUSE(prover->cnf->solver, -stronger, weaker);
            if (by_bound(&sorted[i - 1], &sorted[i]) == 0)
                SOLVER_CLAUSE(prover->cnf->solver, stronger, -weaker);
        }
    }
}

static void start_solver(Prover *prover) {
    const Skeleton *skeleton = prover->skeleton;
    prover->cnf = cnf_new(prover->arena, skeleton->aig, SOLVER_MANY_CALLS);
    prover->simulator = simulator_new(prover->arena, skeleton->aig);
    prover->atoms = NEW_ARRAY(prover->arena, const Atom *, skeleton->aig->nodes.count);
    prover->met = NEW_ARRAY(prover->arena, uint32_t, skeleton->unknowns.count);
    for (size_t i = 0; i < skeleton->atoms.count; i++) {
        prover->atoms[aig_number(skeleton->atoms.items[i].bit)] = &skeleton->atoms.items[i];
        prover->simulator->cost[aig_number(skeleton->atoms.items[i].bit)] = 1;
    }
    cnf_assert(prover->cnf, prover->assumed);
    for (size_t i = 0; i < skeleton->unknowns.count; i++)
        if (skeleton->unknowns.items[i].definition != BIT_TRUE)
            cnf_assert(prover->cnf, skeleton->unknowns.items[i].definition);
    order_atoms(prover);
}

/* Brings in a variable's bounds, and the atoms that make its definition true. */
static void meet(Prover *prover, Variable variable, FactList *facts) {
    if (prover->met[variable] == prover->simulator->round)
        return;
    prover->met[variable] = prover->simulator->round;
    Ring *ring = &prover->skeleton->ring;
    const Unknown *unknown = &prover->skeleton->unknowns.items[variable];
    Poly poly = poly_variable(ring, variable);
    if (unknown->bounds.low > -BOUND_INFINITE)
        vec_push(ring->arena, facts,
                 (Fact){poly_plus(ring, poly, int_of_wide(ring->arena, -unknown->bounds.low)), 0});
    if (unknown->bounds.high < BOUND_INFINITE) {
        Poly high = poly_const(ring, int_of_wide(ring->arena, unknown->bounds.high));
        vec_push(ring->arena, facts, (Fact){poly_sub(ring, high, poly), 0});
    }
    simulator_justify(prover->simulator, unknown->definition);
}

static Reasons reason_of(size_t position) {
    return (Reasons)1 << position % REASON_BITS; /* sharing a bit only makes a clause longer */
}

/* Makes facts of the simulator's reasons from `first` on, and of those that they bring in. */
static void gather(Prover *prover, size_t first, FactList *facts) {
    Ring *ring = &prover->skeleton->ring;
    for (size_t i = first; i < prover->simulator->reasons.count; i++) {
        Bit literal = prover->simulator->reasons.items[i];
        const Atom *atom = prover->atoms[aig_number(literal)];
        for (size_t k = 0; k < atom->form.count; k++) {
            Factors factors = monomial_factors(ring, atom->form.summands[k].monomial);
            for (size_t n = 0; n < factors.degree; n++)
                meet(prover, factors.variables[n], facts);
        }
        Poly excess = poly_plus(ring, atom->form, int_neg(ring->arena, atom->bound));
        if (aig_is_negated(literal))
            excess = poly_sub(ring, poly_const(ring, int_of(-1)), excess);
        vec_push(ring->arena, facts, (Fact){excess, reason_of(i)});
    }
}

static bool reads_only_met(const Prover *prover, Poly form) {
    for (size_t k = 0; k < form.count; k++) {
        Factors factors = monomial_factors(&prover->skeleton->ring, form.summands[k].monomial);
        for (size_t n = 0; n < factors.degree; n++)
            if (prover->met[factors.variables[n]] != prover->simulator->round)
                return false;
    }
    return true;
}

/* The signs of factors come in last, since a clause that names them rules out one case only. */
static bool refute_model(Prover *prover, Bit goal, Reasons *why) {
    Skeleton *skeleton = prover->skeleton;
    FactList facts = {0};
    simulator_justify(prover->simulator, goal);
    simulator_justify(prover->simulator, prover->assumed);
    gather(prover, 0, &facts);
    if (word_facts_refute(&skeleton->ring, facts, why))
        return true;
    size_t known = prover->simulator->reasons.count;
    budget_spend(skeleton->ring.budget, skeleton->signs.count);
    for (size_t i = 0; i < skeleton->signs.count; i++)
        if (reads_only_met(prover, prover->atoms[aig_number(skeleton->signs.items[i])]->form))
            simulator_justify(prover->simulator, skeleton->signs.items[i]);
    if (known == prover->simulator->reasons.count)
        return false;
    gather(prover, known, &facts);
    return word_facts_refute(&skeleton->ring, facts, why);
}

typedef struct Refutation {
    Prover *prover;
    Bit goal;
    Reasons why;
    bool found;
} Refutation;

static void try_refuting(void *data) {
    Refutation *refutation = data;
    refutation->found = refute_model(refutation->prover, refutation->goal, &refutation->why);
}

/* Rules out the model in the simulator, in which the goal is true, if arithmetic does. */
static bool rule_out(Prover *prover, Bit goal) {
    Ring *ring = &prover->skeleton->ring;
    Refutation refutation = {prover, goal, 0, false};
    ring->arena = arena_child(prover->arena);
    Stop stop =
        budget_try(ring->budget, (Limits){.steps = STEPS_PER_MODEL}, try_refuting, &refutation);
    arena_free(ring->arena);
    ring->arena = prover->arena;
    if (stop != STOP_NONE)
        budget_check(ring->budget);
    if (!refutation.found)
        return false;
    prover->clause.count = 0;
    for (size_t i = 0; i < prover->simulator->reasons.count; i++)
        if (refutation.why & reason_of(i))
            vec_push(prover->arena, &prover->clause,
                     -cnf_literal(prover->cnf, prover->simulator->reasons.items[i]));
    solver_clause(prover->cnf->solver, prover->clause.items, prover->clause.count);
    if (++prover->lemmas == LAZY_LEMMAS) {
        eager_transitivity(prover->arena, prover->skeleton, prover->cnf);
        eager_small_numbers(prover->arena, prover->skeleton, prover->cnf);
    }
    return true;
}

/* Whether the solver has a model in which one of the goals is true. If so, it is simulated. */
static Finding propose(Prover *prover, const Bit *goals, size_t count, uint64_t steps) {
    prover->clause.count = 0;
    for (size_t i = 0; i < count; i++)
        if (goals[i] != BIT_FALSE)
            vec_push(prover->arena, &prover->clause, cnf_literal(prover->cnf, goals[i]));
    if (!prover->clause.count)
        return FINDING_NONE;
    if (prover->clause.count == 1)
        solver_assume(prover->cnf->solver, prover->clause.items[0]);
    else
        solver_assume_clause(prover->cnf->solver, prover->clause.items, prover->clause.count);
    Finding finding = solver_try(prover->cnf->solver, steps);
    if (finding != FINDING_MODEL)
        return finding;
    const Skeleton *skeleton = prover->skeleton;
    budget_spend(skeleton->ring.budget, skeleton->atoms.count);
    for (size_t i = 0; i < skeleton->atoms.count; i++)
        prover->simulator->truth[aig_number(skeleton->atoms.items[i].bit)] =
            cnf_value(prover->cnf, skeleton->atoms.items[i].bit);
    simulator_run(prover->simulator);
    return FINDING_MODEL;
}

/* The goals of a long program share their paths, and one call of the solver walks them once. */
static void advance(Prover *prover, uint64_t steps) {
    size_t count = 1 + prover->count / MOST_BATCHES, chosen = 0;
    if (count > prover->count - prover->first)
        count = prover->count - prover->first;
    Bit *goals = prover->goals + prover->first;
    Finding finding = propose(prover, goals, count, steps);
    if (finding == FINDING_MODEL) {
        while (chosen + 1 < count && !aig_truth(prover->simulator->truth, goals[chosen]))
            chosen++;
        if (!rule_out(prover, goals[chosen]))
            goals[chosen] = BIT_FALSE;
    } else if (finding == FINDING_NONE) {
        for (size_t i = 0; i < count; i++)
            prover->refuted[prover->first++] |= goals[i] != BIT_FALSE;
    }
}

Prover *prover_new(Arena *arena, const Terms *terms, Expr assumed, const Expr *goals, size_t count,
                   bool *refuted) {
    Prover *prover = NEW(arena, Prover);
    *prover = (Prover){.arena = arena,
                       .skeleton = skeleton_new(arena, terms),
                       .goals = NEW_ARRAY(arena, Bit, count),
                       .refuted = refuted,
                       .count = count,
                       .first = count};
    prover->assumed = skeleton_of(prover->skeleton, assumed);
    for (size_t i = 0; i < count; i++) {
        prover->goals[i] = prover->assumed ? skeleton_of(prover->skeleton, goals[i]) : BIT_FALSE;
        refuted[i] = prover->goals[i] == BIT_FALSE;
        prover->first = refuted[i] ? prover->first : 0;
    }
    if (prover->first < count)
        start_solver(prover);
    return prover;
}

bool prover_run(Prover *prover, uint64_t steps) {
    const Budget *budget = prover->skeleton->ring.budget;
    for (uint64_t end = budget->steps + steps;
         prover->first < prover->count && budget->steps < end;)
        advance(prover, end - budget->steps);
    return prover->first < prover->count;
}
