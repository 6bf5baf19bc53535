#include "hoare/verify.h"

#include "hoare/diagnose.h"
#include "hoare/discharge.h"
#include "hoare/explain.h"
#include "hoare/repair/repair.h"
#include "hoare/unbounded.h"
#include "hoare/warnings.h"

#include <math.h>

/* Each addition to a verdict gets a second, this share of the time limit, or as long as the verdict
 * took, whichever is most. */
static const double ADDITION_SHARE = 1.0 / 60;

typedef void Addition(Solver *solver, ItemResult *result);

typedef struct Verification {
    const Context *context;
    Solver solver;
    ItemResult *result;
    Refutation refutation;
    bool listed; /* every obligation is in the result */
    Addition *addition;
} Verification;

static Stop attempt(Verification *job, Limits limits, Work *work) {
    return budget_try(arena_budget(job->context->arena), limits, work, job);
}

static void decide_law(void *data) {
    Verification *job = data;
    job->result->law = law_decide(job->context, job->result->item);
}

static void find_bare_loops(const Context *context, ItemResult *result) {
    const Lowering *lowering = result->triple->lowering;
    Map seen = {0};
    for (size_t i = 0; i < lowering->loops.count; i++) {
        const Stmt *loop = lowering->loops.items[i].stmt;
        if (loop->invariants.count || map_find(&seen, (uintptr_t)loop))
            continue;
        map_put(context->arena, &seen, (uintptr_t)loop, 0);
        vec_push(context->arena, &result->bare_loops, loop);
    }
}

static void decide_triple(void *data) {
    Verification *job = data;
    const Context *context = job->context;
    ItemResult *result = job->result;
    result->triple = triple_new(context, result->item);
    if (!result->triple)
        return;
    if (context->options->require_invariants)
        find_bare_loops(context, result);
    Obligations obligations = obligations_of(context->arena, result->triple);
    result->results = NEW_ARRAY(context->arena, ObligationResult, obligations.all.count);
    result->obligations = obligations;
    job->listed = true;
    discharge(&job->solver, result, &job->refutation);
}

static void explain_failures(void *data) {
    Verification *job = data;
    Arena *arena = job->context->arena;
    ItemResult *result = job->result;
    Notation notation = context_notation(job->context);
    if (job->refutation.found) {
        Run run = replay_run(arena, &job->refutation.query, &job->refutation.witness, STEPS_KEPT);
        result->counterexample = explain_run(arena, notation, result->triple, run, true);
    }
    for (size_t i = 0; i < result->obligations.all.count; i++) {
        const Obligation *obligation = &result->obligations.all.items[i];
        ObligationResult *outcome = &result->results[i];
        if (outcome->answer.status != STATUS_FAILS)
            continue;
        bool refutes = job->refutation.found &&
                       job->refutation.query.program == obligation->query.program &&
                       job->refutation.query.post == obligation->query.post &&
                       job->refutation.query.kind == obligation->query.kind &&
                       obligation_starts_run(obligation);
        outcome->failure = refutes ? result->counterexample
                                   : explain_obligation(arena, notation, result->triple, obligation,
                                                        &outcome->answer.witness);
        if (obligation_starts_run(obligation))
            outcome->reachable = REACH_YES;
    }
}

static const char *open_reason(const ItemResult *result, Stop stop) {
    if (result->reason)
        return result->reason;
    for (size_t i = 0; i < result->obligations.all.count && stop == STOP_NONE; i++)
        if (result->results[i].answer.status == STATUS_UNKNOWN)
            stop = result->results[i].answer.stop;
    return stop_reason(stop == STOP_NONE ? STOP_TIME : stop);
}

/* `proved` needs every obligation to be listed and to hold; nothing else leads there. */
static KadVerdict verdict_of(const Verification *job) {
    const ItemResult *result = job->result;
    if (job->refutation.found)
        return result->counterexample ? KAD_VERDICT_REFUTED : KAD_VERDICT_UNKNOWN;
    if (count_obligations(result, STATUS_FAILS) || result->bare_loops.count)
        return KAD_VERDICT_UNPROVED;
    if (!job->listed || count_obligations(result, STATUS_UNKNOWN))
        return KAD_VERDICT_UNKNOWN;
    return result->triple->layout->has_int ? KAD_VERDICT_BOUNDED : KAD_VERDICT_PROVED;
}

static void add(void *data) {
    Verification *job = data;
    job->addition(&job->solver, job->result);
}

static void add_details(Verification *job, double verdict_seconds) {
    static Addition *const additions[] = {diagnose,     repair_proof,     warn_undefined,
                                          warn_vacuous, warn_unreachable, warn_range,
                                          count_window};
    Limits limits = context_limits(job->context);
    limits.seconds =
        fmin(limits.seconds, fmax(fmax(LEISURE, ADDITION_SHARE * limits.seconds), verdict_seconds));
    for (size_t i = 0; i < COUNT_OF(additions); i++) {
        job->addition = additions[i];
        attempt(job, limits, add);
    }
}

static void decide_unbounded(void *data) {
    Verification *job = data;
    unbounded_discharge(job->context, job->result->triple, job->result, &job->refutation);
    job->listed = true;
}

/* A `bounded` result gives way to one over all integers, if that is definite. */
static void leave_window(const Context *context, ItemResult *result) {
    ItemResult wide = {.item = result->item, .triple = result->triple, .truth = result->truth};
    Verification job = {context, .result = &wide};
    attempt(&job, context_limits(context), decide_unbounded);
    bool explained = attempt(&job, context_limits(context), explain_failures) == STOP_NONE;
    wide.verdict = verdict_of(&job);
    result->cached = false;
    if (wide.verdict == KAD_VERDICT_BOUNDED) {
        wide.verdict = KAD_VERDICT_PROVED;
        wide.method = context->options->smt;
    } else if (wide.verdict == KAD_VERDICT_UNKNOWN || !explained) {
        result->reason = unbounded_may_help(result->triple)
                             ? "the solver gave neither a proof nor a run that can be replayed"
                         : result->item->kind == ITEM_TOTAL
                             ? "a proof needs an `invariant` and a `decreases` for each loop"
                             : "a proof needs an `invariant` for each loop";
        return;
    }
    wide.truth = job.refutation.found ? STATUS_FAILS : wide.truth;
    *result = wide;
}

static void verify_triple(Verification *job, Detail detail) {
    ItemResult *result = job->result;
    double began = budget_now();
    Stop stop = attempt(job, context_limits(job->context), decide_triple);
    if (job->refutation.found || count_obligations(result, STATUS_FAILS)) {
        Stop explaining = attempt(job, context_limits(job->context), explain_failures);
        stop = explaining == STOP_NONE ? stop : explaining;
    }
    result->verdict = verdict_of(job);
    result->cached = job->context->store && job->listed && !job->solver.solved;
    bool open = result->verdict == KAD_VERDICT_UNKNOWN ||
                (result->verdict == KAD_VERDICT_UNPROVED && result->truth == STATUS_UNKNOWN);
    result->reason = open ? open_reason(result, stop) : NULL;
    if (detail == DETAIL_FULL && job->listed && stop == STOP_NONE)
        add_details(job, open ? 0 : budget_now() - began);
    if (result->verdict == KAD_VERDICT_BOUNDED && job->context->options->smt)
        leave_window(job->context, result);
}

const ItemResult *verify_item(const Context *context, const Item *item, Detail detail) {
    ItemResult *result = NEW(context->arena, ItemResult);
    result->item = item;
    Verification job = {context, {context, item->name_span, false}, .result = result};
    size_t errors = context->diagnostics->errors;
    if (item->kind == ITEM_LAW) {
        Stop stop = attempt(&job, context_limits(context), decide_law);
        result->verdict = result->law.verdict;
        result->cached = result->law.cached;
        result->reason = stop == STOP_NONE ? result->law.reason : stop_reason(stop);
    } else {
        verify_triple(&job, detail);
    }
    result->refused = context->diagnostics->errors > errors;
    return result;
}
