#include "formula/transformer/task.h"

#include "base/worker.h"
#include "formula/simplify.h"
#include "formula/substitute.h"
#include "formula/text.h"

typedef struct Comparing {
    const Context *context;
    const PredicateQuestion *question;
    const Ast *proposed;
    Task task;
    const Ast *calculated;
    Comparison result;
} Comparing;

static void compare_sets(void *data, Text *reply) {
    const Comparing *job = data;
    Arena *arena = reply->arena;
    Semantics semantics = semantics_open(&job->task, arena, job->proposed);
    Space *space = semantics.space;
    Extent exact = semantics_answer(&semantics, job->calculated);
    Extent proposed = semantics_assertion(&semantics, job->proposed);
    bool forward = job->question->transformer == TRANSFORMER_SP;
    Set extra = set_and(space, proposed.inside, exact.outside);
    Set missing = set_and(space, proposed.outside, exact.inside);
    Set wrong = forward ? missing : extra, loose = forward ? extra : missing;
    Fitness fitness = wrong != SET_EMPTY   ? FITNESS_WRONG
                      : loose != SET_EMPTY ? FITNESS_LOOSE
                                           : FITNESS_EXACT;
    Set open = semantics_open_states(&semantics, exact);
    if (fitness != FITNESS_EXACT)
        open = fitness == FITNESS_LOOSE ? set_and(space, open, proposed.inside) : SET_EMPTY;
    pack_unsigned(reply, fitness);
    pack_unsigned(reply, open != SET_EMPTY);
    if (fitness == FITNESS_EXACT)
        return;
    int64_t *state = terms_default_state(arena, semantics.lowering->terms);
    set_smallest(space, fitness == FITNESS_WRONG ? wrong : loose, state);
    formula_pack_state(reply, job->task.layout, state);
    if (job->question->at && !forward && semantics.lowering->old_cells.count)
        formula_pack_state(reply, job->task.layout,
                           lower_old_state(arena, semantics.lowering, state));
}

static bool is_plainly_exact(const Comparing *job) {
    Arena *arena = job->context->arena;
    const Ast *proposed =
        job->question->at ? job->proposed : formula_without_old(arena, job->proposed);
    return job->calculated && formula_entails(arena, proposed, job->calculated) &&
           formula_entails(arena, job->calculated, proposed);
}

static void compare(void *data) {
    Comparing *job = data;
    Arena *arena = job->context->arena;
    Comparison *result = &job->result;
    job->task = task_new(job->context, job->question, job->proposed);
    result->layout = job->task.layout;
    if (!result->layout)
        return;
    job->calculated = task_calculate(&job->task, false).formula;
    if (is_plainly_exact(job)) {
        result->fitness = FITNESS_EXACT;
        return;
    }
    result->bounded = result->layout->has_int;
    job->calculated = result->bounded ? job->calculated : NULL;
    Text reply = {.arena = arena};
    result->stop = worker_call(arena, (Limits){0}, compare_sets, job, &reply);
    if (result->stop != STOP_NONE)
        return;
    Unpacker from = unpacker_of(&reply);
    Fitness fitness = unpack_unsigned(&from);
    result->partly_undecided = unpack_unsigned(&from);
    if (fitness != FITNESS_EXACT)
        result->state = formula_unpack_state(arena, &from, result->layout);
    if (from.left)
        result->old = formula_unpack_state(arena, &from, result->layout);
    result->fitness = fitness;
}

Comparison predicate_compare(const Context *context, const PredicateQuestion *question,
                             const Ast *proposed) {

    Comparing job = {context, question,
                     .proposed = proposed ? proposed : formula_truth(context->arena, true)};
    Stop stop = budget_try(arena_budget(context->arena), context_limits(context), compare, &job);
    if (stop != STOP_NONE)
        job.result.stop = stop;
    return job.result;
}
