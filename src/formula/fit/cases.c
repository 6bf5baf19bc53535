/* Formulas with several cases. A conjunction that fits some of the samples of one side, and none
 * of the other, is split off: `A or …` for the inside, `not A and …` for the outside. */
#include "formula/fit/fit.h"

#include <stdlib.h>

enum { LEAST_TWO_CASES = 2 * COST_LEAF + COST_OR, MOST_EQUIVALENCES = 8, MOST_EDGES = 12 };

typedef struct Problem {
    Bank *bank;
    const Plan *plan;
    Mask sides[2]; /* outside, inside */
    unsigned cases;
    int bound; /* the cost of `best` once there is one */
    const Ast *best;
} Problem;

typedef struct Case {
    Fit fit;
    bool side;
    Mask covered;
    double worth;
    size_t place;
} Case;

typedef struct Cases {
    VEC(Case) all;
    Map tried, covers;
} Cases;

static void improve(Problem *problem, const Ast *ast, int cost) {
    if (ast && cost < problem->bound) {
        problem->best = ast;
        problem->bound = cost;
    }
}

static void try_junctions(Problem *problem) {
    for (int side = 1; side >= 0; side--) {
        int extra = !side; /* a disjunction reads a little worse */
        Fit fit = fit_conjunction(problem->bank, problem->plan->last_tier, problem->sides[side],
                                  problem->sides[!side], problem->bound - extra);
        if (fit.ast)
            improve(problem, side ? fit.ast : formula_not(problem->bank->arena, fit.ast),
                    fit.cost + extra);
    }
}

static void solve(Problem *problem);

/* The same problem on other samples, for a part of a formula whose other parts cost `spent`. */
static Problem solve_part(const Problem *whole, Mask inside, Mask outside, unsigned cases,
                          int spent) {
    Problem part = {whole->bank, whole->plan, {outside, inside}, cases, whole->bound - spent, NULL};
    solve(&part);
    return part;
}

static bool is_new(Arena *arena, Map *seen, Mask mask, int cost) {
    uint64_t hash = hash_bytes(&mask, sizeof mask) >> 1;
    const uint64_t *known = map_find(seen, hash);
    if (known && *known <= (uint64_t)cost)
        return false;
    map_put(arena, seen, hash, cost);
    return true;
}

static void find_case(const Problem *problem, Cases *cases, bool side, Mask seed) {
    Bank *bank = problem->bank;
    Mask own = problem->sides[side], wanted = mask_and(own, seed);
    if (mask_is_empty(wanted) || mask_within(&own, &wanted) ||
        !is_new(bank->arena, &cases->tried, wanted, 0))
        return;
    Fit fit = fit_conjunction(bank, problem->plan->case_tier, wanted, problem->sides[!side],
                              problem->bound - COST_OR - COST_LEAF);
    if (!fit.ast)
        return;
    Truth truth = samples_truth(bank->samples, bank->arena, fit.ast);
    Mask covered = mask_and(own, truth.yes), defined = mask_or(truth.yes, truth.no);
    if (!mask_within(&own, &defined) || !is_new(bank->arena, &cases->covers, covered, fit.cost))
        return;
    /* A cheap case is worth splitting off even if it is rare: it is often a guard. */
    double share = 0.1 + (double)mask_count(covered) / (double)mask_count(own);
    vec_push(bank->arena, &cases->all,
             (Case){fit, side, covered, share / fit.cost, cases->all.count});
}

/* The samples of one side that lie beyond all those of the other. */
static void find_edges(const Problem *problem, Cases *cases, bool side) {
    Clues clues = {arena_child(problem->bank->arena),
                   problem->bank,
                   TIER_PLAIN,
                   problem->sides[!side],
                   problem->sides[side],
                   .bound = problem->bound};
    clues_find(&clues);
    for (size_t i = 0; i < clues.found.count && i < MOST_EDGES; i++)
        find_case(problem, cases, side, clues.found.items[i]->excludes);
    arena_free(clues.arena);
}

static int by_worth(const void *left, const void *right) {
    const Case *a = left, *b = right;
    if (a->worth != b->worth)
        return a->worth > b->worth ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

static void follow(Problem *problem, const Case *first, unsigned cases) {
    Arena *arena = problem->bank->arena;
    int spent = first->fit.cost + COST_OR;
    Problem rest = solve_part(problem, mask_minus(problem->sides[1], first->covered),
                              mask_minus(problem->sides[0], first->covered), cases, spent);
    if (rest.best)
        improve(problem,
                first->side ? formula_or(arena, first->fit.ast, rest.best)
                            : formula_and(arena, formula_not(arena, first->fit.ast), rest.best),
                spent + rest.bound);
}

static bool try_cases(Problem *problem) {
    PropositionList splits = problem->bank->splits;
    Cases cases = {0};
    for (int side = 1; side >= 0; side--) {
        find_edges(problem, &cases, side);
        for (size_t i = 0; i < splits.count; i++) {
            find_case(problem, &cases, side, splits.items[i]->truth.yes);
            find_case(problem, &cases, side, splits.items[i]->truth.no);
        }
    }
    if (!cases.all.count)
        return false;
    qsort(cases.all.items, cases.all.count, sizeof(Case), by_worth);
    for (size_t i = 0; i < cases.all.count && i < problem->plan->tries; i++)
        follow(problem, &cases.all.items[i], 0);
    size_t deeper = problem->cases == 1 ? 0 : problem->cases == problem->plan->cases ? 2 : 1;
    for (size_t i = 0; i < cases.all.count && i < deeper; i++)
        follow(problem, &cases.all.items[i], problem->cases - 1);
    return true;
}

static bool is_total(const Problem *problem, Truth truth) {
    Mask defined = mask_or(truth.yes, truth.no);
    return mask_within(&problem->sides[0], &defined) && mask_within(&problem->sides[1], &defined);
}

/* The samples on which `rest` must be true for `split <-> rest` to be as `side` says. */
static Mask agreeing(const Problem *problem, Truth split, bool side) {
    return mask_or(mask_and(problem->sides[side], split.yes),
                   mask_and(problem->sides[!side], split.no));
}

static void try_equivalences(Problem *problem) {
    PropositionList splits = problem->bank->splits;
    for (size_t i = 0; i < splits.count && i < MOST_EQUIVALENCES; i++) {
        const Proposition *split = splits.items[i];
        if (!is_total(problem, split->truth))
            continue;
        /* Between comparisons, `<->` is a riddle more often than an explanation. */
        int spent = split->cost + COST_OR + (formula_is_comparison(split->ast) ? COST_ATOM + 2 : 0);
        Problem rest = solve_part(problem, agreeing(problem, split->truth, true),
                                  agreeing(problem, split->truth, false), 0, spent);
        if (rest.best && formula_is_comparison(split->ast) && !formula_is_comparison(rest.best))
            spent += 2 * COST_ATOM;
        if (rest.best && rest.best->kind != AST_BOOLEAN)
            improve(problem, formula_binary(problem->bank->arena, AST_IFF, split->ast, rest.best),
                    spent + rest.bound);
    }
}

/* Where no case can be split off: by the split that leaves the sides least mixed. */
static void try_halves(Problem *problem) {
    Arena *arena = problem->bank->arena;
    const Proposition *best = NULL;
    double least = 0;
    for (size_t i = 0; i < problem->bank->splits.count; i++) {
        const Proposition *split = problem->bank->splits.items[i];
        double mixed = 0;
        bool divides = is_total(problem, split->truth);
        for (int half = 0; half < 2 && divides; half++) {
            Mask mask = half ? split->truth.yes : split->truth.no;
            size_t in = mask_count(mask_and(mask, problem->sides[1]));
            size_t out = mask_count(mask_and(mask, problem->sides[0]));
            divides = in && out;
            mixed += divides ? (double)(in * out) / (double)(in + out) : 0;
        }
        if (divides && (!best || mixed < least)) {
            best = split;
            least = mixed;
        }
    }
    if (!best)
        return;
    const Ast *halves[2];
    int spent = 2 * (best->cost + COST_AND) + COST_OR;
    for (int half = 0; half < 2; half++) {
        Mask mask = half ? best->truth.no : best->truth.yes;
        Problem part = solve_part(problem, mask_and(problem->sides[1], mask),
                                  mask_and(problem->sides[0], mask), problem->cases - 1, spent);
        if (!part.best)
            return;
        spent += part.bound;
        halves[half] =
            formula_and(arena, half ? formula_not(arena, best->ast) : best->ast, part.best);
    }
    improve(problem, formula_join(arena, AST_OR, halves, 2), spent);
}

static void solve(Problem *problem) {
    if (mask_is_empty(problem->sides[0]) || mask_is_empty(problem->sides[1])) {
        improve(problem, formula_truth(problem->bank->arena, mask_is_empty(problem->sides[0])), 0);
        return;
    }
    try_junctions(problem);
    if (!problem->cases || problem->bound <= LEAST_TWO_CASES)
        return;
    if (problem->plan->last_tier != TIER_NESTED)
        try_equivalences(problem);
    if (!try_cases(problem) && problem->cases > 1)
        try_halves(problem);
}

Fit fit_formula(Bank *bank, const Plan *plan) {
    const Mask *sides = bank->samples->sides;
    Problem problem = {bank, plan, {sides[0], sides[1]}, plan->cases, plan->bound, NULL};
    solve(&problem);
    return (Fit){problem.best, problem.bound};
}
