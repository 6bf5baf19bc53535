/* Functions of the state that have no short formula, as decision trees. A tree is no shorter than a
 * list of cases, but a checker gets through it in logarithmic time. For workers only. */
#ifndef KAD_PROOF_CASES_H
#define KAD_PROOF_CASES_H

#include "formula/search.h"
#include "proof/task.h"

typedef struct Case {
    Set states;
    const Ast *value;
} Case;

typedef VEC(Case) CaseList;

/* An expression with each case's value on its states. There is at least one case, and their sets
 * are disjoint, not empty, and depend on the first `cells` cells only. */
const Ast *cases_as_tree(Task *task, Space *space, size_t cells, CaseList cases);

#endif
