/* Follows one run of a term, step by step. This is the explicit engine's check of every witness,
 * and the source of every trace. */
#ifndef KAD_ENGINE_REPLAY_H
#define KAD_ENGINE_REPLAY_H

#include "engine/query.h"

typedef enum RunOutcome {
    RUN_REJECTED, /* the start is outside p or a cell's range, or a choice does not exist */
    RUN_BLOCKED,  /* a test was false, or a value was outside its cell's range */
    RUN_FAULTS,   /* a check failed */
    RUN_ENDS,
    RUN_DIVERGES, /* it came back to the same place, state and choices */
} RunOutcome;

/* An action, a guard or a choice that has a site. States hold every cell of the table. */
typedef struct RunStep {
    uint64_t number; /* from 0 */
    Site site;
    int64_t taken;        /* a guard's value, or the choice at a sum or star */
    const int64_t *state; /* after the step */
} RunStep;

typedef struct Run {
    RunOutcome outcome;
    Site site; /* where it was blocked or faulted, or the star that it repeats */
    const int64_t *start, *end;
    uint64_t length;      /* in steps; of a run that diverges, the stem and the cycle once */
    uint64_t cycle_start; /* the number of the first step of the cycle */
    VEC(RunStep) steps;   /* the first and the last `keep`, and those around the cycle's start */
} Run;

/* Runs the query's program. Where the witness has no choice left, a star is left, a sum takes its
 * first part that does not begin with a false test, and a cell gets its default. A run that is too
 * long stops the budget. */
Run replay_run(Arena *arena, const Query *query, const Witness *witness, size_t keep);

/* Whether the witness shows that the query fails. Its cost does not depend on cells that the query
 * does not mention. */
bool replay_confirms(Arena *arena, const Query *query, const Witness *witness);

/* Everything that the runs from one state come to, by plain search. For small programs. */
typedef struct Outcomes {
    VEC(const int64_t *) ends; /* distinct */
    bool faults, diverges;
} Outcomes;

Outcomes replay_all(Arena *arena, const Terms *terms, Term program, const int64_t *start);

#endif
