#include "law/attempt.h"

typedef struct Job {
    Attempt *work;
    Arena *scratch;
    void *data;
} Job;

static void run(void *data) {
    const Job *job = data;
    job->work(job->scratch, job->data);
}

bool law_attempt(Arena *arena, uint64_t steps, Attempt *work, void *data) {
    Budget *budget = arena_budget(arena);
    Job job = {work, arena_child(arena), data};
    Stop stop = budget_try(budget, (Limits){.steps = steps}, run, &job);
    arena_free(job.scratch);
    if (stop != STOP_NONE && stop != STOP_EFFORT)
        budget_stop(budget, stop);
    budget_check(budget);
    return stop == STOP_NONE;
}
