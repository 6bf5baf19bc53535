/* Expressions over cells: total functions from states to exact integers.
 *
 * A test is an expression whose values are 0 and 1. Arrays, quantifiers and definitions have been
 * unfolded, and where the source is undefined a separate test says so; here every operation has a
 * value everywhere.
 *
 * Normal forms: an operation on constants is a constant, and so is an expression whose bounds
 * meet; EXPR_NOT is never doubled; EXPR_AND and EXPR_OR have two or more operands and no constant;
 * a constant summand or factor stands on the right, and x - c is x + (-c). */
#ifndef KAD_TERM_EXPR_H
#define KAD_TERM_EXPR_H

#include "term/terms.h"

enum { EXPR_FALSE, EXPR_TRUE }; /* also the numbers 0 and 1 */

typedef enum ExprOp {
    EXPR_CONST,
    EXPR_CELL,  /* `index` is the cell */
    EXPR_PARAM, /* `index` is the position; only in a Function */
    EXPR_NOT,
    EXPR_AND,
    EXPR_OR,
    EXPR_XOR,
    EXPR_EQ,
    EXPR_LT,
    EXPR_ITE,    /* test, then, else */
    EXPR_SELECT, /* i, e0, …, en: the operand ei, and en if i is not in 0..n */
    EXPR_ADD,
    EXPR_SUB,
    EXPR_MUL,
    EXPR_DIV, /* as int_div, and likewise the next four */
    EXPR_MOD,
    EXPR_POW,
    EXPR_FACTORIAL,
    EXPR_GCD,
    EXPR_MIN,
    EXPR_MAX,
    /* `index` is the function. A call has no value if its `defined` is false or more than
     * MAX_CALL_DEPTH calls of that function nest; EXPR_CALL is then 0. Evaluation must take
     * EXPR_AND, EXPR_OR and EXPR_ITE from the left and stop when it has the answer. */
    EXPR_CALL,
    EXPR_CALL_DEFINED,
} ExprOp;

/* A `low` of -BOUND_INFINITE or a `high` of BOUND_INFINITE means that no bound is known. */
#define BOUND_INFINITE ((Wide)1 << 120)

typedef struct Bounds {
    Wide low, high;
} Bounds;

typedef struct ExprNode {
    Bounds bounds; /* hold in every state */
    Int value;     /* of EXPR_CONST */
    ExprOp op;
    uint32_t index;
    uint32_t count;
    Expr operands[];
} ExprNode;

static inline const ExprNode *expr_node(const Terms *terms, Expr expr) {
    return terms->exprs.items[expr];
}

static inline bool expr_is_const(const Terms *terms, Expr expr) {
    return expr_node(terms, expr)->op == EXPR_CONST;
}

static inline bool expr_is_test(const Terms *terms, Expr expr) {
    Bounds bounds = expr_node(terms, expr)->bounds;
    return bounds.low >= 0 && bounds.high <= 1;
}

Expr expr_const(Terms *terms, Int value);
Expr expr_number(Terms *terms, int64_t value);
Expr expr_cell(Terms *terms, Cell cell);
Expr expr_param(Terms *terms, uint32_t position, Bounds bounds);

/* Any operation that has operands, simplified. `index` is 0 but for calls. The operands of the
 * logical operations must be tests. */
Expr expr_make(Terms *terms, ExprOp op, uint32_t index, const Expr *operands, size_t count);

Expr expr_binary(Terms *terms, ExprOp op, Expr left, Expr right);
Expr expr_not(Terms *terms, Expr test);
Expr expr_and(Terms *terms, Expr left, Expr right);
Expr expr_or(Terms *terms, Expr left, Expr right);
Expr expr_le(Terms *terms, Expr left, Expr right);
Expr expr_ite(Terms *terms, Expr test, Expr then, Expr otherwise);

/* The test that a value is positive, or the value itself if it is a test. */
Expr expr_as_test(Terms *terms, Expr value);

/* The test low <= value <= high. */
Expr expr_within(Terms *terms, Expr value, int64_t low, int64_t high);

/* Bounds on the result of `op`, from bounds on its operands. */
Bounds bounds_of(ExprOp op, const Bounds *operands, size_t count);

/* Replaces subexpressions, all at once. `done` starts with the replacements, from expression to
 * expression; it grows in `arena` and may serve further calls. A replacement with wider bounds can
 * turn a test into a number: see expr_as_test. */
Expr expr_substitute(Terms *terms, Arena *arena, Map *done, Expr expr);

/* Collects cells in the order in which they are met. Start as `Support s = {.arena = arena}`. */
typedef struct Support {
    Arena *arena;
    CellList cells;
    Map position; /* from a cell to its place in `cells` */
    Map seen;     /* the expressions and terms that have been walked */
} Support;

void support_add_cell(Support *support, Cell cell);
void support_add_expr(Support *support, const Terms *terms, Expr expr);

#endif
