#include "engine/sat/pass.h"

typedef struct Walk {
    Pass *pass;
    const Query *query;
    PassOptions options;
    Arena *arena;
    Domain *domain;
    SymbolicState *state;
    Value place; /* VALUE_NONE from the start */
    /* The run is here if it entered the innermost branch and has survived since. Within a term that
     * has a star it can turn up from a place, so there `survived` says it all. */
    Value entered, survived;
    size_t clean; /* no cell differs from its start value but those written since this mark */
    ChangeList arms, arrivals;
    size_t arrival_count;
    VEC(Value) values;
} Walk;

static void execute(Walk *walk, Term term);

static Value here(const Walk *walk) {
    return value_and(walk->domain, walk->entered, walk->survived);
}

static void require(Walk *walk, Value test) {
    walk->survived = value_and(walk->domain, walk->survived, test);
}

static void decide(Walk *walk, Value value) {
    vec_push(walk->arena, &walk->pass->decisions, (Decision){here(walk), value});
}

static Value number(const Walk *walk, size_t value) {
    return walk->domain->constant(walk->domain, int_of((int64_t)value));
}

static void fail_unless(Walk *walk, Value test, Expr conjunct) {
    Value when = value_and(walk->domain, here(walk), value_not(walk->domain, test));
    if (when != VALUE_FALSE)
        vec_push(walk->arena, &walk->pass->failures, (Failure){when, conjunct});
    require(walk, test);
}

/* Conjoins to `all` the conjuncts that can fail and have no failure of their own. */
static void check_conjuncts(Walk *walk, Expr test, Map *seen, Value *all) {
    const ExprNode *node = expr_node(walk->query->terms, test);
    budget_spend(walk->query->terms->budget, 1);
    if (node->op == EXPR_AND) {
        if (map_find(seen, test))
            return;
        map_put(walk->arena, seen, test, true);
        for (size_t i = 0; i < node->count; i++)
            check_conjuncts(walk, node->operands[i], seen, all);
    } else if (walk->options.by_conjunct) {
        fail_unless(walk, state_evaluate(walk->state, test), test);
    } else if (map_find(walk->options.can_fail, test)) {
        *all = value_and(walk->domain, *all, state_evaluate(walk->state, test));
    }
}

static void check(Walk *walk, Expr test) {
    Value all = VALUE_TRUE;
    if (walk->options.by_conjunct || walk->options.can_fail)
        check_conjuncts(walk, test, &(Map){0}, &all);
    else
        all = state_evaluate(walk->state, test);
    fail_unless(walk, all, test);
}

/* The value of `expr` as the cell would hold it. The run must find it in the cell's range. */
static Value fitted(Walk *walk, Cell cell, Expr expr) {
    CellInfo range = walk->query->terms->cells.items[cell];
    Bounds bounds = expr_node(walk->query->terms, expr)->bounds;
    Value value = state_evaluate(walk->state, expr);
    if (range.unbounded)
        return value;
    if (bounds.low < range.low || bounds.high > range.high)
        require(walk, walk->domain->within(walk->domain, value, range.low, range.high));
    return walk->domain->narrow(walk->domain, value, (Bounds){range.low, range.high});
}

static void assign(Walk *walk, const TermNode *node) {
    walk->values.count = 0;
    for (size_t i = 0; i < node->count; i++)
        vec_push(walk->arena, &walk->values, fitted(walk, node->cells[i], node->values[i]));
    for (size_t i = 0; i < node->count; i++)
        state_write(walk->state, node->cells[i], walk->values.items[i]);
}

static void havoc(Walk *walk, const TermNode *node) {
    for (size_t i = 0; i < node->count; i++) {
        const CellInfo *range = &walk->query->terms->cells.items[node->cells[i]];
        Value value = walk->domain->unknown(walk->domain, range);
        decide(walk, value);
        state_write(walk->state, node->cells[i], value);
    }
}

/* The condition under which a sum takes one of its parts. */
static Value arm_condition(const Walk *walk, const TermNode *node, Value selector, size_t part) {
    if (node->op == TERM_GUARDED_SUM)
        return part ? value_not(walk->domain, selector) : selector;
    return value_test(walk->domain, EXPR_EQ, selector, number(walk, part));
}

static Value selector_of(Walk *walk, const TermNode *node) {
    if (walk->survived == VALUE_FALSE)
        return VALUE_FALSE;
    if (node->op == TERM_GUARDED_SUM)
        return state_evaluate(walk->state, node->test);
    Value selector = walk->domain->unknown(walk->domain, &(CellInfo){.high = node->count - 1});
    decide(walk, selector);
    return selector;
}

/* p:(s + t) = p:s + p:t. Each part starts from the same state, and their end states are joined. */
static void branch(Walk *walk, const TermNode *node) {
    Domain *domain = walk->domain;
    bool has_star = node->has & TERM_HAS_STAR, all_survive = true;
    Value selector = selector_of(walk, node), before = here(walk), through = VALUE_FALSE;
    Value entered = walk->entered, survived = walk->survived;
    size_t mark = walk->state->trail.count, clean = walk->clean, base = walk->arms.count, arms = 0;
    for (size_t i = 0; i < node->count; i++) {
        Value condition = arm_condition(walk, node, selector, i);
        Value taken = value_and(domain, before, condition);
        walk->entered = has_star ? VALUE_TRUE : taken;
        walk->survived = has_star ? taken : taken != VALUE_FALSE;
        execute(walk, node->parts[i]);
        Value ends = has_star ? walk->survived : value_and(domain, condition, walk->survived);
        all_survive &= walk->survived == VALUE_TRUE || taken == VALUE_FALSE;
        through = value_or(domain, through, ends);
        if (ends != VALUE_FALSE) {
            state_list_changes(walk->state, mark, has_star ? ends : condition, &walk->arms);
            arms++;
        }
        state_undo(walk->state, mark);
        walk->clean = clean;
    }
    if (walk->arms.count > base)
        state_join(walk->state, walk->arms.items + base, walk->arms.count - base, arms);
    walk->arms.count = base;
    walk->entered = entered;
    walk->survived = has_star      ? through
                     : all_survive ? survived
                                   : value_and(domain, survived, through);
}

/* The run stops at a place. What follows is for a run that sets out from there. */
static void arrive(Walk *walk, uint32_t place) {
    Pass *pass = walk->pass;
    if (walk->survived != VALUE_FALSE) {
        state_list_changes(walk->state, walk->clean, walk->survived, &walk->arrivals);
        pass->next_place = walk->arrival_count++ ? value_ite(walk->domain, walk->survived,
                                                             number(walk, place), pass->next_place)
                                                 : number(walk, place);
        pass->moves = value_or(walk->domain, pass->moves, walk->survived);
    }
    state_restart(walk->state, walk->clean);
    walk->clean = walk->state->trail.count;
}

static void loop(Walk *walk, const TermNode *node) {
    Domain *domain = walk->domain;
    uint32_t place = walk->pass->places++;
    arrive(walk, place);
    Value at_head = walk->place == VALUE_NONE
                        ? VALUE_FALSE
                        : value_test(domain, EXPR_EQ, walk->place, number(walk, place));
    Value goes_on = VALUE_FALSE;
    walk->survived = at_head;
    if (at_head != VALUE_FALSE && node->op == TERM_GUARDED_STAR) {
        goes_on = state_evaluate(walk->state, node->test);
    } else if (at_head != VALUE_FALSE) {
        goes_on = domain->unknown(domain, &(CellInfo){.high = 1});
        decide(walk, goes_on);
    }
    require(walk, goes_on);
    execute(walk, node->parts[0]);
    arrive(walk, place);
    walk->survived = value_and(domain, at_head, value_not(domain, goes_on));
}

static void execute(Walk *walk, Term term) {
    const TermNode *node = term_node(walk->query->terms, term);
    budget_spend(walk->query->terms->budget, 2);
    if (walk->survived == VALUE_FALSE && !(node->has & TERM_HAS_STAR))
        return;
    switch (node->op) {
    case TERM_TEST:
    case TERM_CHECK:
        if (node->op == TERM_CHECK && walk->query->kind == QUERY_IMAGE)
            check(walk, node->test);
        else
            require(walk, state_evaluate(walk->state, node->test));
        break;
    case TERM_ASSIGN:
        assign(walk, node);
        break;
    case TERM_HAVOC:
        havoc(walk, node);
        break;
    case TERM_PRODUCT:
        for (size_t i = 0; i < node->count; i++)
            execute(walk, node->parts[i]);
        break;
    case TERM_SUM:
    case TERM_GUARDED_SUM:
        branch(walk, node);
        break;
    case TERM_STAR:
    case TERM_GUARDED_STAR:
        loop(walk, node);
        break;
    }
}

/* Makes `target` = `expr` true by choosing the start value, if the target is a cell that has none.
 */
static bool define(Walk *walk, Expr target, Expr expr) {
    const ExprNode *node = expr_node(walk->query->terms, target);
    if (node->op != EXPR_CELL || !state_is_untouched(walk->state, node->index))
        return false;
    state_evaluate(walk->state, expr);
    if (!state_is_untouched(walk->state, node->index))
        return false;
    state_start_with(walk->state, node->index, fitted(walk, node->index, expr));
    return true;
}

static bool is_definition(Walk *walk, Expr conjunct) {
    const ExprNode *node = expr_node(walk->query->terms, conjunct);
    if (node->op == EXPR_EQ)
        return define(walk, node->operands[0], node->operands[1]) ||
               define(walk, node->operands[1], node->operands[0]);
    return node->op == EXPR_NOT ? define(walk, node->operands[0], EXPR_FALSE)
                                : define(walk, conjunct, EXPR_TRUE);
}

/* Takes the definitions out of p, and lists its other conjuncts. */
static void take_definitions(Walk *walk, Expr test, Map *seen, ExprList *others) {
    const ExprNode *node = expr_node(walk->query->terms, test);
    budget_spend(walk->query->terms->budget, 1);
    if (node->op != EXPR_AND) {
        if (!is_definition(walk, test))
            vec_push(walk->arena, others, test);
    } else if (!map_find(seen, test)) {
        if (test != walk->query->pre)
            map_put(walk->arena, seen, test, true);
        for (size_t i = 0; i < node->count; i++)
            take_definitions(walk, node->operands[i], seen, others);
    }
}

static Walk walk_new(Arena *arena, Domain *domain, const Query *query, PassOptions options) {
    Pass *pass = NEW(arena, Pass);
    pass->state = (SymbolicState){.arena = arena,
                                  .terms = query->terms,
                                  .domain = domain,
                                  .make_start = options.make_start,
                                  .data = options.data};
    pass->assumed = VALUE_TRUE;
    return (Walk){.pass = pass,
                  .query = query,
                  .options = options,
                  .arena = arena,
                  .domain = domain,
                  .state = &pass->state,
                  .place = VALUE_NONE,
                  .entered = VALUE_TRUE};
}

static Pass *finish(Walk *walk) {
    execute(walk, walk->query->program);
    if (walk->survived != VALUE_FALSE && walk->query->kind == QUERY_IMAGE)
        check(walk, walk->query->post);
    state_undo(walk->state, 0);
    state_join(walk->state, walk->arrivals.items, walk->arrivals.count, walk->arrival_count);
    return walk->pass;
}

Pass *pass_from_start(Arena *arena, Domain *domain, const Query *query, PassOptions options) {
    Walk walk = walk_new(arena, domain, query, options);
    ExprList others = {0};
    walk.survived = VALUE_TRUE;
    take_definitions(&walk, query->pre, &(Map){0}, &others);
    for (size_t i = 0; i < others.count && walk.survived != VALUE_FALSE; i++)
        require(&walk, state_evaluate(walk.state, others.items[i]));
    walk.pass->assumed = walk.survived;
    walk.survived = walk.survived != VALUE_FALSE;
    return finish(&walk);
}

Pass *pass_from_place(Arena *arena, Domain *domain, const Query *query, Value place,
                      PassOptions options) {
    Walk walk = walk_new(arena, domain, query, options);
    walk.place = place;
    return finish(&walk);
}

Value pass_fails(const Pass *pass) {
    Value any = VALUE_FALSE;
    for (size_t i = 0; i < pass->failures.count; i++)
        any = value_or(pass->state.domain, any, pass->failures.items[i].when);
    return value_and(pass->state.domain, pass->assumed, any);
}

void pass_note_start(Arena *arena, const Pass *pass, const BitDomain *bits, const bool *truth,
                     Witness *witness) {
    for (size_t i = 0; i < pass->state.cells.count; i++) {
        const CellState *cell = &pass->state.cells.items[i];
        if (cell->start != VALUE_NONE)
            vec_push(arena, &witness->start,
                     (CellValue){cell->cell, bits_number(bits, cell->start, truth)});
    }
}

void pass_note_choices(Arena *arena, const Pass *pass, const BitDomain *bits, const bool *truth,
                       bool in_cycle, Witness *witness) {
    for (size_t i = 0; i < pass->decisions.count; i++) {
        Decision decision = pass->decisions.items[i];
        if (aig_truth(truth, decision.when))
            witness_choose(arena, witness, bits_number(bits, decision.value, truth), in_cycle);
    }
}
