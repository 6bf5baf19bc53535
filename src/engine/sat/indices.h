/* Decides a query without stars for each value of its small scalars in turn. Those are mostly the
 * indices of arrays: with them known, quantifiers and sums over the elements fall apart. */
#ifndef KAD_ENGINE_SAT_INDICES_H
#define KAD_ENGINE_SAT_INDICES_H

#include "engine/strategy.h"

/* Whether the cells include an array and a small scalar. */
bool indices_may_help(const Terms *terms, CellList cells);

/* As loop_free_solve, for a share of the cases. It adds expressions to the query's table. */
Status indices_solve(Arena *arena, const Query *query, Share share, Witness *witness);

#endif
