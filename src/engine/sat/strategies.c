/* The strategies of the SAT engine, and where each is worth its time. */
#include "engine/sat/indices.h"
#include "engine/sat/loop_free.h"
#include "engine/sat/pdr.h"
#include "engine/sat/unroll.h"
#include "engine/strategy.h"

/* Up to so many unknown bits, simulation is done before the word level has started. */
enum { FEW_BITS = 16, NARROW_CELL = 2 };

static bool has_star(const Query *query) {
    return term_node(query->terms, query->program)->has & TERM_HAS_STAR;
}

static int loop_free_promise(const Query *query, const Features *features) {
    return has_star(query) ? 0 : features->has_call ? 40 : 100;
}

static Status solve_loop_free(Arena *arena, const Query *query, const Features *features,
                              Share share, Witness *witness) {
    (void)share;
    bool small = features->widest_cell <= NARROW_CELL ||
                 features->start_bits + features->choice_bits <= FEW_BITS;
    return loop_free_solve(arena, query,
                           small && !features->has_call ? LOOP_FREE_BITS : LOOP_FREE_BOTH, witness);
}

static int indices_promise(const Query *query, const Features *features) {
    if (has_star(query) || !indices_may_help(query->terms, features->support.cells))
        return 0;
    return features->start_bits > 2 * FEW_BITS ? 30 : 1;
}

static Status solve_by_indices(Arena *arena, const Query *query, const Features *features,
                               Share share, Witness *witness) {
    (void)features;
    return indices_solve(arena, query, share, witness);
}

typedef Status MachineSolver(Arena *arena, const Machine *machine, Trace *trace);

static Status solve_as_machine(Arena *arena, const Query *query, MachineSolver *solver,
                               Witness *witness) {
    Arena *scratch = arena_child(arena);
    const Machine *machine = sat_machine_new(scratch, query, false);
    Trace trace = {0};
    Status status = solver(scratch, machine, &trace);
    if (status == STATUS_FAILS)
        *witness = machine_witness(arena, machine, &trace);
    arena_free(scratch);
    return status;
}

static int unroll_promise(const Query *query, const Features *features) {
    if (!has_star(query) || features->has_call)
        return 0;
    /* Where each round chooses the whole state anew, one round is all there is to ask about. */
    return features->choice_bits > features->state_bits ? 100 : 20;
}

static Status solve_by_unrolling(Arena *arena, const Query *query, const Features *features,
                                 Share share, Witness *witness) {
    (void)features;
    (void)share;
    return solve_as_machine(
        arena, query, query->kind == QUERY_IMAGE ? unroll_safety : unroll_termination, witness);
}

static int pdr_promise(const Query *query, const Features *features) {
    return !has_star(query) || features->has_call || query->kind != QUERY_IMAGE ? 0 : 30;
}

static Status solve_by_pdr(Arena *arena, const Query *query, const Features *features, Share share,
                           Witness *witness) {
    (void)features;
    (void)share;
    return query->kind == QUERY_IMAGE ? solve_as_machine(arena, query, pdr_safety, witness)
                                      : STATUS_UNKNOWN;
}

const Strategy sat_strategies[] = {
    {"sat/loop-free", loop_free_promise, solve_loop_free, .in_process = true},
    {"sat/indices", indices_promise, solve_by_indices, .in_process = true, .divisible = true},
    {"sat/unroll", unroll_promise, solve_by_unrolling, .in_process = true},
    {"sat/pdr", pdr_promise, solve_by_pdr, .in_process = true},
    {0},
};
