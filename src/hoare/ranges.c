/* Proofs that lean on a declared range. The obligations are asked again from the states that lie
 * one step outside the range of a variable which the program assigns. */
#include "hoare/warnings.h"

#include <inttypes.h>

enum { MOST_OBLIGATIONS = 64, STEPS_IN_ALL = 400000, STEPS_FOR_ONE = 100000 };

/* The layout with those ranges wider by one at each end, or NULL if there are none. */
static const Layout *widened(Arena *arena, const Triple *triple) {
    Support written = {.arena = arena};
    support_add_written(&written, triple->terms, triple->body);
    Map havocked = {0};
    for (size_t i = 0; i < triple->lowering->sites.count; i++) {
        const Stmt *stmt = triple->lowering->sites.items[i].stmt;
        for (size_t k = 0; stmt && stmt->kind == STMT_HAVOC && k < stmt->targets.count; k++)
            map_put(arena, &havocked, (uintptr_t)stmt->targets.items[k]->symbol, 0);
    }
    Layout *wide = arena_copy(arena, triple->layout, 1, sizeof *wide);
    wide->slots.items = arena_copy(arena, wide->slots.items, wide->slots.count, sizeof(Slot));
    bool any = false;
    for (size_t i = 0; i < wide->slots.count; i++) {
        Slot *slot = &wide->slots.items[i];
        if (slot->variable->type.kind != TYPE_RANGE || slot->variable->type.length ||
            !map_find(&written.position, slot->first) ||
            map_find(&havocked, (uintptr_t)slot->variable))
            continue;
        slot->low -= slot->low > INT64_MIN;
        slot->high += slot->high < INT64_MAX;
        any = true;
    }
    return any ? wide : NULL;
}

/* The test that a variable's cell lies just past one end of its declared range. */
static Expr beyond(Terms *terms, const Slot *slot, bool above) {
    const Type *type = &slot->variable->type;
    int64_t end = above ? slot->high : slot->low;
    if (type->kind != TYPE_RANGE || end == (above ? type->high : type->low))
        return EXPR_FALSE;
    return expr_binary(terms, EXPR_EQ, expr_cell(terms, slot->first), expr_number(terms, end));
}

/* The test that every variable but one is inside its declared range. */
static Expr others_inside(const Triple *wide, const Slot *but) {
    Expr outside = EXPR_FALSE;
    for (size_t i = 0; i < 2 * wide->layout->slots.count; i++)
        if (&wide->layout->slots.items[i / 2] != but)
            outside = expr_or(wide->terms, outside,
                              beyond(wide->terms, &wide->layout->slots.items[i / 2], i % 2));
    return expr_not(wide->terms, outside);
}

static bool leans_on(Solver *solver, const Triple *wide, const Obligation *obligation,
                     const Slot *slot, bool above) {
    Query query = obligation->query;
    Expr past = beyond(wide->terms, slot, above);
    if (past == EXPR_FALSE)
        return false;
    query.pre =
        expr_and(wide->terms, expr_and(wide->terms, past, others_inside(wide, slot)), query.pre);
    if (solver_glance(solver, query, "the obligation, just outside a range", STEPS_FOR_ONE)
            .status != STATUS_FAILS)
        return false;
    const Context *context = solver->context;
    const Type *type = &slot->variable->type;
    diagnostic_warning(context->diagnostics, context->module->source,
                       obligation_source_span(wide, obligation), "range",
                       "the proof also needs `%s %s %" PRId64
                       "` here, which only the range %" PRId64 "..%" PRId64
                       " supplies; over the integers it would have to be added",
                       slot->variable->name, above ? "<=" : ">=", above ? type->high : type->low,
                       type->low, type->high);
    return true;
}

void warn_range(Solver *solver, ItemResult *result) {
    Arena *arena = solver->context->arena;
    if (result->verdict < KAD_VERDICT_BOUNDED || !result->triple->annotated ||
        result->obligations.all.count > MOST_OBLIGATIONS)
        return;
    const Layout *layout = widened(arena, result->triple);
    if (!layout)
        return;
    const Triple *wide = triple_lower(arena, result->item, layout, false);
    Obligations obligations = obligations_of(arena, wide);
    Budget *budget = arena_budget(arena);
    uint64_t last_step = budget->steps + STEPS_IN_ALL;
    bool *told = NEW_ARRAY(arena, bool, 2 * layout->slots.count);
    /* From the end, where a missing bound most often shows. */
    for (size_t i = obligations.all.count; i--;) {
        const Obligation *obligation = &obligations.all.items[i];
        if (obligation_starts_run(obligation) || obligation->kind == OBLIGATION_NO_FAULT)
            continue;
        for (size_t k = 0; k < 2 * layout->slots.count && budget->steps < last_step; k++)
            told[k] =
                told[k] || leans_on(solver, wide, obligation, &layout->slots.items[k / 2], k % 2);
    }
}
