/* The constructors of expressions, which bring them into the normal forms of expr.h. */
#include "term/expr.h"

#include "term/eval.h"

#include <assert.h>
#include <string.h>

enum {
    FEW_OPERANDS = 8,        /* so many fit on the stack, and are compared with each other */
    LARGEST_SPELT_POWER = 8, /* up to it x ^ c is a product, which engines know more of */
};

/* A node that is being looked for. */
typedef struct Shape {
    ExprOp op;
    uint32_t index;
    const Expr *operands;
    size_t count;
    Int value;
    Bounds bounds; /* part of the identity of a parameter only */
} Shape;

static bool same_expr(const Terms *terms, uint32_t handle, const void *wanted) {
    const ExprNode *node = expr_node(terms, handle);
    const Shape *shape = wanted;
    if (node->op != shape->op || node->index != shape->index || node->count != shape->count)
        return false;
    if (node->op == EXPR_CONST)
        return int_compare(node->value, shape->value) == 0;
    if (node->op == EXPR_PARAM)
        return node->bounds.low == shape->bounds.low && node->bounds.high == shape->bounds.high;
    return !node->count || memcmp(node->operands, shape->operands, node->count * sizeof(Expr)) == 0;
}

static Bounds operation_bounds(Terms *terms, const Shape *shape) {
    if (shape->op == EXPR_CALL && terms->functions.items[shape->index].gives_test)
        return (Bounds){0, 1};
    Bounds few[FEW_OPERANDS];
    bool many = shape->count > FEW_OPERANDS;
    Arena *scratch = many ? arena_child(terms->arena) : NULL;
    Bounds *operands = many ? NEW_ARRAY(scratch, Bounds, shape->count) : few;
    for (size_t i = 0; i < shape->count; i++)
        operands[i] = expr_node(terms, shape->operands[i])->bounds;
    Bounds bounds = bounds_of(shape->op, operands, shape->count);
    arena_free(scratch);
    if (shape->count != 2 || bounds.low >= 0)
        return bounds;
    const ExprNode *right = expr_node(terms, shape->operands[1]);
    bool square = shape->op == EXPR_MUL && shape->operands[0] == shape->operands[1];
    bool absolute = shape->op == EXPR_MAX && right->op == EXPR_SUB &&
                    right->operands[0] == EXPR_FALSE && right->operands[1] == shape->operands[0];
    if (square || absolute)
        bounds.low = 0;
    return bounds;
}

static Expr intern(Terms *terms, Shape shape) {
    budget_spend(terms->budget, 1 + shape.count);
    uint64_t hash =
        hash_mix(shape.op, shape.op == EXPR_CONST ? int_hash(shape.value) : shape.index);
    for (size_t i = 0; i < shape.count; i++)
        hash = hash_mix(hash, shape.operands[i]);
    hash = hash_mix(hash, shape.op);
    size_t handle = terms->exprs.count;
    uint64_t *slot = node_index_slot(terms, &terms->expr_index, handle, hash, same_expr, &shape);
    if (*slot)
        return (Expr)*slot - 1;
    bool is_leaf = shape.op <= EXPR_PARAM;
    Bounds bounds = is_leaf ? shape.bounds : operation_bounds(terms, &shape);
    if (shape.op != EXPR_CONST && bounds.low == bounds.high && bounds.high != BOUND_INFINITE &&
        bounds.low != -BOUND_INFINITE)
        return expr_const(terms, int_of_wide(terms->arena, bounds.low));
    ExprNode *node = arena_alloc(terms->arena, 1, sizeof *node + shape.count * sizeof(Expr));
    *node = (ExprNode){bounds, int_copy(terms->arena, shape.value), shape.op, shape.index,
                       (uint32_t)shape.count};
    for (size_t i = 0; i < shape.count; i++)
        node->operands[i] = shape.operands[i];
    vec_push(terms->arena, &terms->exprs, node);
    node_index_fill(slot, hash, handle);
    return (Expr)handle;
}

static Expr operation(Terms *terms, ExprOp op, const Expr *operands, size_t count) {
    return intern(terms, (Shape){.op = op, .operands = operands, .count = count});
}

static Expr pair(Terms *terms, ExprOp op, Expr left, Expr right) {
    return operation(terms, op, (Expr[]){left, right}, 2);
}

Expr expr_const(Terms *terms, Int value) {
    Wide point = int_clamp(value, BOUND_INFINITE);
    return intern(terms, (Shape){.op = EXPR_CONST, .value = value, .bounds = {point, point}});
}

Expr expr_number(Terms *terms, int64_t value) {
    return expr_const(terms, int_of(value));
}

Expr expr_cell(Terms *terms, Cell cell) {
    while (terms->cell_exprs.count <= cell)
        vec_push(terms->arena, &terms->cell_exprs, EXPR_FALSE);
    if (terms->cell_exprs.items[cell] != EXPR_FALSE)
        return terms->cell_exprs.items[cell];
    const CellInfo *info = &terms->cells.items[cell];
    Bounds bounds = {info->low, info->high};
    if (info->unbounded)
        bounds = (Bounds){-BOUND_INFINITE, BOUND_INFINITE};
    Expr expr = intern(terms, (Shape){.op = EXPR_CELL, .index = cell, .bounds = bounds});
    return terms->cell_exprs.items[cell] = expr;
}

Expr expr_param(Terms *terms, uint32_t position, Bounds bounds) {
    return intern(terms, (Shape){.op = EXPR_PARAM, .index = position, .bounds = bounds});
}

Expr expr_not(Terms *terms, Expr test) {
    if (test <= EXPR_TRUE)
        return !test;
    assert(expr_is_test(terms, test));
    const ExprNode *node = expr_node(terms, test);
    return node->op == EXPR_NOT ? node->operands[0] : operation(terms, EXPR_NOT, &test, 1);
}

static bool negates(const Terms *terms, Expr negation, Expr test) {
    const ExprNode *node = expr_node(terms, negation);
    return node->op == EXPR_NOT && node->operands[0] == test;
}

/* Copies the operands that matter to `kept`. False if one of them settles the junction. */
static bool sift(const Terms *terms, Expr neutral, const Expr *operands, size_t count, Expr *kept,
                 size_t *kept_count) {
    for (size_t i = 0; i < count; i++) {
        Expr next = operands[i];
        assert(expr_is_test(terms, next));
        if (next == !neutral)
            return false;
        bool redundant = next == neutral;
        for (size_t k = 0; k < *kept_count && k < FEW_OPERANDS && !redundant; k++) {
            if (negates(terms, next, kept[k]) || negates(terms, kept[k], next))
                return false;
            redundant = next == kept[k];
        }
        if (!redundant)
            kept[(*kept_count)++] = next;
    }
    return true;
}

static Expr junction(Terms *terms, ExprOp op, const Expr *operands, size_t count) {
    Expr neutral = op == EXPR_AND ? EXPR_TRUE : EXPR_FALSE;
    Expr few[FEW_OPERANDS];
    Arena *scratch = count > FEW_OPERANDS ? arena_child(terms->arena) : NULL;
    Expr *kept = count > FEW_OPERANDS ? NEW_ARRAY(scratch, Expr, count) : few;
    size_t kept_count = 0;
    Expr result = neutral;
    if (!sift(terms, neutral, operands, count, kept, &kept_count))
        result = !neutral;
    else if (kept_count)
        result = kept_count == 1 ? kept[0] : operation(terms, op, kept, kept_count);
    arena_free(scratch);
    return result;
}

Expr expr_and(Terms *terms, Expr left, Expr right) {
    if (left == EXPR_TRUE || right == EXPR_TRUE)
        return left == EXPR_TRUE ? right : left;
    return junction(terms, EXPR_AND, (Expr[]){left, right}, 2);
}

Expr expr_or(Terms *terms, Expr left, Expr right) {
    return junction(terms, EXPR_OR, (Expr[]){left, right}, 2);
}

Expr expr_ite(Terms *terms, Expr test, Expr then, Expr otherwise) {
    if (test <= EXPR_TRUE || then == otherwise)
        return test == EXPR_FALSE ? otherwise : then;
    const ExprNode *node = expr_node(terms, test);
    if (node->op == EXPR_NOT)
        return expr_ite(terms, node->operands[0], otherwise, then);
    if (then <= EXPR_TRUE && expr_is_test(terms, otherwise))
        return then ? expr_or(terms, test, otherwise)
                    : expr_and(terms, expr_not(terms, test), otherwise);
    if (otherwise <= EXPR_TRUE && expr_is_test(terms, then))
        return otherwise ? expr_or(terms, expr_not(terms, test), then)
                         : expr_and(terms, test, then);
    return operation(terms, EXPR_ITE, (Expr[]){test, then, otherwise}, 3);
}

static Expr selection(Terms *terms, const Expr *operands, size_t count) {
    Bounds index = expr_node(terms, operands[0])->bounds;
    if (index.low >= 0 && index.high < (Wide)count - 2)
        count = (size_t)index.high + 2;
    size_t first = 1;
    if (index.high < 0 || index.low >= (Wide)count - 2)
        first = count - 1;
    else if (index.low > 0)
        first += (size_t)index.low;
    while (first < count - 1 && operands[first] == operands[count - 1])
        first++;
    return first == count - 1 ? operands[first] : operation(terms, EXPR_SELECT, operands, count);
}

/* The constant c of an expression x + c, or EXPR_FALSE. */
static Expr offset_of(const Terms *terms, Expr expr) {
    const ExprNode *node = expr_node(terms, expr);
    bool offset = node->op == EXPR_ADD && expr_is_const(terms, node->operands[1]);
    return offset ? node->operands[1] : EXPR_FALSE;
}

static Expr first_operand(const Terms *terms, Expr expr) {
    return expr_node(terms, expr)->operands[0];
}

static Expr comparison(Terms *terms, ExprOp op, Expr left, Expr right) {
    if (left == right)
        return op == EXPR_EQ;
    if (expr_is_const(terms, right) && offset_of(terms, left))
        return comparison(terms, op, first_operand(terms, left),
                          expr_binary(terms, EXPR_SUB, right, offset_of(terms, left)));
    if (expr_is_const(terms, left) && offset_of(terms, right))
        return comparison(terms, op, expr_binary(terms, EXPR_SUB, left, offset_of(terms, right)),
                          first_operand(terms, right));
    if (op == EXPR_EQ && expr_is_test(terms, left) && expr_is_test(terms, right))
        return expr_not(terms, expr_binary(terms, EXPR_XOR, left, right));
    return pair(terms, op, left, right);
}

static Expr addition(Terms *terms, Expr left, Expr right) {
    if (right == EXPR_FALSE)
        return left;
    if (expr_is_const(terms, right) && offset_of(terms, left))
        return addition(terms, first_operand(terms, left),
                        expr_binary(terms, EXPR_ADD, offset_of(terms, left), right));
    return pair(terms, EXPR_ADD, left, right);
}

static Expr power(Terms *terms, Expr base, Expr exponent) {
    Bounds bounds = expr_node(terms, exponent)->bounds;
    if (bounds.low != bounds.high || bounds.low > LARGEST_SPELT_POWER)
        return pair(terms, EXPR_POW, base, exponent);
    if (bounds.low <= 0)
        return bounds.low == 0;
    Expr result = base;
    for (Wide i = 1; i < bounds.low; i++)
        result = expr_binary(terms, EXPR_MUL, result, base);
    return result;
}

static bool known_below(const Terms *terms, Expr left, Expr right) {
    return expr_node(terms, left)->bounds.high < expr_node(terms, right)->bounds.low;
}

static bool commutes(ExprOp op) {
    return op == EXPR_XOR || op == EXPR_EQ || op == EXPR_ADD || op == EXPR_MUL;
}

Expr expr_binary(Terms *terms, ExprOp op, Expr left, Expr right) {
    if (op == EXPR_AND || op == EXPR_OR)
        return junction(terms, op, (Expr[]){left, right}, 2);
    const ExprNode *a = expr_node(terms, left), *b = expr_node(terms, right);
    if (a->op == EXPR_CONST && b->op == EXPR_CONST)
        return expr_const(terms, expr_apply(terms->arena, op, a->value, b->value));
    if (a->op == EXPR_CONST && commutes(op))
        return expr_binary(terms, op, right, left);
    switch (op) {
    case EXPR_XOR:
        if (right <= EXPR_TRUE)
            return right ? expr_not(terms, left) : left;
        return left == right ? EXPR_FALSE : pair(terms, op, left, right);
    case EXPR_EQ:
    case EXPR_LT:
        return comparison(terms, op, left, right);
    case EXPR_ADD:
        return addition(terms, left, right);
    case EXPR_SUB:
        if (b->op == EXPR_CONST)
            return addition(terms, left, expr_const(terms, int_neg(terms->arena, b->value)));
        return left == right ? EXPR_FALSE : pair(terms, op, left, right);
    case EXPR_MUL:
    case EXPR_DIV:
        if (right <= EXPR_TRUE)
            return right ? left : EXPR_FALSE;
        return pair(terms, op, left, right);
    case EXPR_MOD:
        return a->bounds.low >= 0 && known_below(terms, left, right) ? left
                                                                     : pair(terms, op, left, right);
    case EXPR_POW:
        return power(terms, left, right);
    case EXPR_MIN:
    case EXPR_MAX:
        if (left == right || known_below(terms, left, right) || known_below(terms, right, left))
            return known_below(terms, left, right) == (op == EXPR_MIN) ? left : right;
        return pair(terms, op, left, right);
    default:
        return pair(terms, op, left, right);
    }
}

Expr expr_make(Terms *terms, ExprOp op, uint32_t index, const Expr *operands, size_t count) {
    switch (op) {
    case EXPR_NOT:
        return expr_not(terms, operands[0]);
    case EXPR_AND:
    case EXPR_OR:
        return junction(terms, op, operands, count);
    case EXPR_ITE:
        return expr_ite(terms, operands[0], operands[1], operands[2]);
    case EXPR_SELECT:
        return selection(terms, operands, count);
    case EXPR_FACTORIAL:
        if (!expr_is_const(terms, operands[0]))
            return operation(terms, op, operands, 1);
        return expr_const(terms, int_factorial(terms->arena, expr_node(terms, operands[0])->value));
    case EXPR_CALL:
    case EXPR_CALL_DEFINED:
        return intern(terms,
                      (Shape){.op = op, .index = index, .operands = operands, .count = count});
    default:
        assert(op > EXPR_PARAM && count == 2);
        return expr_binary(terms, op, operands[0], operands[1]);
    }
}

Expr expr_le(Terms *terms, Expr left, Expr right) {
    return expr_not(terms, expr_binary(terms, EXPR_LT, right, left));
}

Expr expr_as_test(Terms *terms, Expr value) {
    return expr_is_test(terms, value) ? value : expr_binary(terms, EXPR_LT, EXPR_FALSE, value);
}

Expr expr_within(Terms *terms, Expr value, int64_t low, int64_t high) {
    Bounds bounds = expr_node(terms, value)->bounds;
    Expr above = bounds.low >= low ? EXPR_TRUE : expr_le(terms, expr_number(terms, low), value);
    Expr below = bounds.high <= high ? EXPR_TRUE : expr_le(terms, value, expr_number(terms, high));
    return expr_and(terms, above, below);
}
