/* The checker's own expressions: hash-consed total functions from unknowns to exact integers.
 *
 * A truth value is 0 or 1, and every connective is an if-then-else. Sums and products are kept as
 * polynomials in a normal form, and a comparison has the positive terms of the difference on one
 * side and the negative ones on the other, so x = (q+1)*y + (r-y) is the same node as x = q*y + r.
 */
#ifndef KAD_CHECKER_VALUE_H
#define KAD_CHECKER_VALUE_H

#include "base/int.h"
#include "base/map.h"

typedef enum ValueOp {
    VALUE_CONSTANT,
    VALUE_UNKNOWN,
    VALUE_IF,
    VALUE_EQUAL,
    VALUE_LESS,
    VALUE_ADD,
    VALUE_MUL,
    VALUE_DIV, /* as int_div, and likewise the rest */
    VALUE_MOD,
    VALUE_POW,
    VALUE_GCD,
    VALUE_FACTORIAL, /* has its operand twice */
} ValueOp;

/* A bound of this size means that none is known on that side. */
#define VALUE_ENDLESS ((Wide)1 << 120)

typedef struct Value Value;
struct Value {
    Wide low, high;
    ValueOp op;
    uint32_t id;              /* from 0; operands have smaller ones */
    const Value *operands[3]; /* NULL past the last */
    Int constant;
    const char *name;        /* of an unknown */
    const struct Type *type; /* of an unknown; NULL for a plain integer */
};

typedef VEC(const Value *) ValueList;

typedef struct Values {
    Arena *arena;
    Interner known;
    ValueList all; /* by id */
    const Value *no, *yes;
} Values;

Values *value_table_new(Arena *arena);

const Value *value_constant(Values *values, Int constant);
const Value *value_number(Values *values, int64_t number);

/* A new unknown, with low <= high. */
const Value *value_unknown(Values *values, const char *name, const struct Type *type, int64_t low,
                           int64_t high);

const Value *value_binary(Values *values, ValueOp op, const Value *left, const Value *right);
const Value *value_sub(Values *values, const Value *left, const Value *right);
const Value *value_if(Values *values, const Value *test, const Value *then, const Value *otherwise);
const Value *value_not(Values *values, const Value *test);
const Value *value_and(Values *values, const Value *left, const Value *right);
const Value *value_or(Values *values, const Value *left, const Value *right);
const Value *value_implies(Values *values, const Value *left, const Value *right);
const Value *value_at_most(Values *values, const Value *left, const Value *right);
const Value *value_between(Values *values, const Value *low, const Value *value, const Value *high);

/* Appends the terms of a sum, each with its coefficient. */
void value_terms(Arena *arena, const Value *sum, ValueList *terms);

/* `value` with `to` in place of the node `from`. */
const Value *value_replace(Values *values, const Value *value, const Value *from, const Value *to);

/* Appends the unknowns that a value reads and that `seen` does not hold yet. */
void value_unknowns(Arena *arena, const Value *value, Map *seen, ValueList *unknowns);

/* An operation with two operands, on numbers. */
Int value_compute(Arena *arena, ValueOp op, Int left, Int right);

#endif
