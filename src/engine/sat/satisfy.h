/* Decides whether a bit of an and-inverter graph can be true, by simulation or by a SAT solver. The
 * search can be taken up again after it has run out of steps. */
#ifndef KAD_ENGINE_SAT_SATISFY_H
#define KAD_ENGINE_SAT_SATISFY_H

#include "engine/sat/cnf.h"
#include "engine/sat/exhaust.h"

typedef struct Search {
    Arena *arena;
    const Aig *aig;
    Bit root;
    BitList cone;
    const Exhaustion *plan;
    Cnf *cnf;
    uint64_t solver_steps;
    bool *truth; /* after FINDING_MODEL, by node */
} Search;

/* The graph must not grow while the search is in use. */
Search search_new(Arena *arena, const Aig *aig, Bit root);

/* Goes on for about `steps`; with UINT64_MAX, until it knows. */
Finding search_run(Search *search, uint64_t steps);

#endif
