/* What symbolic execution computes with: expressions, or words of an and-inverter graph.
 *
 * A value stands for an exact integer that depends on the domain's unknowns. It may rely on the
 * bounds that it was made with, so it means nothing where they do not hold. */
#ifndef KAD_ENGINE_SAT_DOMAIN_H
#define KAD_ENGINE_SAT_DOMAIN_H

#include "engine/circuit/word.h"
#include "engine/sat/aig.h"

typedef uint32_t Value;

enum { VALUE_FALSE, VALUE_TRUE }; /* also the numbers 0 and 1 */

typedef struct Operation {
    Bounds bounds;
    ExprOp op;
    uint32_t index;
} Operation;

typedef struct Domain Domain;

struct Domain {
    Value (*constant)(Domain *domain, Int value);
    Value (*unknown)(Domain *domain, const CellInfo *range); /* takes each value, and no other */
    Value (*apply)(Domain *domain, const Operation *operation, const Value *operands, size_t count);
    Value (*within)(Domain *domain, Value value, int64_t low, int64_t high);
    Value (*narrow)(Domain *domain, Value value, Bounds bounds);
};

static inline Value value_test(Domain *domain, ExprOp op, Value a, Value b) {
    return domain->apply(domain, &(Operation){{0, 1}, op, 0}, (Value[]){a, b}, 2);
}

static inline Value value_not(Domain *domain, Value test) {
    return domain->apply(domain, &(Operation){{0, 1}, EXPR_NOT, 0}, &test, 1);
}

static inline Value value_and(Domain *domain, Value a, Value b) {
    return a == VALUE_TRUE ? b : b == VALUE_TRUE ? a : value_test(domain, EXPR_AND, a, b);
}

static inline Value value_or(Domain *domain, Value a, Value b) {
    return a == VALUE_FALSE ? b : value_test(domain, EXPR_OR, a, b);
}

static inline Value value_ite(Domain *domain, Value test, Value then, Value otherwise) {
    return domain->apply(domain, &(Operation){BOUNDS_ANY, EXPR_ITE, 0},
                         (Value[]){test, then, otherwise}, 3);
}

/* A value is an Expr of `terms`, and an unknown a new cell. Calls keep their function's number. */
Domain *domain_of_exprs(Arena *arena, Terms *terms);

/* A test is a Bit of the graph, and unknowns are made of new inputs. A call stops the budget with
 * STOP_EFFORT. */
typedef struct BitDomain {
    Domain domain;
    Aig *aig;
    VEC(Word) words;
    VEC(Word) operands;
} BitDomain;

BitDomain *domain_of_bits(Arena *arena);
Word bits_word(BitDomain *bits, Value value);
Value bits_value(BitDomain *bits, Word word);

/* The number that a value of at most 64 bits has, given the truth of each node of the graph. */
int64_t bits_number(const BitDomain *bits, Value value, const bool *truth);

#endif
