/* Simplifies an expression by what is known. */
#include "term/rewrite/knowledge.h"

ExprNote *knowledge_note(Knowledge *known, Expr expr) {
    while (known->notes.count <= expr) {
        const ExprNode *node = expr_node(known->terms, (Expr)known->notes.count);
        uint64_t reads = node->op == EXPR_CELL ? (uint64_t)1 << node->index % 64 : 0;
        for (size_t i = 0; i < node->count; i++)
            reads |= known->notes.items[node->operands[i]].reads;
        vec_push(known->arena, &known->notes, (ExprNote){.reads = reads});
    }
    return &known->notes.items[expr];
}

static Folded as_it_is(const Knowledge *known, Expr expr) {
    return (Folded){expr_node(known->terms, expr)->bounds, expr};
}

static Folded within(Knowledge *known, Expr expr, Bounds bounds) {
    if (expr_is_const(known->terms, expr))
        return as_it_is(known, expr);
    bounds = bounds_meet(bounds, expr_node(known->terms, expr)->bounds);
    if (bounds.low > bounds.high) /* no state has all that is known */
        return as_it_is(known, expr);
    if (bounds.low == bounds.high && INT64_MIN <= bounds.low && bounds.low <= INT64_MAX)
        expr = expr_number(known->terms, (int64_t)bounds.low);
    return (Folded){bounds, expr};
}

static unsigned orders_of(const Knowledge *known, Folded a, Folded b) {
    unsigned orders = relations_orders(&known->relations, a.expr, b.expr);
    Bounds gap = bounds_of(EXPR_SUB, (Bounds[]){a.bounds, b.bounds}, 2);
    if (gap.low >= 0)
        orders &= ~ORDER_LESS;
    if (gap.high <= 0)
        orders &= ~ORDER_GREATER;
    if (gap.low > 0 || gap.high < 0)
        orders &= ~ORDER_EQUAL;
    return orders;
}

static Bounds difference_by(unsigned orders) {
    return (Bounds){orders & ORDER_LESS    ? -BOUND_INFINITE
                    : orders & ORDER_EQUAL ? 0
                                           : 1,
                    orders & ORDER_GREATER ? BOUND_INFINITE
                    : orders & ORDER_EQUAL ? 0
                                           : -1};
}

static Folded fold_pair(Knowledge *known, ExprOp op, Folded a, Folded b) {
    Bounds bounds = bounds_of(op, (Bounds[]){a.bounds, b.bounds}, 2);
    bool compares = op == EXPR_LT || op == EXPR_EQ, picks = op == EXPR_MIN || op == EXPR_MAX;
    if (compares || picks || op == EXPR_SUB || op == EXPR_MOD) {
        unsigned orders = orders_of(known, a, b), wanted = op == EXPR_LT ? ORDER_LESS : ORDER_EQUAL;
        if (compares && (orders == wanted || !(orders & wanted)))
            return as_it_is(known, orders == wanted);
        if (picks && !(orders & ORDER_GREATER))
            return op == EXPR_MIN ? a : b;
        if (picks && !(orders & ORDER_LESS))
            return op == EXPR_MIN ? b : a;
        if (op == EXPR_MOD && a.bounds.low >= 0 && orders == ORDER_LESS)
            return a;
        if (op == EXPR_SUB)
            bounds = bounds_meet(bounds, difference_by(orders));
    }
    return within(known, expr_binary(known->terms, op, a.expr, b.expr), bounds);
}

static Folded fold_call(Knowledge *known, Expr call) {
    const ExprNode *node = expr_node(known->terms, call);
    for (size_t i = 0; i < node->count; i++)
        if (!expr_is_const(known->terms, node->operands[i]))
            return as_it_is(known, call);
    if (!known->evaluator)
        known->evaluator = evaluator_new(known->arena, known->terms);
    evaluator_enter(known->evaluator, NULL);
    return as_it_is(known, expr_const(known->terms, evaluator_value(known->evaluator, call)));
}

/* The operand of an EXPR_ITE or EXPR_SELECT that a constant first operand picks. */
static Expr picked(const ExprNode *node, Wide first) {
    if (node->op == EXPR_ITE)
        return node->operands[first ? 1 : 2];
    return node->operands[first >= 0 && first < node->count - 1 ? first + 1 : node->count - 1];
}

static Folded fold_many(Knowledge *known, Expr expr) {
    const ExprNode *node = expr_node(known->terms, expr);
    size_t base = known->operands.count;
    bool changed = false;
    for (size_t i = 0; i < node->count; i++) {
        Folded operand = knowledge_fold(known, node->operands[i]);
        bool settles = (node->op == EXPR_AND && operand.expr == EXPR_FALSE) ||
                       (node->op == EXPR_OR && operand.expr == EXPR_TRUE);
        bool picks = i == 0 && (node->op == EXPR_ITE || node->op == EXPR_SELECT) &&
                     expr_is_const(known->terms, operand.expr);
        if (settles || picks) {
            known->operands.count = known->operand_bounds.count = base;
            return settles ? operand : knowledge_fold(known, picked(node, operand.bounds.low));
        }
        changed |= operand.expr != node->operands[i];
        vec_push(known->arena, &known->operands, operand.expr);
        vec_push(known->arena, &known->operand_bounds, operand.bounds);
    }
    known->operands.count = known->operand_bounds.count = base;
    if (changed)
        expr = expr_make(known->terms, node->op, node->index, known->operands.items + base,
                         node->count);
    if (node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED)
        return fold_call(known, expr);
    return within(known, expr,
                  bounds_of(node->op, known->operand_bounds.items + base, node->count));
}

static Folded fold_node(Knowledge *known, Expr expr) {
    const ExprNode *node = expr_node(known->terms, expr);
    if (node->op == EXPR_CELL)
        return within(known, expr, known->cells.items[node->index]);
    bool is_pair = node->op >= EXPR_XOR && node->op <= EXPR_MAX && node->op != EXPR_ITE &&
                   node->op != EXPR_SELECT && node->op != EXPR_FACTORIAL;
    if (!is_pair)
        return fold_many(known, expr);
    Folded left = knowledge_fold(known, node->operands[0]);
    return fold_pair(known, node->op, left, knowledge_fold(known, node->operands[1]));
}

Folded knowledge_fold(Knowledge *known, Expr expr) {
    if (expr_is_const(known->terms, expr))
        return as_it_is(known, expr);
    if (knowledge_note(known, expr)->folded_at != known->version) {
        budget_spend(known->terms->budget, 3);
        Folded folded = fold_node(known, expr);
        if (expr_is_test(known->terms, expr)) /* x % 2 may have become x */
            folded.expr = expr_as_test(known->terms, folded.expr);
        ExprNote *note = knowledge_note(known, expr);
        note->folded = folded;
        note->folded_at = known->version;
    }
    return known->notes.items[expr].folded;
}
