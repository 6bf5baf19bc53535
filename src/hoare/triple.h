/* A triple as KAD terms, and the questions about it in which annotations play no part. */
#ifndef KAD_HOARE_TRIPLE_H
#define KAD_HOARE_TRIPLE_H

#include "hoare/context.h"
#include "term/lower.h"

typedef struct Triple {
    const Item *item;
    const Layout *layout;
    Lowering *lowering;
    Terms *terms;
    Expr pre, post;
    Term body;      /* as lower_block gives it */
    bool annotated; /* it has a cut point between the precondition and the postcondition */
} Triple;

/* NULL after an error, which is then past a limit of the input. */
const Triple *triple_new(const Context *context, const Item *item);

/* For a layout that is at hand. `unbounded` is as for lower_new. */
const Triple *triple_lower(Arena *arena, const Item *item, const Layout *layout, bool unbounded);

/* The query p:a <= q from the precondition, with the start state remembered for `old`. */
Query triple_from_start(const Triple *triple, Term program, Expr post);

/* (81), with no fault: whether the partial triple is true. */
Query triple_truth(const Triple *triple);

/* (74): whether every run from the precondition is finite. */
Query triple_termination(const Triple *triple);

/* Whether every run from the precondition stays inside the window. */
Query triple_stays_in_window(const Triple *triple);

/* Whether every loop has a `decreases`. */
bool triple_has_measures(const Triple *triple);

/* Where a triple's pre- or postcondition stands, or the triple itself if that is left out. */
Span triple_span_of(const Triple *triple, const Ast *condition);

#endif
