/* The explicit engine's strategies: what each promises, and which method it comes down to. */
#include "base/worker.h"
#include "engine/explicit/kernel.h"
#include "engine/explicit/methods.h"
#include "engine/strategy.h"

#include <math.h>

enum {
    TINY_BITS = 10,        /* so few states that lanes are not worth setting up */
    FEW_STARTS = 8,        /* likewise */
    MANY_STARTS = 1 << 12, /* enough to share out among workers */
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
    return is_wide && features->state_bits > 24 ? 10 : 1;
}

static Status run_linear(Arena *arena, const Flow *flow, double starts, Share share,
                         Witness *witness) {
    const Lanes *lanes = starts > FEW_STARTS ? lanes_for(flow) : NULL;
    return lanes ? explicit_sweep(arena, flow, lanes, share, witness)
                 : explicit_runs(arena, flow, share, witness);
}

typedef struct Job {
    const Flow *flow;
    double starts;
    Share share;
} Job;

static void run_job(void *data, Text *reply) {
    const Job *job = data;
    Witness witness = {0};
    pack_unsigned(reply, run_linear(reply->arena, job->flow, job->starts, job->share, &witness));
    witness_pack(reply, &witness);
}

static Status run_jobs(Arena *arena, const Flow *flow, double starts, size_t jobs,
                       Witness *witness) {
    Budget *budget = arena_budget(arena);
    size_t bytes = budget->byte_limit == SIZE_MAX ? 0 : (budget->byte_limit - budget->bytes) / jobs;
    Worker **workers = NEW_ARRAY(flow->arena, Worker *, jobs);
    for (size_t i = 0; i < jobs; i++)
        workers[i] = worker_start(flow->arena, bytes, run_job, &(Job){flow, starts, {i, jobs}});
    for (size_t left = jobs; left;) {
        int ended = worker_wait(workers, jobs, 1);
        if (ended < 0)
            continue;
        Text reply;
        Stop stop = worker_result(workers[ended], &reply);
        if (stop != STOP_NONE)
            budget_stop(budget, stop);
        Unpacker from = unpacker_of(&reply);
        Status status = (Status)unpack_unsigned(&from);
        if (!witness_unpack(arena, &from, witness))
            budget_stop(budget, STOP_INTERNAL);
        if (status != STATUS_HOLDS)
            return status;
        workers[ended] = NULL;
        left--;
    }
    return STATUS_HOLDS;
}

typedef Status Method(Arena *arena, const Flow *flow, int jobs, Witness *witness);

static Status by_search(Arena *arena, const Flow *flow, int jobs, Witness *witness) {
    (void)jobs;
    return explicit_search(arena, flow, witness);
}

static Status by_reach(Arena *arena, const Flow *flow, int jobs, Witness *witness) {
    (void)jobs;
    const Lanes *lanes = lanes_for(flow);
    return lanes ? explicit_reach(arena, flow, lanes, witness) : STATUS_UNKNOWN;
}

static Status by_sweep(Arena *arena, const Flow *flow, int jobs, Witness *witness) {
    if (!flow_is_linear(flow))
        return STATUS_UNKNOWN;
    double starts = sieve_size(sieve_of_starts(flow->arena, flow, 1));
    if (jobs > 1 && starts >= MANY_STARTS)
        return run_jobs(arena, flow, starts, (size_t)jobs, witness);
    return run_linear(arena, flow, starts, (Share){0, 1}, witness);
}

static Status by_walk(Arena *arena, const Flow *flow, int jobs, Witness *witness) {
    (void)jobs;
    return explicit_walk(arena, flow, witness);
}

static Status solve(Method *method, Arena *arena, const Query *query, int jobs, Witness *witness) {
    Arena *scratch = arena_child(arena);
    Flow *flow = flow_new(scratch, query);
    flow_find_live(flow);
    *witness = (Witness){0};
    Status status = method(arena, flow, jobs, witness);
    arena_free(scratch);
    return status;
}

#define DEFINE_SOLVE(name)                                                                         \
    static Status solve_##name(Arena *arena, const Query *query, const Features *features,         \
                               int jobs, Witness *witness) {                                       \
        (void)features;                                                                            \
        return solve(by_##name, arena, query, jobs, witness);                                      \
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
    {.name = "explicit/sweep", .in_process = true, .promise = promise_sweep, .solve = solve_sweep},
    {.name = "explicit/reach", .in_process = true, .promise = promise_reach, .solve = solve_reach},
    {.name = "explicit/walk", .in_process = true, .promise = promise_walk, .solve = solve_walk},
    {0},
};
