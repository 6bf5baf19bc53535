/* Limits on time, memory, effort and stack depth, and the one way in which work is cut short.
 *
 * Work runs inside budget_try. When a limit is reached, budget_stop jumps back to the innermost
 * budget_try, so the code in between checks for no such error. Two rules make that safe: arenas
 * own everything (see arena_defer for foreign resources), and a structure that outlives the
 * attempt is changed only after the allocations for the change have succeeded. */
#ifndef KAD_BASE_BUDGET_H
#define KAD_BASE_BUDGET_H

#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum Stop {
    STOP_NONE,
    STOP_TIME,
    STOP_MEMORY,
    STOP_DEPTH,     /* the C stack is nearly full */
    STOP_INTEGER,   /* a value has more than INT_MAX_BITS bits */
    STOP_UNFOLDING, /* an item unfolds to too many nodes */
    STOP_EFFORT,    /* the allowed steps are used up, or a method does not apply */
    STOP_INTERRUPT,
    STOP_INTERNAL, /* a library failed, a worker died, or a self-check did not pass */
} Stop;

/* What an attempt may use, within what the enclosing attempt has left. Zero adds no limit. */
typedef struct Limits {
    double seconds;
    size_t bytes;
    uint64_t steps; /* counted by budget_spend, so the same on every run */
} Limits;

typedef struct Budget {
    uint64_t steps;      /* spent so far */
    uint64_t next_check; /* the count of steps at which the limits are next looked at */
    uint64_t step_limit;
    double deadline; /* on the clock of budget_now */
    size_t bytes;    /* held by arenas */
    size_t byte_limit;
    uintptr_t stack_floor; /* the lowest address that a frame may have; 0 if not known */
    const volatile sig_atomic_t *interrupt;
    void (*pulse)(void *data); /* if set, called whenever the clock is looked at; never jumps */
    void *pulse_data;
    bool (*may_allocate)(void *data); /* if set, false makes an allocation fail */
    void *may_allocate_data;
    bool starved; /* the system refused memory; every later allocation fails too */
    jmp_buf *escape;
    Stop stop;
} Budget;

/* What the time for work that may be left undone is multiplied by: sanitizers slow all of it. */
#ifdef KAD_SANITIZED
#define LEISURE 10.0
#else
#define LEISURE 1.0
#endif

typedef void Work(void *data);

/* A budget without limits. */
Budget budget_unlimited(void);

/* Runs `work` and returns why it was cut short, or STOP_NONE. Attempts nest. An attempt also
 * catches the limits of those around it; the next budget_check then stops the outer one. */
Stop budget_try(Budget *budget, Limits limits, Work *work, void *data);

/* As budget_try, on a stack that is deep enough for every input within the documented limits. */
Stop budget_try_deep(Budget *budget, Limits limits, Work *work, void *data);

_Noreturn void budget_stop(Budget *budget, Stop stop);

/* Stops if the time or the steps are used up, or the user has interrupted. */
void budget_check(Budget *budget);

/* Counts work, a step being some 10 ns, and guards the stack. Every recursive function and every
 * loop that the input can make long calls it. */
static inline void budget_spend(Budget *budget, uint64_t steps) {
    if ((uintptr_t)__builtin_frame_address(0) < budget->stack_floor)
        budget_stop(budget, STOP_DEPTH);
    budget->steps += steps;
    if (budget->steps >= budget->next_check)
        budget_check(budget);
}

/* Whether time is up or the user has interrupted: for callbacks that may not jump. */
bool budget_expired(const Budget *budget);

/* Monotonic seconds. */
double budget_now(void);

/* The cause as a clause for users, such as "the time limit was reached". */
const char *stop_reason(Stop stop);

#endif
