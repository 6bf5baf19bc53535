/* Turns a witness into a failure that a person can follow. */
#ifndef KAD_HOARE_EXPLAIN_H
#define KAD_HOARE_EXPLAIN_H

#include "hoare/result.h"
#include "syntax/eval.h"

enum { STEPS_KEPT = 20 }; /* at each end of a long run */

/* Finds the conjunct of the assertions that fails, through quantifiers and definitions. */
Explanation explain_assertions(Arena *arena, Notation notation, AstList assertions,
                               Valuation valuation);

/* Explains how a run that has faulted, ended or diverged went wrong. `from_start` says that it
 * began at the precondition. */
Failure *explain_run(Arena *arena, Notation notation, const Triple *triple, Run run,
                     bool from_start);

/* Replays and explains the witness of an obligation. */
const Failure *explain_obligation(Arena *arena, Notation notation, const Triple *triple,
                                  const Obligation *obligation, const Witness *witness);

#endif
