/* The strategies of the SAT engine, and where each is worth its time. */
#include "engine/sat/loop_free.h"
#include "engine/strategy.h"

/* Up to so many unknown bits, simulation is done before the word level has started. */
enum { FEW_BITS = 16, NARROW_CELL = 2 };

static bool has_star(const Query *query) {
    return term_node(query->terms, query->program)->has & TERM_HAS_STAR;
}

static int loop_free_promise(const Query *query, const Features *features) {
    return has_star(query) ? 0 : features->has_call ? 5 : 100;
}

static Status solve_loop_free(Arena *arena, const Query *query, const Features *features, int jobs,
                              Witness *witness) {
    (void)jobs;
    bool small = features->widest_cell <= NARROW_CELL ||
                 features->start_bits + features->choice_bits <= FEW_BITS;
    return loop_free_solve(arena, query,
                           small && !features->has_call ? LOOP_FREE_BITS : LOOP_FREE_BOTH, witness);
}

const Strategy sat_strategies[] = {
    {"sat/loop-free", true, loop_free_promise, solve_loop_free},
    {0},
};
