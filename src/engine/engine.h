/* Decides a query: rewrites it, chooses or races strategies, and replays what they find. */
#ifndef KAD_ENGINE_ENGINE_H
#define KAD_ENGINE_ENGINE_H

#include "engine/query.h"

/* Told of each attempt as it ends, for statistics. */
typedef void AttemptObserver(void *data, const char *strategy, Status status, double seconds);

/* Told which strategies are racing, whenever that changes; "" when the race is over. */
typedef void ProgressObserver(void *data, const char *strategies);

typedef struct EngineOptions {
    const char *engine; /* an engine or one strategy to use alone; NULL to choose */
    int jobs;           /* cores; 0 is 1 */
    bool small_witness; /* spend a little on making the witness short and its values small */
    AttemptObserver *attempted;
    ProgressObserver *progress;
    void *data;
} EngineOptions;

/* Works within `limits` and those of the budget, and never stops the budget: a limit gives
 * STATUS_UNKNOWN. With a limit on steps it starts no worker, so the answer is the same on every
 * run. STATUS_FAILS comes only with a witness, in `arena`, that a replay has confirmed. */
Answer engine_solve(Arena *arena, const Query *query, const EngineOptions *options, Limits limits);

/* The names that EngineOptions.engine accepts, engines first; NULL past the last. */
const char *engine_name(size_t index);

#endif
