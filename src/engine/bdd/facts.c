#include "engine/bdd/facts.h"

enum {
    LARGEST_MULTIPLIED_EXPONENT = 8,
    MOST_CHEAP_FACTOR_PAIRS = 1 << 12,
};

bool expr_is_split(const Terms *terms, const ExprNode *node) {
    if (node->op == EXPR_POW) {
        Bounds exponent = expr_node(terms, node->operands[1])->bounds;
        return exponent.low != exponent.high || exponent.low > LARGEST_MULTIPLIED_EXPONENT;
    }
    return node->op == EXPR_FACTORIAL || node->op == EXPR_GCD || node->op == EXPR_CALL ||
           node->op == EXPR_CALL_DEFINED;
}

static double value_count(const Terms *terms, Expr expr) {
    Bounds bounds = expr_node(terms, expr)->bounds;
    return (double)(bounds.high - bounds.low) + 1;
}

static bool is_wide_product(const Terms *terms, const ExprNode *node) {
    if (node->op != EXPR_MUL && node->op != EXPR_DIV && node->op != EXPR_MOD &&
        node->op != EXPR_POW)
        return false;
    Expr left = node->operands[0], right = node->operands[node->op != EXPR_POW];
    return !expr_is_const(terms, right) &&
           value_count(terms, left) * value_count(terms, right) > MOST_CHEAP_FACTOR_PAIRS;
}

static void *remembered(const Map *map, uint32_t handle) {
    const uint64_t *found = map_find(map, handle);
    return found ? (void *)(uintptr_t)*found : NULL; // NOLINT(performance-no-int-to-ptr)
}

ExprFacts *facts_of_expr(Space *space, Expr expr) {
    ExprFacts *facts = remembered(&space->expr_facts, expr);
    if (facts)
        return facts;
    const ExprNode *node = expr_node(space->terms, expr);
    budget_spend(space->budget, 2 + node->count);
    facts = NEW(space->arena, ExprFacts);
    facts->opaque = expr_is_split(space->terms, node);
    facts->costly = facts->opaque || is_wide_product(space->terms, node);
    for (size_t i = 0; i < node->count; i++) {
        const ExprFacts *operand = facts_of_expr(space, node->operands[i]);
        facts->opaque |= operand->opaque;
        facts->costly |= operand->costly;
    }
    map_put(space->arena, &space->expr_facts, expr, (uintptr_t)facts);
    return facts;
}

TermFacts *facts_of_term(Space *space, Term term) {
    TermFacts *facts = remembered(&space->term_facts, term);
    if (facts)
        return facts;
    const TermNode *node = term_node(space->terms, term);
    budget_spend(space->budget, 2 + node->count);
    bool costly = facts_of_expr(space, node->test)->costly;
    for (size_t i = 0; i < node->count; i++) {
        if (node->parts)
            costly |= facts_of_term(space, node->parts[i])->costly;
        else if (node->values)
            costly |= facts_of_expr(space, node->values[i])->costly;
    }
    facts = NEW(space->arena, TermFacts);
    facts->costly = costly;
    map_put(space->arena, &space->term_facts, term, (uintptr_t)facts);
    return facts;
}

bool effort_try(Space *space, Effort *effort, uint64_t steps, Work *work, void *data) {
    if (steps < 2 * effort->tried)
        return false;
    bool done = space_attempt(space, steps, work, data);
    effort->tried = steps;
    return done;
}

Term loop_round(Terms *terms, const TermNode *loop) {
    if (loop->op == TERM_STAR)
        return loop->parts[0];
    return term_then(terms, term_test(terms, loop->test, SITE_NONE), loop->parts[0]);
}

Term loop_exit(Terms *terms, const TermNode *loop) {
    if (loop->op == TERM_STAR)
        return TERM_ONE;
    return term_test(terms, expr_not(terms, loop->test), SITE_NONE);
}
