/* The calculation for a program with loops, and for sp: sets of states, each shown as a formula. */
#include "formula/transformer/task.h"

#include "formula/simplify.h"
#include "formula/substitute.h"
#include "formula/transformer/portion.h"

enum { ITERATES_SHOWN = 3, SHORT_ENOUGH = 7, MOST_SEARCHES = 60 };

typedef struct Trail {
    Semantics *semantics;
    Arena *arena;
    bool forward;
    unsigned depth;
    size_t searches;
    PredicateStepList steps;
} Trail;

/* A predicate, and its formula if one is known. */
typedef struct Stage {
    Extent extent;
    const Ast *formula;
} Stage;

static bool describes(const Trail *trail, const Ast *formula, Extent extent) {
    Semantics *semantics = trail->semantics;
    Expr test = lower_assertion(semantics->lowering, formula, NULL, OLD_IS_KEPT);
    return set_where(semantics->space, extent.inside, test) == extent.inside &&
           set_where(semantics->space, extent.outside, test) == SET_EMPTY;
}

/* Notes a step. Its formula is the simplified `substituted` unless a search finds a shorter. */
static Stage note(Trail *trail, PredicateStep step, Extent extent) {
    Arena *arena = trail->arena;
    if (step.substituted && !describes(trail, step.substituted, extent))
        step.substituted = NULL;
    step.formula = step.substituted ? formula_simplify(arena, step.substituted) : step.formula;
    size_t length = step.formula ? formula_length(arena, step.formula) : FORMULA_READABLE + 1;
    if (length > SHORT_ENOUGH && step.kind != PREDICATE_GIVEN) {
        bool loop = step.kind == PREDICATE_FIXED;
        uint64_t effort = trail->searches++ >= MOST_SEARCHES ? EFFORT_GLANCE / 10
                          : loop                             ? EFFORT_USUAL
                                                             : EFFORT_USUAL / 4;
        const Ast *found =
            semantics_formula(trail->semantics, extent, step.formula, effort,
                              length > FORMULA_READABLE ? FORMULA_READABLE : length * 3 / 4);
        step.formula = found ? found : length > FORMULA_READABLE ? NULL : step.formula;
    }
    if (step.substituted && step.formula && formula_same(arena, step.substituted, step.formula))
        step.substituted = NULL;
    step.depth = trail->depth;
    step.states = semantics_count(trail->semantics, extent.inside);
    vec_push(arena, &trail->steps, step);
    return (Stage){extent, step.formula};
}

static Stage walk_block(Trail *trail, Block block, Stage from);

static Extent across(const Trail *trail, Block block, Extent from) {
    return semantics_across(trail->semantics, block, from);
}

/* The bodies of an `if` or a loop, from what holds after them, or for sp at their guards. */
static void walk_branches(Trail *trail, const Stmt *stmt, Stage from) {
    size_t count = stmt->branches.count + 1;
    trail->depth++;
    for (size_t i = 0; i < count; i++) {
        size_t index = trail->forward ? i : count - 1 - i;
        Block body = portion_branch(stmt, index);
        Stage start = from;
        if (body.count && trail->forward)
            start =
                (Stage){across(trail, portion_entry(trail->arena, stmt, index), from.extent), NULL};
        walk_block(trail, body, start);
    }
    trail->depth--;
}

/* wlp and wp are fixed points of W = wlp(leave, q) wlp(round, W), the greatest and the least; the
 * states at the head are the least one of H = p + H:round. */
static Extent next_iterate(const Trail *trail, Block round, Extent base, Extent last) {
    Space *space = trail->semantics->space;
    Extent moved = across(trail, round, last);
    if (trail->forward)
        return (Extent){set_or(space, base.inside, moved.inside),
                        set_and(space, base.outside, moved.outside)};
    return (Extent){set_and(space, base.inside, moved.inside),
                    set_or(space, base.outside, moved.outside)};
}

static Stage walk_loop(Trail *trail, const Stmt *loop, Stage from) {
    Arena *arena = trail->arena;
    Block round = portion_round(arena, loop);
    Block leave = portion_entry(arena, loop, loop->branches.count);
    Extent fixed = across(
        trail, trail->forward ? portion_rounds(arena, loop) : portion_of(arena, loop), from.extent);
    Extent base = trail->forward ? from.extent : across(trail, leave, from.extent);
    Set all = trail->semantics->all;
    bool greatest = trail->semantics->task->question->transformer == TRANSFORMER_WLP;
    Extent iterate = greatest ? (Extent){all, SET_EMPTY} : (Extent){SET_EMPTY, all};
    for (unsigned i = 0; i <= ITERATES_SHOWN; i++) {
        note(trail, (PredicateStep){PREDICATE_ITERATE, loop, .round = i}, iterate);
        if (iterate.inside == fixed.inside && iterate.outside == fixed.outside)
            break;
        iterate = next_iterate(trail, round, base, iterate);
    }
    Stage head = note(trail, (PredicateStep){PREDICATE_FIXED, .stmt = loop}, fixed);
    walk_branches(trail, loop, head);
    if (!trail->forward)
        return head;
    return note(trail, (PredicateStep){PREDICATE_STATEMENT, .stmt = loop},
                across(trail, leave, fixed));
}

static Stage walk_statement(Trail *trail, const Stmt *stmt, Stage from) {
    if (portion_is_loop(stmt))
        return walk_loop(trail, stmt, from);
    PredicateStep step = {PREDICATE_STATEMENT, .stmt = stmt};
    if (stmt->kind == STMT_IF || stmt->kind == STMT_GUARDED_IF)
        walk_branches(trail, stmt, from);
    else if (!trail->forward && from.formula && stmt->kind != STMT_CHOOSE &&
             stmt->kind != STMT_CALL)
        step.substituted =
            formula_wlp_simple(trail->arena, trail->semantics->task->layout, stmt, from.formula);
    return note(trail, step, across(trail, portion_of(trail->arena, stmt), from.extent));
}

static Stage walk_block(Trail *trail, Block block, Stage from) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[trail->forward ? i : block.count - 1 - i];
        budget_spend(arena_budget(trail->arena), 10);
        if (stmt->kind != STMT_ASSERTION)
            from = walk_statement(trail, stmt, from);
    }
    return from;
}

PredicateStepList semantics_steps(Semantics *semantics) {
    const Task *task = semantics->task;
    Trail trail = {semantics, semantics->arena,
                   .forward = task->question->transformer == TRANSFORMER_SP};
    Stage given = note(&trail, (PredicateStep){PREDICATE_GIVEN, .formula = task->given},
                       semantics_given(semantics));
    walk_block(&trail, task->program, given);
    return trail.steps;
}
