#include "hoare/triple.h"

const Triple *triple_lower(Arena *arena, const Item *item, const Layout *layout, bool unbounded) {
    Triple *triple = NEW(arena, Triple);
    Lowering *lowering = lower_new(arena, layout, unbounded);
    *triple = (Triple){.item = item, .layout = layout, .lowering = lowering};
    triple->terms = lowering->terms;
    triple->pre = lower_assertion(lowering, item->pre, NULL, OLD_IS_CURRENT);
    triple->body = lower_block(lowering, item->body, NULL);
    triple->post = lower_assertion(lowering, item->post, NULL, OLD_IS_KEPT);
    for (size_t i = 0; i < lowering->sites.count && !triple->annotated; i++)
        triple->annotated = role_is_annotation(lowering->sites.items[i].role);
    return triple;
}

typedef struct Preparation {
    const Context *context;
    const Item *item;
    const Triple *triple;
} Preparation;

static void prepare(void *data) {
    Preparation *job = data;
    const Context *context = job->context;
    const Layout *layout = layout_new(context->arena, context->module, job->item, (AstList){0},
                                      context->options->int_bits, context->diagnostics);
    if (layout)
        job->triple = triple_lower(context->arena, job->item, layout, false);
}

const Triple *triple_new(const Context *context, const Item *item) {
    Budget *budget = arena_budget(context->arena);
    Preparation job = {context, item, NULL};
    Stop stop = budget_try(budget, (Limits){0}, prepare, &job);
    if (stop == STOP_UNFOLDING)
        diagnostic_error(context->diagnostics, context->module->source, item->name_span,
                         "'%s' unfolds to more than the limit of 10 million nodes; narrow the "
                         "ranges of its quantifiers and `choose` statements",
                         item->name);
    else if (stop != STOP_NONE)
        budget_stop(budget, stop);
    return job.triple;
}

/* Sets only the old cells that the query reads, so that it does not change with other parts. */
static Term remember(const Triple *triple, Term program, Expr post) {
    Terms *terms = triple->terms;
    if (!triple->lowering->old_cells.count)
        return TERM_ONE;
    Support read = {.arena = arena_child(terms->arena)};
    support_add_term(&read, terms, program);
    support_add_expr(&read, terms, post);
    CellList cells = {0};
    ExprList values = {0};
    for (size_t i = 0; i < read.cells.count; i++) {
        Cell cell = read.cells.items[i];
        const uint64_t *earlier =
            map_find(&triple->lowering->earlier_cells, terms->cells.items[cell].original);
        if (cell < triple->layout->cell_count || (earlier && *earlier == cell))
            continue;
        vec_push(read.arena, &cells, cell);
        vec_push(read.arena, &values, expr_cell(terms, terms->cells.items[cell].original));
    }
    Term action = term_assign(terms, cells.items, values.items, cells.count, SITE_NONE);
    arena_free(read.arena);
    return action;
}

Query triple_from_start(const Triple *triple, Term program, Expr post) {
    Term whole = term_then(triple->terms, remember(triple, program, post), program);
    return (Query){triple->terms, QUERY_IMAGE, triple->pre, whole, post};
}

Query triple_truth(const Triple *triple) {
    Term program = lower_select(triple->lowering, triple->body, SELECT_FAULTS);
    return triple_from_start(triple, program, triple->post);
}

Query triple_termination(const Triple *triple) {
    Term program = lower_select(triple->lowering, triple->body, 0);
    return (Query){triple->terms, QUERY_NOETHERIAN, triple->pre, program, EXPR_TRUE};
}

Query triple_stays_in_window(const Triple *triple) {
    Term program = lower_select(triple->lowering, triple->body, SELECT_WINDOW);
    return (Query){triple->terms, QUERY_IMAGE, triple->pre, program, EXPR_TRUE};
}

bool triple_has_measures(const Triple *triple) {
    for (size_t i = 0; i < triple->lowering->loops.count; i++)
        if (!triple->lowering->loops.items[i].stmt->decreases)
            return false;
    return true;
}

Span triple_span_of(const Triple *triple, const Ast *condition) {
    return condition ? condition->span : triple->item->name_span;
}
