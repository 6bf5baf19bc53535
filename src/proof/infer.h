/* The steps by which a task's missing invariants and measures are found. */
#ifndef KAD_PROOF_INFER_H
#define KAD_PROOF_INFER_H

#include "proof/task.h"

/* Makes the annotations of a lowered task a proof, and writes them into its sketch. In a total task
 * every loop gets a `decreases`. False if nothing was found. */
bool infer_annotations(Task *task);

/* Adds a guess to a cut point, unless it has it or cannot read it. */
void guess_add(Task *task, Cut *cut, const Ast *guess);

/* Guesses for the open loops as a textbook would make them: from the postcondition, the guards
 * and the precondition, and equations that sample runs obey. */
void guess_invariants(Task *task);

/* What sample runs show at the open loops: drops the guesses that they break, and returns for each
 * cut point the polynomial equations that they obey. */
AstList *guess_by_sampling(Task *task);

/* Whether a loop's `decreases` is not known to fail under its conjuncts. */
bool guess_measure_works(Task *task, const Cut *loop, const Ast *measure);

/* A short measure for a loop, or NULL. */
const Ast *guess_measure(Task *task, const Cut *loop);

/* Bounds on the values of a measure, from the types alone. */
Bounds guess_measure_bounds(Task *task, const Sketch *loop, const Ast *measure);

/* The rest compute with sets of states, each in a worker, and do nothing where that fails. */

typedef enum Exactness {
    EXACT_FACTS,      /* comparisons that hold in every reachable state */
    EXACT_PAIRS,      /* clauses of two literals that do */
    EXACT_TRIPLES,    /* and of three */
    EXACT_STRENGTHEN, /* short formulas that exclude the states from which the proof fails */
    EXACT_REACHABLE,  /* the reachable states themselves */
} Exactness;

/* Adds guesses to the open loops. False if there is no new one. */
bool exact_guess(Task *task, Exactness exactness);

/* The most rounds that the loop can still make, by cases; or NULL. */
const Ast *exact_measure(Task *task, const Cut *loop);

/* An assertion that holds whenever a run from a cut point gets to the statement `at`, and from
 * which `ahead` leads to `post` without a fault. NULL if none has at most `longest` tokens; 0 is no
 * such limit. */
const Ast *exact_midpoint(Task *task, Sketch *at, Block ahead, const Ast *post, size_t longest);

#endif
