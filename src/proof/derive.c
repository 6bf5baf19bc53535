#include "proof/derive.h"

#include "formula/simplify.h"
#include "formula/substitute.h"
#include "proof/infer.h"
#include "syntax/parse.h"

/* In tokens, beyond the length of the longest annotation. */
enum { SIMPLIFY_ABOVE = 40, SEARCH_ABOVE = 300 };

/* A `havoc` of more values than this is not spelt out by quantifiers. */
enum { MOST_HAVOC_CASES = 1024 };

typedef struct Deriver {
    Task *task;
    Arena *arena;
    bool total, windowed;
    size_t longest;  /* of the annotations */
    size_t hopeless; /* the length at which the sets last gave no shorter assertion */
    bool *failed;
} Deriver;

static const Derivation *derive_block(Deriver *deriver, Block block, const Ast *known,
                                      const Ast *post);

static const Ast *or_true(Arena *arena, const Ast *ast) {
    return ast ? ast : formula_truth(arena, true);
}

/* Keeps `left` as a node of its own, so that a report can show it by a name. */
static const Ast *both(Arena *arena, const Ast *left, const Ast *right) {
    if (!right || formula_is(left, true))
        return right ? right : left;
    return formula_binary(arena, AST_AND, left, right);
}

static const Ast *negation(Arena *arena, const Ast *guard) {
    return guard ? formula_not(arena, guard) : NULL;
}

static void add_side(Deriver *deriver, Derivation *step, Side side) {
    if (side.after ||
        (!formula_is(side.to, true) && !formula_same(deriver->arena, side.from, side.to)))
        vec_push(deriver->arena, &step->sides, side);
}

static Derivation *step_for(Deriver *deriver, Rule rule, const Stmt *stmt, const Ast *post) {
    Derivation *step = NEW(deriver->arena, Derivation);
    *step = (Derivation){rule, deriver->total, post, post, .stmt = stmt};
    if (stmt)
        vec_push(deriver->arena, &step->program, sketch_of(stmt)->origin);
    return step;
}

static Derivation *step_around(Deriver *deriver, Rule rule, const Ast *pre, const Derivation *inner,
                               const Ast *post) {
    Derivation *step = step_for(deriver, rule, NULL, post);
    step->pre = pre;
    step->program = inner->program;
    vec_push(deriver->arena, &step->premises, inner);
    return step;
}

/* The derivation, weakened if need be. A `pre` of NULL keeps its own. */
static const Derivation *fit(Deriver *deriver, const Ast *pre, const Derivation *inner,
                             const Ast *post) {
    bool same_pre = !pre || formula_same(deriver->arena, pre, inner->pre);
    bool same_post = formula_same(deriver->arena, post, inner->post);
    if (same_pre && same_post)
        return inner;
    Derivation *step = step_around(deriver, RULE_WEAKENING, pre ? pre : inner->pre, inner, post);
    if (!same_pre)
        vec_push(deriver->arena, &step->sides, (Side){.from = pre, .to = inner->pre});
    if (!same_post)
        vec_push(deriver->arena, &step->sides, (Side){inner->post, post, .last = true});
    return step;
}

static void add_premise(Deriver *deriver, Derivation *step, const Ast *pre, const Derivation *inner,
                        const Ast *post) {
    vec_push(deriver->arena, &step->premises, fit(deriver, pre, inner, post));
}

/* ---- Simple statements ---- */

static bool can_spell_out(const Deriver *deriver, const Stmt *stmt, const Ast *post) {
    double cases = 1;
    for (size_t i = 0; stmt->kind == STMT_HAVOC && i < stmt->targets.count; i++) {
        const Ast *target = stmt->targets.items[i];
        const Slot *slot = layout_slot(deriver->task->layout, target->symbol);
        if (!formula_mentions(deriver->arena, post, target->symbol))
            continue;
        if (target->symbol->type.kind == TYPE_INT)
            return false;
        for (size_t k = 0; k < (target->kind == AST_NAME ? slot->count : 1); k++)
            cases *= (double)slot->high - (double)slot->low + 1;
    }
    return cases <= MOST_HAVOC_CASES;
}

/* That the values which an assignment gives to `int` variables are inside the window. */
static const Ast *stays_in_window(const Deriver *deriver, const Stmt *stmt) {
    Arena *arena = deriver->arena;
    const Ast *stays = NULL;
    for (size_t i = 0; deriver->windowed && i < stmt->values.count; i++) {
        const Slot *slot = layout_slot(deriver->task->layout, stmt->targets.items[i]->symbol);
        const Ast *value = stmt->values.items[i];
        if (slot->variable->type.kind == TYPE_INT)
            stays = formula_and(arena, stays,
                                formula_between(arena, formula_number(arena, slot->low), value,
                                                formula_number(arena, slot->high)));
    }
    return stays;
}

/* The precondition that the statement's axiom names, or NULL if it cannot be written down. */
static const Ast *axiom_pre(const Deriver *deriver, const Stmt *stmt, const Ast *post) {
    Arena *arena = deriver->arena;
    if (stmt->kind == STMT_ABORT)
        return formula_truth(arena, !deriver->total);
    const Ast *stays = stays_in_window(deriver, stmt);
    if (!stays)
        return can_spell_out(deriver, stmt, post)
                   ? formula_wlp_simple(arena, deriver->task->layout, stmt, post)
                   : NULL;
    const Ast *after = formula_substitute(arena, post, stmt->targets, stmt->values);
    return after
               ? formula_and(arena, formula_safe(arena, stmt), formula_implies(arena, stays, after))
               : NULL;
}

static const Derivation *derive_simple(Deriver *deriver, const Stmt *stmt, const Ast *known,
                                       const Ast *post) {
    static const Rule rules[] = {
        [STMT_SKIP] = RULE_SKIP,   [STMT_ABORT] = RULE_ABORT,   [STMT_ASSIGN] = RULE_ASSIGNMENT,
        [STMT_HAVOC] = RULE_HAVOC, [STMT_ASSUME] = RULE_ASSUME, [STMT_ASSERT] = RULE_ASSERT,
    };
    Derivation *step = step_for(deriver, rules[stmt->kind], stmt, post);
    step->pre = axiom_pre(deriver, stmt, post);
    if (step->pre)
        return step;
    if (!known && !*deriver->failed)
        known = exact_midpoint(deriver->task, sketch_of(stmt), (Block){&stmt, 1, 1}, post, 0);
    *deriver->failed |= !known;
    step->pre = or_true(deriver->arena, known);
    add_side(deriver, step, (Side){.from = step->pre, .to = formula_safe(deriver->arena, stmt)});
    add_side(deriver, step, (Side){step->pre, post, .after = stmt});
    return step;
}

/* ---- Compound statements ---- */

static void need_defined(Deriver *deriver, Derivation *step, const Ast *from, const Ast *guard) {
    add_side(deriver, step, (Side){.from = from, .to = formula_defined(deriver->arena, guard)});
}

static const Ast *some_guard(Arena *arena, const Stmt *stmt) {
    const Ast *some = formula_truth(arena, false);
    for (size_t i = 0; i < stmt->branches.count; i++)
        some = formula_or(arena, some, stmt->branches.items[i].guard);
    return some;
}

/* The weakest precondition of an `if`, from those of its branches. */
static const Ast *branches_pre(const Deriver *deriver, const Stmt *stmt,
                               const Derivation *const *bodies) {
    Arena *arena = deriver->arena;
    size_t count = stmt->branches.count;
    bool in_order = stmt->kind == STMT_IF;
    const Ast *pre = in_order         ? bodies[count]->pre
                     : deriver->total ? some_guard(arena, stmt)
                                      : NULL;
    for (size_t i = count; i--;) {
        const Ast *guard = stmt->branches.items[i].guard;
        if (in_order && formula_same(arena, pre, bodies[i]->pre))
            pre = formula_and(arena, formula_defined(arena, guard), pre);
        else
            pre = formula_and(arena, formula_implies(arena, guard, bodies[i]->pre),
                              in_order ? formula_implies(arena, negation(arena, guard), pre) : pre);
    }
    return or_true(arena, pre);
}

/* What is known in each branch, and last where none is taken. */
static const Ast **entries(Deriver *deriver, const Stmt *stmt, const Ast *pre, Derivation *step) {
    Arena *arena = deriver->arena;
    const Ast **known = NEW_ARRAY(arena, const Ast *, stmt->branches.count + 1);
    const Ast *refused = pre;
    for (size_t i = 0; pre && i < stmt->branches.count; i++) {
        const Ast *guard = stmt->branches.items[i].guard;
        const Ast *from = stmt->kind == STMT_IF ? refused : pre;
        if (step)
            need_defined(deriver, step, from, guard);
        known[i] = both(arena, from, guard);
        refused = both(arena, refused, negation(arena, guard));
    }
    known[stmt->branches.count] = refused;
    return known;
}

static const Derivation *derive_branches(Deriver *deriver, const Stmt *stmt, const Ast *known,
                                         const Ast *post) {
    bool in_order = stmt->kind == STMT_IF;
    size_t count = stmt->branches.count + in_order;
    const Ast **inside = entries(deriver, stmt, known, NULL);
    const Derivation **bodies = NEW_ARRAY(deriver->arena, const Derivation *, count);
    for (size_t i = 0; i < count; i++)
        bodies[i] = derive_block(
            deriver, i < stmt->branches.count ? stmt->branches.items[i].body : stmt->otherwise,
            inside[i], post);
    Rule rule = !in_order ? RULE_ALTERNATIVE : stmt->branches.count ? RULE_CONDITIONAL : RULE_CALL;
    Derivation *step = step_for(deriver, rule, stmt, post);
    step->pre = known ? known : branches_pre(deriver, stmt, bodies);
    inside = entries(deriver, stmt, step->pre, step);
    for (size_t i = 0; i < count; i++)
        add_premise(deriver, step, inside[i], bodies[i], post);
    if (!in_order && deriver->total)
        add_side(deriver, step, (Side){.from = step->pre, .to = some_guard(deriver->arena, stmt)});
    return step;
}

static const Derivation *derive_choose(Deriver *deriver, const Stmt *stmt, const Ast *known,
                                       const Ast *post) {
    Arena *arena = deriver->arena;
    const Derivation *body = derive_block(deriver, stmt->branches.items[0].body, known, post);
    Derivation *step = step_for(deriver, RULE_CHOOSE, stmt, post);

    step->variable = stmt->symbol;
    step->pre = known ? known : sketch_for_all_choices(arena, stmt, body->pre);
    add_premise(deriver, step, step->pre, body, post);
    return step;
}

static const Ast *invariant_of(Arena *arena, const Stmt *loop) {
    return loop->invariants.count == 1
               ? loop->invariants.items[0]
               : formula_join(arena, AST_AND, loop->invariants.items, loop->invariants.count);
}

/* The question whether a round takes the measure from `variable` to below it: from `pre`, at the
 * loop's place among the `choose` statements, to `post`. */
static Task *descent_task(const Deriver *deriver, const Derivation *loop, Block body,
                          const Ast *pre, const Ast *post) {
    Arena *arena = deriver->arena;
    const Task *outer = deriver->task;
    const Sketch *choice = sketch_of(loop->stmt)->choice;
    const Ast *never = formula_truth(arena, false), *level = formula_name(arena, loop->variable);
    Block block = {0};
    vec_push(arena, &block, sketch_new(arena, (Stmt){STMT_ASSERTION, .condition = pre}, choice));
    for (size_t i = 0; i < body.count; i++)
        vec_push(arena, &block, body.items[i]);
    vec_push(arena, &block, sketch_new(arena, (Stmt){STMT_ASSERTION, .condition = post}, choice));
    formula_conjuncts(arena, pre, &sketch_of(block.items[0])->written);
    formula_conjuncts(arena, post, &sketch_of(vec_last(&block))->written);
    for (; choice; choice = choice->choice) {
        Stmt around = choice->stmt;
        around.branches.items = arena_copy(arena, &(Branch){.body = block}, 1, sizeof(Branch));
        block = (Block){0};
        vec_push(arena, &block, sketch_new(arena, around, choice->choice));
    }
    Task *task = NEW(arena, Task);
    *task = (Task){outer->context, arena, outer->module,
                   .item = {ITEM_TRIPLE, outer->item.name, .pre = never, .body = block}};
    task->layout = layout_new(arena, task->module, &task->item, (AstList){0},
                              outer->layout->int_bits, outer->context->diagnostics);
    if (!task->layout)
        budget_stop(arena_budget(arena), STOP_UNFOLDING);
    static const AstKind relations[] = {AST_LT, AST_LE, AST_EQ};
    for (size_t i = 0; i < COUNT_OF(relations); i++)
        vec_push(arena, &task->hints, formula_binary(arena, relations[i], loop->measure, level));
    task_find_cuts(task, true);
    return task;
}

static void add_descent(Deriver *deriver, Derivation *loop, Block body, const Ast *taken) {
    Arena *arena = deriver->arena;
    const Ast *level = formula_name(arena, loop->variable);
    const Ast *pre = both(arena, taken, formula_binary(arena, AST_EQ, loop->measure, level));
    const Ast *post = formula_binary(arena, AST_LT, loop->measure, level);
    body = sketch_again(arena, body);
    Deriver inner = *deriver;
    inner.total = false;
    inner.task = descent_task(deriver, loop, body, pre, post);
    enum { CUTS_AT_ITS_ENDS = 2 };
    if (inner.task->cuts.count > CUTS_AT_ITS_ENDS && !*deriver->failed) {
        task_lower(inner.task);
        *deriver->failed = !infer_annotations(inner.task);
    }
    add_premise(&inner, loop, pre, derive_block(&inner, body, pre, post), post);
    add_side(deriver, loop,
             (Side){taken, formula_binary(arena, AST_GE, loop->measure, formula_number(arena, 0)),
                    .last = true});
}

static const Symbol *level_variable(const Deriver *deriver, const Stmt *loop) {
    Arena *arena = deriver->arena;
    Wide high = guess_measure_bounds(deriver->task, sketch_of(loop), loop->decreases).high;
    Symbol *variable = NEW(arena, Symbol);
    variable->kind = SYMBOL_VAR;
    variable->name = sketch_fresh_name(arena, deriver->task->module, sketch_of(loop)->choice, "Z");
    variable->span.begin = variable->span.end = (uint32_t)deriver->task->module->source->length;
    variable->type = (Type){TYPE_RANGE, .high = high > INT64_MAX ? INT64_MAX
                                                : high < 0       ? 0
                                                                 : (int64_t)high};
    module_declare(deriver->task->module, variable);
    return variable;
}

static const Derivation *derive_loop(Deriver *deriver, const Stmt *stmt) {
    const Ast *invariant = invariant_of(deriver->arena, stmt);
    Derivation *step =
        step_for(deriver, stmt->kind == STMT_WHILE ? RULE_WHILE : RULE_REPETITION, stmt, invariant);
    const Ast **inside = entries(deriver, stmt, invariant, step);
    step->post = inside[stmt->branches.count];
    for (size_t i = 0; i < stmt->branches.count; i++)
        add_premise(deriver, step, inside[i],
                    derive_block(deriver, stmt->branches.items[i].body, inside[i], invariant),
                    invariant);
    if (!deriver->total)
        return step;
    step->measure = stmt->decreases;
    step->variable = level_variable(deriver, stmt);
    for (size_t i = 0; i < stmt->branches.count; i++)
        add_descent(deriver, step, stmt->branches.items[i].body, inside[i]);
    return step;
}

/* `known` is what holds before the statement, or NULL; the derivation may ask for less. */
static const Derivation *derive_stmt(Deriver *deriver, const Stmt *stmt, const Ast *known,
                                     const Ast *post) {
    budget_spend(arena_budget(deriver->arena), 10);
    if (stmt_is_loop(stmt))
        return derive_loop(deriver, stmt);
    if (stmt->kind == STMT_IF || stmt->kind == STMT_GUARDED_IF)
        return derive_branches(deriver, stmt, known, post);
    if (stmt->kind == STMT_CHOOSE)
        return derive_choose(deriver, stmt, known, post);
    return derive_simple(deriver, stmt, known, post);
}

/* ---- Lists of statements ---- */

/* Substitution can double an assertion at every statement. This finds a shorter one that will do
 * before `stmt`, or returns the one it is given. */
static const Ast *shortened(Deriver *deriver, const Stmt *stmt, const Ast *pre) {
    Arena *arena = deriver->arena;
    size_t length = formula_length(arena, pre);
    if (length <= deriver->longest + SIMPLIFY_ABOVE || *deriver->failed)
        return pre;
    const Ast *simple = formula_simplify(arena, pre);
    if (3 * formula_length(arena, simple) < 2 * length) {
        pre = simple;
        length = formula_length(arena, simple);
    }
    if (length <= 2 * deriver->longest + SEARCH_ABOVE || length <= 2 * deriver->hopeless)
        return pre;
    const Ast *found = exact_midpoint(deriver->task, sketch_of(stmt), (Block){0}, pre, length / 2);
    deriver->hopeless = found ? deriver->hopeless : length;
    return found ? found : pre;
}

/* What is known at a place in a block without any calculation, or NULL. */
static const Ast *known_at(Deriver *deriver, Block block, size_t place, const Ast *at_start) {
    if (!place)
        return at_start;
    const Stmt *before = block.items[place - 1];
    if (stmt_is_loop(before))
        return entries(deriver, before, invariant_of(deriver->arena, before),
                       NULL)[before->branches.count];
    return before->kind == STMT_ASSERTION ? before->condition : NULL;
}

/* The derivation may promise more than `post`. */
static const Derivation *derive_block(Deriver *deriver, Block block, const Ast *known,
                                      const Ast *post) {
    Arena *arena = deriver->arena;
    Block statements = {0};
    for (size_t i = 0; i < block.count; i++)
        if (block.items[i]->kind != STMT_SKIP ||
            sketch_of(block.items[i])->origin->kind == STMT_SKIP)
            vec_push(arena, &statements, block.items[i]);
    const Ast *at_end = known_at(deriver, statements, statements.count, NULL);
    Derivation *step = step_for(deriver, RULE_COMPOSITION, NULL, at_end ? at_end : post);
    VEC(const Derivation *) reversed = {0};
    for (size_t i = statements.count; i--;) {
        const Stmt *stmt = statements.items[i];
        if (stmt->kind == STMT_ASSERTION)
            continue;
        const Ast *pre = known_at(deriver, statements, i, known);
        const Derivation *part = derive_stmt(deriver, stmt, pre, step->pre);
        if (!pre && !stmt_is_loop(stmt))
            pre = shortened(deriver, stmt, part->pre);
        else if (!i)
            pre = NULL; /* the caller weakens the whole block */
        vec_push(arena, &reversed, fit(deriver, pre, part, step->pre));
        step->pre = vec_last(&reversed)->pre;
    }
    if (reversed.count == 1)
        return reversed.items[0];
    step->rule = reversed.count ? RULE_COMPOSITION : RULE_SKIP;
    for (size_t i = reversed.count; i--;) {
        vec_push(arena, &step->premises, reversed.items[i]);
        vec_push(arena, &step->program, reversed.items[i]->program.items[0]);
    }
    return step;
}

const Derivation *derive_triple(Task *task, bool windowed) {
    Arena *arena = task->arena;
    const Ast *pre = or_true(arena, task->item.pre), *post = or_true(arena, task->item.post);
    bool failed = false, reads_old = formula_has_old(arena, pre) || formula_has_old(arena, post);
    Deriver deriver = {task,
                       arena,
                       task->item.kind == ITEM_TOTAL,
                       windowed,
                       .longest = formula_length(arena, post) + task_longest(task),
                       .failed = &failed};
    for (size_t i = 0; i < task->cuts.count; i++) {
        AstList conjuncts = task->cuts.items[i].conjuncts;
        const Ast *all = formula_join(arena, AST_AND, conjuncts.items, conjuncts.count);

        reads_old |= formula_has_old(arena, all);
    }
    const Derivation *body = derive_block(&deriver, task->item.body, reads_old ? NULL : pre, post);
    if (failed)
        return NULL;
    if (!formula_has_old(arena, body->pre) && !formula_has_old(arena, pre))
        return fit(&deriver, pre, body, post);
    Derivation *start =
        step_around(&deriver, RULE_START, pre, fit(&deriver, NULL, body, post), post);
    add_side(&deriver, start,
             (Side){.from = formula_without_old(arena, pre),
                    .to = formula_without_old(arena, body->pre)});
    return start;
}
