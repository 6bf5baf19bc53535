/* Symbolic execution: one pass over a query's term follows every run at once, without forking.
 *
 * The heads of the stars are the places, numbered in the order of the text. A pass takes a run from
 * the query's start, or from a place, to the next place that it reaches or to its end. So one pass
 * is all of a term without stars, and two make a transition system of any other. */
#ifndef KAD_ENGINE_SAT_PASS_H
#define KAD_ENGINE_SAT_PASS_H

#include "engine/query.h"
#include "engine/sat/state.h"

typedef struct PassOptions {
    StartMaker *make_start; /* as in SymbolicState */
    void *data;
    bool by_conjunct;    /* give each conjunct of a check or of q a failure of its own */
    const Map *can_fail; /* if set, conjuncts that are not among its keys are known to hold */
} PassOptions;

typedef struct Failure {
    Value when;
    Expr conjunct; /* with `by_conjunct` */
} Failure;

/* A choice that a run makes if `when` holds. */
typedef struct Decision {
    Value when, value;
} Decision;

typedef struct Pass {
    /* The start values are those before the pass, and the current ones those at the next place. */
    SymbolicState state;
    Value assumed;           /* what remains of p; the other members leave it out */
    VEC(Failure) failures;   /* the run fails a check, or ends outside q */
    VEC(Decision) decisions; /* in the order in which a run meets them */
    Value moves;             /* the run gets to a place */
    Value next_place;
    uint32_t places;
} Pass;

/* Equations of p are put in as start values where that can be done. */
Pass *pass_from_start(Arena *arena, Domain *domain, const Query *query, PassOptions options);

Pass *pass_from_place(Arena *arena, Domain *domain, const Query *query, Value place,
                      PassOptions options);

/* The test that p holds and the run fails. */
Value pass_fails(const Pass *pass);

/* Adds the run that a model describes to a witness: its start values, or its choices. `truth` has
 * an entry for each node of the graph. */
void pass_note_start(Arena *arena, const Pass *pass, const BitDomain *bits, const bool *truth,
                     Witness *witness);
void pass_note_choices(Arena *arena, const Pass *pass, const BitDomain *bits, const bool *truth,
                       bool in_cycle, Witness *witness);

#endif
