/* Calls of definitions. A def that is not recursive is put in place, once for each list of
 * arguments. A recursive one is unfolded by cases on the arguments that steer it, which lets every
 * engine see through it; where that grows too large it becomes a Function. */
#include "term/unfolding.h"

enum {
    MOST_CASES = 1 << 12,
    UNFOLDING_STEPS = 1 << 22,
    /* Going twice as deep as is allowed shows that a whole half of the chain has no value. */
    DEEPEST_CALL = 2 * MAX_CALL_DEPTH,
};

typedef struct Recursion {
    const Symbol *def;
    const RecursiveDef *as_function; /* set where the body is becoming a Function */
    uint32_t depth, height;
    bool cut_off; /* a call below went past DEEPEST_CALL */
} Recursion;

static Arena *arena_of(const Place *place) {
    return place->lowering->terms->arena;
}

/* The place in unfolding->calls of a call with these arguments. */
static size_t call_number(const Place *place, const Symbol *def, const Expr *arguments) {
    Unfolding *unfolding = place->lowering->unfolding;
    Arena *arena = arena_of(place);
    ExprList *key = &unfolding->stack;
    size_t base = key->count;
    vec_push(arena, key, (uint32_t)(uintptr_t)def);
    vec_push(arena, key, (uint32_t)((uintptr_t)def >> 32));
    vec_push(arena, key, def->reads_state && place->reads_old);
    for (size_t i = 0; i < def->members.count; i++)
        vec_push(arena, key, arguments[i]);
    size_t bytes = (key->count - base) * sizeof(Expr);
    key->count = base;
    vec_reserve(arena, &unfolding->calls, 1);
    size_t number = interner_add(arena, &unfolding->call_keys, key->items + base, bytes);
    if (number == unfolding->calls.count)
        vec_push(arena, &unfolding->calls, (CallMemo){0});
    return number;
}

/* Binds the parameters from `first` on, then lowers the body. */
static Lowered bind_and_lower(Place place, const Symbol *def, const Expr *arguments, size_t first) {
    if (first == def->members.count)
        return lower_at(&place, def->body);
    budget_spend(place.lowering->terms->budget, 1);
    Alias alias = {def->members.items[first], arguments[first], place.aliases};
    place.aliases = &alias;
    return bind_and_lower(place, def, arguments, first + 1);
}

static Lowered lower_body(const Place *caller, const Symbol *def, const Expr *arguments,
                          Recursion *recursion) {
    Place place = {caller->lowering, NULL, NULL, caller->old, caller->reads_old, recursion};
    return bind_and_lower(place, def, arguments, 0);
}

static Lowered put_in_place(const Place *place, const Symbol *def, const Expr *arguments) {
    Unfolding *unfolding = place->lowering->unfolding;
    size_t number = call_number(place, def, arguments);
    if (!unfolding->calls.items[number].height) {
        Lowered result = lower_body(place, def, arguments, NULL);
        unfolding->calls.items[number] = (CallMemo){result, 1};
    }
    return unfolding->calls.items[number].result;
}

/* Marks the parameters that `ast` reads in a guard, and returns whether it calls `def`. */
static bool find_steering(Budget *budget, const Symbol *def, const Ast *ast, bool in_guard,
                          bool *steers) {
    budget_spend(budget, 1);
    for (size_t i = 0; in_guard && ast->kind == AST_NAME && i < def->members.count; i++)
        steers[i] |= def->members.items[i] == ast->symbol;
    bool quantifier = ast->kind == AST_FORALL || ast->kind == AST_EXISTS;
    bool junction = ast->kind == AST_AND || ast->kind == AST_OR || ast->kind == AST_IMPLIES;
    bool calls = false;
    for (size_t i = ast->count; i--;) {
        bool guards = (quantifier && i < 2) || (calls && (junction || (ast->kind == AST_IF && !i)));
        calls |= find_steering(budget, def, ast->operands[i], in_guard || guards, steers);
    }
    return calls || (ast->kind == AST_CALL && ast->symbol == def);
}

static RecursiveDef *recursive_def(const Place *place, const Symbol *def) {
    Unfolding *unfolding = place->lowering->unfolding;
    Arena *arena = arena_of(place);
    uint64_t key = (uintptr_t)def | (def->reads_state && place->reads_old);
    const uint64_t *known = map_find(&unfolding->recursive_numbers, key);
    if (known)
        return unfolding->recursive_defs.items[*known];
    RecursiveDef *info = NEW(arena, RecursiveDef);
    info->steers = NEW_ARRAY(arena, bool, def->members.count);
    find_steering(arena_budget(arena), def, def->body, false, info->steers);
    vec_push(arena, &unfolding->recursive_defs, info);
    map_put(arena, &unfolding->recursive_numbers, key, unfolding->recursive_defs.count - 1);
    return info;
}

/* One call whose steering arguments are constants. Gives up with STOP_EFFORT where it would depend
 * on the state whether calls nest too deeply. */
static Lowered unfold_call(const Place *place, const Symbol *def, const Expr *arguments) {
    Unfolding *unfolding = place->lowering->unfolding;
    Recursion *caller = place->recursion;
    size_t number = call_number(place, def, arguments);
    CallMemo memo = unfolding->calls.items[number];
    if (!memo.height) {
        Recursion callee = {.def = def, .depth = caller->depth + 1};
        callee.cut_off = callee.depth > DEEPEST_CALL;
        memo.result = callee.cut_off ? UNDEFINED : lower_body(place, def, arguments, &callee);
        bool has_value = memo.result.defined != EXPR_FALSE;
        memo.height = has_value ? callee.height + 1 : 1;
        if (has_value && (callee.cut_off || memo.height > MAX_CALL_DEPTH))
            budget_stop(place->lowering->terms->budget, STOP_EFFORT);
        if (!callee.cut_off || callee.depth <= MAX_CALL_DEPTH)
            unfolding->calls.items[number] = memo;
        else
            caller->cut_off = true;
    }
    if (memo.height > caller->height)
        caller->height = memo.height;
    return memo.result;
}

/* Splits on the values of the steering arguments from `first` on. */
static Lowered unfold_cases(const Place *place, const Symbol *def, Expr *arguments, size_t first,
                            Wide cases) {
    Terms *terms = place->lowering->terms;
    const bool *steers = recursive_def(place, def)->steers;
    while (first < def->members.count && (!steers[first] || expr_is_const(terms, arguments[first])))
        first++;
    if (first == def->members.count)
        return unfold_call(place, def, arguments);
    Expr argument = arguments[first];
    Bounds bounds = expr_node(terms, argument)->bounds;
    Wide count = bounds.high - bounds.low + 1;
    if (bounds.low < INT64_MIN || bounds.high > INT64_MAX || cases * count > MOST_CASES)
        budget_stop(terms->budget, STOP_EFFORT);
    Expr *values = NEW_ARRAY(terms->arena, Expr, 2 * (size_t)count + 2);
    Expr *defined = values + count + 1;
    values[0] = expr_binary(terms, EXPR_SUB, argument, expr_number(terms, (int64_t)bounds.low));
    defined[0] = values[0];
    for (Wide i = 0; i < count; i++) {
        arguments[first] = expr_number(terms, (int64_t)(bounds.low + i));
        Lowered result = unfold_cases(place, def, arguments, first + 1, cases * count);
        values[i + 1] = result.value;
        defined[i + 1] = result.defined;
    }
    arguments[first] = argument;
    return (Lowered){expr_make(terms, EXPR_SELECT, 0, values, (size_t)count + 1),
                     expr_make(terms, EXPR_SELECT, 0, defined, (size_t)count + 1)};
}

static Lowered call_function(const Place *place, const Symbol *def, const RecursiveDef *info,
                             const Expr *arguments) {
    Terms *terms = place->lowering->terms;
    size_t own = def->members.count, count = own + info->cells.count;
    Expr *operands = NEW_ARRAY(terms->arena, Expr, count);
    for (size_t i = 0; i < count; i++)
        operands[i] = i < own ? arguments[i] : expr_cell(terms, info->cells.items[i - own]);
    return (Lowered){expr_make(terms, EXPR_CALL, info->function, operands, count),
                     expr_make(terms, EXPR_CALL_DEFINED, info->function, operands, count)};
}

/* Lowers the body over parameters, as a new function that also takes info->cells. */
static Lowered lower_function_body(const Place *place, const Symbol *def, RecursiveDef *info) {
    Terms *terms = place->lowering->terms;
    size_t own = def->members.count;
    Expr *parameters = NEW_ARRAY(terms->arena, Expr, own);
    for (uint32_t i = 0; i < own; i++) {
        bool test = def->members.items[i]->type.kind == TYPE_BOOL;
        Bounds bounds = test ? (Bounds){0, 1} : (Bounds){-BOUND_INFINITE, BOUND_INFINITE};
        parameters[i] = expr_param(terms, i, bounds);
    }
    info->function = (uint32_t)terms->functions.count;
    vec_push(
        terms->arena, &terms->functions,
        (Function){.arity = own + info->cells.count, .gives_test = def->type.kind == TYPE_BOOL});
    return lower_body(place, def, parameters, &(Recursion){.def = def, .as_function = info});
}

/* A first pass finds the cells that the body reads; the second passes them on. */
static void make_function(const Place *place, const Symbol *def, RecursiveDef *info) {
    Terms *terms = place->lowering->terms;
    info->cells = (CellList){0};
    Lowered body = lower_function_body(place, def, info);
    Support read = {.arena = terms->arena};
    support_add_expr(&read, terms, body.defined);
    support_add_expr(&read, terms, body.value);
    info->cells = read.cells;
    if (read.cells.count)
        body = lower_function_body(place, def, info);
    Map parameters = {0};
    for (size_t i = 0; i < read.cells.count; i++) {
        Expr cell = expr_cell(terms, read.cells.items[i]);
        map_put(terms->arena, &parameters, cell,
                expr_param(terms, def->members.count + i, expr_node(terms, cell)->bounds));
    }
    Expr defined = expr_substitute(terms, terms->arena, &parameters, body.defined);
    Expr value = expr_substitute(terms, terms->arena, &parameters, body.value);
    terms->functions.items[info->function].defined = defined;
    terms->functions.items[info->function].value = value;
    info->has_function = true;
}

typedef struct Attempt {
    Place place;
    const Symbol *def;
    Expr *arguments;
    Lowered result;
} Attempt;

static void try_unfolding(void *data) {
    Attempt *attempt = data;
    attempt->result = unfold_cases(&attempt->place, attempt->def, attempt->arguments, 0, 1);
}

static Lowered lower_recursive(const Place *place, const Symbol *def, Expr *arguments) {
    const Recursion *inside = place->recursion;
    if (inside && inside->def == def)
        return inside->as_function ? call_function(place, def, inside->as_function, arguments)
                                   : unfold_cases(place, def, arguments, 0, 1);
    Unfolding *unfolding = place->lowering->unfolding;
    Budget *budget = place->lowering->terms->budget;
    RecursiveDef *info = recursive_def(place, def);
    if (info->wasted_steps < UNFOLDING_STEPS) {
        Recursion outermost = {.def = def};
        Attempt attempt = {*place, def, NULL, UNDEFINED};
        attempt.place.recursion = &outermost;
        attempt.arguments =
            arena_copy(arena_of(place), arguments, def->members.count, sizeof(Expr));
        size_t nodes = unfolding->nodes, stacked = unfolding->stack.count;
        uint64_t steps = budget->steps;
        Stop stop = budget_try(budget, (Limits){.steps = UNFOLDING_STEPS}, try_unfolding, &attempt);
        if (stop == STOP_NONE)
            return attempt.result;
        budget_check(budget);
        unfolding->nodes = nodes;
        unfolding->stack.count = stacked;
        info->wasted_steps += budget->steps - steps;
    }
    if (!info->has_function)
        make_function(place, def, info);
    return call_function(place, def, info, arguments);
}

Lowered lower_call(const Place *place, const Ast *call) {
    Terms *terms = place->lowering->terms;
    Expr *arguments = NEW_ARRAY(terms->arena, Expr, call->count);
    Expr defined = EXPR_TRUE;
    for (size_t i = 0; i < call->count; i++) {
        Lowered argument = lower_at(place, call->operands[i]);
        arguments[i] = argument.value;
        defined = expr_and(terms, defined, argument.defined);
        if (defined == EXPR_FALSE)
            return UNDEFINED;
    }
    Lowered result = call->symbol->recursive ? lower_recursive(place, call->symbol, arguments)
                                             : put_in_place(place, call->symbol, arguments);
    return (Lowered){result.value, expr_and(terms, defined, result.defined)};
}
