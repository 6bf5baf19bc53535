/* Says of each failed obligation whether what it is to show is false, or only not shown. */
#ifndef KAD_HOARE_DIAGNOSE_H
#define KAD_HOARE_DIAGNOSE_H

#include "hoare/result.h"
#include "hoare/solver.h"

/* Fills in `reachable`, `diagnosis` and `real_run`, as far as the budget goes. Where a real run
 * breaks an obligation, its witness becomes a state of that run. */
void diagnose(Solver *solver, ItemResult *result);

/* Whether every real run meets `assertions` wherever it passes the annotation `stmt`. */
Query diagnose_truth_query(const Triple *triple, const Stmt *stmt, AstList assertions);

#endif
