#include "hoare/explain.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_CLAIM = 400 }; /* in bytes; the values of a longer one help nobody */

typedef struct Explainer {
    Arena *arena;
    Notation notation;
    Valuation valuation;
} Explainer;

static const char *show(const Explainer *explainer, const Ast *ast) {
    Text text = {.arena = explainer->arena};
    print_ast(&(Printer){&text, explainer->notation, explainer->valuation.bound}, ast);
    return text_string(&text);
}

static Evaluated value_of(const Explainer *explainer, const Ast *ast) {
    return ast_eval(explainer->arena, ast, &explainer->valuation);
}

static bool holds(const Explainer *explainer, const Ast *ast) {
    return ast_holds(explainer->arena, ast, &explainer->valuation);
}

static const Binding *bind(Arena *arena, const Symbol *symbol, Int value, const Binding *outer) {
    return arena_copy(arena, &(Binding){symbol, value, outer}, 1, sizeof(Binding));
}

/* The expression with a value for each part that reads the state. */
static const Ast *filled(const Explainer *explainer, const Ast *ast) {
    budget_spend(arena_budget(explainer->arena), 1);
    Ast *copy = arena_copy(explainer->arena, ast, 1, sizeof *ast);
    bool whole = ast->kind == AST_NAME || ast->kind == AST_ELEMENT || ast->kind == AST_CALL ||
                 ast->kind == AST_OLD || ast->kind == AST_FORALL || ast->kind == AST_EXISTS;
    if (!whole) {
        const Ast **operands = NEW_ARRAY(explainer->arena, const Ast *, ast->count);
        for (size_t i = 0; i < ast->count; i++)
            operands[i] = filled(explainer, ast->operands[i]);
        copy->operands = operands;
        copy->chained = false;
        return copy;
    }
    Evaluated result = value_of(explainer, ast);
    if (result.undefined)
        return ast;
    *copy = (Ast){.kind = ast->sort == TYPE_BOOL ? AST_BOOLEAN : AST_NUMBER,
                  .sort = ast->sort,
                  .enumeration = ast->enumeration,
                  .value = result.value};
    if (ast->sort == TYPE_ENUM) {
        copy->kind = AST_NAME;
        copy->symbol = ast->enumeration->members.items[result.value.small];
    }
    return copy;
}

/* The first instance of a universal quantifier that does not hold. */
static const Ast *failing_instance(Explainer *explainer, const Ast *ast) {
    Evaluated low = value_of(explainer, ast->operands[0]);
    Evaluated high = value_of(explainer, ast->operands[1]);
    if (low.undefined || high.undefined)
        return NULL;
    const Binding *outer = explainer->valuation.bound;
    for (Int k = low.value; int_compare(k, high.value) <= 0;
         k = int_add(explainer->arena, k, int_of(1))) {
        explainer->valuation.bound = bind(explainer->arena, ast->symbol, k, outer);
        if (!holds(explainer, ast->operands[2]))
            return ast->operands[2];
    }
    explainer->valuation.bound = outer;
    return NULL;
}

/* The body of a def that is a conjunction itself, with its parameters bound. */
static const Ast *conjunctive_body(Explainer *explainer, const Ast *call) {
    const Symbol *def = call->symbol;
    if (def->recursive || (def->body->kind != AST_AND && def->body->kind != AST_FORALL))
        return NULL;
    const Binding *parameters = NULL;
    for (size_t i = 0; i < call->count; i++) {
        Evaluated argument = value_of(explainer, call->operands[i]);
        if (argument.undefined)
            return NULL;
        parameters = bind(explainer->arena, def->members.items[i], argument.value, parameters);
    }
    explainer->valuation.bound = parameters;
    return def->body;
}

/* A smaller part of a failing assertion that fails too, or NULL. */
static const Ast *failing_part(Explainer *explainer, const Ast *ast) {
    for (size_t i = 0; ast->kind == AST_AND && i < ast->count; i++)
        if (!holds(explainer, ast->operands[i]))
            return ast->operands[i];
    if (ast->kind == AST_FORALL)
        return failing_instance(explainer, ast);
    return ast->kind == AST_CALL ? conjunctive_body(explainer, ast) : NULL;
}

static Explanation explain_value(const Explainer *explainer, const Ast *ast) {
    Explanation explanation = {show(explainer, ast), NULL, value_of(explainer, ast).cause};
    if (!explanation.cause && strlen(explanation.claim) <= LONGEST_CLAIM) {
        const Ast *values = filled(explainer, ast);
        if (values->count)
            explanation.values = show(explainer, values);
    }
    return explanation;
}

Explanation explain_assertions(Arena *arena, Notation notation, AstList assertions,
                               Valuation valuation) {
    Explainer explainer = {arena, notation, valuation};
    for (size_t i = 0; i < assertions.count; i++) {
        const Ast *failing = assertions.items[i];
        if (holds(&explainer, failing))
            continue;
        for (const Ast *part; (part = failing_part(&explainer, failing));)
            failing = part;
        return explain_value(&explainer, failing);
    }
    /* The terms and the tree disagree on what the assertion means. */
    budget_stop(arena_budget(arena), STOP_INTERNAL);
}

static Explanation explain_one(const Explainer *explainer, const Ast *assertion) {
    return explain_assertions(explainer->arena, explainer->notation, (AstList){&assertion, 1, 1},
                              explainer->valuation);
}

static const char *undefined_cause(const Explainer *explainer, const Ast *ast) {
    bool whole_array = ast && ast->kind == AST_NAME;
    return !ast || whole_array ? NULL : value_of(explainer, ast).cause;
}

static const char *misfit_cause(const Explainer *explainer, const Ast *target, const Ast *ast) {
    const Type *type = &target->symbol->type;
    Int value = value_of(explainer, ast).value;
    if (type->kind != TYPE_RANGE ||
        (int_compare(value, int_of(type->low)) >= 0 && int_compare(value, int_of(type->high)) <= 0))
        return NULL;
    return arena_printf(explainer->arena, "%s does not fit %s, which holds %" PRId64 "..%" PRId64,
                        int_string(explainer->arena, value), show(explainer, target), type->low,
                        type->high);
}

static Explanation explain_fault(const Explainer *explainer, const SiteInfo *site) {
    const Stmt *stmt = site->stmt;
    const Ast *others[] = {stmt->condition, stmt->low, stmt->high};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (undefined_cause(explainer, others[i]))
            return explain_value(explainer, others[i]);
    for (size_t i = 0; i < stmt->branches.count; i++) {
        const Branch *branch = &stmt->branches.items[i];
        if ((!site->branch || site->branch == branch) && undefined_cause(explainer, branch->guard))
            return explain_value(explainer, branch->guard);
    }
    const char *cause = NULL;
    for (size_t i = 0; i < stmt->targets.count && !cause; i++)
        cause = undefined_cause(explainer, stmt->targets.items[i]);
    for (size_t i = 0; i < stmt->values.count && !cause; i++)
        cause = undefined_cause(explainer, stmt->values.items[i]);
    for (size_t i = 0; i < stmt->values.count && !cause; i++)
        cause = misfit_cause(explainer, stmt->targets.items[i], stmt->values.items[i]);
    if (!cause)
        budget_stop(arena_budget(explainer->arena), STOP_INTERNAL);
    Text text = {.arena = explainer->arena};
    print_stmt(&(Printer){&text, explainer->notation, site->bound}, stmt, false);
    return (Explanation){text_string(&text), NULL, cause};
}

static Failure *new_failure(Explainer *explainer, const Triple *triple, Run run, bool from_start) {
    Failure *failure = NEW(explainer->arena, Failure);
    failure->run = run;
    if (!from_start && triple->lowering->old_cells.count)
        failure->old = lower_old_state(explainer->arena, triple->lowering, run.start);
    explainer->valuation =
        (Valuation){triple->layout, run.end, failure->old ? failure->old : run.start, NULL};
    return failure;
}

Failure *explain_run(Arena *arena, Notation notation, const Triple *triple, Run run,
                     bool from_start) {
    Explainer explainer = {.arena = arena, .notation = notation};
    Failure *failure = new_failure(&explainer, triple, run, from_start);
    if (run.outcome == RUN_ENDS) {
        failure->kind = FAILURE_POSTCONDITION;
        failure->span = triple_span_of(triple, triple->item->post);
        failure->explanation = explain_one(&explainer, triple->item->post);
        return failure;
    }
    if (run.site == SITE_NONE || (run.outcome != RUN_FAULTS && run.outcome != RUN_DIVERGES))
        budget_stop(arena_budget(arena), STOP_INTERNAL);
    const SiteInfo *site = lower_site(triple->lowering, run.site);
    explainer.valuation.bound = site->bound;
    failure->span = site->branch ? site->branch->span : site->stmt->span;
    if (run.outcome == RUN_DIVERGES) {
        failure->kind = FAILURE_DIVERGENCE;
    } else if (role_is_annotation(site->role)) {
        AstList assertions = cut_assertions(triple, run.site);
        failure->kind = FAILURE_ANNOTATION;
        failure->span = assertions.items[0]->span;
        failure->explanation = explain_assertions(arena, notation, assertions, explainer.valuation);
    } else {
        failure->kind = FAILURE_FAULT;
        failure->explanation = site->role == ROLE_ASSERT
                                   ? explain_one(&explainer, site->stmt->condition)
                                   : explain_fault(&explainer, site);
    }
    return failure;
}

static const Failure *explain_measure(Explainer *explainer, const Triple *triple,
                                      const Obligation *obligation, Run run) {
    Arena *arena = explainer->arena;
    Failure *failure = new_failure(explainer, triple, run, false);
    failure->kind = FAILURE_MEASURE;
    failure->span = obligation->span;
    explainer->valuation.bound = obligation->loop->bound;
    const Ast *measure = obligation->loop->stmt->decreases;
    Evaluated after = value_of(explainer, measure);
    failure->explanation = (Explanation){show(explainer, measure), NULL, after.cause};
    if (after.undefined)
        return failure;
    explainer->valuation.state = run.start;
    const char *before = int_string(arena, value_of(explainer, measure).value);
    failure->explanation.cause =
        obligation->kind == OBLIGATION_MEASURE_BOUNDED
            ? arena_printf(arena, "it is %s, and the loop goes on", before)
            : arena_printf(arena, "it goes from %s to %s", before, int_string(arena, after.value));
    return failure;
}

const Failure *explain_obligation(Arena *arena, Notation notation, const Triple *triple,
                                  const Obligation *obligation, const Witness *witness) {
    Run run = replay_run(arena, &obligation->query, witness, STEPS_KEPT);
    if (obligation->loop)
        return explain_measure(&(Explainer){.arena = arena, .notation = notation}, triple,
                               obligation, run);
    return explain_run(arena, notation, triple, run, obligation_starts_run(obligation));
}
