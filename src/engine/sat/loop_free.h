/* Decides queries without stars: by arithmetic on words where it can, and else bit by bit.
 *
 * It starts no worker and counts its steps, so it does the same on every run. A limit stops the
 * budget, and so does, with STOP_EFFORT, a recursive call or a value too wide for a circuit. */
#ifndef KAD_ENGINE_SAT_LOOP_FREE_H
#define KAD_ENGINE_SAT_LOOP_FREE_H

#include "engine/query.h"

typedef enum LoopFreeMethod {
    LOOP_FREE_BITS,  /* for few or narrow cells */
    LOOP_FREE_WORDS, /* it can only prove, and may answer STATUS_UNKNOWN */
    LOOP_FREE_BOTH,
} LoopFreeMethod;

/* The witness lives in `arena`, and has not been replayed. */
Status loop_free_solve(Arena *arena, const Query *query, LoopFreeMethod method, Witness *witness);

#endif
