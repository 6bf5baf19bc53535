#include "hoare/solver.h"

#include <math.h>

static const double SHORTEST_SHARE = 1e-6; /* no time at all would read as no limit */

bool solver_recall(const Solver *solver, Arena *scratch, Question *question, Answer *answer) {
    const Context *context = solver->context;
    if (!context->store)
        return false;
    question->key = key_of_query(scratch, &question->query);
    Answer stored;
    if (!store_recall_answer(context->store, context->arena, &question->query, &question->key,
                             &stored))
        return false;
    question->stored = stored.status;
    if (!context->options->recheck)
        *answer = stored;
    return !context->options->recheck;
}

Answer solver_solve(Solver *solver, const Query *query, Limits limits) {
    solver->solved = true;
    return engine_solve(solver->context->arena, query, &solver->context->engine, limits);
}

void solver_keep(const Solver *solver, Arena *scratch, const Question *question, const char *text,
                 const Answer *answer) {
    const Context *context = solver->context;
    if (!context->store || answer->status == STATUS_UNKNOWN)
        return;
    if (question->stored != STATUS_UNKNOWN && question->stored != answer->status)
        diagnostic_warning(context->diagnostics, context->module->source, solver->span,
                           "store-differs", "the store said that this %s, but it %s: %s",
                           status_name(question->stored), status_name(answer->status), text);
    store_keep_answer(context->store, scratch, &question->key, text, answer);
}

Answer solver_ask(Solver *solver, Query query, const char *text, Limits limits) {
    Arena *scratch = arena_child(solver->context->arena);
    Question question = {.query = query};
    Answer answer;
    if (!solver_recall(solver, scratch, &question, &answer)) {
        answer = solver_solve(solver, &query, limits);
        solver_keep(solver, scratch, &question, text, &answer);
    }
    arena_free(scratch);
    return answer;
}

Answer solver_glance(const Solver *solver, Query query, const char *text, uint64_t steps) {
    Context context = *solver->context;
    context.engine.small_witness = false;
    context.engine.engine = NULL;
    return solver_ask(&(Solver){&context, solver->span, false}, query, text,
                      (Limits){.steps = steps});
}

Limits solver_share(const Solver *solver, double share) {
    double left = arena_budget(solver->context->arena)->deadline - budget_now();
    return (Limits){.seconds = fmax(share * left, SHORTEST_SHARE)};
}

const char *status_name(Status status) {
    return status == STATUS_HOLDS ? "holds" : status == STATUS_FAILS ? "fails" : "unknown";
}
