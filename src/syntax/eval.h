/* The meaning of expressions, read straight off the tree. It serves constants and explanations,
 * and is the reference for the translation into terms. A value that is too large stops the budget
 * with STOP_INTEGER. */
#ifndef KAD_SYNTAX_EVAL_H
#define KAD_SYNTAX_EVAL_H

#include "syntax/layout.h"

/* All of it may be NULL for a constant expression. */
typedef struct Valuation {
    const Layout *layout;
    const int64_t *state;
    const int64_t *old; /* the state that `old` reads; NULL for `state` */
    const Binding *bound;
} Valuation;

typedef struct Evaluated {
    Int value;
    const Ast *undefined; /* the operation at which there is no value, or NULL */
    const char *cause;    /* then a clause such as "the index 3 is outside a[0..2]" */
} Evaluated;

Evaluated ast_eval(Arena *arena, const Ast *ast, const Valuation *valuation);

/* Evaluates many expressions in one valuation, sharing the work of equal calls among them. */
typedef struct Evaluator Evaluator;
Evaluator *ast_evaluator_new(Arena *arena, const Valuation *valuation);
Evaluated evaluator_run(Evaluator *evaluator, const Ast *ast);

/* Whether an assertion is defined and true. */
bool ast_holds(Arena *arena, const Ast *assertion, const Valuation *valuation);

#endif
