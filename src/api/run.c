#include "kad/inspect.h"

#include "api/start.h"
#include "hoare/explain.h"
#include "report/json.h"
#include "report/verdict.h"

enum { DEFAULT_STEPS = 100, WIDEST_WINDOW = 64, WIDENING_STEPS = 1 << 23 };

typedef struct Runner {
    const KadSource *source;
    const KadRun *request;
    Call *call;
    const Triple *triple;
} Runner;

/* How a run came out. */
typedef struct Ending {
    const char *outcome;
    const char *message;
    KadStatus status;
} Ending;

static void widen(void *data) {
    Runner *runner = data;
    const Context *context = &runner->call->context;
    Diagnostics ignored = {.arena = context->arena};
    const Item *item = runner->triple->item;
    const Layout *layout =
        layout_new(context->arena, context->module, item, (AstList){0}, WIDEST_WINDOW, &ignored);
    if (layout)
        runner->triple = triple_lower(context->arena, item, layout, false);
}

static bool holds_in(const Runner *runner, const Ast *assertion, const Run *run,
                     const int64_t *state) {
    Valuation valuation = {runner->triple->layout, state, run->start, NULL};
    return !assertion || ast_holds(runner->call->context.arena, assertion, &valuation);
}

static Ending dropped(const Runner *runner, const TraceView *view, const Run *run) {
    const SiteInfo *site = lower_site(view->lowering, run->site);
    const char *where =
        run->site ? arena_printf(view->arena,
                                 "line %u: ", source_line(view->source, site->stmt->span.begin))
                  : "";
    if (run->site && site->stmt->kind == STMT_ASSIGN)
        return (Ending){"leaves-window",
                        arena_printf(view->arena, "%sa value leaves the %d-bit window of `int`",
                                     where, runner->triple->layout->int_bits),
                        KAD_UNKNOWN};
    return (Ending){"blocked",
                    arena_printf(view->arena,
                                 "%san `assume` or a guard is false, so this run does "
                                 "not exist",
                                 where),
                    KAD_UNKNOWN};
}

static Ending ending_of(const Runner *runner, const TraceView *view, const Run *run) {
    const Ast *post = runner->triple->item->post;
    if (run->outcome == RUN_BLOCKED)
        return dropped(runner, view, run);
    if (run->outcome == RUN_ENDS && holds_in(runner, post, run, run->end))
        return (Ending){"ends", post ? "the run ends, and the postcondition holds" : "the run ends",
                        KAD_OK};
    const Failure *failure = explain_run(view->arena, view->notation, runner->triple, *run, true);
    Text message = {.arena = view->arena};
    failure_text(&message, view, failure);
    return (Ending){failure->kind == FAILURE_FAULT        ? "fault"
                    : failure->kind == FAILURE_DIVERGENCE ? "divergence"
                                                          : "postcondition",
                    text_string(&message), KAD_FAILED};
}

static void report_run(const Runner *runner, const Run *run) {
    Call *call = runner->call;
    const Ast *pre = runner->triple->item->pre;
    TraceView view = verdict_view(&call->context, runner->triple);
    if (!holds_in(runner, pre, run, run->start))
        diagnostic_warning(call->context.diagnostics, view.source, pre->span, "precondition",
                           "this start state does not meet the precondition");
    Ending ending = ending_of(runner, &view, run);
    call_raise(call, ending.status);
    if (!call_format_is(call, "json")) {
        trace_text(&call->output, &view, run, NULL, 0);
        text_printf(&call->output, "%s\n", ending.message);
        return;
    }
    json_t *document = json_document(view.arena);
    json_put(view.arena, document, "outcome", json_text(ending.outcome));
    json_put(view.arena, document, "message", json_text(ending.message));
    json_put_diagnostics(view.arena, document, "warnings", call->context.diagnostics, false);
    trace_json(&view, document, run);
    json_write(&call->output, document);
}

static void run_triple(void *data) {
    Runner *runner = data;
    Call *call = runner->call;
    Arena *arena = call->context.arena;
    const KadRun *request = runner->request;
    const Item *item = call_load_triple(call, runner->source);
    runner->triple = item ? triple_new(&call->context, item) : NULL;
    if (!runner->triple)
        return;
    /* One run can afford the widest window, unless a quantifier would then unfold too far. */
    if (runner->triple->layout->has_int && !call->context.options->int_bits)
        budget_try(arena_budget(arena), (Limits){.steps = WIDENING_STEPS}, widen, runner);
    Witness witness = {0};
    for (size_t i = 0; i < request->value_count; i++)
        if (!start_read_value(call, runner->triple->layout, request->values[i], &witness))
            return;
    if (request->choices && !start_read_choices(call, request->choices, &witness))
        return;
    Query query = triple_truth(runner->triple);
    query.pre = EXPR_TRUE;
    Run run = replay_run(arena, &query, &witness, request->steps ? request->steps : DEFAULT_STEPS);
    if (run.outcome == RUN_REJECTED)
        call_error(call, "one of the choices does not exist: a branch counts from 0, `while *` "
                         "takes 1 or 0, and `havoc` a value of the variable's type");
    else
        report_run(runner, &run);
}

static void run(Call *call, const void *arguments) {
    Runner runner = *(const Runner *)arguments;
    runner.call = call;
    call_within_limits(call, run_triple, &runner);
}

KadResult *kad_run(const KadOptions *options, const KadSource *source, const KadRun *request) {
    return call_run(options, "text json", run, &(Runner){source, request, NULL, NULL});
}
