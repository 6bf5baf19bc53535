/* Rewrites a triple {p} a {q} into one that is easier to decide.
 *
 * The result has a run that fails a check, ends outside q or is infinite exactly when the original
 * has. The two runs make the same choices, and start in the same state but for the cells that the
 * rewriting adds or leaves out; after narrowing, the original may have further such runs. It has a
 * table of its own, without sites, so the original's table is only read. A limit stops the budget.
 */
#ifndef KAD_TERM_REWRITE_REWRITE_H
#define KAD_TERM_REWRITE_REWRITE_H

#include "term/term.h"

typedef struct TermTriple {
    Terms *terms;
    Expr pre;
    Term program;
    Expr post;
} TermTriple;

typedef enum Concern {
    CONCERN_SAFETY,      /* failed checks and the postcondition; infinite runs may be lost */
    CONCERN_TERMINATION, /* infinite runs; checks count as tests */
} Concern;

typedef struct Rewriting {
    TermTriple triple;
    CellList origin; /* the original of each cell; the cells after these count rounds of loops */
    Bounds *start;   /* by cell with an original: holds wherever the precondition does */
    size_t unrolled, accelerated; /* loops */
    bool sliced;                  /* the latest slice dropped some of the program */
    bool narrowed;
} Rewriting;

/* All the passes below, in turn. */
Rewriting rewrite(Arena *arena, const TermTriple *triple, Concern concern, bool reshape);

/* The same triple in a new table that has only the cells that it mentions, in the same order. */
Rewriting rewrite_copy(Arena *arena, const TermTriple *triple);

/* The same triple in a new table of the same arena, whose cells are these. */
TermTriple rewrite_with_cells(const TermTriple *triple, const CellInfo *cells);

/* Folds what the precondition, the assignments and the guards on the way show of each cell's value.
 * With `reshape`, it also unrolls loops whose rounds that decides, and accelerates counting ones.
 */
void rewrite_propagate(Rewriting *rewriting, bool reshape);

/* Drops the assignments and the final statements that do not bear on the concern, and what the
 * precondition says of cells that have one start value and are then not read. It needs `start`. */
void rewrite_slice(Rewriting *rewriting, Concern concern);

/* Cuts down the ranges of cells whose values matter only by their order. */
void rewrite_narrow(Rewriting *rewriting, Concern concern);

#endif
