/* Makes a witness easier to read: values near zero, and few choices. */
#ifndef KAD_ENGINE_SHRINK_H
#define KAD_ENGINE_SHRINK_H

#include "engine/query.h"

/* Changes a confirmed witness in place, by steps that each replay. It is a witness of the query
 * whenever the budget stops. */
void witness_shrink(Arena *arena, const Query *query, Witness *witness);

/* How far the start value that is furthest from its cell's default lies from it. */
uint64_t witness_magnitude(const Terms *terms, const Witness *witness);

#endif
