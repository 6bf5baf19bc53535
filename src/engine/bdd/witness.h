/* A run that shows the trouble which an image has met: as few rounds of each loop as will do, where
 * that is affordable, then values near zero.
 *
 * It is found from its end. Each step takes the states that can get to it and those from which the
 * rest of the run works, fixes its own choices, and hands back the states from which it all works.
 */
#ifndef KAD_ENGINE_BDD_WITNESS_H
#define KAD_ENGINE_BDD_WITNESS_H

#include "engine/bdd/image.h"
#include "engine/query.h"

/* Some run of `term` from `from` must meet the trouble. The witness lives in `arena`. */
Witness witness_find(Arena *arena, Space *space, Dd from, Term term, Trouble trouble);

#endif
