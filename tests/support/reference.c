#include "support/reference.h"

#include "syntax/eval.h"

#include <string.h>

enum { MOST_STATES = 512, MOST_CELLS = 16 };

typedef struct States {
    uint64_t words[MOST_STATES / 64];
} States;

typedef struct Findings {
    bool faults, leaves, diverges, breaks_annotation, lacks_measure;
} Findings;

typedef struct Walk {
    Arena *arena;
    const Layout *layout;
    size_t count;
    int64_t (*values)[MOST_CELLS]; /* of each state */
    size_t old;
    const Binding *bound;
    bool cuts;   /* an annotation is checked, and then is all that is known */
    bool cycles; /* look for infinite runs */
    Findings *found;
} Walk;

#define EACH(state, walk, set)                                                                     \
    for (size_t state = 0; (state) < (walk).count; (state)++)                                      \
        if (has(&(set), state))

static bool has(const States *set, size_t state) {
    return set->words[state / 64] >> state % 64 & 1;
}

static void put(States *set, size_t state) {
    set->words[state / 64] |= (uint64_t)1 << state % 64;
}

static States only(size_t state) {
    States set = {{0}};
    put(&set, state);
    return set;
}

static States joined(States a, States b) {
    for (size_t i = 0; i < COUNT_OF(a.words); i++)
        a.words[i] |= b.words[i];
    return a;
}

static bool same(States a, States b) {
    return memcmp(&a, &b, sizeof a) == 0;
}

static bool is_empty(States set) {
    return same(set, (States){{0}});
}

static size_t number_of(Walk walk, const int64_t *values) {
    size_t number = 0;
    for (uint32_t cell = walk.layout->cell_count; cell--;) {
        const Slot *slot = layout_slot_of_cell(walk.layout, cell);
        number = number * (size_t)(slot->high - slot->low + 1) + (size_t)(values[cell] - slot->low);
    }
    return number;
}

static bool value_in(Walk walk, const Ast *ast, size_t state, int64_t *value) {
    Arena *scratch = arena_child(walk.arena);
    Valuation valuation = {walk.layout, walk.values[state], walk.values[walk.old], walk.bound};
    Evaluated result = ast_eval(scratch, ast, &valuation);
    *value = result.undefined ? 0 : (int64_t)int_clamp(result.value, INT64_MAX);
    arena_free(scratch);
    return !result.undefined;
}

static bool holds(Walk walk, const Ast *assertion, size_t state) {
    int64_t value;
    return !assertion || (value_in(walk, assertion, state, &value) && value);
}

static States meeting(Walk walk, const Ast *const *assertions, size_t count) {
    States set = {{0}};
    for (size_t state = 0; state < walk.count; state++) {
        size_t met = 0;
        while (met < count && holds(walk, assertions[met], state))
            met++;
        if (met == count)
            put(&set, state);
    }
    return set;
}

static States cut(Walk walk, States arriving, States allowed) {
    walk.found->breaks_annotation |= !same(joined(arriving, allowed), allowed);
    return allowed;
}

/* The states in which a guard has this value; `*` has both. */
static States where(Walk walk, States from, const Ast *guard, bool wanted) {
    States set = {{0}};
    EACH(state, walk, from) {
        int64_t value = wanted;
        if (guard && !value_in(walk, guard, state, &value))
            walk.found->faults = true;
        else if (value == wanted)
            put(&set, state);
    }
    return set;
}

/* The cells that a target names; false if its index is undefined or out of bounds. */
static bool locate(Walk walk, const Ast *target, size_t state, uint32_t *first, uint32_t *count) {
    const Slot *slot = layout_slot(walk.layout, target->symbol);
    int64_t index = 0;
    bool defined = !target->count || value_in(walk, target->operands[0], state, &index);
    *first = slot->first + (uint32_t)index;
    *count = target->count ? 1 : slot->count;
    return defined && index >= 0 && index < slot->count;
}

static States assign(Walk walk, const Stmt *stmt, size_t state) {
    int64_t after[MOST_CELLS];
    memcpy(after, walk.values[state], sizeof after);
    bool faults = false, leaves = false;
    for (size_t i = 0; i < stmt->targets.count && !faults; i++) {
        const Slot *slot = layout_slot(walk.layout, stmt->targets.items[i]->symbol);
        uint32_t cell, count;
        faults = !locate(walk, stmt->targets.items[i], state, &cell, &count) ||
                 !value_in(walk, stmt->values.items[i], state, &after[cell]);
        if (!faults && (after[cell] < slot->low || after[cell] > slot->high))
            *(slot->variable->type.kind == TYPE_INT ? &leaves : &faults) = true;
    }
    walk.found->faults |= faults;
    walk.found->leaves |= leaves && !faults;
    return faults || leaves ? (States){{0}} : only(number_of(walk, after));
}

static States havoc(Walk walk, const Stmt *stmt, size_t state) {
    bool is_free[MOST_CELLS] = {false}, leaves = false;
    States ends = {{0}};
    for (size_t i = 0; i < stmt->targets.count; i++) {
        uint32_t first, count;
        if (!locate(walk, stmt->targets.items[i], state, &first, &count)) {
            walk.found->faults = true;
            return ends;
        }
        memset(is_free + first, true, count);
        leaves |= stmt->targets.items[i]->symbol->type.kind == TYPE_INT;
    }
    walk.found->leaves |= leaves;
    for (size_t end = 0; end < walk.count; end++) {
        bool fits = true;
        for (size_t cell = 0; cell < walk.layout->cell_count; cell++)
            fits &= is_free[cell] || walk.values[end][cell] == walk.values[state][cell];
        if (fits)
            put(&ends, end);
    }
    return ends;
}

static States run_block(Walk walk, Block block, States from);

static States run_if(Walk walk, const Stmt *stmt, States from) {
    States ends = {{0}};
    for (size_t i = 0; i < stmt->branches.count; i++) {
        const Branch *branch = &stmt->branches.items[i];
        ends = joined(ends, run_block(walk, branch->body, where(walk, from, branch->guard, true)));
        from = where(walk, from, branch->guard, false);
    }
    return joined(ends, run_block(walk, stmt->otherwise, from));
}

/* The states in which every guard has a value. */
static States guards_defined(Walk walk, const Stmt *stmt, States from) {
    for (size_t i = 0; i < stmt->branches.count; i++) {
        const Ast *guard = stmt->branches.items[i].guard;
        from = joined(where(walk, from, guard, true), where(walk, from, guard, false));
    }
    return from;
}

static States no_guard_true(Walk walk, const Stmt *stmt, States from) {
    for (size_t i = 0; i < stmt->branches.count; i++)
        from = where(walk, from, stmt->branches.items[i].guard, false);
    return from;
}

static States run_commands(Walk walk, const Stmt *stmt, States from) {
    States ends = {{0}};
    from = guards_defined(walk, stmt, from);
    for (size_t i = 0; i < stmt->branches.count; i++) {
        const Branch *branch = &stmt->branches.items[i];
        ends = joined(ends, run_block(walk, branch->body, where(walk, from, branch->guard, true)));
    }
    return ends;
}

/* A walk that only follows runs. */
static Walk plainly(Walk walk, Findings *ignored) {
    walk.cuts = walk.cycles = false;
    walk.found = ignored;
    return walk;
}

static bool measure_works(Walk walk, const Stmt *loop, States heads) {
    heads = guards_defined(walk, loop, heads);
    EACH(state, walk, heads) {
        if (loop->branches.items[0].guard && !is_empty(no_guard_true(walk, loop, only(state))))
            continue;
        int64_t before, after;
        if (!value_in(walk, loop->decreases, state, &before) || before < 0)
            return false;
        States ends = run_commands(walk, loop, only(state));
        EACH(end, walk, ends)
        if (!value_in(walk, loop->decreases, end, &after) || after >= before)
            return false;
    }
    return true;
}

/* Some run goes round for ever exactly when the images of the heads never become empty. */
static bool has_cycle(Walk walk, const Stmt *loop, States heads) {
    for (States next; !same(next = run_commands(walk, loop, heads), heads);)
        heads = next;
    return !is_empty(heads);
}

static States run_loop(Walk walk, const Stmt *loop, States heads) {
    Findings ignored = {0};
    walk.found->lacks_measure |= !loop->decreases;
    States invariant =
        walk.cuts ? meeting(walk, loop->invariants.items, loop->invariants.count) : heads;
    if (walk.cuts && loop->decreases && !measure_works(plainly(walk, &ignored), loop, invariant))
        walk.found->breaks_annotation = true;
    if (walk.cuts && loop->invariants.count) {
        heads = cut(walk, heads, invariant);
        cut(walk, run_commands(walk, loop, heads), invariant);
    } else {
        for (States more; !same(more = joined(heads, run_commands(walk, loop, heads)), heads);)
            heads = more;
    }
    if (walk.cycles && has_cycle(plainly(walk, &ignored), loop, heads))
        walk.found->diverges = true;
    return no_guard_true(walk, loop, guards_defined(walk, loop, heads));
}

static States run_choose(Walk walk, const Stmt *stmt, States from) {
    States ends = {{0}};
    int64_t low, high;
    value_in(walk, stmt->low, 0, &low);
    value_in(walk, stmt->high, 0, &high);
    for (int64_t k = low; k <= high; k++) {
        Walk inner = walk;
        inner.bound = &(Binding){stmt->symbol, int_of(k), walk.bound};
        ends = joined(ends, run_block(inner, stmt->branches.items[0].body, from));
    }
    return ends;
}

static States run_stmt(Walk walk, const Stmt *stmt, States from) {
    States ends = {{0}};
    switch (stmt->kind) {
    case STMT_SKIP:
        return from;
    case STMT_ABORT:
        walk.found->diverges |= !is_empty(from);
        return ends;
    case STMT_ASSIGN:
    case STMT_HAVOC:
        EACH(state, walk, from)
        ends = joined(ends, (stmt->kind == STMT_ASSIGN ? assign : havoc)(walk, stmt, state));
        return ends;
    case STMT_ASSERT:
        walk.found->faults |= !is_empty(where(walk, from, stmt->condition, false));
        return where(walk, from, stmt->condition, true);
    case STMT_ASSUME:
        return where(walk, from, stmt->condition, true);
    case STMT_ASSERTION:
        return walk.cuts ? cut(walk, from, meeting(walk, &stmt->condition, 1)) : from;
    case STMT_IF:
        return run_if(walk, stmt, from);
    case STMT_GUARDED_IF:
        walk.found->diverges |= !is_empty(no_guard_true(walk, stmt, from));
        return run_commands(walk, stmt, from);
    case STMT_CHOOSE:
        return run_choose(walk, stmt, from);
    case STMT_CALL:
        return run_block(walk, stmt->symbol->block, from);
    default:
        return run_loop(walk, stmt, from);
    }
}

static States run_block(Walk walk, Block block, States from) {
    for (size_t i = 0; i < block.count; i++)
        from = run_stmt(walk, block.items[i], from);
    return from;
}

/* For each state that `old` may read: the runs from it, if it meets the precondition. */
static Findings run_triple(Walk walk, const Item *triple) {
    Findings found = {0};
    walk.found = &found;
    for (walk.old = 0; walk.old < walk.count; walk.old++) {
        States from = holds(walk, triple->pre, walk.old) ? only(walk.old) : (States){{0}};
        States ends = run_block(walk, triple->body, from);
        EACH(end, walk, ends)
        found.faults |= !holds(walk, triple->post, end);
    }
    return found;
}

KadVerdict reference_verdict(Arena *arena, const Layout *layout, const Item *triple) {
    bool total = triple->kind == ITEM_TOTAL;
    Walk walk = {arena, layout, 1, .cycles = total};
    for (uint32_t cell = 0; cell < layout->cell_count; cell++) {
        const Slot *slot = layout_slot_of_cell(layout, cell);
        walk.count *= (size_t)(slot->high - slot->low + 1);
    }
    if (walk.count > MOST_STATES || layout->cell_count > MOST_CELLS)
        budget_stop(arena_budget(arena), STOP_EFFORT);
    walk.values = arena_alloc(arena, walk.count, sizeof *walk.values);
    for (size_t state = 0; state < walk.count; state++)
        for (size_t cell = 0, rest = state; cell < layout->cell_count; cell++) {
            const Slot *slot = layout_slot_of_cell(layout, (uint32_t)cell);
            size_t size = (size_t)(slot->high - slot->low + 1);
            walk.values[state][cell] = slot->low + (int64_t)(rest % size);
            rest /= size;
        }
    Findings runs = run_triple(walk, triple);
    if (runs.faults || (total && runs.diverges))
        return KAD_VERDICT_REFUTED;
    walk.cuts = true;
    walk.cycles = false;
    Findings proof = run_triple(walk, triple);
    if (proof.faults || proof.breaks_annotation)
        return KAD_VERDICT_UNPROVED;
    if (total && runs.leaves && runs.lacks_measure)
        return KAD_VERDICT_UNKNOWN;
    return layout->has_int ? KAD_VERDICT_BOUNDED : KAD_VERDICT_PROVED;
}
