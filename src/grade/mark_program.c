/* A program is right or wrong; its annotations can only help to show which.
 *
 * Runs that leave the window of `int` are dropped, so `x := 1000` would meet any postcondition.
 * A program that leaves is therefore run again, with room to spare, from each start state from
 * which the solution stays inside. From those it must end, inside that room, and be right. */
#include "grade/mark.h"
#include "grade/parts.h"

enum { ROOM_FACTOR = 3, WIDEST_WINDOW = 64 };

typedef struct Rerun {
    Attempt *attempt;
    Layout *layout; /* of the variables of both files */
    Map solutions;  /* the solution's variables */
    const Triple *triple;
    Term lead_in; /* the solution's runs, on a copy of the start state */
    Expr pre;
} Rerun;

static bool lay_out_both(Rerun *rerun) {
    Attempt *attempt = rerun->attempt;
    Arena *arena = attempt->context.arena;
    const Symbol *solution = &(Symbol){SYMBOL_PROGRAM, .block = attempt->exercise->triple->body};
    Stmt call = {STMT_CALL, .symbol = solution};
    Item both = *attempt->triple;
    both.body = (Block){0};
    vec_push(arena, &both.body, &call);
    for (size_t i = 0; i < attempt->triple->body.count; i++)
        vec_push(arena, &both.body, attempt->triple->body.items[i]);
    int bits = ROOM_FACTOR * attempt->exercise->int_bits;
    const Layout *layout =
        layout_new(arena, attempt->context.module, &both, (AstList){0},
                   bits < WIDEST_WINDOW ? bits : WIDEST_WINDOW, attempt->context.diagnostics);
    if (!layout)
        return false;
    rerun->layout = arena_copy(arena, layout, 1, sizeof *layout);
    rerun->layout->slots.items =
        arena_copy(arena, layout->slots.items, layout->slots.count, sizeof(Slot));
    return true;
}

static int64_t window_top(const Rerun *rerun) {
    return INT64_MAX >> (WIDEST_WINDOW - rerun->attempt->exercise->int_bits);
}

static void narrow_solution(Rerun *rerun) {
    Arena *arena = rerun->attempt->context.arena;
    SymbolList used = uses_of(arena, rerun->attempt->exercise->triple, true).declared.list;
    for (size_t i = 0; i < used.count; i++)
        map_put(arena, &rerun->solutions, (uintptr_t)used.items[i], 0);
    for (size_t i = 0; i < rerun->layout->slots.count; i++) {
        Slot *slot = &rerun->layout->slots.items[i];
        if (slot->variable->type.kind == TYPE_INT &&
            map_find(&rerun->solutions, (uintptr_t)slot->variable)) {
            slot->high = window_top(rerun);
            slot->low = -slot->high - 1;
        }
    }
}

static void link_starts(Rerun *rerun) {
    Arena *arena = rerun->attempt->context.arena;
    const Item *solution = rerun->attempt->exercise->triple;
    SymbolSet twins = uses_of(arena, solution, true).declared;
    Terms *terms = rerun->triple->terms;
    CellList cells = {0};
    ExprList values = {0};
    int64_t top = window_top(rerun);
    rerun->pre = rerun->triple->pre;
    for (size_t i = 0; i < rerun->layout->slots.count; i++) {
        const Slot *slot = &rerun->layout->slots.items[i];
        const Symbol *twin = symbol_set_find(&twins, slot->variable->name);
        const Slot *copy = twin ? layout_slot(rerun->layout, twin) : NULL;
        for (uint32_t k = 0; copy != slot && k < slot->count; k++) {
            Expr value = expr_cell(terms, slot->first + k);
            if (slot->variable->type.kind == TYPE_INT)
                rerun->pre = expr_and(terms, rerun->pre, expr_within(terms, value, -top - 1, top));
            if (copy) {
                vec_push(arena, &cells, copy->first + k);
                vec_push(arena, &values, value);
            }
        }
    }
    Lowering *lowering = rerun->triple->lowering;
    rerun->lead_in =
        term_then(terms, term_assign(terms, cells.items, values.items, cells.count, SITE_NONE),
                  lower_select(lowering, lower_block(lowering, solution->body, NULL), 0));
}

static Mark mark_with_room(Attempt *attempt) {
    static const char *const faults[] = {
        "faults or breaks the postcondition",
        "stores values far beyond those that the task needs",
        "never ends",
    };
    Arena *arena = attempt->context.arena;
    Rerun rerun = {.attempt = attempt};
    if (!lay_out_both(&rerun))
        return (Mark){.outcome = OUTCOME_ERROR};
    narrow_solution(&rerun);
    const Triple *triple = rerun.triple = triple_lower(arena, attempt->triple, rerun.layout, false);
    link_starts(&rerun);
    Query queries[] = {triple_truth(triple), triple_stays_in_window(triple),
                       triple_termination(triple)};
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        queries[i].pre = rerun.pre;
        queries[i].program = term_then(triple->terms, rerun.lead_in, queries[i].program);
        Answer answer = attempt_solve(attempt, queries[i]);
        if (answer.status == STATUS_UNKNOWN)
            return attempt_undecided(attempt, stop_reason(answer.stop));
        if (answer.status == STATUS_HOLDS)
            continue;
        text_printf(&attempt->feedback, "From this state, a run of your program %s:\n", faults[i]);
        attempt_show_state(attempt, rerun.layout,
                           replay_run(arena, &queries[i], &answer.witness, 1).start,
                           &rerun.solutions);
        return (Mark){.outcome = OUTCOME_WRONG};
    }
    return (Mark){.outcome = OUTCOME_CORRECT};
}

Mark mark_program(Attempt *attempt) {
    /* The layout refuses what unfolds too far for the rules to be checked. */
    const Context *context = &attempt->context;
    if (!layout_new(context->arena, context->module, attempt->triple, (AstList){0},
                    attempt->exercise->int_bits, context->diagnostics))
        return (Mark){.outcome = OUTCOME_ERROR};
    if (!attempt_keeps_rules(attempt))
        return (Mark){.outcome = OUTCOME_CHANGED};
    attempt->detail = DETAIL_VERDICT; /* the rest is about annotations */
    const ItemResult *result = attempt_verify(attempt);
    if (!result)
        return (Mark){.outcome = OUTCOME_ERROR};
    if (result->verdict == KAD_VERDICT_REFUTED) {
        attempt_explain(attempt, result);
        return (Mark){.outcome = OUTCOME_WRONG};
    }
    const Triple *triple = result->triple;
    if (triple && triple->layout->has_int &&
        attempt_solve(attempt, triple_stays_in_window(triple)).status != STATUS_HOLDS)
        return mark_with_room(attempt);
    if (result->truth == STATUS_HOLDS)
        return (Mark){.outcome = OUTCOME_CORRECT};
    return attempt_undecided(attempt, result->reason ? result->reason : stop_reason(STOP_TIME));
}
