/* Reasoning under assumptions: what they refute, and what they let a proposition shrink to. */
#ifndef KAD_FORMULA_ALGEBRA_FACTS_H
#define KAD_FORMULA_ALGEBRA_FACTS_H

#include "formula/algebra/logic.h"

/* A literal that was assumed, with what its form was known to be before; or a disjunction. */
typedef struct Fact {
    Prop prop;
    Ranges before;
} Fact;

/* A stack of assumptions. They narrow Form.known, so a Logic has one stack in use at a time.
 * Start one as `Facts facts = {.logic = logic}`. */
typedef struct Facts {
    Logic *logic;
    VEC(Fact) stack;
    bool thorough; /* facts_reduce asks facts_refute about every literal */
} Facts;

/* False if the proposition plainly contradicts the others. It is assumed either way. */
bool facts_assume(Facts *facts, Prop prop);

/* Takes back assumptions until the stack has that height. */
void facts_undo(Facts *facts, size_t height);

/* True only if no state meets both the assumptions and `prop`. */
bool facts_refute(Facts *facts, Prop prop);

/* A proposition that agrees with `prop` wherever the assumptions hold. */
Prop facts_reduce(Facts *facts, Prop prop);

/* True only if the assumed literals have no solution, by Fourier-Motzkin elimination. */
bool facts_infeasible(const Facts *facts);

#endif
