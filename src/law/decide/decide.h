/* The decision procedure for relations: does a comparison follow from hypotheses t = 0? */
#ifndef KAD_LAW_DECIDE_DECIDE_H
#define KAD_LAW_DECIDE_DECIDE_H

#include "law/claim.h"
#include "law/relation/kripke.h"

typedef struct Problem {
    NodeList zeros;       /* the terms that are assumed to be 0 */
    Statement conclusion; /* FORMULA_BELOW or FORMULA_EQUAL */
} Problem;

typedef enum Procedure {
    PROCEDURE_BEST,
    PROCEDURE_DERIVATIVES, /* only for a problem in KAT */
    PROCEDURE_TABLEAU,
} Procedure;

typedef struct Decision {
    Kripke *model; /* a counter-model over the claim's atoms and fresh tests, or NULL if it holds */
    Procedure procedure;
} Decision;

/* The claim as a problem in `arena`. False if it is outside the decided fragment. */
bool decide_pose(Arena *arena, Claim *claim, Problem *problem);

/* Whether it has no domain, codomain or converse. */
bool decide_is_kat(const Claim *claim, const Problem *problem);

Decision decide(Arena *arena, Claim *claim, const Problem *problem, Procedure procedure);

#endif
