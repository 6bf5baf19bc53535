#include "term/rewrite/accelerate.h"

enum { LARGEST_BODY = 256, FEW_ROUNDS = 16 };

static const Expr NOT_LINEAR = UINT32_MAX;

typedef struct Counting {
    Arena *arena;
    Knowledge *known;
    Terms *terms;
    Support written;
    Expr *values;        /* by written cell: its value after a round, from the state before it */
    Expr *steps;         /* by written cell: what a round adds */
    ExprList conditions; /* for a round to get through, on the state before it; no conjunction */
    Map slopes;          /* from an expression to what a round adds to it */
} Counting;

static Map replacing_written(Counting *loop, const Expr *values) {
    Map done = {0};
    for (size_t i = 0; i < loop->written.cells.count; i++)
        map_put(loop->arena, &done, expr_cell(loop->terms, loop->written.cells.items[i]),
                values[i]);
    return done;
}

static Expr test_after(Counting *loop, Map *values, Expr test) {
    return expr_as_test(loop->terms, expr_substitute(loop->terms, loop->arena, values, test));
}

static void require(Counting *loop, Expr test) {
    const ExprNode *node = expr_node(loop->terms, test);
    budget_spend(loop->terms->budget, 1);
    if (node->op == EXPR_AND && loop->conditions.count < LARGEST_BODY)
        for (size_t i = 0; i < node->count; i++)
            require(loop, node->operands[i]);
    else if (test != EXPR_TRUE)
        vec_push(loop->arena, &loop->conditions, test);
}

/* Runs a term on expressions. False if it branches. */
static bool execute(Counting *loop, Term term) {
    Terms *terms = loop->terms;
    const TermNode *node = term_node(terms, term);
    if (node->op == TERM_PRODUCT) {
        for (size_t i = 0; i < node->count; i++)
            if (!execute(loop, node->parts[i]))
                return false;
        return true;
    }
    if (node->parts)
        return false;
    Map before = replacing_written(loop, loop->values);
    if (node->op != TERM_ASSIGN)
        require(loop, test_after(loop, &before, node->test));
    for (size_t i = 0; i < node->count; i++) {
        Expr value = expr_substitute(terms, loop->arena, &before, node->values[i]);
        const CellInfo *info = &terms->cells.items[node->cells[i]];
        require(loop, expr_within(terms, value, info->low, info->high));
        loop->values[*map_find(&loop->written.position, node->cells[i])] = value;
    }
    return true;
}

static Expr slope_of(Counting *loop, Expr expr);

static Expr slope_of_operation(Counting *loop, const ExprNode *node) {
    bool moves = false;
    for (size_t i = 0; i < node->count; i++) {
        Expr slope = slope_of(loop, node->operands[i]);
        if (slope == NOT_LINEAR)
            return NOT_LINEAR;
        moves |= slope != EXPR_FALSE;
    }
    if (!moves)
        return EXPR_FALSE;
    if (node->op != EXPR_ADD && node->op != EXPR_SUB && node->op != EXPR_MUL)
        return NOT_LINEAR;
    Expr a = slope_of(loop, node->operands[0]), b = slope_of(loop, node->operands[1]);
    if (node->op != EXPR_MUL)
        return expr_binary(loop->terms, node->op, a, b);
    if (a != EXPR_FALSE && b != EXPR_FALSE)
        return NOT_LINEAR;
    return a != EXPR_FALSE ? expr_binary(loop->terms, EXPR_MUL, a, node->operands[1])
                           : expr_binary(loop->terms, EXPR_MUL, node->operands[0], b);
}

/* What each round adds to an expression, the same in all of them; or NOT_LINEAR. */
static Expr slope_of(Counting *loop, Expr expr) {
    const uint64_t *known = map_find(&loop->slopes, expr);
    if (known)
        return (Expr)*known;
    budget_spend(loop->terms->budget, 2);
    Expr slope = slope_of_operation(loop, expr_node(loop->terms, expr));
    map_put(loop->arena, &loop->slopes, expr, slope);
    return slope;
}

/* A value is its cell plus a step if it grows by one with that cell and reads no other counter. */
static bool find_steps(Counting *loop) {
    size_t count = loop->written.cells.count;
    Expr *probe = NEW_ARRAY(loop->arena, Expr, count);
    Map zeroed = replacing_written(loop, probe);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < count; k++)
            probe[k] = k == i ? EXPR_TRUE : NOT_LINEAR;
        loop->slopes = replacing_written(loop, probe);
        if (slope_of(loop, loop->values[i]) != EXPR_TRUE)
            return false;
        Expr step = expr_substitute(loop->terms, loop->arena, &zeroed, loop->values[i]);
        loop->steps[i] = knowledge_fold(loop->known, step).expr;
    }
    loop->slopes = replacing_written(loop, loop->steps);
    return true;
}

/* A comparison as a statement about one number. */
typedef struct Gap {
    enum { GAP_NONE, GAP_POSITIVE, GAP_ZERO, GAP_NONZERO } is;
    Expr value, slope;
} Gap;

static Gap gap_of(Counting *loop, Expr test) {
    Terms *terms = loop->terms;
    const ExprNode *node = expr_node(terms, test);
    bool negated = node->op == EXPR_NOT;
    node = negated ? expr_node(terms, node->operands[0]) : node;
    if (node->op != EXPR_LT && node->op != EXPR_EQ)
        return (Gap){GAP_NONE, 0, 0};
    Gap gap = {.is = node->op == EXPR_LT ? GAP_POSITIVE : negated ? GAP_NONZERO : GAP_ZERO};
    gap.value = expr_binary(terms, EXPR_SUB, node->operands[!negated], node->operands[negated]);
    if (node->op == EXPR_LT && negated)
        gap.value = expr_binary(terms, EXPR_ADD, gap.value, EXPR_TRUE);
    gap.slope = slope_of(loop, gap.value);
    if (gap.is == GAP_NONZERO && gap.slope == EXPR_TRUE) {
        gap.value = expr_binary(terms, EXPR_SUB, node->operands[1], node->operands[0]);
        gap.slope = expr_number(terms, -1);
    }
    /* With longer strides a number can pass zero without meeting it. */
    if (gap.slope == NOT_LINEAR || (gap.is == GAP_NONZERO && gap.slope != expr_number(terms, -1)))
        gap.is = GAP_NONE;
    return gap;
}

/* The most rounds in which the guard can hold; BOUND_INFINITE if it does not say. */
static Wide rounds_by_guard(Counting *loop, Gap guard) {
    if (guard.is != GAP_POSITIVE)
        return BOUND_INFINITE;
    Wide stride = -knowledge_fold(loop->known, guard.slope).bounds.high;
    Wide gap = knowledge_fold(loop->known, guard.value).bounds.high;
    return stride > 0 && gap < BOUND_INFINITE ? (gap + stride - 1) / stride : BOUND_INFINITE;
}

/* The most rounds that get through before some cell leaves its range. */
static Wide rounds_by_ranges(Counting *loop) {
    Wide most = BOUND_INFINITE;
    for (size_t i = 0; i < loop->written.cells.count; i++) {
        Cell cell = loop->written.cells.items[i];
        Bounds step = knowledge_fold(loop->known, loop->steps[i]).bounds;
        Bounds start = loop->known->cells.items[cell];
        const CellInfo *info = &loop->terms->cells.items[cell];
        Wide rounds = step.low > 0    ? (info->high - start.low) / step.low
                      : step.high < 0 ? (start.high - info->low) / -step.high
                                      : BOUND_INFINITE;
        most = rounds < most ? rounds : most;
    }
    return most;
}

static Expr *values_after(Counting *loop, Expr rounds) {
    Terms *terms = loop->terms;
    Expr *values = NEW_ARRAY(loop->arena, Expr, loop->written.cells.count);
    for (size_t i = 0; i < loop->written.cells.count; i++)
        values[i] = expr_binary(terms, EXPR_ADD, expr_cell(terms, loop->written.cells.items[i]),
                                expr_binary(terms, EXPR_MUL, rounds, loop->steps[i]));
    return values;
}

static Term advance(Counting *loop, Expr rounds) {
    return term_assign(loop->terms, loop->written.cells.items, values_after(loop, rounds),
                       loop->written.cells.count, SITE_NONE);
}

static bool conditions_are_linear(Counting *loop) {
    for (size_t i = 0; i < loop->conditions.count; i++) {
        Expr condition = loop->conditions.items[i];
        if (slope_of(loop, condition) != EXPR_FALSE && gap_of(loop, condition).is == GAP_NONE)
            return false;
    }
    return true;
}

/* R(k). A number that falls by one from n avoids zero k times unless 0 <= n < k. */
static Expr get_through(Counting *loop, Expr rounds) {
    Terms *terms = loop->terms;
    Expr previous = expr_binary(terms, EXPR_SUB, rounds, EXPR_TRUE);
    Map last = replacing_written(loop, values_after(loop, previous));
    Expr all = EXPR_TRUE;
    for (size_t i = 0; i < loop->conditions.count; i++) {
        Expr condition = loop->conditions.items[i], holds;
        Gap gap = gap_of(loop, condition);
        if (gap.is == GAP_NONZERO)
            holds = expr_or(terms, expr_binary(terms, EXPR_LT, gap.value, EXPR_FALSE),
                            expr_le(terms, rounds, gap.value));
        else
            holds = expr_and(terms, condition, test_after(loop, &last, condition));
        all = expr_and(terms, all, holds);
    }
    return expr_or(terms, expr_binary(terms, EXPR_EQ, rounds, EXPR_FALSE), all);
}

/* Where the guard counts down by one, the rounds of a run that ends need no search. */
static Expr rounds_at_exit(Counting *loop, Gap guard, Expr rounds) {
    if (guard.is == GAP_NONE || guard.is == GAP_ZERO || guard.slope != expr_number(loop->terms, -1))
        return rounds;
    return expr_binary(loop->terms, EXPR_MAX, guard.value, EXPR_FALSE);
}

static bool close_loop(Counting *loop, const TermNode *star, Term *closed) {
    Terms *terms = loop->terms;
    Gap guard = gap_of(loop, star->test);
    Wide by_guard = rounds_by_guard(loop, guard), most = rounds_by_ranges(loop);
    most = by_guard < most ? by_guard : most;
    if (most <= FEW_ROUNDS || most > INT64_MAX)
        return false;
    Expr rounds = expr_cell(terms, cell_new(terms, 0, (int64_t)most));
    knowledge_add_cells(loop->known);
    Map then = replacing_written(loop, values_after(loop, rounds));
    Expr goes_on = test_after(loop, &then, star->test);
    /* This follows from `goes_on`, but only by reasoning about products. */
    Expr room = by_guard == most ? expr_within(terms, rounds, 0, (int64_t)most - 1) : EXPR_TRUE;
    Term faulty[] = {term_test(terms, room, SITE_NONE), advance(loop, rounds),
                     term_test(terms, star->test, SITE_NONE), star->parts[0], TERM_ZERO};
    Term finish = advance(loop, rounds_at_exit(loop, guard, rounds));
    *closed =
        term_then(terms, term_test(terms, get_through(loop, rounds), SITE_NONE),
                  term_guarded_sum(terms, goes_on, term_product(terms, faulty, COUNT_OF(faulty)),
                                   finish, SITE_NONE));
    return true;
}

bool accelerate_loop(Knowledge *known, const TermNode *loop, Term *closed) {
    Terms *terms = known->terms;
    const TermNode *body = term_node(terms, loop->parts[0]);
    if (body->has & (TERM_HAS_STAR | TERM_HAS_CHOICE) || body->size > LARGEST_BODY)
        return false;
    Arena *arena = arena_child(known->arena);
    Counting counting = {.arena = arena, .known = known, .terms = terms, .written.arena = arena};
    support_add_written(&counting.written, terms, loop->parts[0]);
    size_t count = counting.written.cells.count;
    counting.steps = NEW_ARRAY(arena, Expr, count);
    counting.values = values_after(&counting, EXPR_FALSE);
    require(&counting, loop->test);
    bool counts = count <= LARGEST_BODY && execute(&counting, loop->parts[0]) &&
                  find_steps(&counting) && conditions_are_linear(&counting) &&
                  close_loop(&counting, loop, closed);
    arena_free(arena);
    return counts;
}
