#include "engine/sat/solver.h"

#include <ccadical.h>
#include <limits.h>

enum { SATISFIABLE = 10, UNSATISFIABLE = 20 };

/* Estimates, since the library reports neither its time nor its memory. */
enum {
    STEPS_TO_START = 4000,
    STEPS_PER_LITERAL = 8,
    STEPS_PER_POLL = 100,
    STEPS_PER_CONFLICT = 200,
    VARIABLES_PER_STEP = 4, /* propagation takes longer in a larger formula */
    BYTES_PER_VARIABLE = 256,
    BYTES_PER_LITERAL = 32,
};

struct Solver {
    CCaDiCaL *cadical;
    Budget *budget;
    Literal variables;
    Literal highest_used;
    uint64_t give_up_at; /* on the budget's count of steps */
    size_t bytes;        /* charged to the budget */
};

static void release(void *data) {
    Solver *solver = data;
    solver->budget->bytes -= solver->bytes;
    if (solver->cadical)
        ccadical_release(solver->cadical);
}

static void charge(Solver *solver, size_t bytes) {
    if (solver->budget->bytes + bytes > solver->budget->byte_limit)
        budget_stop(solver->budget, STOP_MEMORY);
    solver->budget->bytes += bytes;
    solver->bytes += bytes;
}

static int should_stop(void *data) {
    const Solver *solver = data;
    Budget *budget = solver->budget;
    budget->steps += STEPS_PER_POLL;
    return budget->steps >= solver->give_up_at || budget->steps >= budget->step_limit ||
           budget_expired(budget);
}

static void count_conflict(void *data, int *learned) {
    (void)learned;
    Solver *solver = data;
    solver->budget->steps += STEPS_PER_CONFLICT + solver->variables / VARIABLES_PER_STEP;
}

Solver *solver_new(Arena *arena, SolverUse use) {
    Solver *solver = NEW(arena, Solver);
    solver->budget = arena_budget(arena);
    budget_spend(solver->budget, STEPS_TO_START);
    arena_defer(arena, release, solver);
    solver->cadical = ccadical_init();
    ccadical_set_option(solver->cadical, "quiet", 1);
    ccadical_set_option(solver->cadical, "profile", 0); /* it reads the clock by system calls */
    ccadical_set_option(solver->cadical, "phase", 0);   /* models with small values */
    if (use == SOLVER_MANY_CALLS) {
        static const char *const off[] = {"inprocessing", "lucky", "walk", "stabilize", "compact"};
        for (size_t i = 0; i < COUNT_OF(off); i++)
            ccadical_set_option(solver->cadical, off[i], 0);
    }
    ccadical_set_terminate(solver->cadical, solver, should_stop);
    ccadical_set_learn(solver->cadical, solver, INT_MAX, count_conflict);
    return solver;
}

Literal solver_variable(Solver *solver) {
    if (solver->variables == INT_MAX - 1)
        budget_stop(solver->budget, STOP_MEMORY);
    charge(solver, BYTES_PER_VARIABLE);
    return ++solver->variables;
}

static Literal used(Solver *solver, Literal literal) {
    Literal variable = literal < 0 ? -literal : literal;
    if (variable > solver->highest_used)
        solver->highest_used = variable;
    return literal;
}

void solver_clause(Solver *solver, const Literal *literals, size_t count) {
    budget_spend(solver->budget, STEPS_PER_LITERAL * count);
    charge(solver, BYTES_PER_LITERAL * count);
    for (size_t i = 0; i < count; i++)
        ccadical_add(solver->cadical, used(solver, literals[i]));
    ccadical_add(solver->cadical, 0);
}

void solver_assume(Solver *solver, Literal literal) {
    solver->budget->steps += STEPS_PER_LITERAL;
    ccadical_assume(solver->cadical, used(solver, literal));
}

void solver_assume_clause(Solver *solver, const Literal *literals, size_t count) {
    for (size_t i = 0; i < count; i++)
        ccadical_constrain(solver->cadical, used(solver, literals[i]));
    ccadical_constrain(solver->cadical, 0);
}

Finding solver_try(Solver *solver, uint64_t steps) {
    Budget *budget = solver->budget;
    solver->give_up_at = steps > UINT64_MAX - budget->steps ? UINT64_MAX : budget->steps + steps;
    int result = ccadical_solve(solver->cadical);
    budget_spend(budget, STEPS_PER_POLL + solver->variables / VARIABLES_PER_STEP);
    if (result == SATISFIABLE || result == UNSATISFIABLE)
        return result == SATISFIABLE ? FINDING_MODEL : FINDING_NONE;
    budget_check(budget);
    if (budget->steps < solver->give_up_at)
        budget_stop(budget, STOP_INTERNAL);
    return FINDING_OPEN;
}

bool solver_satisfiable(Solver *solver) {
    return solver_try(solver, UINT64_MAX) == FINDING_MODEL;
}

bool solver_value(Solver *solver, Literal literal) {
    /* Versions of the library differ in what they answer for a negative literal. */
    Literal variable = literal < 0 ? -literal : literal;
    bool value = variable <= solver->highest_used && ccadical_val(solver->cadical, variable) > 0;
    return value == (literal > 0);
}

bool solver_needed(Solver *solver, Literal assumption) {
    return ccadical_failed(solver->cadical, assumption);
}
