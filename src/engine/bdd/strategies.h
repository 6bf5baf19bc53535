/* What the strategies of the BDD engine do, for callers that set the thresholds themselves. */
#ifndef KAD_ENGINE_BDD_STRATEGIES_H
#define KAD_ENGINE_BDD_STRATEGIES_H

#include "engine/bdd/relation.h"
#include "engine/strategy.h"

/* As Strategy.solve. */
Status bdd_decide(Arena *arena, const Query *query, const Features *features, Direction direction,
                  const Thresholds *thresholds, Witness *witness);

#endif
