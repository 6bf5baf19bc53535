/* A precondition that is sufficient, and that some state meets, is worth half.
 *
 * Where a run leaves the window of `int`, the predicate is undecided, and any answer would fit. In
 * those states the solution's precondition is taken to be right. */
#include "formula/predicate.h"
#include "grade/mark.h"
#include "grade/parts.h"

static Status is_unsatisfiable(Attempt *attempt) {
    Item alone = {.name = attempt->triple->name, .pre = attempt->triple->pre};
    const Triple *triple = triple_new(&attempt->context, &alone);
    if (!triple)
        return STATUS_UNKNOWN;
    Query query = {triple->terms, QUERY_IMAGE, triple->pre, TERM_ONE, EXPR_FALSE};
    return attempt_solve(attempt, query).status;
}

static Comparison compare_with_predicate(const Context *context, const Item *triple) {
    static const Ast truth = {.kind = AST_BOOLEAN, .sort = TYPE_BOOL, .value = {1, NULL}};
    PredicateQuestion question = {triple->kind == ITEM_TOTAL ? TRANSFORMER_WP : TRANSFORMER_WLP,
                                  .triple = triple};
    return predicate_compare(context, &question, triple->pre ? triple->pre : &truth);
}

/* A layout in which the variables of the solution's precondition share the cells of the student's
 * of the same name. Those that do are added to `shared`. */
static const Layout *lay_out_together(Attempt *attempt, Map *shared) {
    Arena *arena = attempt->context.arena;
    const Ast *given = attempt->exercise->triple->pre;
    const Layout *apart =
        layout_new(arena, attempt->context.module, attempt->triple, (AstList){&given, 1, 1},
                   attempt->exercise->int_bits, attempt->context.diagnostics);
    if (!apart)
        return NULL;
    Layout *layout = arena_copy(arena, apart, 1, sizeof *apart);
    layout->slot_of_symbol = (Map){0};
    SymbolSet own = uses_of(arena, attempt->triple, true).declared;
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Symbol *variable = layout->slots.items[i].variable;
        const Symbol *twin = symbol_set_find(&own, variable->name);
        const Slot *slot = twin ? layout_slot(apart, twin) : &apart->slots.items[i];
        map_put(arena, &layout->slot_of_symbol, (uintptr_t)variable,
                (uint64_t)(slot - apart->slots.items));
        if (slot->variable != variable)
            map_put(arena, shared, (uintptr_t)variable, 0);
    }
    return layout;
}

static Comparison compare_with_solution(Attempt *attempt, Map *hidden) {
    Arena *arena = attempt->context.arena;
    Comparison comparison = {lay_out_together(attempt, hidden), .fitness = FITNESS_EXACT};
    if (!comparison.layout)
        return comparison;
    Lowering *lowering = lower_new(arena, comparison.layout, false);
    Expr sides[] = {
        lower_assertion(lowering, attempt->triple->pre, NULL, OLD_IS_CURRENT),
        lower_assertion(lowering, attempt->exercise->triple->pre, NULL, OLD_IS_CURRENT)};
    for (size_t i = 0; i < COUNT_OF(sides) && comparison.fitness == FITNESS_EXACT; i++) {
        Query query = {lowering->terms, QUERY_IMAGE, sides[i], TERM_ONE, sides[!i]};
        Answer answer = attempt_solve(attempt, query);
        if (answer.status == STATUS_UNKNOWN) {
            comparison.fitness = FITNESS_UNKNOWN;
            comparison.stop = answer.stop;
        } else if (answer.status == STATUS_FAILS) {
            comparison.fitness = i ? FITNESS_LOOSE : FITNESS_WRONG;
            comparison.state = replay_run(arena, &query, &answer.witness, 1).start;
        }
    }
    return comparison;
}

static bool solution_is_exact(const Attempt *attempt) {
    Context context = attempt->context;
    context.module = attempt->sheet->module;
    return compare_with_predicate(&context, attempt->exercise->triple).fitness == FITNESS_EXACT;
}

Mark mark_precondition(Attempt *attempt) {
    bool total = attempt->triple->kind == ITEM_TOTAL;
    Comparison comparison = compare_with_predicate(&attempt->context, attempt->triple);
    Map hidden = {0};
    if (comparison.partly_undecided && comparison.fitness != FITNESS_UNKNOWN &&
        comparison.fitness != FITNESS_WRONG && solution_is_exact(attempt))
        comparison = compare_with_solution(attempt, &hidden);
    if (!comparison.layout && comparison.stop == STOP_NONE)
        return (Mark){.outcome = OUTCOME_ERROR};
    if (comparison.fitness == FITNESS_UNKNOWN)
        return attempt_undecided(attempt, stop_reason(comparison.stop));
    if (comparison.fitness == FITNESS_EXACT)
        return (Mark){.outcome = OUTCOME_CORRECT};

    bool sufficient = comparison.fitness == FITNESS_LOOSE;
    if (sufficient && is_unsatisfiable(attempt) != STATUS_FAILS) {
        text_add(&attempt->feedback, "No state meets your precondition.\n");
        return (Mark){.outcome = OUTCOME_WRONG};
    }
    if (sufficient)
        text_add(&attempt->feedback, "Your precondition is sufficient, but not the weakest. It "
                                     "excludes this state, from which nothing goes wrong:\n");
    else
        text_printf(&attempt->feedback,
                    "Your precondition is not sufficient. It allows this state, from which a run "
                    "faults%s or breaks the postcondition:\n",
                    total ? ", never ends" : "");
    attempt_show_state(attempt, comparison.layout, comparison.state, &hidden);
    return (Mark){.outcome = OUTCOME_PARTIAL,
                  .score = sufficient ? attempt->exercise->points / 2 : 0};
}
