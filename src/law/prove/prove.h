/* Proofs of laws outside the decided fragment, by reducing them to laws inside it.
 *
 * Every reduction is sound and none is complete: a law that gets no proof may still be true. */
#ifndef KAD_LAW_PROVE_PROVE_H
#define KAD_LAW_PROVE_PROVE_H

#include "law/decide/decide.h"

/* From the fewest axioms to the most. */
typedef enum Theory {
    THEORY_KAP,
    THEORY_KAD,
    THEORY_ALL_TESTS, /* and every subidentity is a test */
    THEORY_REL,
} Theory;

/* Whether the problem is known to hold in all models of the theory if it does in relations. */
bool prove_agrees_with_relations(Arena *arena, Claim *claim, const Problem *problem, Theory theory);

/* Whether a proof was found that the claim holds in every model of the theory. Its effort is
 * bounded. */
bool prove(Arena *arena, Claim *claim, Theory theory);

#endif
