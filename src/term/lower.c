/* Statements: each becomes a KAD term, with a check before every step that can fault. */
#include "term/unfolding.h"

/* A statement that is being lowered. */
typedef struct Step {
    Lowering *lowering;
    Terms *terms;
    const Stmt *stmt;
    Place place;
} Step;

void unfolding_count(Lowering *lowering, size_t nodes) {
    budget_spend(lowering->terms->budget, 1);
    lowering->unfolding->nodes += nodes;
    if (lowering->unfolding->nodes > MAX_UNFOLDED_NODES)
        budget_stop(lowering->terms->budget, STOP_UNFOLDING);
}

Lowering *lower_new(Arena *arena, const Layout *layout, bool unbounded) {
    Lowering *lowering = NEW(arena, Lowering);
    lowering->terms = terms_new(arena);
    lowering->layout = layout;
    lowering->unfolding = NEW(arena, Unfolding);
    vec_push(arena, &lowering->sites, (SiteInfo){0});
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = &layout->slots.items[i];
        for (uint32_t k = 0; k < slot->count; k++) {
            cell_new(lowering->terms, slot->low, slot->high);
            CellInfo *info = &vec_last(&lowering->terms->cells);
            info->unbounded = unbounded && slot->variable->type.kind == TYPE_INT;
            info->array = slot->variable->type.length ? (uint32_t)i + 1 : 0;
            info->element = k;
        }
    }
    return lowering;
}

Cell lower_old_cell(Lowering *lowering, Cell cell) {
    const uint64_t *known = map_find(&lowering->unfolding->old_cell, cell);
    if (known)
        return (Cell)*known;
    Cell old = cell_copy(lowering->terms, cell);
    vec_push(lowering->terms->arena, &lowering->old_cells, old);
    map_put(lowering->terms->arena, &lowering->unfolding->old_cell, cell, old);
    return old;
}

Cell lower_earlier_cell(Lowering *lowering, Cell cell) {
    const uint64_t *known = map_find(&lowering->earlier_cells, cell);
    if (known)
        return (Cell)*known;
    Cell copy = cell_copy(lowering->terms, cell);
    map_put(lowering->terms->arena, &lowering->earlier_cells, cell, copy);
    return copy;
}

Term lower_remember(Lowering *lowering) {
    Terms *terms = lowering->terms;
    CellList old = lowering->old_cells;
    Expr *values = NEW_ARRAY(terms->arena, Expr, old.count);
    for (size_t i = 0; i < old.count; i++)
        values[i] = expr_cell(terms, terms->cells.items[old.items[i]].original);
    return term_assign(terms, old.items, values, old.count, SITE_NONE);
}

const int64_t *lower_old_state(Arena *arena, const Lowering *lowering, const int64_t *state) {
    int64_t *old = arena_copy(arena, state, lowering->layout->cell_count, sizeof *state);
    for (size_t i = 0; i < lowering->old_cells.count; i++) {
        Cell cell = lowering->old_cells.items[i];
        old[lowering->terms->cells.items[cell].original] = state[cell];
    }
    return old;
}

static Site new_site(const Step *step, SiteRole role, const Branch *branch) {
    Lowering *lowering = step->lowering;
    vec_push(step->terms->arena, &lowering->sites,
             (SiteInfo){role, step->stmt, branch, step->place.bound, SITE_NONE});
    lowering->unfolding->annotations += role_is_annotation(role);
    return (Site)lowering->sites.count - 1;
}

static Term fault_check(const Step *step, Expr safe, const Branch *branch) {
    return safe == EXPR_TRUE ? TERM_ONE
                             : term_check(step->terms, safe, new_site(step, ROLE_FAULT, branch));
}

static Term window_mark(const Step *step, Expr stays) {
    return stays == EXPR_TRUE ? TERM_ONE
                              : term_mark(step->terms, stays, new_site(step, ROLE_WINDOW, NULL));
}

static bool is_windowed(const Step *step, const Slot *slot) {
    return slot->variable->type.kind == TYPE_INT &&
           !step->terms->cells.items[slot->first].unbounded;
}

/* The cells of an array that an index can pick. Empty if low > high. */
static Bounds reach_of(const Step *step, const Slot *slot, Expr index) {
    Bounds reach = expr_node(step->terms, index)->bounds;
    return (Bounds){reach.low > 0 ? reach.low : 0,
                    reach.high < slot->count ? reach.high : slot->count - 1};
}

static Lowered target_index(const Step *step, const Ast *target) {
    return target->kind == AST_ELEMENT ? lower_index(&step->place, target)
                                       : (Lowered){EXPR_FALSE, EXPR_TRUE};
}

/* The cells that an assignment writes, each once, and their new values. */
typedef struct Writes {
    Arena *arena;
    CellList cells;
    ExprList values;
    Map position;
    bool overlap;
} Writes;

static void write_where(const Step *step, Writes *writes, Cell cell, Expr where, Expr value) {
    const uint64_t *earlier = map_find(&writes->position, cell);
    if (earlier && writes->values.items) {
        Expr *written = &writes->values.items[*earlier];
        *written = expr_ite(step->terms, where, value, *written);
        writes->overlap = true;
        return;
    }
    if (where != EXPR_TRUE)
        value = expr_ite(step->terms, where, value, expr_cell(step->terms, cell));
    if (step->stmt->targets.count > 1)
        map_put(writes->arena, &writes->position, cell, writes->cells.count);
    vec_push(writes->arena, &writes->cells, cell);
    vec_push(writes->arena, &writes->values, value);
}

static Term lower_assignment(const Step *step) {
    Terms *terms = step->terms;
    Writes writes = {.arena = terms->arena};
    Expr safe = EXPR_TRUE, stays = EXPR_TRUE;
    for (size_t i = 0; i < step->stmt->targets.count; i++) {
        const Ast *target = step->stmt->targets.items[i];
        const Slot *slot = layout_slot(step->lowering->layout, target->symbol);
        Lowered index = target_index(step, target);
        Lowered value = lower_at(&step->place, step->stmt->values.items[i]);
        safe = expr_and(terms, safe, expr_and(terms, index.defined, value.defined));
        if (is_windowed(step, slot))
            stays = expr_and(terms, stays, expr_within(terms, value.value, slot->low, slot->high));
        else if (slot->variable->type.kind != TYPE_INT)
            safe = expr_and(terms, safe, expr_within(terms, value.value, slot->low, slot->high));
        Bounds reach = reach_of(step, slot, index.value);
        for (Wide k = reach.low; k <= reach.high; k++) {
            unfolding_count(step->lowering, 1);
            Expr where = reach.low == reach.high ? EXPR_TRUE
                                                 : expr_binary(terms, EXPR_EQ, index.value,
                                                               expr_number(terms, (int64_t)k));
            write_where(step, &writes, slot->first + (Cell)k, where, value.value);
        }
    }
    Term check = fault_check(step, safe, NULL);
    Term window = window_mark(step, stays);
    /* The action blocks a value outside the window by itself, unless a later target hides it. */
    Term hidden = writes.overlap ? term_test(terms, stays, SITE_NONE) : TERM_ONE;
    Term action = term_assign(terms, writes.cells.items, writes.values.items, writes.cells.count,
                              new_site(step, ROLE_STATEMENT, NULL));
    return term_product(terms, (Term[]){check, window, hidden, action}, 4);
}

/* An element that a `havoc` picks by the state. */
typedef struct Pick {
    const Slot *slot;
    Expr index;
    Cell cell; /* in the case that is being built */
} Pick;

static Term havoc_picks(const Step *step, Pick *picks, size_t count, size_t next, Site site);

/* Finds the cell of picks[next] by bisection. */
static Term havoc_cases(const Step *step, Pick *picks, size_t count, size_t next, Bounds reach,
                        Site site) {
    Terms *terms = step->terms;
    unfolding_count(step->lowering, 1);
    if (reach.low >= reach.high) {
        picks[next].cell = picks[next].slot->first + (Cell)reach.low;
        return havoc_picks(step, picks, count, next + 1, site);
    }
    Wide middle = (reach.low + reach.high + 1) / 2;
    Expr below =
        expr_binary(terms, EXPR_LT, picks[next].index, expr_number(terms, (int64_t)middle));
    Term low = havoc_cases(step, picks, count, next, (Bounds){reach.low, middle - 1}, site);
    Term high = havoc_cases(step, picks, count, next, (Bounds){middle, reach.high}, site);
    return term_guarded_sum(terms, below, low, high, SITE_NONE);
}

static Term havoc_picks(const Step *step, Pick *picks, size_t count, size_t next, Site site) {
    if (next < count)
        return havoc_cases(step, picks, count, next,
                           reach_of(step, picks[next].slot, picks[next].index), site);
    Support cells = {.arena = arena_child(step->terms->arena)};
    for (size_t i = 0; i < count; i++)
        support_add_cell(&cells, picks[i].cell);
    Term havoc = term_havoc(step->terms, cells.cells.items, cells.cells.count, site);
    arena_free(cells.arena);
    return havoc;
}

static bool indices_read_arrays(const Step *step, const Pick *picks, size_t count) {
    Support read = {.arena = step->terms->arena};
    for (size_t i = 0; i < count; i++)
        support_add_expr(&read, step->terms, picks[i].index);
    for (size_t i = 0; i < read.cells.count; i++)
        if (step->terms->cells.items[read.cells.items[i]].array)
            return true;
    return false;
}

static Term lower_havoc(const Step *step) {
    Terms *terms = step->terms;
    Support plain = {.arena = terms->arena};
    VEC(Pick) picks = {0};
    Expr safe = EXPR_TRUE, stays = EXPR_TRUE;
    for (size_t i = 0; i < step->stmt->targets.count; i++) {
        const Ast *target = step->stmt->targets.items[i];
        const Slot *slot = layout_slot(step->lowering->layout, target->symbol);
        Lowered index = target_index(step, target);
        safe = expr_and(terms, safe, index.defined);
        stays = is_windowed(step, slot) ? EXPR_FALSE : stays;
        Bounds reach = target->kind == AST_ELEMENT ? reach_of(step, slot, index.value)
                                                   : (Bounds){0, slot->count - 1};
        if (target->kind == AST_ELEMENT && reach.low < reach.high)
            vec_push(terms->arena, &picks, (Pick){slot, index.value, 0});
        else
            for (Wide k = reach.low; k <= reach.high; k++)
                support_add_cell(&plain, slot->first + (Cell)k);
    }
    Term term = term_then(terms, fault_check(step, safe, NULL), window_mark(step, stays));
    Site site = new_site(step, ROLE_STATEMENT, NULL);
    /* All indices are computed first, so picks that may disturb each other go together. */
    size_t group = indices_read_arrays(step, picks.items, picks.count) ? picks.count : 1;
    for (size_t i = 0; i < picks.count; i += group)
        term = term_then(terms, term, havoc_picks(step, picks.items + i, group, 0, site));
    return term_then(terms, term, term_havoc(terms, plain.cells.items, plain.cells.count, site));
}

static Term lower_statements(Lowering *lowering, Block block, const Binding *bound);

static Term lower_part(const Step *step, Block block) {
    return lower_statements(step->lowering, block, step->place.bound);
}

/* (79), from the branch `first` on. */
static Term lower_if(const Step *step, size_t first) {
    if (first == step->stmt->branches.count)
        return lower_part(step, step->stmt->otherwise);
    budget_spend(step->terms->budget, 1);
    const Branch *branch = &step->stmt->branches.items[first];
    Lowered guard = {EXPR_TRUE, EXPR_TRUE};
    if (branch->guard)
        guard = lower_at(&step->place, branch->guard);
    Term check = fault_check(step, guard.defined, branch);
    Site site = new_site(step, ROLE_STATEMENT, branch);
    Term parts[2];
    parts[0] = lower_part(step, branch->body);
    parts[1] = lower_if(step, first + 1);
    if (!branch->guard)
        return term_sum(step->terms, parts, 2, site);
    return term_then(step->terms, check,
                     term_guarded_sum(step->terms, guard.value, parts[0], parts[1], site));
}

/* The branches of a `while`, a `do` or Dijkstra's `if`. */
typedef struct Commands {
    Lowered enabled; /* some guard is true; all are defined */
    Term choice;     /* b s + c t, in a state in which one is */
} Commands;

static Commands lower_commands(const Step *step) {
    Terms *terms = step->terms;
    size_t count = step->stmt->branches.count;
    Expr *guards = NEW_ARRAY(terms->arena, Expr, count);
    Term *parts = NEW_ARRAY(terms->arena, Term, count);
    Expr defined = EXPR_TRUE;
    for (size_t i = 0; i < count; i++) {
        const Branch *branch = &step->stmt->branches.items[i];
        Lowered guard = {EXPR_TRUE, EXPR_TRUE};
        if (branch->guard)
            guard = lower_at(&step->place, branch->guard);
        guards[i] = guard.value;
        defined = expr_and(terms, defined, guard.defined);
        Site site = new_site(step, ROLE_STATEMENT, branch);
        parts[i] = lower_part(step, branch->body);
        if (count > 1)
            parts[i] = term_then(terms, term_test(terms, guard.value, site), parts[i]);
    }
    Term choice =
        count == 1 ? parts[0] : term_sum(terms, parts, count, new_site(step, ROLE_COMMAND, NULL));
    return (Commands){{expr_make(terms, EXPR_OR, 0, guards, count), defined}, choice};
}

/* The site of the test that some guard is true. */
static Site guards_site(const Step *step) {
    const Stmt *stmt = step->stmt;
    return new_site(step, ROLE_STATEMENT, stmt->branches.count == 1 ? stmt->branches.items : NULL);
}

static Term lower_abort(const Step *step) {
    Site site = new_site(step, ROLE_ABORT, NULL);
    Term mark = term_mark(step->terms, EXPR_FALSE, site);
    return term_then(step->terms, mark, term_guarded_star(step->terms, EXPR_TRUE, TERM_ONE, site));
}

static Term lower_guarded_if(const Step *step) {
    Commands commands = lower_commands(step);
    Term check = fault_check(step, commands.enabled.defined, NULL);
    Term none = lower_abort(step);
    return term_then(step->terms, check,
                     term_guarded_sum(step->terms, commands.enabled.value, commands.choice, none,
                                      guards_site(step)));
}

/* (80). The invariant and the guard's definedness are checked before the loop and after its body.
 */
static Term lower_loop(const Step *step) {
    Terms *terms = step->terms;
    const Stmt *stmt = step->stmt;
    LoweredLoop loop = {.stmt = stmt, .bound = step->place.bound, .invariant = EXPR_TRUE};
    for (size_t i = 0; i < stmt->invariants.count; i++)
        loop.invariant =
            expr_and(terms, loop.invariant, lower_holds(&step->place, stmt->invariants.items[i]));
    Term entry = TERM_ONE, begins = TERM_ONE, kept = TERM_ONE;
    if (stmt->decreases) {
        loop.measure = lower_at(&step->place, stmt->decreases);
        loop.round = new_site(step, ROLE_ROUND, NULL);
        begins = term_mark(terms, EXPR_TRUE, loop.round);
    }
    if (stmt->invariants.count) {
        loop.entry = new_site(step, ROLE_ENTRY, NULL);
        entry = term_mark(terms, loop.invariant, loop.entry);
        kept = term_mark(terms, loop.invariant, new_site(step, ROLE_KEPT, NULL));
        vec_last(&step->lowering->sites).entry = loop.entry;
    }
    Commands commands = lower_commands(step);
    loop.goes_on = expr_and(terms, commands.enabled.defined, commands.enabled.value);
    loop.body = commands.choice;
    vec_push(terms->arena, &step->lowering->loops, loop);
    Term check = fault_check(step, commands.enabled.defined, NULL);
    Term round = term_product(terms, (Term[]){begins, loop.body, kept, check}, 4);
    Site site = guards_site(step);
    bool free_choice = stmt->kind == STMT_WHILE && !stmt->branches.items[0].guard;
    Term star = free_choice ? term_star(terms, round, site)
                            : term_guarded_star(terms, commands.enabled.value, round, site);
    return term_product(terms, (Term[]){entry, check, star}, 3);
}

static Term lower_choose(const Step *step) {
    Terms *terms = step->terms;
    Lowered low = lower_at(&step->place, step->stmt->low);
    Lowered high = lower_at(&step->place, step->stmt->high);
    if (!expr_is_const(terms, low.value) || !expr_is_const(terms, high.value))
        budget_stop(terms->budget, STOP_UNFOLDING);
    Term check = fault_check(step, expr_and(terms, low.defined, high.defined), NULL);
    Site site = new_site(step, ROLE_STATEMENT, NULL);
    TermList parts = {0};
    Int last = expr_node(terms, high.value)->value;
    for (Int k = expr_node(terms, low.value)->value; int_compare(k, last) <= 0;
         k = int_add(terms->arena, k, int_of(1))) {
        unfolding_count(step->lowering, 1);
        Binding *binding = NEW(terms->arena, Binding);
        *binding = (Binding){step->stmt->symbol, k, step->place.bound};
        vec_push(terms->arena, &parts,
                 lower_statements(step->lowering, step->stmt->branches.items[0].body, binding));
    }
    return term_then(terms, check, term_sum(terms, parts.items, parts.count, site));
}

static Term lower_named(const Step *step) {
    Unfolding *unfolding = step->lowering->unfolding;
    const Symbol *program = step->stmt->symbol;
    const uint64_t *known = map_find(&unfolding->programs, (uintptr_t)program);
    if (known) {
        Term term = (Term)*known;
        unfolding_count(step->lowering, term_node(step->terms, term)->size);
        return term;
    }
    size_t annotations = unfolding->annotations;
    Term term = lower_statements(step->lowering, program->block, NULL);
    if (unfolding->annotations == annotations)
        map_put(step->terms->arena, &unfolding->programs, (uintptr_t)program, term);
    return term;
}

static Term lower_statement(const Step *step) {
    Terms *terms = step->terms;
    const Stmt *stmt = step->stmt;
    switch (stmt->kind) {
    case STMT_SKIP:
        return TERM_ONE;
    case STMT_ABORT:
        return lower_abort(step);
    case STMT_ASSIGN:
        return lower_assignment(step);
    case STMT_HAVOC:
        return lower_havoc(step);
    case STMT_ASSUME: {
        Lowered condition = lower_at(&step->place, stmt->condition);
        Term check = fault_check(step, condition.defined, NULL);
        return term_then(terms, check,
                         term_test(terms, condition.value, new_site(step, ROLE_STATEMENT, NULL)));
    }
    case STMT_ASSERT:
    case STMT_ASSERTION: {
        Expr holds = lower_holds(&step->place, stmt->condition);
        return stmt->kind == STMT_ASSERT
                   ? term_check(terms, holds, new_site(step, ROLE_ASSERT, NULL))
                   : term_mark(terms, holds, new_site(step, ROLE_ASSERTION, NULL));
    }
    case STMT_IF:
        return lower_if(step, 0);
    case STMT_GUARDED_IF:
        return lower_guarded_if(step);
    case STMT_WHILE:
    case STMT_GUARDED_DO:
        return lower_loop(step);
    case STMT_CHOOSE:
        return lower_choose(step);
    case STMT_CALL:
        return lower_named(step);
    }
    budget_stop(terms->budget, STOP_INTERNAL);
}

/* (78) */
static Term lower_statements(Lowering *lowering, Block block, const Binding *bound) {
    Terms *terms = lowering->terms;
    ExprList *stack = &lowering->unfolding->stack;
    size_t base = stack->count;
    Step step = {lowering, terms, NULL, {.lowering = lowering, .bound = bound}};
    for (size_t i = 0; i < block.count; i++) {
        unfolding_count(lowering, 1);
        step.stmt = block.items[i];
        Term probe = lowering->probing
                         ? term_mark(terms, EXPR_TRUE, new_site(&step, ROLE_PROBE, NULL))
                         : TERM_ONE;
        Term own = lower_statement(&step);
        vec_push(terms->arena, stack, lowering->probing ? term_then(terms, probe, own) : own);
    }
    stack->count = base;
    return block.count ? term_product(terms, stack->items + base, block.count) : TERM_ONE;
}

Term lower_block(Lowering *lowering, Block block, const Binding *bound) {
    lowering->unfolding->nodes = 0;
    lowering->unfolding->stack.count = 0;
    return lower_statements(lowering, block, bound);
}

typedef struct Selection {
    const Lowering *lowering;
    unsigned wanted;
} Selection;

static Term select_check(Terms *terms, Term check, void *data) {
    const Selection *selection = data;
    const TermNode *node = term_node(terms, check);
    SiteRole role = lower_site(selection->lowering, node->site)->role;
    unsigned kind = role_is_annotation(role) ? SELECT_ANNOTATIONS
                    : role == ROLE_WINDOW    ? SELECT_WINDOW
                    : role_is_fault(role)    ? SELECT_FAULTS
                                             : 0;
    if (selection->wanted & kind)
        return term_check(terms, node->test, node->site);
    return kind == SELECT_FAULTS ? term_test(terms, node->test, SITE_NONE) : TERM_ONE;
}

Term lower_select(Lowering *lowering, Term term, unsigned selection) {
    return term_replace_checks(lowering->terms, term, select_check,
                               &(Selection){lowering, selection});
}
