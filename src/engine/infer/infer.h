/* Proves a query with loops as a person would: by an invariant for each loop, and a measure where
 * termination is asked for. They are guessed from sample runs, and only what SAT then proves of the
 * loop-free stretches between them counts. A sample run that fails is a witness.
 *
 * All of it works on a copy of the query, in a table of its own. */
#ifndef KAD_ENGINE_INFER_INFER_H
#define KAD_ENGINE_INFER_INFER_H

#include "engine/query.h"
#include "term/eval.h"

typedef VEC(const int64_t *) StateList;

typedef struct Loop {
    Term term;
    Support written;
    CellList counters;   /* the written cells that are numbers and no elements of arrays */
    CellList earlier;    /* for each counter, a new cell with its value at the start of the round */
    StateList heads;     /* states seen at its head */
    StateList rounds;    /* states seen at the end of a round */
    ExprList invariants; /* guesses that nothing has refuted yet */
    ExprList descents;   /* likewise: tests that a round has lowered some measure */
} Loop;

typedef struct Inference {
    Arena *arena;
    Query query;
    size_t own_cells; /* the query's; the `earlier` cells come after them */
    Evaluator *evaluator;
    VEC(Loop) loops;
    Map loop_of_term;
    ExprList goals;          /* the postcondition and the checks */
    bool beyond_polynomials; /* the query has a power, a factorial or a call */
    bool divides;            /* it has a gcd, or a remainder by a variable */
} Inference;

static inline Loop *infer_loop(const Inference *inference, Term term) {
    return &inference->loops.items[*map_find(&inference->loop_of_term, term)];
}

static inline bool infer_is_counter(const Terms *terms, Cell cell) {
    const CellInfo *info = &terms->cells.items[cell];
    return !info->array && (Wide)info->high - info->low > 1;
}

/* Fills the loops' states from seeded runs. True, with a witness, if one of them fails. */
bool infer_sample(Inference *inference, Witness *witness);

/* Which guesses to make. One that is true but hard to prove can hold up all the others. */
typedef struct Plan {
    unsigned degree; /* the highest of an equation */
    bool bold;       /* also orders between the sides of the goals' comparisons, and decisions */
    bool failed;
} Plan;

/* Guesses anew. Returns how many equations have the plan's very degree. */
size_t infer_guess(Inference *inference, Loop *loop, Plan plan);

/* Keeps the tests that hold in a state. False if that is all of them. */
bool infer_sift(Inference *inference, ExprList *tests, const int64_t *state);

/* Adds to `equations` the polynomial ones over `cells` that hold in all the states, but none that
 * follows from a simpler one. Later cells are expressed by earlier ones. Returns how many have the
 * full degree. */
size_t infer_equations(Arena *arena, Terms *terms, CellList cells, StateList states,
                       unsigned degree, ExprList *equations);

#endif
