/* An incremental SAT solver, CaDiCaL, that an arena owns and a budget limits.
 *
 * Its work is counted in steps from its decisions and conflicts, so under a limit on steps it stops
 * at the same place on every run. A solver that the budget has stopped may be asked again. */
#ifndef KAD_ENGINE_SAT_SOLVER_H
#define KAD_ENGINE_SAT_SOLVER_H

#include "base/arena.h"

typedef struct Solver Solver;

/* A variable, from 1, or its negative. */
typedef int Literal;

typedef enum SolverUse {
    SOLVER_FEW_CALLS,  /* hard questions: simplifying the clauses pays */
    SOLVER_MANY_CALLS, /* easy questions under changing assumptions */
} SolverUse;

Solver *solver_new(Arena *arena, SolverUse use);

Literal solver_variable(Solver *solver);

void solver_clause(Solver *solver, const Literal *literals, size_t count);

#define SOLVER_CLAUSE(solver, ...)                                                                 \
    solver_clause(solver, (const Literal[]){__VA_ARGS__},                                          \
                  sizeof((const Literal[]){__VA_ARGS__}) / sizeof(Literal))

/* These two hold for the next solver_satisfiable alone, which takes at most one such clause. */
void solver_assume(Solver *solver, Literal literal);
void solver_assume_clause(Solver *solver, const Literal *literals, size_t count);

/* Whether the clauses and assumptions have a model. A limit stops the budget. */
bool solver_satisfiable(Solver *solver);

typedef enum Finding { FINDING_OPEN, FINDING_NONE, FINDING_MODEL } Finding;

/* As solver_satisfiable, but after about `steps` it leaves the question open. */
Finding solver_try(Solver *solver, uint64_t steps);

/* After a model was found, and before anything is added or assumed: a literal's value in it. */
bool solver_value(Solver *solver, Literal literal);

/* Likewise after none was found: whether the refutation used this assumption. */
bool solver_needed(Solver *solver, Literal assumption);

#endif
