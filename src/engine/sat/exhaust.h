/* Tries every assignment to the inputs of a cone, 512 at a time. Where the inputs are few this
 * beats a SAT solver: on small circuits by its start-up, on multipliers by orders of magnitude. */
#ifndef KAD_ENGINE_SAT_EXHAUST_H
#define KAD_ENGINE_SAT_EXHAUST_H

#include "engine/sat/aig.h"

typedef struct Exhaustion Exhaustion;

/* For the cone of one bit that is not a constant. The graph must outlive the plan. */
const Exhaustion *exhaust_plan(Arena *arena, const Aig *aig, BitList cone);

/* About the steps that exhaust_search takes to find nothing; UINT64_MAX if it cannot be used. */
uint64_t exhaust_steps(const Exhaustion *plan);

/* Whether some assignment makes that bit true. If so, the inputs' entries in `truth` are set to it.
 */
bool exhaust_search(const Exhaustion *plan, Bit root, bool *truth);

#endif
