/* Tries every assignment to the inputs of a cone, 512 at a time. Where the inputs are few this
 * beats a SAT solver: on small circuits by its start-up, on multipliers by orders of magnitude. */
#ifndef KAD_ENGINE_SAT_EXHAUST_H
#define KAD_ENGINE_SAT_EXHAUST_H

#include "engine/sat/aig.h"

/* About the steps that exhaust_search takes to find nothing; UINT64_MAX if they are too many. */
uint64_t exhaust_steps(const Aig *aig, BitList cone);

/* Whether some assignment makes `root`, which has this cone and is not a constant, true. If so, the
 * inputs' entries in `truth` are set to it. */
bool exhaust_search(Arena *arena, const Aig *aig, BitList cone, Bit root, bool *truth);

#endif
