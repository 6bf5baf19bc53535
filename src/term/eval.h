/* The exact value of an expression in one state: the reference for every engine.
 *
 * Evaluation is lazy and from the left, and does shared work once. A value that is needed and too
 * large stops the budget with STOP_INTEGER. */
#ifndef KAD_TERM_EVAL_H
#define KAD_TERM_EVAL_H

#include "term/expr.h"

typedef struct Evaluator Evaluator;

Evaluator *evaluator_new(Arena *arena, const Terms *terms);

/* Turns to a state, indexed by cell; call it again after any change to that state. Large values
 * from earlier states are freed. */
void evaluator_enter(Evaluator *evaluator, const int64_t *state);

Int evaluator_value(Evaluator *evaluator, Expr expr);

static inline bool evaluator_holds(Evaluator *evaluator, Expr test) {
    return !int_is(evaluator_value(evaluator, test), 0);
}

/* A strict operation (not a logical one but EXPR_XOR, no choice and no call) on values. */
Int expr_apply(Arena *arena, ExprOp op, Int left, Int right);

#endif
