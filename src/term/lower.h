/* From the syntax tree to expressions and KAD terms, by the encodings (78) to (80).
 *
 * Cells 0 to layout->cell_count - 1 are the layout's, so a state of the terms is also one of the
 * layout. Further cells keep the values that `old` reads. Past MAX_UNFOLDED_NODES the budget stops
 * with STOP_UNFOLDING. */
#ifndef KAD_TERM_LOWER_H
#define KAD_TERM_LOWER_H

#include "syntax/layout.h"
#include "term/term.h"

typedef enum SiteRole {
    ROLE_STATEMENT, /* an action, an `assume`, a guard or a choice */
    ROLE_COMMAND,   /* the choice among several guarded commands */
    ROLE_ABORT,  /* an `abort`, also that of a guarded `if`: a mark that fails, and an endless star
                  */
    ROLE_ROUND,  /* a mark that holds, at the start of each round of a loop with `decreases` */
    ROLE_PROBE,  /* a mark that holds, before a statement; see Lowering.probing */
    ROLE_ASSERT, /* the check of an `assert` */
    ROLE_FAULT,  /* the check that a statement's values are defined and fit their types */
    ROLE_WINDOW, /* the check that fails where a statement has a run that leaves the window */
    ROLE_ASSERTION, /* the check of a `{ }` */
    ROLE_ENTRY,     /* the check of an invariant before its loop */
    ROLE_KEPT,      /* the check of an invariant after the loop's body */
} SiteRole;

/* Each unfolding of an annotation has a site of its own. */
typedef struct SiteInfo {
    SiteRole role;
    const Stmt *stmt;
    const Branch *branch; /* where the site belongs to one guard of the statement */
    const Binding *bound; /* the values of the enclosing `choose` statements */
    Site entry;           /* for ROLE_KEPT, the ROLE_ENTRY of the same loop */
} SiteInfo;

/* An expression's value, which means something only where it is defined. */
typedef struct Lowered {
    Expr value, defined;
} Lowered;

/* One unfolding of a `while` or `do`. Its terms are as lower_block gives them. */
typedef struct LoweredLoop {
    const Stmt *stmt;
    const Binding *bound;
    Site entry;      /* SITE_NONE without an invariant */
    Site round;      /* SITE_NONE without `decreases` */
    Expr invariant;  /* true without one */
    Expr goes_on;    /* the guards are defined and one is true */
    Term body;       /* one round, from a state in which the loop goes on */
    Lowered measure; /* the `decreases`, if the statement has one */
} LoweredLoop;

typedef struct Lowering {
    Terms *terms;
    const Layout *layout;
    VEC(SiteInfo) sites;    /* by site */
    VEC(LoweredLoop) loops; /* in the order in which they end in the text */
    CellList old_cells;     /* those made so far; CellInfo.original says whose value each keeps */
    Map earlier_cells;      /* see lower_earlier_cell */
    bool probing;           /* each statement is to start with a mark of ROLE_PROBE */
    struct Unfolding *unfolding; /* see term/unfolding.h */
} Lowering;

/* With `unbounded`, `int` cells stand for all integers: such terms are for export only. */
Lowering *lower_new(Arena *arena, const Layout *layout, bool unbounded);

typedef enum OldReads {
    OLD_IS_KEPT,    /* old(x) is a cell of its own */
    OLD_IS_CURRENT, /* old(x) is x, as in a precondition */
} OldReads;

Lowered lower_expr(Lowering *lowering, const Ast *ast, const Binding *bound, OldReads old);

/* The test that an assertion is defined and true. NULL is true. */
Expr lower_assertion(Lowering *lowering, const Ast *ast, const Binding *bound, OldReads old);

/* The statements' term, in which every check but those of faults is a mark. Pass it through
 * lower_select before use. */
Term lower_block(Lowering *lowering, Block block, const Binding *bound);

/* The cell that keeps the start value of a layout's cell. */
Cell lower_old_cell(Lowering *lowering, Cell cell);

/* A cell in which a query may keep an earlier value of a layout's cell; `old` does not read it. */
Cell lower_earlier_cell(Lowering *lowering, Cell cell);

/* The action that sets every old cell made so far: it comes first in a run of a triple. */
Term lower_remember(Lowering *lowering);

/* The start state that `old` reads in `state`, as a state of the layout. */
const int64_t *lower_old_state(Arena *arena, const Lowering *lowering, const int64_t *state);

/* Which checks stay checks. Of the others, those of faults become tests and the rest go. */
enum {
    SELECT_FAULTS = 1,      /* ROLE_ASSERT and ROLE_FAULT: the program's own meaning */
    SELECT_WINDOW = 2,      /* ROLE_WINDOW */
    SELECT_ANNOTATIONS = 4, /* ROLE_ASSERTION, ROLE_ENTRY and ROLE_KEPT */
};

Term lower_select(Lowering *lowering, Term term, unsigned selection);

static inline const SiteInfo *lower_site(const Lowering *lowering, Site site) {
    return &lowering->sites.items[site];
}

static inline bool role_is_fault(SiteRole role) {
    return role == ROLE_ASSERT || role == ROLE_FAULT;
}

static inline bool role_is_annotation(SiteRole role) {
    return role >= ROLE_ASSERTION;
}

#endif
