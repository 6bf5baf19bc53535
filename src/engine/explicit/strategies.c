#include "engine/explicit/methods.h"
#include "engine/strategy.h"

static int promise_search(const Query *query, const Features *features) {
    (void)query;
    return features->state_bits <= 20 ? 60 : features->start_bits <= 20 ? 30 : 5;
}

static Status solve_search(Arena *arena, const Query *query, const Features *features, int jobs,
                           Witness *witness) {
    (void)features, (void)jobs;
    Arena *scratch = arena_child(arena);
    Flow *flow = flow_new(scratch, query);
    flow_find_live(flow);
    *witness = (Witness){0};
    Status status = explicit_search(arena, flow, witness);
    arena_free(scratch);
    return status;
}

const Strategy explicit_strategies[] = {
    {"explicit/search", true, promise_search, solve_search},
    {0},
};
