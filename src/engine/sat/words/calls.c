#include "engine/sat/words/calls.h"

enum { MOST_UNFOLDED = 16, MOST_COMPARED = 48 };

typedef struct Instance {
    Arena *arena;
    Terms *terms;
    const Terms *source;
    const Expr *arguments;
    Map done;
} Instance;

static Expr instantiate(Instance *instance, Expr expr) {
    const ExprNode *node = expr_node(instance->source, expr);
    if (node->op == EXPR_CONST)
        return expr_const(instance->terms, node->value);
    if (node->op == EXPR_PARAM)
        return instance->arguments[node->index];
    const uint64_t *known = map_find(&instance->done, expr);
    if (known)
        return (Expr)*known;
    budget_spend(instance->terms->budget, 4 + node->count);
    Expr *operands = NEW_ARRAY(instance->arena, Expr, node->count);
    for (size_t i = 0; i < node->count; i++)
        operands[i] = instantiate(instance, node->operands[i]);
    Expr result = expr_make(instance->terms, node->op, node->index, operands, node->count);
    /* An argument's bounds may be wider than its parameter's, and logic takes only tests. */
    if (expr_is_test(instance->source, expr) && !expr_is_test(instance->terms, result))
        result = expr_binary(instance->terms, EXPR_LT, EXPR_FALSE, result);
    map_put(instance->arena, &instance->done, expr, result);
    return result;
}

static Expr call_as(Terms *terms, const ExprNode *call, ExprOp op) {
    return expr_make(terms, op, call->index, call->operands, call->count);
}

static Expr implies(Terms *terms, Expr condition, Expr first, Expr second) {
    return expr_or(terms, expr_not(terms, condition), expr_and(terms, first, second));
}

/* The converse fails where the body's calls nest just as deeply as they may. */
static Expr unfolding(Arena *arena, Terms *terms, const Terms *source, const ExprNode *call) {
    Function function = source->functions.items[call->index];
    Instance instance = {arena, terms, source, call->operands, {0}};
    Expr defined = instantiate(&instance, function.defined);
    Expr value = instantiate(&instance, function.value);
    Expr same = expr_binary(terms, EXPR_EQ, call_as(terms, call, EXPR_CALL), value);
    return implies(terms, call_as(terms, call, EXPR_CALL_DEFINED), defined, same);
}

static Expr congruence(Terms *terms, const ExprNode *f, const ExprNode *g) {
    Expr alike = EXPR_TRUE, agree[2];
    for (size_t i = 0; i < f->count; i++)
        alike = expr_and(terms, alike, expr_binary(terms, EXPR_EQ, f->operands[i], g->operands[i]));
    for (size_t i = 0; i < 2; i++) {
        ExprOp op = i ? EXPR_CALL : EXPR_CALL_DEFINED;
        Expr first = call_as(terms, f, op);
        agree[i] = expr_binary(terms, EXPR_EQ, first, call_as(terms, g, op));
    }
    return implies(terms, alike, agree[0], agree[1]);
}

/* Where a call matters, so does whether it has a value; those are the nodes that are listed. */
static size_t list_calls(const Terms *terms, const ExprNode **calls, size_t most) {
    size_t count = 0;
    budget_spend(terms->budget, terms->exprs.count / 4);
    for (Expr expr = 0; expr < terms->exprs.count && count < most; expr++)
        if (expr_node(terms, expr)->op == EXPR_CALL_DEFINED)
            calls[count++] = expr_node(terms, expr);
    return count;
}

Expr calls_laws(Arena *arena, Terms *terms, const Terms *source) {
    if (!source->functions.count)
        return EXPR_TRUE;
    const ExprNode *calls[MOST_COMPARED];
    ExprList laws = {0};
    vec_push(arena, &laws, EXPR_TRUE);
    for (size_t i = 0, count = list_calls(terms, calls, MOST_UNFOLDED); i < count; i++)
        vec_push(arena, &laws, unfolding(arena, terms, source, calls[i]));
    for (size_t i = 0, count = list_calls(terms, calls, MOST_COMPARED); i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (calls[i]->index == calls[k]->index)
                vec_push(arena, &laws, congruence(terms, calls[i], calls[k]));
    return expr_make(terms, EXPR_AND, 0, laws.items, laws.count);
}
