/* wlp and wp by the textbook's rules, simplified after each statement. */
#include "formula/transformer/task.h"

#include "formula/simplify.h"
#include "formula/substitute.h"
#include "formula/transformer/portion.h"
#include "syntax/eval.h"

enum {
    LONGEST_COPIED = 120, /* a longer formula gets a name before it goes into several branches */
    LONGEST_SIMPLIFIED = 2000,
    LONGEST_CALCULATED = 4000000,
    MOST_CHOICES = 4096,
};

typedef struct Calculus {
    const Task *task;
    Arena *arena;
    const Binding *bound;
    unsigned depth;
    bool shown; /* steps are noted, which they are not inside a `choose` or a named program */
    Calculation result;
} Calculus;

static const Ast *before_block(Calculus *calculus, Block block, const Ast *post);

static const Ast *bound_in(const Calculus *calculus, const Ast *ast) {
    return ast ? formula_bind(calculus->arena, ast, calculus->bound) : NULL;
}

static AstList all_bound_in(const Calculus *calculus, AstList list) {
    AstList result = {0};
    for (size_t i = 0; i < list.count; i++)
        vec_push(calculus->arena, &result, bound_in(calculus, list.items[i]));
    return result;
}

static const Ast *before_simple(const Calculus *calculus, const Stmt *stmt, const Ast *post) {
    Stmt instance = *stmt;
    instance.targets = all_bound_in(calculus, stmt->targets);
    instance.values = all_bound_in(calculus, stmt->values);
    instance.condition = bound_in(calculus, stmt->condition);
    return formula_wlp_simple(calculus->arena, calculus->task->layout, &instance, post);
}

static const Ast *shared(Calculus *calculus, const Ast *post) {
    if (formula_length(calculus->arena, post) <= LONGEST_COPIED)
        return post;
    return formula_abbreviate(calculus->arena, calculus->task->context->module,
                              &calculus->result.names, post);
}

static const Ast *before_branch(Calculus *calculus, const Stmt *stmt, size_t index,
                                const Ast *post) {
    calculus->depth++;
    const Ast *pre = before_block(calculus, portion_branch(stmt, index), post);
    calculus->depth--;
    return pre;
}

/* wlp(b s + b' t, q) = b wlp(s, q) + b' wlp(t, q) */
static const Ast *before_if(Calculus *calculus, const Stmt *stmt, const Ast *post) {
    Arena *arena = calculus->arena;
    const Ast *rest = before_branch(calculus, stmt, stmt->branches.count, post);
    for (size_t i = stmt->branches.count; rest && i-- > 0;) {
        const Ast *guard = bound_in(calculus, stmt->branches.items[i].guard);
        const Ast *then = before_branch(calculus, stmt, i, post);
        if (!then)
            return NULL;
        rest = !guard ? formula_and(arena, then, rest)
                      : formula_or(arena, formula_and(arena, guard, then),
                                   formula_and(arena, formula_not(arena, guard), rest));
    }
    return rest;
}

/* Each guard implies its command's precondition; for wp, some guard is true as well. */
static const Ast *before_guarded_if(Calculus *calculus, const Stmt *stmt, const Ast *post) {
    Arena *arena = calculus->arena;
    size_t count = stmt->branches.count;
    const Ast **guards = NEW_ARRAY(arena, const Ast *, count);
    const Ast **parts = NEW_ARRAY(arena, const Ast *, count + 1);
    for (size_t i = count; i-- > 0;) {
        const Ast *then = before_branch(calculus, stmt, i, post);
        if (!then)
            return NULL;
        guards[i] = bound_in(calculus, stmt->branches.items[i].guard);
        parts[i + 1] = formula_implies(arena, guards[i], then);
    }
    if (calculus->task->question->transformer == TRANSFORMER_WP)
        parts[0] = formula_join(arena, AST_OR, guards, count);
    return formula_join(arena, AST_AND, parts, count + 1);
}

static const Ast *before_unshown(Calculus *calculus, Block block, const Binding *bound,
                                 const Ast *post) {
    Calculus outer = *calculus;
    calculus->bound = bound;
    calculus->shown = false;
    const Ast *pre = before_block(calculus, block, post);
    calculus->bound = outer.bound;
    calculus->shown = outer.shown;
    return pre;
}

static const Ast *before_choose(Calculus *calculus, const Stmt *stmt, const Ast *post) {
    Arena *arena = calculus->arena;
    Valuation valuation = {.bound = calculus->bound};
    Int value = ast_eval(arena, stmt->low, &valuation).value;
    Int last = ast_eval(arena, stmt->high, &valuation).value;
    if (!calculus->task->layout->has_int &&
        int_compare(int_sub(arena, last, value), int_of(MOST_CHOICES)) > 0)
        return NULL;
    AstList parts = {0};
    for (; int_compare(value, last) <= 0; value = int_add(arena, value, int_of(1))) {
        Binding binding = {stmt->symbol, value, calculus->bound};
        vec_push(arena, &parts, before_unshown(calculus, portion_branch(stmt, 0), &binding, post));
        if (!vec_last(&parts))
            return NULL;
    }
    return formula_join(arena, AST_AND, parts.items, parts.count);
}

static const Ast *apply_rule(Calculus *calculus, const Stmt *stmt, const Ast *post) {
    switch (stmt->kind) {
    case STMT_ABORT:
        return formula_truth(calculus->arena,
                             calculus->task->question->transformer == TRANSFORMER_WLP);
    case STMT_IF:
        return before_if(calculus, stmt, shared(calculus, post));
    case STMT_GUARDED_IF:
        return before_guarded_if(calculus, stmt, shared(calculus, post));
    case STMT_CHOOSE:
        return before_choose(calculus, stmt, shared(calculus, post));
    case STMT_CALL:
        return before_unshown(calculus, stmt->symbol->block, NULL, post);
    default:
        return before_simple(calculus, stmt, post);
    }
}

static void note(Calculus *calculus, PredicateStep step) {
    if (step.substituted && formula_same(calculus->arena, step.substituted, step.formula))
        step.substituted = NULL;
    vec_push(calculus->arena, &calculus->result.steps, step);
}

static const Ast *before_block(Calculus *calculus, Block block, const Ast *post) {
    Arena *arena = calculus->arena;
    for (size_t i = block.count; post && i-- > 0;) {
        const Stmt *stmt = block.items[i];
        budget_spend(arena_budget(arena), 10);
        if (stmt->kind == STMT_ASSERTION)
            continue;
        const Ast *substituted = apply_rule(calculus, stmt, post);
        size_t length = substituted ? formula_length(arena, substituted) : SIZE_MAX;
        if (length > LONGEST_CALCULATED)
            return NULL;
        post = length > LONGEST_SIMPLIFIED || substituted == post
                   ? substituted
                   : formula_simplify(arena, substituted);
        if (calculus->shown)
            note(calculus, (PredicateStep){PREDICATE_STATEMENT, stmt, calculus->depth,
                                           .substituted = substituted, .formula = post});
    }
    return post;
}

/* A `havoc` has a rule too, but not for an `int`, whose runs leave the window. */
static bool has_rules(const Task *task, Map *programs, Block block) {
    Arena *arena = task->context->arena;
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_spend(arena_budget(arena), 1);
        if (portion_is_loop(stmt) || (stmt->kind == STMT_HAVOC && task->layout->has_int))
            return false;
        if (stmt->kind == STMT_CALL && !map_find(programs, (uintptr_t)stmt->symbol)) {
            map_put(arena, programs, (uintptr_t)stmt->symbol, 1);
            if (!has_rules(task, programs, stmt->symbol->block))
                return false;
        }
        for (size_t j = 0; j <= stmt->branches.count; j++) {
            if (!has_rules(task, programs, portion_branch(stmt, j)))
                return false;
        }
    }
    return true;
}

typedef struct Called {
    Arena *arena;
    Map *defs;
} Called;

static bool note_called(const Ast *node, const void *data) {
    const Called *called = data;
    if (node->kind == AST_CALL)
        map_put(called->arena, called->defs, (uintptr_t)node->symbol, 1);
    return false;
}

/* Later statements may have made a name needless. */
static SymbolList names_in_use(Arena *arena, const Calculation *calculation) {
    Map defs = {0};
    formula_any(arena, calculation->formula, true, note_called, &(Called){arena, &defs});
    SymbolList used = {0};
    for (size_t i = 0; i < calculation->names.count; i++) {
        if (map_find(&defs, (uintptr_t)calculation->names.items[i]))
            vec_push(arena, &used, calculation->names.items[i]);
    }
    return used;
}

Calculation task_calculate(const Task *task) {
    Arena *arena = task->context->arena;
    Calculus calculus = {task, arena, .shown = task->question->steps};
    if (task->question->transformer == TRANSFORMER_SP || !has_rules(task, &(Map){0}, task->program))
        return calculus.result;
    if (calculus.shown)
        note(&calculus, (PredicateStep){PREDICATE_GIVEN, .formula = task->given});
    const Ast *pre = before_block(&calculus, task->program, task->given);
    if (!pre)
        return (Calculation){0};
    calculus.result.formula =
        formula_simplify(arena, task->question->at ? pre : formula_without_old(arena, pre));
    if (!calculus.shown)
        calculus.result.names = names_in_use(arena, &calculus.result);
    return calculus.result;
}
