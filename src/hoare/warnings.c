#include "hoare/warnings.h"

#include "syntax/eval.h"

enum { TRIAL_RUN_STEPS = 1 << 22, MOST_VALUES_SHOWN = 12 };

/* "x = 1, a[0] = 2" for the cells that a test reads. */
static const char *values_read(Arena *arena, const Triple *triple, Expr test,
                               const int64_t *state) {
    Support read = {.arena = arena};
    support_add_expr(&read, triple->terms, test);
    Text text = {.arena = arena};
    for (size_t i = 0; i < read.cells.count && i < MOST_VALUES_SHOWN; i++) {
        Cell cell = read.cells.items[i];
        const Slot *slot = layout_slot_of_cell(triple->layout, cell);
        text_printf(&text, "%s%s", i ? ", " : "where ", slot->variable->name);
        if (slot->variable->type.length)
            text_printf(&text, "[%u]", cell - slot->first);
        text_add(&text, " = ");
        print_value(&(Printer){.out = &text}, &slot->variable->type, state[cell]);
    }
    text_add(&text, !read.cells.count                      ? "in every state"
                    : read.cells.count > MOST_VALUES_SHOWN ? ", ..."
                                                           : "");
    return text_string(&text);
}

void warn_undefined(Solver *solver, ItemResult *result) {
    const Context *context = solver->context;
    const Triple *triple = result->triple;
    const Ast *pre = result->item->pre;
    Expr defined =
        pre ? lower_expr(triple->lowering, pre, NULL, OLD_IS_CURRENT).defined : EXPR_TRUE;
    if (defined == EXPR_TRUE)
        return;
    Query query = {triple->terms, QUERY_IMAGE, EXPR_TRUE, TERM_ONE, defined};
    Answer answer = solver_ask(solver, query, "the precondition is defined", (Limits){0});
    if (answer.status != STATUS_FAILS)
        return;
    const int64_t *state = replay_run(context->arena, &query, &answer.witness, 0).start;
    Evaluated value =
        ast_eval(context->arena, pre, &(Valuation){triple->layout, state, NULL, NULL});
    if (value.undefined)
        diagnostic_warning(context->diagnostics, context->module->source, pre->span, "undefined",
                           "the precondition is undefined %s: %s; the triple says nothing of such "
                           "states",
                           values_read(context->arena, triple, defined, state), value.cause);
}

typedef struct TrialRun {
    Arena *arena;
    const Query *query;
    const Witness *start;
    bool finishes;
} TrialRun;

static void try_run(void *data) {
    TrialRun *trial = data;
    trial->finishes = replay_confirms(trial->arena, trial->query, trial->start);
}

/* One run from a state that meets the precondition nearly always shows that there are runs. */
static bool some_run_finishes(Arena *arena, const Query *query, const Witness *start) {
    TrialRun trial = {arena_child(arena), query, start, false};
    budget_try(arena_budget(arena), (Limits){.steps = TRIAL_RUN_STEPS}, try_run, &trial);
    arena_free(trial.arena);
    return trial.finishes;
}

/* Whether a term has no test, and no loop that a run must go round. Only an assignment to an `int`
 * could then block a run, since a check comes before any other. */
static bool lets_runs_through(const Terms *terms, Term term) {
    const TermNode *node = term_node(terms, term);
    budget_spend(terms->budget, 1);
    if (node->op == TERM_TEST || node->op == TERM_GUARDED_STAR || node->size > TRIAL_RUN_STEPS)
        return term == TERM_ONE;
    for (size_t i = 0; node->parts && node->op != TERM_STAR && i < node->count; i++)
        if (!lets_runs_through(terms, node->parts[i]))
            return false;
    return true;
}

void warn_vacuous(Solver *solver, ItemResult *result) {
    const Context *context = solver->context;
    const Triple *triple = result->triple;
    if (result->counterexample && result->counterexample->kind != FAILURE_DIVERGENCE)
        return;
    const char *window = triple->layout->has_int ? " inside the window of `int`" : "";
    Span span = triple_span_of(triple, result->item->pre);
    Query query = {triple->terms, QUERY_IMAGE, triple->pre, TERM_ONE, EXPR_FALSE};
    Answer empty = {.status = STATUS_FAILS};
    if (triple->pre != EXPR_TRUE)
        empty = solver_ask(solver, query, "no state meets the precondition", (Limits){0});
    result->vacuous = empty.status == STATUS_HOLDS;
    if (result->vacuous)
        diagnostic_warning(context->diagnostics, context->module->source, span, "vacuous",
                           "no state%s meets the precondition, so any postcondition would hold",
                           window);
    if (empty.status != STATUS_FAILS ||
        (!triple->layout->has_int && lets_runs_through(triple->terms, triple->body)))
        return;
    query.program = lower_select(triple->lowering, triple->body, SELECT_FAULTS);
    result->vacuous =
        !some_run_finishes(context->arena, &query, &empty.witness) &&
        solver_ask(solver, query, "no run ends or faults", (Limits){0}).status == STATUS_HOLDS;
    if (result->vacuous)
        diagnostic_warning(
            context->diagnostics, context->module->source, span, "vacuous",
            "no run from the precondition ends%s, so the postcondition is never put to the test",
            window);
}
