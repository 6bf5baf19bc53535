/* wlp and wp by the textbook's rules, simplified after each statement. */
#include "formula/transformer/task.h"

#include "formula/simplify.h"
#include "formula/substitute.h"
#include "formula/transformer/portion.h"
#include "syntax/eval.h"

enum {
    LONGEST_COPIED = 120, /* tokens */
    LONGEST_COPIED_EAGERLY = 12,
    LONGEST_SIMPLIFIED = 2000,
    LONGEST_CALCULATED = 4000000,
    MOST_CHOICES = 4096,
};

typedef struct Calculus {
    const Task *task;
    Arena *arena;
    const Map *written; /* the variables that the program assigns to */
    const Binding *bound;
    unsigned depth;
    bool eager; /* names are given even to short formulas */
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
        return before_if(calculus, stmt, post);
    case STMT_GUARDED_IF:
        return before_guarded_if(calculus, stmt, post);
    case STMT_CHOOSE:
        return before_choose(calculus, stmt, post);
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

/* What some statements do. Start as `Effects effects = {.arena = arena}`. */
typedef struct Effects {
    Arena *arena;
    Map written, programs;
    bool loops, havocs;
    bool may_block; /* from some state there may be no run that ends or faults */
} Effects;

static void add_effects(Effects *effects, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_spend(arena_budget(effects->arena), 1);
        effects->loops |= portion_is_loop(stmt);
        effects->havocs |= stmt->kind == STMT_HAVOC;
        effects->may_block |= stmt->kind == STMT_ASSUME || stmt->kind == STMT_ABORT ||
                              stmt->kind == STMT_GUARDED_IF || stmt->kind == STMT_CHOOSE;
        for (size_t j = 0; j < stmt->targets.count; j++)
            map_put(effects->arena, &effects->written, (uintptr_t)stmt->targets.items[j]->symbol,
                    1);
        if (stmt->kind == STMT_CALL && !map_find(&effects->programs, (uintptr_t)stmt->symbol)) {
            map_put(effects->arena, &effects->programs, (uintptr_t)stmt->symbol, 1);
            add_effects(effects, stmt->symbol->block);
        }
        for (size_t j = 0; j <= stmt->branches.count; j++)
            add_effects(effects, portion_branch(stmt, j));
    }
}

static bool is_written(const Ast *node, const void *written) {
    return node->symbol && map_find(written, (uintptr_t)node->symbol);
}

/* wlp(s, r q) = r wlp(s, q) where s leaves r alone and always has a run. Returns such an r, which
 * need not be copied into each branch, and leaves q in `post`. */
static const Ast *take_frame(const Calculus *calculus, const Stmt *stmt, const Ast **post) {
    Arena *arena = calculus->arena;
    if (stmt->kind != STMT_IF || (*post)->kind != AST_AND || (*post)->chained)
        return NULL;
    Effects effects = {.arena = arena};
    add_effects(&effects, portion_of(arena, stmt));
    AstList parts[2] = {{0}};
    for (size_t i = 0; i < (*post)->count; i++) {
        const Ast *conjunct = (*post)->operands[i];
        bool apart = !effects.may_block &&
                     !formula_any(arena, conjunct, true, is_written, &effects.written) &&
                     formula_is(formula_defined(arena, conjunct), true);
        vec_push(arena, &parts[apart], conjunct);
    }
    *post = formula_join(arena, AST_AND, parts[0].items, parts[0].count);
    return formula_join(arena, AST_AND, parts[1].items, parts[1].count);
}

static const Ast *simplified(Arena *arena, const Ast *formula) {
    return formula && formula_length(arena, formula) <= LONGEST_SIMPLIFIED
               ? formula_simplify(arena, formula)
               : formula;
}

/* The rule for one statement, with a name for `post` if copies of it would make the result grow. */
static PredicateStep before_statement(Calculus *calculus, const Stmt *stmt, const Ast *post) {
    Arena *arena = calculus->arena;
    PredicateStep step = {PREDICATE_STATEMENT, stmt, .depth = calculus->depth};
    size_t length = formula_length(arena, post), steps = calculus->result.steps.count;
    size_t allowed = calculus->eager ? LONGEST_COPIED_EAGERLY : LONGEST_COPIED;
    if (!stmt->branches.count || length <= (calculus->eager ? allowed : LONGEST_SIMPLIFIED / 2)) {
        step.substituted = apply_rule(calculus, stmt, post);
        step.formula = step.substituted == post ? post : simplified(arena, step.substituted);
        size_t grown = step.formula ? formula_length(arena, step.formula) : 0;
        if (grown <= allowed || length <= LONGEST_COPIED_EAGERLY ||
            grown <= length + length / 4 + LONGEST_COPIED_EAGERLY)
            return step;
    }
    const Ast *name = formula_abbreviate(arena, calculus->task->context->module, calculus->written,
                                         &calculus->result.names, post);
    if (name == post && step.formula)
        return step;
    calculus->result.steps.count = steps;
    step.substituted = apply_rule(calculus, stmt, name);
    step.formula = simplified(arena, step.substituted);
    return step;
}

static const Ast *before_block(Calculus *calculus, Block block, const Ast *post) {
    Arena *arena = calculus->arena;
    for (size_t i = block.count; i-- > 0;) {
        const Stmt *stmt = block.items[i];
        budget_spend(arena_budget(arena), 10);
        if (stmt->kind == STMT_ASSERTION)
            continue;
        /* Steps show the whole predicate in each branch. */
        const Ast *frame = calculus->shown ? NULL : take_frame(calculus, stmt, &post);
        PredicateStep step = before_statement(calculus, stmt, post);
        if (!step.formula || formula_length(arena, step.formula) > LONGEST_CALCULATED)
            return NULL;
        post = formula_is(frame, true) ? step.formula
                                       : simplified(arena, formula_and(arena, step.formula, frame));
        if (calculus->shown)
            note(calculus, step);
    }
    return post;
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

static Calculation calculate(Calculus calculus) {
    const Task *task = calculus.task;
    if (calculus.shown)
        note(&calculus, (PredicateStep){PREDICATE_GIVEN, .formula = task->given});
    const Ast *pre = before_block(&calculus, task->program, task->given);
    if (!pre)
        return (Calculation){0};
    calculus.result.formula = simplified(
        calculus.arena, task->question->at ? pre : formula_without_old(calculus.arena, pre));
    if (!calculus.shown)
        calculus.result.names = names_in_use(calculus.arena, &calculus.result);
    return calculus.result;
}

size_t calculation_length(Arena *arena, const Calculation *calculation) {
    size_t length = formula_length(arena, calculation->formula);
    for (size_t i = 0; i < calculation->names.count; i++)
        length += formula_length(arena, calculation->names.items[i]->body);
    return length;
}

Calculation task_calculate(const Task *task, bool steps) {
    Arena *arena = task->context->arena;
    Effects effects = {.arena = arena};
    add_effects(&effects, task->program);
    /* A `havoc` has a rule too, but not for an `int`, whose runs leave the window. */
    if (task->question->transformer == TRANSFORMER_SP || effects.loops ||
        (effects.havocs && task->layout->has_int))
        return (Calculation){0};
    Calculus calculus = {task, arena, &effects.written, .shown = steps};
    Calculation first = calculate(calculus);
    if (!first.names.count)
        return first;
    /* If there must be names, many short ones mostly read better than a few long ones. */
    calculus.eager = true;
    Calculation second = calculate(calculus);
    return second.formula && calculation_length(arena, &second) < calculation_length(arena, &first)
               ? second
               : first;
}
