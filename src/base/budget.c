#include "base/budget.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

enum {
    STEPS_BETWEEN_CHECKS = 1 << 14,
    LARGEST_STACK = 1 << 30, /* address space only: pages are touched as they are needed */
    SMALLEST_STACK = 1 << 22,
    STACK_MARGIN_SHARE = 8, /* the part of the stack that is left to libraries */
};

Budget budget_unlimited(void) {
    return (Budget){.step_limit = UINT64_MAX, .deadline = INFINITY, .byte_limit = SIZE_MAX};
}

double budget_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void schedule_check(Budget *budget) {
    uint64_t next = budget->steps + STEPS_BETWEEN_CHECKS;
    budget->next_check = next < budget->step_limit ? next : budget->step_limit;
}

static void tighten(Budget *budget, Limits limits) {
    if (limits.seconds > 0)
        budget->deadline = fmin(budget->deadline, budget_now() + limits.seconds);
    if (limits.bytes && budget->bytes < budget->byte_limit &&
        limits.bytes < budget->byte_limit - budget->bytes)
        budget->byte_limit = budget->bytes + limits.bytes;
    if (limits.steps && budget->steps < budget->step_limit &&
        limits.steps < budget->step_limit - budget->steps)
        budget->step_limit = budget->steps + limits.steps;
    if (budget->next_check > budget->step_limit)
        budget->next_check = budget->step_limit;
}

Stop budget_try(Budget *budget, Limits limits, Work *work, void *data) {
    const Budget outer = *budget;
    jmp_buf escape;
    tighten(budget, limits);
    budget->escape = &escape;
    if (setjmp(escape) == 0) {
        work(data);
        budget->stop = STOP_NONE;
    }
    budget->escape = outer.escape;
    budget->deadline = outer.deadline;
    budget->byte_limit = outer.byte_limit;
    budget->step_limit = outer.step_limit;
    if (budget->stop != STOP_NONE)
        budget->next_check = 0;
    return budget->stop;
}

typedef struct DeepCall {
    Budget *budget;
    Limits limits;
    Work *work;
    void *data;
    size_t stack_size;
    Stop stop;
} DeepCall;

static void *run_deep(void *data) {
    DeepCall *call = data;
    uintptr_t outer_floor = call->budget->stack_floor;
    size_t usable = call->stack_size - call->stack_size / STACK_MARGIN_SHARE;
    call->budget->stack_floor = (uintptr_t)__builtin_frame_address(0) - usable;
    call->stop = budget_try(call->budget, call->limits, call->work, call->data);
    call->budget->stack_floor = outer_floor;
    return NULL;
}

/* Under a cap on address space the stack leaves most of it to the heap. */
static size_t wanted_stack_size(void) {
    size_t size = LARGEST_STACK;
    const int caps[] = {RLIMIT_AS, RLIMIT_DATA};
    for (size_t i = 0; i < sizeof caps / sizeof *caps; i++) {
        struct rlimit cap;
        while (getrlimit(caps[i], &cap) == 0 && size > SMALLEST_STACK && size > cap.rlim_cur / 4)
            size /= 2;
    }
    return size;
}

Stop budget_try_deep(Budget *budget, Limits limits, Work *work, void *data) {
    DeepCall call = {budget, limits, work, data, wanted_stack_size(), STOP_MEMORY};
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return STOP_MEMORY;
    for (; call.stack_size >= SMALLEST_STACK; call.stack_size /= 2) {
        pthread_t thread;
        if (pthread_attr_setstacksize(&attributes, call.stack_size) == 0 &&
            pthread_create(&thread, &attributes, run_deep, &call) == 0) {
            pthread_join(thread, NULL);
            break;
        }
    }
    pthread_attr_destroy(&attributes);
    return call.stop;
}

void budget_stop(Budget *budget, Stop stop) {
    if (!budget->escape)
        abort(); /* a caller's mistake: work outside budget_try */
    budget->stop = stop;
    longjmp(*budget->escape, 1);
}

static bool interrupted(const Budget *budget) {
    return budget->interrupt && *budget->interrupt;
}

bool budget_expired(const Budget *budget) {
    if (budget->pulse)
        budget->pulse(budget->pulse_data);
    return interrupted(budget) || budget_now() >= budget->deadline;
}

void budget_check(Budget *budget) {
    if (budget_expired(budget))
        budget_stop(budget, interrupted(budget) ? STOP_INTERRUPT : STOP_TIME);
    if (budget->steps >= budget->step_limit)
        budget_stop(budget, STOP_EFFORT);
    schedule_check(budget);
}

const char *stop_reason(Stop stop) {
    static const char *const reasons[] = {
        [STOP_NONE] = "nothing went wrong",
        [STOP_TIME] = "the time limit was reached",
        [STOP_MEMORY] = "the memory limit was reached",
        [STOP_DEPTH] = "the memory limit of the stack was reached",
        [STOP_INTEGER] = "a value passed the limit of 65,536 bits",
        [STOP_UNFOLDING] = "unfolding passed the limit of 10 million nodes",
        [STOP_EFFORT] = "none of the methods tried could decide it",
        [STOP_INTERRUPT] = "the run was interrupted",
        [STOP_INTERNAL] = "an engine failed, which is a defect in kad",
    };
    return reasons[stop];
}
