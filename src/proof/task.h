/* A sketch whose annotations are to be made a proof, and the questions about them.
 *
 * Every loop and every `{ }` is a cut point. The program is lowered once; each question reads the
 * conjuncts that the cut points have at that moment. */
#ifndef KAD_PROOF_TASK_H
#define KAD_PROOF_TASK_H

#include "hoare/obligation.h"
#include "proof/sketch.h"

typedef struct Cut {
    Sketch *sketch;
    bool open;         /* its conjuncts are to be inferred */
    AstList conjuncts; /* the likeliest first */
    AstList guesses;   /* of an open one: all that have been thought of */
} Cut;

typedef struct Task {
    const Context *context;
    Arena *arena;
    const Module *module;
    const Layout *layout;
    Item item;     /* its body is the sketch */
    bool may_drop; /* a run can leave the window, so a measure may not lean on the window */
    AstList hints; /* further guesses for every open loop */
    VEC(Cut) cuts;

    /* Set by task_lower. */
    const Triple *triple;
    StretchList stretches;
    Map cut_of_sketch;
    Map lowered, answers;
    uint64_t effort; /* for each question; 0 for all the time that there is */
    size_t doubts;   /* how many questions have been left open */
} Task;

/* Finds the cut points. With `reopen` all loops are open, and otherwise those without invariant. */
void task_find_cuts(Task *task, bool reopen);

/* May be called again after the sketch has changed. */
void task_lower(Task *task);

/* Writes the conjuncts of the open cut points into the sketch. */
void task_commit(Task *task);

/* How many tokens the longest annotation has. */
size_t task_longest(const Task *task);

/* NULL for the precondition, and for a site that is no annotation. */
Cut *task_cut_at(const Task *task, Site site);

/* The test that an assertion holds, or all of a list, under the bindings of a site. */
Expr task_test(Task *task, const Ast *assertion, Site site);
Expr task_tests(Task *task, AstList conjuncts, Site site);

/* `x`, `a[2]` or `old(x)`. */
const Ast *task_cell_formula(const Task *task, Cell cell);

/* What a question asks of the runs of a stretch. */
typedef struct Demand {
    bool goals;          /* no fault or `abort` that counts, the closed cuts, the postcondition */
    bool open_cuts;      /* all conjuncts of the open cuts */
    const Cut *cut;      /* or just this one's */
    const Ast *conjunct; /* conjunct */
} Demand;

Query task_query(Task *task, const Stretch *stretch, Demand demand);

/* Asks the engines with the task's effort, and counts a doubt if they cannot tell. */
Answer task_ask(Task *task, Query query);

/* Whether no stretch is known to fail a demand. */
bool task_meets(Task *task, Demand demand);

#endif
