/* What refutes a law, and its packed form, the evidence.
 *
 * Every method hands over evidence, as the store does. Reading it evaluates the law again, so
 * nothing is shown that does not refute it. */
#ifndef KAD_LAW_REFUTATION_H
#define KAD_LAW_REFUTATION_H

#include "law/algebra/interpret.h"
#include "law/relation/kripke.h"
#include "syntax/layout.h"

typedef enum RefutationKind {
    REFUTED_IN_RELATIONS,
    REFUTED_IN_ALGEBRA,
    REFUTED_IN_STATES, /* a concrete law */
} RefutationKind;

/* A Breach among the states of variables. */
typedef struct StateBreach {
    BreachKind kind;
    VEC(const int64_t *) states;
    bool cut_short; /* of a cycle: these are only the first states of an endless chain */
} StateBreach;

typedef struct LawRefutation {
    RefutationKind kind;
    const Atoms *atoms;

    const Kripke *model;
    Breach breach;

    Interpretation meaning;
    Mismatch mismatch;
    bool from_census; /* the search chose the algebra, so the reader needs its tables */

    const Layout *layout;
    StateBreach state_breach;
} LawRefutation;

/* An algebra of the census with a bit set of its tests. All zero for the law's own algebra. */
typedef struct CensusPlace {
    size_t size, number;
    unsigned tests;
} CensusPlace;

void refutation_pack_model(Text *out, const Kripke *model);
void refutation_pack_values(Text *out, CensusPlace place, const Interpretation *meaning);

/* NULL unless the evidence is a model of the right class in which the abstract law fails. `own` is
 * the algebra that the law is about, if it is about one. */
const LawRefutation *refutation_read(Arena *arena, const Text *evidence, const Item *law,
                                     const Atoms *atoms, Algebra *own);

#endif
