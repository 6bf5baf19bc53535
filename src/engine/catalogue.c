/* The engines that there are. */
#include "engine/engine.h"
#include "engine/strategy.h"

typedef struct Engine {
    const char *name;
    const Strategy *strategies;
} Engine;

static const Engine engines[] = {
    {"explicit", explicit_strategies},
    {"sat", sat_strategies},
    {"bdd", bdd_strategies},
    {"infer", infer_strategies},
};

const Strategy *strategy_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        for (const Strategy *strategy = engines[i].strategies; strategy->name; strategy++)
            if (index-- == 0)
                return strategy;
    return NULL;
}

const char *engine_name(size_t index) {
    if (index < COUNT_OF(engines))
        return engines[index].name;
    const Strategy *strategy = strategy_at(index - COUNT_OF(engines));
    return strategy ? strategy->name : NULL;
}
