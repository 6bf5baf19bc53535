/* A precondition that is sufficient, and that some state meets, is worth half. */
#include "formula/predicate.h"
#include "grade/mark.h"
#include "hoare/solver.h"

static Status is_unsatisfiable(Attempt *attempt) {
    Item alone = {.name = attempt->triple->name, .pre = attempt->triple->pre};
    const Triple *triple = triple_new(&attempt->context, &alone);
    if (!triple)
        return STATUS_UNKNOWN;
    Solver solver = {.context = &attempt->context};
    Query query = {triple->terms, QUERY_IMAGE, triple->pre, TERM_ONE, EXPR_FALSE};
    return solver_solve(&solver, &query, (Limits){0}).status;
}

Mark mark_precondition(Attempt *attempt) {
    static const Ast truth = {.kind = AST_BOOLEAN, .sort = TYPE_BOOL, .value = {1, NULL}};
    const Item *triple = attempt->triple;
    bool total = triple->kind == ITEM_TOTAL;
    PredicateQuestion question = {total ? TRANSFORMER_WP : TRANSFORMER_WLP, .triple = triple};
    Comparison comparison =
        predicate_compare(&attempt->context, &question, triple->pre ? triple->pre : &truth);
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
    attempt_show_state(attempt, comparison.layout, comparison.state, NULL);
    return (Mark){.outcome = OUTCOME_PARTIAL,
                  .score = sufficient ? attempt->exercise->points / 2 : 0};
}
