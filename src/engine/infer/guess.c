/* Candidates for a loop's invariants and measures, less those that a sample state refutes. */
#include "engine/infer/infer.h"

enum { MOST_CELLS = 12, MOST_GUESSES = 256, DEEPEST_PART = 8, MOST_PAIRED_COUNTERS = 4 };

bool infer_sift(Inference *inference, ExprList *tests, const int64_t *state) {
    evaluator_enter(inference->evaluator, state);
    size_t kept = 0, count = tests->count;
    budget_spend(inference->query.terms->budget, count);
    for (size_t i = 0; i < count; i++)
        if (evaluator_holds(inference->evaluator, tests->items[i]))
            tests->items[kept++] = tests->items[i];
    tests->count = kept;
    return kept < count;
}

static void propose(Inference *inference, ExprList *tests, Expr test) {
    for (size_t i = 0; i < tests->count; i++)
        if (tests->items[i] == test)
            return;
    if (test != EXPR_TRUE && tests->count < MOST_GUESSES)
        vec_push(inference->arena, tests, test);
}

/* Proposes the first of some tests, each weaker than the last, that holds at the loop's head. */
static void propose_strongest(Inference *inference, Loop *loop, const Expr *tests, size_t count) {
    ExprList left = {arena_copy(inference->arena, tests, count, sizeof *tests), count, count};
    for (size_t i = 0; i < loop->heads.count && left.count; i++)
        infer_sift(inference, &left, loop->heads.items[i]);
    if (left.count)
        propose(inference, &loop->invariants, left.items[0]);
}

static void propose_order(Inference *inference, Loop *loop, Expr below, Expr above) {
    Terms *terms = inference->query.terms;
    Expr tests[] = {expr_binary(terms, EXPR_LT, below, above), expr_le(terms, below, above),
                    expr_le(terms, below, expr_binary(terms, EXPR_ADD, above, EXPR_TRUE))};
    propose_strongest(inference, loop, tests, COUNT_OF(tests));
}

/* The conjuncts of a test, and orders between the sides of its comparisons. */
static void propose_parts(Inference *inference, Loop *loop, Expr test, int depth) {
    const ExprNode *node = expr_node(inference->query.terms, test);
    budget_spend(inference->query.terms->budget, 1);
    if (node->op != EXPR_AND)
        propose_strongest(inference, loop, &test, 1);
    if (node->op == EXPR_NOT)
        node = expr_node(inference->query.terms, node->operands[0]);
    if (node->op == EXPR_LT || node->op == EXPR_EQ) {
        propose_order(inference, loop, node->operands[0], node->operands[1]);
        propose_order(inference, loop, node->operands[1], node->operands[0]);
    }
    for (size_t i = 0; node->op == EXPR_AND && depth > 0 && i < node->count; i++)
        propose_parts(inference, loop, node->operands[i], depth - 1);
}

static void propose_conjuncts(Inference *inference, Loop *loop, Expr test, int depth) {
    const ExprNode *node = expr_node(inference->query.terms, test);
    budget_spend(inference->query.terms->budget, 1);
    if (node->op != EXPR_AND)
        propose_strongest(inference, loop, &test, 1);
    for (size_t i = 0; node->op == EXPR_AND && depth > 0 && i < node->count; i++)
        propose_conjuncts(inference, loop, node->operands[i], depth - 1);
}

static bool is_written(const Loop *loop, Cell cell) {
    return map_find(&loop->written.position, cell);
}

/* The numbers that the loop leaves alone, then its counters. */
static CellList numbers_of(Inference *inference, const Loop *loop) {
    CellList cells = {0};
    for (Cell cell = 0; cell < inference->own_cells; cell++)
        if (infer_is_counter(inference->query.terms, cell) && !is_written(loop, cell) &&
            cells.count + loop->counters.count < MOST_CELLS)
            vec_push(inference->arena, &cells, cell);
    for (size_t i = 0; i < loop->counters.count && cells.count < MOST_CELLS; i++)
        vec_push(inference->arena, &cells, loop->counters.items[i]);
    return cells;
}

static void propose_inequalities(Inference *inference, Loop *loop, CellList cells) {
    Terms *terms = inference->query.terms;
    for (size_t i = 0; i < cells.count; i++) {
        if (!is_written(loop, cells.items[i]))
            continue;
        Expr counter = expr_cell(terms, cells.items[i]);
        for (size_t k = 0; k <= i; k++) {
            Expr other = k < i ? expr_cell(terms, cells.items[k]) : EXPR_FALSE;
            propose_order(inference, loop, counter, other);
            propose_order(inference, loop, other, counter);
        }
    }
}

/* Gries's rule: in a goal, put a counter in the place of a number that the loop leaves alone. */
static void propose_partial_goals(Inference *inference, Loop *loop, CellList cells, Expr goal) {
    Terms *terms = inference->query.terms;
    for (size_t i = 0; i < cells.count && !is_written(loop, cells.items[i]); i++) {
        for (size_t k = 0; k < loop->counters.count && k < MOST_PAIRED_COUNTERS; k++) {
            Expr counter = expr_cell(terms, loop->counters.items[k]);
            for (Expr lag = EXPR_FALSE; lag <= EXPR_TRUE; lag++) {
                Map swap = {0};
                map_put(inference->arena, &swap, expr_cell(terms, cells.items[i]),
                        expr_binary(terms, EXPR_SUB, counter, lag));
                Expr partial =
                    expr_as_test(terms, expr_substitute(terms, inference->arena, &swap, goal));
                if (partial != goal)
                    propose_conjuncts(inference, loop, partial, DEEPEST_PART);
            }
        }
    }
}

/* As in bisection: what a branch has found out about one counter holds of the one it is copied to.
 */
static void propose_decisions(Inference *inference, Loop *loop, Term term) {
    Terms *terms = inference->query.terms;
    const TermNode *node = term_node(terms, term);
    budget_spend(terms->budget, 1);
    size_t count = node->op == TERM_GUARDED_SUM ? loop->counters.count : 0;
    count = count < MOST_PAIRED_COUNTERS ? count : MOST_PAIRED_COUNTERS;
    for (size_t pair = 0; pair < count * count; pair++) {
        Map swap = {0};
        map_put(inference->arena, &swap, expr_cell(terms, loop->counters.items[pair / count]),
                expr_cell(terms, loop->counters.items[pair % count]));
        Expr moved =
            expr_as_test(terms, expr_substitute(terms, inference->arena, &swap, node->test));
        if (moved != node->test)
            propose_strongest(inference, loop, (Expr[]){moved, expr_not(terms, moved)}, 2);
    }
    for (size_t i = 0; node->parts && i < node->count; i++)
        propose_decisions(inference, loop, node->parts[i]);
}

/* Where divisibility matters, two counters may keep the divisors of two other numbers. */
static void propose_divisors(Inference *inference, Loop *loop, CellList cells) {
    Terms *terms = inference->query.terms;
    ExprList divisors[2] = {{0}, {0}}; /* of pairs that are left alone, and of written pairs */
    for (size_t i = 0; i < cells.count; i++)
        for (size_t k = 0; k < i; k++)
            if (is_written(loop, cells.items[k]) == is_written(loop, cells.items[i]))
                vec_push(inference->arena, &divisors[is_written(loop, cells.items[i])],
                         expr_binary(terms, EXPR_GCD, expr_cell(terms, cells.items[k]),
                                     expr_cell(terms, cells.items[i])));
    for (size_t i = 0; i < divisors[1].count; i++) {
        ExprList kept = {0};
        for (size_t k = 0; k < divisors[0].count; k++)
            vec_push(inference->arena, &kept,
                     expr_binary(terms, EXPR_EQ, divisors[1].items[i], divisors[0].items[k]));
        propose_strongest(inference, loop, kept.items, kept.count);
    }
}

typedef struct Measuring {
    Inference *inference;
    Loop *loop;
    Map earlier; /* replaces each counter by its value at the start of the round */
} Measuring;

static Expr before_round(Measuring *measuring, Expr measure) {
    Inference *inference = measuring->inference;
    return expr_substitute(inference->query.terms, inference->arena, &measuring->earlier, measure);
}

static Expr moves(Measuring *measuring, Expr measure, bool rises) {
    Expr before = before_round(measuring, measure);
    return expr_binary(measuring->inference->query.terms, EXPR_LT, rises ? before : measure,
                       rises ? measure : before);
}

static void propose_measure(Measuring *measuring, Expr measure) {
    for (int rises = 0; rises < 2; rises++)
        propose(measuring->inference, &measuring->loop->descents, moves(measuring, measure, rises));
}

static void propose_pair(Measuring *measuring, Expr first, Expr second) {
    Terms *terms = measuring->inference->query.terms;
    propose_measure(measuring, expr_binary(terms, EXPR_ADD, first, second));
    propose_measure(measuring, expr_binary(terms, EXPR_SUB, first, second));
    Expr stays = expr_binary(terms, EXPR_EQ, first, before_round(measuring, first));
    for (int rises = 0; rises < 4; rises++) {
        Expr tie_break = expr_and(terms, stays, moves(measuring, second, rises & 1));
        propose(measuring->inference, &measuring->loop->descents,
                expr_or(terms, moves(measuring, first, rises >> 1), tie_break));
    }
}

/* The states are finite, so a measure that moves one way in every round needs no bound. */
static void propose_descents(Inference *inference, Loop *loop) {
    Terms *terms = inference->query.terms;
    Measuring measuring = {inference, loop, {0}};
    const Cell *counters = loop->counters.items;
    for (size_t i = 0; i < loop->counters.count; i++)
        map_put(inference->arena, &measuring.earlier, expr_cell(terms, counters[i]),
                expr_cell(terms, loop->earlier.items[i]));
    Expr sum = EXPR_FALSE;
    for (size_t i = 0; i < loop->counters.count; i++) {
        propose_measure(&measuring, expr_cell(terms, counters[i]));
        sum = expr_binary(terms, EXPR_ADD, sum, expr_cell(terms, counters[i]));
    }
    propose_measure(&measuring, sum);
    for (size_t i = 0; i < loop->counters.count && i < MOST_PAIRED_COUNTERS; i++)
        for (size_t k = 0; k < loop->counters.count && k < MOST_PAIRED_COUNTERS; k++)
            if (i != k)
                propose_pair(&measuring, expr_cell(terms, counters[i]),
                             expr_cell(terms, counters[k]));
    propose(inference, &loop->descents, EXPR_FALSE); /* no round gets through */
    for (size_t i = 0; i < loop->rounds.count; i++)
        infer_sift(inference, &loop->descents, loop->rounds.items[i]);
}

size_t infer_guess(Inference *inference, Loop *loop, Plan plan) {
    Terms *terms = inference->query.terms;
    CellList cells = numbers_of(inference, loop);
    loop->invariants.count = loop->descents.count = 0;
    size_t found = infer_equations(inference->arena, terms, cells, loop->heads, plan.degree,
                                   &loop->invariants);
    if (plan.degree > 1 && !found && inference->loops.count == 1)
        return 0;
    propose_parts(inference, loop, term_node(terms, loop->term)->test, DEEPEST_PART);
    propose_inequalities(inference, loop, cells);
    for (size_t i = 0; i < inference->goals.count; i++)
        (plan.bold ? propose_parts : propose_conjuncts)(inference, loop, inference->goals.items[i],
                                                        DEEPEST_PART);
    if (plan.bold)
        propose_decisions(inference, loop, loop->term);
    if (inference->beyond_polynomials)
        propose_partial_goals(inference, loop, cells, inference->query.post);
    if (inference->divides)
        propose_divisors(inference, loop, cells);
    if (inference->query.kind == QUERY_NOETHERIAN)
        propose_descents(inference, loop);
    return found;
}
