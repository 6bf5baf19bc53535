#include "grade/script.h"

#include "base/worker.h"
#include "report/diagnostics.h"

#include <string.h>

/* A worker stops itself at its limits. This is for one that cannot, such as one that waits on a
 * pipe. */
static const double GRACE_SECONDS = 1, WATCH_SECONDS = 0.1;

typedef struct Job {
    Context context;
    const Batch *batch;
    size_t index;
    Arena *arena; /* of the worker, in the parent */
    double deadline;

    /* In the worker. */
    Text errors;
    Interner dropped;
    bool unreadable;
} Job;

static void load(void *data) {
    Job *job = data;
    Diagnostics diagnostics = {.arena = job->context.arena};
    const Source *source = job->batch->read(job->batch->data, job->index, &diagnostics);
    for (size_t i = 0; i < diagnostics.all.count; i++)
        report_diagnostic(&job->errors, &diagnostics.all.items[i], false);
    job->unreadable = !source;
    job->context.module =
        script_parse(job->context.arena, source, job->batch->sheet->exercises.count, &job->errors,
                     &job->dropped);
}

static Mark mark_one(const Job *job, Arena *arena, const Exercise *exercise) {
    const char *name = exercise->triple->name;
    Context context = job->context;
    context.arena = arena;
    if (!context.module)
        return (Mark){OUTCOME_ERROR, 0, "The submission could not be read.\n"};
    Mark mark = mark_exercise(&context, job->batch->sheet, exercise, job->batch->detail);
    if (mark.outcome == OUTCOME_MISSING && interner_find(&job->dropped, name, strlen(name)) >= 0)
        return (Mark){OUTCOME_ERROR, 0, "This triple has an error.\n"};
    return mark;
}

static void mark_script(void *data, Text *reply) {
    Job *job = data;
    Arena *arena = job->context.arena = job->errors.arena = reply->arena;
    Stop stop = budget_try(arena_budget(arena), context_limits(&job->context), load, job);
    if (stop != STOP_NONE)
        text_printf(&job->errors, "The submission could not be read: %s.\n", stop_reason(stop));
    pack_unsigned(reply, job->unreadable);
    pack_string(reply, text_string(&job->errors));
    const Sheet *sheet = job->batch->sheet;
    for (size_t i = 0; i < sheet->exercises.count; i++) {
        Arena *scratch = arena_child(arena);
        Mark mark = mark_one(job, scratch, &sheet->exercises.items[i]);
        pack_unsigned(reply, mark.outcome);
        pack_signed(reply, mark.score);
        pack_string(reply, mark.feedback);
        arena_free(scratch);
    }
}

static void collect(Arena *arena, const Job *job, const Worker *worker) {
    Script *script = &job->batch->scripts[job->index];
    size_t count = job->batch->sheet->exercises.count;
    Text reply;
    Stop stop = worker_result(worker, &reply);
    script->marks = NEW_ARRAY(arena, Mark, count);
    if (stop != STOP_NONE) {
        script->errors = arena_printf(arena, "The submission could not be marked: %s.\n",
                                      stop_reason(stop == STOP_INTERRUPT ? STOP_TIME : stop));
        for (size_t i = 0; i < count; i++)
            script->marks[i] = (Mark){OUTCOME_UNDECIDED, 0, ""};
        return;
    }
    Unpacker from = unpacker_of(&reply);
    script->unreadable = unpack_unsigned(&from);
    script->errors = unpack_string(arena, &from);
    for (Mark *mark = script->marks; mark < script->marks + count; mark++) {
        mark->outcome = (Outcome)unpack_unsigned(&from);
        mark->score = unpack_signed(&from);
        mark->feedback = unpack_string(arena, &from);
    }
}

static Worker *start(const Context *context, const Batch *batch, size_t index, Job *job) {
    double seconds =
        (context->options->timeout + GRACE_SECONDS) * (double)(batch->sheet->exercises.count + 1);
    *job = (Job){*context, batch, index, arena_child(context->arena),
                 .deadline = budget_now() + seconds};
    job->context.module = NULL;
    job->context.store = NULL;
    int share = (int)((size_t)context->engine.jobs / batch->count);
    job->context.engine = (EngineOptions){.engine = context->engine.engine,
                                          .jobs = share ? share : 1,
                                          .small_witness = batch->detail == DETAIL_FULL};
    return worker_start(job->arena, 2 * context_limits(context).bytes, mark_script, job);
}

void batch_mark(const Context *context, const Batch *batch) {
    size_t seats = context->engine.jobs > 1 ? (size_t)context->engine.jobs : 1;
    Job *jobs = NEW_ARRAY(context->arena, Job, seats);
    Worker **workers = NEW_ARRAY(context->arena, Worker *, seats);
    for (size_t started = 0, finished = 0; finished < batch->count;) {
        for (size_t i = 0; i < seats; i++) {
            if (!workers[i] && started < batch->count)
                workers[i] = start(context, batch, started++, &jobs[i]);
            else if (workers[i] && budget_now() > jobs[i].deadline)
                worker_kill(workers[i]);
        }
        int ended = worker_wait(workers, seats, WATCH_SECONDS);
        if (ended < 0)
            continue;
        collect(context->arena, &jobs[ended], workers[ended]);
        arena_free(jobs[ended].arena);
        workers[ended] = NULL;
        finished++;
    }
}
