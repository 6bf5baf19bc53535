/* Measures that a person might write: a distance that a guard speaks of, a variable, a sum of two,
 * or several of these in lexicographic order, made one number by weights. */
#include "proof/infer.h"

#include "formula/build.h"

enum { MOST_CANDIDATES = 150, MOST_SUMMED = 8, MOST_COMPONENTS = 4 };

typedef enum Claim {
    CLAIM_BOUNDED,
    CLAIM_FALLS,
    CLAIM_NEVER_RISES,
    CLAIM_ADDS_NOTHING, /* it falls only in rounds in which another measure does */
} Claim;

static Query claim_query(Task *task, const Cut *cut, const LoweredLoop *loop, Claim claim,
                         const Ast *measure, const Ast *other) {
    Lowering *lowering = task->triple->lowering;
    Terms *terms = lowering->terms;
    Lowered now = lower_expr(lowering, measure, loop->bound, OLD_IS_KEPT);
    Expr going_on = expr_and(terms, task_tests(task, cut->conjuncts, loop->entry), loop->goes_on);
    Query query = {terms, QUERY_IMAGE, going_on, TERM_ONE, expr_le(terms, EXPR_FALSE, now.value)};
    if (claim != CLAIM_BOUNDED) {
        query.program = lower_select(lowering, loop->body, 0);
        Expr before = measure_before(lowering, now.value, &query.program);
        query.post = claim == CLAIM_NEVER_RISES ? expr_le(terms, now.value, before)
                                                : expr_binary(terms, EXPR_LT, now.value, before);
    }
    if (claim == CLAIM_ADDS_NOTHING) {
        Expr value = lower_expr(lowering, other, loop->bound, OLD_IS_KEPT).value;
        Expr before = measure_before(lowering, value, &query.program);
        query.post =
            expr_or(terms, expr_not(terms, query.post), expr_binary(terms, EXPR_LT, value, before));
    }
    query.post = expr_and(terms, now.defined, query.post);
    return query;
}

/* For every unfolding of the loop. */
static Status decide(Task *task, const Cut *cut, Claim claim, const Ast *measure,
                     const Ast *other) {
    const Lowering *lowering = task->triple->lowering;
    Status status = STATUS_HOLDS;
    for (size_t i = 0; i < lowering->loops.count && status != STATUS_FAILS; i++) {
        const LoweredLoop *loop = &lowering->loops.items[i];
        if (loop->stmt != &cut->sketch->stmt)
            continue;
        Status own = task_ask(task, claim_query(task, cut, loop, claim, measure, other)).status;
        status = own == STATUS_HOLDS ? status : own;
    }
    return status;
}

bool guess_measure_works(Task *task, const Cut *loop, const Ast *measure) {
    return decide(task, loop, CLAIM_BOUNDED, measure, NULL) != STATUS_FAILS &&
           decide(task, loop, CLAIM_FALLS, measure, NULL) != STATUS_FAILS;
}

Bounds guess_measure_bounds(Task *task, const Sketch *loop, const Ast *measure) {
    Lowering *lowering = task->triple->lowering;
    Bounds all = {BOUND_INFINITE, -BOUND_INFINITE};
    for (size_t i = 0; i < lowering->loops.count; i++) {
        if (lowering->loops.items[i].stmt != &loop->stmt)
            continue;
        Expr value =
            lower_expr(lowering, measure, lowering->loops.items[i].bound, OLD_IS_KEPT).value;
        Bounds own = expr_node(lowering->terms, value)->bounds;
        all.low = own.low < all.low ? own.low : all.low;
        all.high = own.high > all.high ? own.high : all.high;
    }
    return all.low <= all.high ? all : (Bounds){0, 0};
}

/* ---- Candidates ---- */

static bool is_zero(const Ast *ast) {
    return ast->kind == AST_NUMBER && int_is(ast->value, 0);
}

static const Ast *minus(Arena *arena, const Ast *left, const Ast *right) {
    return is_zero(right)  ? left
           : is_zero(left) ? formula_unary(arena, AST_NEG, right)
                           : formula_binary(arena, AST_SUB, left, right);
}

static void add_candidate(Arena *arena, AstList *list, const Ast *measure) {
    if (list->count < MOST_CANDIDATES)
        sketch_add_once(arena, list, measure);
}

static const Ast *indicator(Arena *arena, const Ast *test, bool truth) {
    return formula_if(arena, test, formula_number(arena, truth), formula_number(arena, !truth));
}

static void add_distances(Arena *arena, AstList *list, const Ast *test) {
    if (!formula_is_comparison(test) || test->operands[0]->sort != TYPE_INT) {
        for (size_t i = 0; i < test->count && !formula_is_quantifier(test); i++)
            add_distances(arena, list, test->operands[i]);
        return;
    }
    const Ast *left = test->operands[0], *right = test->operands[1];
    if (test->kind != AST_GT && test->kind != AST_GE)
        add_candidate(arena, list, minus(arena, right, left));
    if (test->kind != AST_LT && test->kind != AST_LE)
        add_candidate(arena, list, minus(arena, left, right));
    if (test->kind == AST_NE)
        add_candidate(arena, list, formula_unary(arena, AST_ABS, minus(arena, left, right)));
}

/* The scalars that a block assigns, and the distances in its guards. */
static void survey(Arena *arena, Block block, AstList *variables, AstList *distances) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        for (size_t k = 0; k < stmt->targets.count; k++)
            if (!stmt->targets.items[k]->symbol->type.length)
                add_candidate(arena, variables, stmt->targets.items[k]);
        if (stmt->kind == STMT_ASSUME)
            add_distances(arena, distances, stmt->condition);
        for (size_t k = 0; k < stmt->branches.count; k++) {
            if (stmt->branches.items[k].guard)
                add_distances(arena, distances, stmt->branches.items[k].guard);
            survey(arena, stmt->branches.items[k].body, variables, distances);
        }
        survey(arena, stmt->otherwise, variables, distances);
    }
}

static void add_sums(Arena *arena, AstList *list, AstList parts) {
    const Ast *all = parts.count ? parts.items[0] : NULL;
    for (size_t i = 1; i < parts.count && i < MOST_SUMMED; i++) {
        for (size_t k = 0; k < i; k++)
            add_candidate(arena, list,
                          formula_binary(arena, AST_ADD, parts.items[k], parts.items[i]));
        all = formula_binary(arena, AST_ADD, all, parts.items[i]);
        add_candidate(arena, list, all);
    }
}

static AstList candidates_for(Task *task, const Sketch *loop) {
    Arena *arena = task->arena;
    const Stmt *stmt = &loop->stmt;
    AstList variables = {0}, distances = {0}, numbers = {0}, list = {0}, readable = {0};
    survey(arena, (Block){&stmt, 1, 1}, &variables, &distances);
    if (distances.count && distances.items[0]->kind != AST_NAME && variables.count)
        for (size_t i = 0; i < variables.count; i++)
            if (distances.items[0]->kind == AST_SUB &&
                formula_same(arena, distances.items[0]->operands[0], variables.items[i]))
                add_candidate(arena, &list, variables.items[i]);
    for (size_t i = 0; i < distances.count; i++)
        add_candidate(arena, &list, distances.items[i]);
    for (size_t i = 0; i < variables.count; i++) {
        const Ast *variable = variables.items[i];
        if (variable->sort == TYPE_INT) {
            vec_push(arena, &numbers, variable);
            add_candidate(arena, &list, variable);
            add_candidate(arena, &list, formula_unary(arena, AST_NEG, variable));
        } else if (variable->sort == TYPE_BOOL) {
            add_candidate(arena, &list, indicator(arena, variable, true));
            add_candidate(arena, &list, indicator(arena, variable, false));
        }
    }
    add_sums(arena, &list, numbers);
    add_sums(arena, &list, distances);
    for (size_t i = 0; i < stmt->branches.count; i++)
        if (stmt->branches.items[i].guard)
            add_candidate(arena, &list, indicator(arena, stmt->branches.items[i].guard, true));
    for (size_t i = 0; i < list.count; i++)
        if (sketch_can_read(arena, loop, list.items[i]))
            vec_push(arena, &readable, list.items[i]);
    return readable;
}

/* ---- The search ---- */

static bool is_int_variable(const Ast *node, const void *data) {
    (void)data;
    return node->symbol && node->symbol->kind == SYMBOL_VAR && node->symbol->type.kind == TYPE_INT;
}

/* The bounds of a measure, if a proof may rest on them. */
static bool usable_bounds(Task *task, const Cut *cut, const Ast *measure, Bounds *bounds) {
    *bounds = guess_measure_bounds(task, cut->sketch, measure);
    return bounds->low > INT64_MIN && bounds->high < INT64_MAX &&
           !(task->may_drop && formula_any(task->arena, measure, true, is_int_variable, NULL));
}

/* The measure, raised so that it is not negative; or NULL. */
static const Ast *raised(Task *task, const Cut *cut, const Ast *measure, bool by_types) {
    Arena *arena = task->arena;
    Bounds bounds;
    if (decide(task, cut, CLAIM_BOUNDED, measure, NULL) == STATUS_HOLDS)
        return measure;
    if (!by_types || !usable_bounds(task, cut, measure, &bounds))
        return NULL;
    const Ast *offset = formula_number(arena, (int64_t)-bounds.low);
    return measure->kind == AST_NEG ? minus(arena, offset, measure->operands[0])
                                    : formula_binary(arena, AST_ADD, measure, offset);
}

/* `minor` counts only where `major` stays. */
static const Ast *weighted(Task *task, const Cut *cut, const Ast *major, const Ast *minor) {
    Arena *arena = task->arena;
    Bounds bounds;
    if (!major || !usable_bounds(task, cut, minor, &bounds))
        return major ? NULL : minor;
    const Ast *weight = formula_int(arena, int_of_wide(arena, bounds.high - bounds.low + 1));
    const Ast *scaled = formula_binary(arena, AST_MUL, weight, major);
    return minor->kind == AST_NEG ? minus(arena, scaled, minor->operands[0])
                                  : formula_binary(arena, AST_ADD, scaled, minor);
}

static const Ast *lexicographic(Task *task, const Cut *cut, AstList candidates) {
    const Ast *so_far = NULL, *zero = formula_number(task->arena, 0);
    for (size_t i = 0, used = 0; i < candidates.count && used < MOST_COMPONENTS; i++) {
        const Ast *next = weighted(task, cut, so_far, candidates.items[i]);
        if (!next || decide(task, cut, CLAIM_NEVER_RISES, next, NULL) != STATUS_HOLDS ||
            decide(task, cut, CLAIM_ADDS_NOTHING, next, so_far ? so_far : zero) != STATUS_FAILS)
            continue;
        if (decide(task, cut, CLAIM_FALLS, next, NULL) == STATUS_HOLDS)
            return raised(task, cut, next, true);
        so_far = next;
        used++;
        i = SIZE_MAX; /* from the first again */
    }
    return NULL;
}

const Ast *guess_measure(Task *task, const Cut *loop) {
    const Ast *written = loop->sketch->written_measure;
    if (written && guess_measure_works(task, loop, written))
        return written;
    AstList candidates = candidates_for(task, loop->sketch), falling = {0};
    for (size_t i = 0; i < candidates.count; i++) {
        if (decide(task, loop, CLAIM_FALLS, candidates.items[i], NULL) != STATUS_HOLDS)
            continue;
        if (raised(task, loop, candidates.items[i], false))
            return candidates.items[i];
        vec_push(task->arena, &falling, candidates.items[i]);
    }
    for (size_t i = 0; i < falling.count; i++) {
        const Ast *measure = raised(task, loop, falling.items[i], true);
        if (measure)
            return measure;
    }
    return lexicographic(task, loop, candidates);
}
