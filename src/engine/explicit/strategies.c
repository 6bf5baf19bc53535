/* The explicit engine's strategies: what each promises, and which method it comes down to. */
#include "engine/explicit/kernel.h"
#include "engine/explicit/methods.h"
#include "engine/strategy.h"

#include <math.h>

enum {
    TINY_BITS = 10, /* so few states that lanes are not worth setting up */
    FEW_STARTS = 8, /* likewise */
    LARGEST_SURVEYED_TERM = 1 << 20,
};

/* `most` up to `easy` bits of work, and half as much for each `halving` bits more. */
static int fading(int most, double bits, double easy, double halving) {
    return (int)fmax(1, most * exp2(-fmax(0, bits - easy) / halving));
}

static bool has_loop(const Query *query) {
    return term_node(query->terms, query->program)->has & TERM_HAS_STAR;
}

static bool only_stars_choose(const Terms *terms, Term term) {
    const TermNode *node = term_node(terms, term);
    budget_spend(terms->budget, 1);
    if (!(node->has & TERM_HAS_CHOICE))
        return true;
    if (node->op == TERM_SUM || node->op == TERM_HAVOC || node->size > LARGEST_SURVEYED_TERM)
        return false;
    for (uint32_t i = 0; i < node->count; i++)
        if (!only_stars_choose(terms, node->parts[i]))
            return false;
    return true;
}

/* A guess at flow_is_linear that needs no flow. */
static bool looks_linear(const Query *query, const Features *features) {
    return features->choice_bits <= 1 && only_stars_choose(query->terms, query->program);
}

/* For a search that stores states. How many of them can be reached is the great unknown. */
static int promise_storing(const Query *query, const Features *features) {
    if (!has_loop(query))
        return fading(80, features->start_bits + features->choice_bits, 16, 3);
    int by_width = fading(90, fmax(features->start_bits, features->choice_bits - 4), 22, 3);
    int by_states = fading(90, features->state_bits, 64, 48);
    return by_width < by_states ? by_width : by_states;
}

static bool lanes_look_possible(const Features *features) {
    return !features->has_call && features->widest_cell < 63;
}

static int promise_search(const Query *query, const Features *features) {
    if (features->state_bits <= TINY_BITS)
        return 100;
    bool stands_in = !lanes_look_possible(features) && !looks_linear(query, features);
    return 1 + promise_storing(query, features) / (stands_in ? 2 : 8);
}

static int promise_reach(const Query *query, const Features *features) {
    if (features->has_call)
        return 0;
    if (!has_loop(query) && features->widest_cell == 1) /* at one bit a lane, and nothing stored */
        return fading(80, features->start_bits + features->choice_bits, 24, 3);
    return 1 + promise_storing(query, features) / (looks_linear(query, features) ? 8 : 1);
}

static int promise_sweep(const Query *query, const Features *features) {
    if (!looks_linear(query, features))
        return 0;
    double bits = features->start_bits + (lanes_look_possible(features) ? 0 : 5);
    int most = features->state_bits <= TINY_BITS ? 90 : 100;
    return has_loop(query) ? fading(most, bits, 26, 3) : fading(90, bits, 20, 3);
}

static int promise_walk(const Query *query, const Features *features) {
    bool is_wide = features->start_bits > 24 || !looks_linear(query, features);
    return features->state_bits <= 24 ? 1 : is_wide ? 20 : 5;
}

typedef Status Method(Arena *arena, const Flow *flow, Share share, Witness *witness);

static Status by_search(Arena *arena, const Flow *flow, Share share, Witness *witness) {
    (void)share;
    return explicit_search(arena, flow, witness);
}

static Status by_reach(Arena *arena, const Flow *flow, Share share, Witness *witness) {
    (void)share;
    const Lanes *lanes = lanes_for(flow, 1);
    return lanes ? explicit_reach(arena, flow, lanes, witness) : STATUS_UNKNOWN;
}

static Status by_sweep(Arena *arena, const Flow *flow, Share share, Witness *witness) {
    if (!flow_is_linear(flow))
        return STATUS_UNKNOWN;
    double starts = sieve_size(sieve_of_starts(flow->arena, flow, 1));
    const Lanes *lanes = starts > FEW_STARTS ? lanes_for(flow, 8) : NULL;
    return lanes ? explicit_sweep(arena, flow, lanes, share, witness)
                 : explicit_runs(arena, flow, share, witness);
}

static Status by_walk(Arena *arena, const Flow *flow, Share share, Witness *witness) {
    (void)share;
    return explicit_walk(arena, flow, witness);
}

static Status solve(Method *method, Arena *arena, const Query *query, Share share,
                    Witness *witness) {
    Arena *scratch = arena_child(arena);
    Flow *flow = flow_new(scratch, query);
    flow_find_live(flow);
    *witness = (Witness){0};
    Status status = method(arena, flow, share, witness);
    arena_free(scratch);
    return status;
}

#define DEFINE_SOLVE(name)                                                                         \
    static Status solve_##name(Arena *arena, const Query *query, const Features *features,         \
                               Share share, Witness *witness) {                                    \
        (void)features;                                                                            \
        return solve(by_##name, arena, query, share, witness);                                     \
    }

DEFINE_SOLVE(search)
DEFINE_SOLVE(sweep)
DEFINE_SOLVE(reach)
DEFINE_SOLVE(walk)

const Strategy explicit_strategies[] = {
    {.name = "explicit/search",
     .in_process = true,
     .promise = promise_search,
     .solve = solve_search},
    {.name = "explicit/sweep",
     .in_process = true,
     .promise = promise_sweep,
     .solve = solve_sweep,
     .divisible = true},
    {.name = "explicit/reach", .in_process = true, .promise = promise_reach, .solve = solve_reach},
    {.name = "explicit/walk", .in_process = true, .promise = promise_walk, .solve = solve_walk},
    {0},
};
