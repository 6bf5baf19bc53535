#include "checker/meaning.h"

#include "base/text.h"

/* A recursive definition is tabulated if its arguments have at most so many values together. */
enum { LARGEST_TABLE = 1 << 17 };

/* What a call came to when `depth` calls were open. Below it `height` more nested. */
typedef struct Result {
    Meaning meaning;
    int depth, height;
} Result;

static Values *values_of(const View *view) {
    return view->interpreter->values;
}

static Meaning total(const View *view, const Value *value) {
    return (Meaning){value, values_of(view)->yes};
}

static Meaning undefined(const View *view) {
    return (Meaning){values_of(view)->no, values_of(view)->no};
}

static Meaning select_meaning(Values *values, const Value *test, Meaning then, Meaning otherwise) {
    const Value *defined = value_if(values, test, then.defined, otherwise.defined);
    if (then.defined == values->no || otherwise.defined == values->no)
        return (Meaning){then.defined == values->no ? otherwise.value : then.value, defined};
    return (Meaning){value_if(values, test, then.value, otherwise.value), defined};
}

static Meaning requiring(Values *values, const Value *condition, Meaning meaning) {
    return (Meaning){meaning.value, value_and(values, condition, meaning.defined)};
}

/* ---- Variables ---- */

typedef struct Range {
    int64_t low, high;
} Range;

static Range range_of(const View *view, const Symbol *variable) {
    if (variable->type.kind != TYPE_INT)
        return (Range){variable->type.low, variable->type.high};
    int64_t high = (int64_t)((UINT64_C(1) << (view->interpreter->int_bits - 1)) - 1);
    return (Range){-high - 1, high};
}

static size_t cell_count(const Symbol *variable) {
    return variable->type.length ? variable->type.length : 1;
}

static const Value *any_value(const View *view, const Symbol *variable, const char *name) {
    Range range = range_of(view, variable);
    return value_unknown(values_of(view), name, &variable->type, range.low, range.high);
}

static const Value **cells_of(const View *view, State *state, const Symbol *variable) {
    Arena *arena = values_of(view)->arena;
    const uint64_t *known = map_find(&state->cells, (uintptr_t)variable);
    if (known)
        return (const Value **)(uintptr_t)*known; // NOLINT(performance-no-int-to-ptr)
    if (state->base)
        return cells_of(view, state->base, variable);
    const Value **cells = NEW_ARRAY(arena, const Value *, cell_count(variable));
    for (size_t i = 0; i < cell_count(variable); i++) {
        const char *name = arena_printf(arena, state->is_old ? "old(%s)" : "%s", variable->name);
        cells[i] = any_value(
            view, variable, variable->type.length ? arena_printf(arena, "%s[%zu]", name, i) : name);
    }
    map_put(arena, &state->cells, (uintptr_t)variable, (uintptr_t)cells);
    return cells;
}

static const Value *name_value(const View *view, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_VAR)
        return cells_of(view, view->now, symbol)[0];
    if (symbol->kind == SYMBOL_CONST || symbol->kind == SYMBOL_ENUM_VALUE)
        return value_constant(values_of(view), symbol->value);
    for (const Name *name = view->names; name; name = name->outer)
        if (name->symbol == symbol)
            return name->value;
    budget_stop(arena_budget(values_of(view)->arena), STOP_INTERNAL);
}

static Meaning index_of(const View *view, const Ast *element) {
    Values *values = values_of(view);
    Meaning index = meaning_of(view, element->operands[0]);
    const Value *last = value_number(values, (int64_t)element->symbol->type.length - 1);
    const Value *inside = value_between(values, values->no, index.value, last);
    return (Meaning){index.value, value_and(values, index.defined, inside)};
}

/* The cells that an index can pick. */
static Range reach_of(const Value *index, const Symbol *array) {
    int64_t last = (int64_t)array->type.length - 1;
    if (index->high < 0 || index->low > last)
        return (Range){0, -1};
    return (Range){index->low > 0 ? (int64_t)index->low : 0,
                   index->high < last ? (int64_t)index->high : last};
}

static const Value *is_at(Values *values, const Value *index, int64_t position) {
    return value_binary(values, VALUE_EQUAL, index, value_number(values, position));
}

static Meaning element_meaning(const View *view, const Ast *ast) {
    Values *values = values_of(view);
    Meaning index = index_of(view, ast);
    const Value **cells = cells_of(view, ast->old_array ? view->old : view->now, ast->symbol);
    Range reach = reach_of(index.value, ast->symbol);
    if (reach.low > reach.high)
        return undefined(view);
    const Value *value = cells[reach.high];
    for (int64_t k = reach.high; k-- > reach.low;)
        value = value_if(values, is_at(values, index.value, k), cells[k], value);
    return (Meaning){value, index.defined};
}

/* ---- Definitions ---- */

static bool still_holds(const Values *values, const Result *result, int depth) {
    if (result->depth + result->height <= MAX_CALL_DEPTH)
        return depth + result->height <= MAX_CALL_DEPTH;
    return result->meaning.defined == values->no ? depth >= result->depth : depth == result->depth;
}

static Result unfold(const View *view, const Symbol *def, const Value **arguments, int depth) {
    Interpreter *interpreter = view->interpreter;
    if (depth > MAX_CALL_DEPTH)
        return (Result){undefined(view), depth, 0};
    View inner = {interpreter, view->now, view->old, NULL, def, depth};
    Name *names = NEW_ARRAY(values_of(view)->arena, Name, def->members.count);
    for (size_t i = 0; i < def->members.count; i++) {
        names[i] = (Name){def->members.items[i], arguments[i], inner.names};
        inner.names = &names[i];
    }
    int outer = interpreter->deepest;
    interpreter->deepest = depth;
    Result result = {meaning_of(&inner, def->body), depth, 0};
    result.height = interpreter->deepest - depth;
    interpreter->deepest = outer;
    return result;
}

static Meaning call(const View *view, const Symbol *def, const Value **arguments) {
    Interpreter *interpreter = view->interpreter;
    Arena *arena = values_of(view)->arena;
    int depth = view->def == def ? view->depth + 1 : 1;
    Text key = {.arena = arena};
    pack_unsigned(&key, (uintptr_t)def);
    pack_unsigned(&key, def->reads_state ? (uintptr_t)view->now : 0);
    for (size_t i = 0; i < def->members.count; i++)
        pack_unsigned(&key, arguments[i]->id);
    size_t number = interner_add(arena, &interpreter->calls, key.bytes, key.length);
    while (interpreter->results.count <= number)
        vec_push(arena, &interpreter->results, (Result){0});
    Result result = interpreter->results.items[number];
    if (!result.meaning.value || !still_holds(values_of(view), &result, depth)) {
        result = unfold(view, def, arguments, depth);
        interpreter->results.items[number] = result;
    }
    if (view->def == def && interpreter->deepest < depth + result.height)
        interpreter->deepest = depth + result.height;
    return result.meaning;
}

/* The call where arguments[next] is in low..high, by cases on it and on the later arguments. */
static Meaning tabulate(const View *view, const Symbol *def, const Value **arguments, size_t next,
                        Wide low, Wide high) {
    Values *values = values_of(view);
    const Value *argument = arguments[next];
    if (low < high) {
        Wide middle = low + (high - low + 1) / 2;
        const Value *split = value_constant(values, int_of_wide(values->arena, middle));
        Meaning below = tabulate(view, def, arguments, next, low, middle - 1);
        Meaning above = tabulate(view, def, arguments, next, middle, high);
        return select_meaning(values, value_binary(values, VALUE_LESS, argument, split), below,
                              above);
    }
    arguments[next] = value_constant(values, int_of_wide(values->arena, low));
    Meaning meaning = next + 1 == def->members.count
                          ? call(view, def, arguments)
                          : tabulate(view, def, arguments, next + 1, arguments[next + 1]->low,
                                     arguments[next + 1]->high);
    arguments[next] = argument;
    return meaning;
}

static Meaning call_meaning(const View *view, const Ast *ast) {
    Values *values = values_of(view);
    const Value **arguments = NEW_ARRAY(values->arena, const Value *, ast->count);
    const Value *defined = values->yes;
    double cases = 1;
    for (size_t i = 0; i < ast->count; i++) {
        Meaning argument = meaning_of(view, ast->operands[i]);
        arguments[i] = argument.value;
        defined = value_and(values, defined, argument.defined);
        if (defined == values->no)
            return undefined(view);
        cases *= (double)(argument.value->high - argument.value->low + 1);
    }
    if (ast->symbol->recursive && cases > 1 && cases <= LARGEST_TABLE)
        return requiring(
            values, defined,
            tabulate(view, ast->symbol, arguments, 0, arguments[0]->low, arguments[0]->high));
    return requiring(values, defined, call(view, ast->symbol, arguments));
}

/* ---- Operations that stop when they have the answer ---- */

/* Adds an operand to a conjunction. False if no later operand can be reached. */
static bool conjoin(Values *values, Meaning *so_far, Meaning next) {
    so_far->defined =
        value_and(values, so_far->defined, value_implies(values, so_far->value, next.defined));
    so_far->value = value_and(values, so_far->value, next.value);
    return next.value != values->no && next.defined != values->no;
}

static Meaning negated_if(Values *values, bool negate, Meaning meaning) {
    return negate ? (Meaning){value_not(values, meaning.value), meaning.defined} : meaning;
}

/* `or` and `->` are negated conjunctions. */
static Meaning junction_meaning(const View *view, const Ast *ast) {
    Values *values = values_of(view);
    Meaning all = total(view, values->yes);
    for (size_t i = 0; i < ast->count; i++) {
        bool negate = ast->kind == AST_OR || (ast->kind == AST_IMPLIES && i + 1 == ast->count);
        if (!conjoin(values, &all, negated_if(values, negate, meaning_of(view, ast->operands[i]))))
            break;
    }
    return negated_if(values, ast->kind != AST_AND, all);
}

static Meaning quantifier_meaning(const View *view, const Ast *ast) {
    Values *values = values_of(view);
    Meaning low = meaning_of(view, ast->operands[0]), high = meaning_of(view, ast->operands[1]);
    Meaning all = {values->yes, value_and(values, low.defined, high.defined)};
    if (all.defined == values->no)
        return undefined(view);
    if (low.value->low == -VALUE_ENDLESS)
        budget_stop(arena_budget(values->arena), STOP_UNFOLDING);
    bool exists = ast->kind == AST_EXISTS;
    Name name = {ast->symbol, NULL, view->names};
    View inner = *view;
    inner.names = &name;
    for (Wide k = low.value->low; k <= high.value->high; k++) {
        name.value = value_constant(values, int_of_wide(values->arena, k));
        const Value *inside = value_between(values, low.value, name.value, high.value);
        Meaning body = negated_if(values, exists, meaning_of(&inner, ast->operands[2]));
        conjoin(values, &all,
                (Meaning){value_implies(values, inside, body.value),
                          value_implies(values, inside, body.defined)});
        if (k >= low.value->high && (body.value == values->no || body.defined == values->no))
            break; /* every range that has a later value has this one */
    }
    return negated_if(values, exists, all);
}

static Meaning conditional_meaning(const View *view, const Ast *ast) {
    Values *values = values_of(view);
    Meaning test = meaning_of(view, ast->operands[0]);
    if (test.defined == values->no)
        return undefined(view);
    Meaning then = test.value == values->no ? undefined(view) : meaning_of(view, ast->operands[1]);
    Meaning otherwise =
        test.value == values->yes ? undefined(view) : meaning_of(view, ast->operands[2]);
    return requiring(values, test.defined, select_meaning(values, test.value, then, otherwise));
}

/* ---- Operations that need all of their operands ---- */

static const Value *extreme(Values *values, bool greater, const Value *a, const Value *b) {
    return value_if(values, value_binary(values, VALUE_LESS, a, b), greater ? b : a,
                    greater ? a : b);
}

static Meaning apply(const View *view, AstKind kind, const Value *a, const Value *b) {
    Values *values = values_of(view);
    switch (kind) {
    case AST_NOT:
        return total(view, value_not(values, a));
    case AST_NEG:
        return total(view, value_sub(values, values->no, a));
    case AST_ABS:
        return total(view, extreme(values, true, a, value_sub(values, values->no, a)));
    case AST_MIN:
    case AST_MAX:
        return total(view, extreme(values, kind == AST_MAX, a, b));
    case AST_EQ:
    case AST_IFF:
        return total(view, value_binary(values, VALUE_EQUAL, a, b));
    case AST_NE:
    case AST_XOR:
        return total(view, value_not(values, value_binary(values, VALUE_EQUAL, a, b)));
    case AST_LT:
        return total(view, value_binary(values, VALUE_LESS, a, b));
    case AST_GT:
        return apply(view, AST_LT, b, a);
    case AST_LE:
        return total(view, value_at_most(values, a, b));
    case AST_GE:
        return apply(view, AST_LE, b, a);
    case AST_ADD:
        return total(view, value_binary(values, VALUE_ADD, a, b));
    case AST_SUB:
        return total(view, value_sub(values, a, b));
    case AST_MUL:
        return total(view, value_binary(values, VALUE_MUL, a, b));
    case AST_GCD:
        return total(view, value_binary(values, VALUE_GCD, a, b));
    case AST_DIV:
    case AST_MOD:
        return (Meaning){value_binary(values, kind == AST_DIV ? VALUE_DIV : VALUE_MOD, a, b),
                         value_not(values, is_at(values, b, 0))};
    case AST_POW:
    case AST_FACTORIAL:
        return (Meaning){value_binary(values, kind == AST_POW ? VALUE_POW : VALUE_FACTORIAL, a, b),
                         value_at_most(values, values->no, b)};
    default:
        budget_stop(arena_budget(values->arena), STOP_INTERNAL);
    }
}

static Meaning strict_meaning(const View *view, const Ast *ast) {
    Values *values = values_of(view);
    bool from_right = ast->kind == AST_POW;
    Meaning result = meaning_of(view, ast->operands[from_right ? ast->count - 1 : 0]);
    if (ast->count == 1)
        return requiring(values, result.defined,
                         apply(view, ast->kind, result.value, result.value));
    for (size_t i = 1; i < ast->count && result.defined != values->no; i++) {
        Meaning next = meaning_of(view, ast->operands[from_right ? ast->count - 1 - i : i]);
        result = requiring(values, value_and(values, result.defined, next.defined),
                           from_right ? apply(view, ast->kind, next.value, result.value)
                                      : apply(view, ast->kind, result.value, next.value));
    }
    return result;
}

Meaning meaning_of(const View *view, const Ast *ast) {
    budget_spend(arena_budget(values_of(view)->arena), 1);
    switch (ast->kind) {
    case AST_NUMBER:
    case AST_BOOLEAN:
        return total(view, value_constant(values_of(view), ast->value));
    case AST_NAME:
        return total(view, name_value(view, ast->symbol));
    case AST_ELEMENT:
        return element_meaning(view, ast);
    case AST_CALL:
        return call_meaning(view, ast);
    case AST_OLD: {
        View earlier = *view;
        earlier.now = view->old;
        return meaning_of(&earlier, ast->operands[0]);
    }
    case AST_IF:
        return conditional_meaning(view, ast);
    case AST_FORALL:
    case AST_EXISTS:
        return quantifier_meaning(view, ast);
    case AST_AND:
    case AST_OR:
    case AST_IMPLIES:
        return junction_meaning(view, ast);
    default:
        return strict_meaning(view, ast);
    }
}

const Value *meaning_holds(const View *view, const Ast *assertion) {
    Values *values = values_of(view);
    if (assertion->kind != AST_AND) {
        Meaning meaning = meaning_of(view, assertion);
        return value_and(values, meaning.defined, meaning.value);
    }
    budget_spend(arena_budget(values->arena), 1);
    const Value *all = values->yes;
    for (size_t i = 0; i < assertion->count && all != values->no; i++)
        all = value_and(values, all, meaning_holds(view, assertion->operands[i]));
    return all;
}

/* ---- Assignment and havoc ---- */

static void store(const View *view, Effect *effect, const Ast *target, const Value *value) {
    Values *values = values_of(view);
    const Symbol *variable = target->symbol;
    const Value **cells = arena_copy(values->arena, cells_of(view, effect->after, variable),
                                     cell_count(variable), sizeof *cells);
    const char *name = arena_printf(values->arena, "new %s", variable->name);
    if (target->kind == AST_NAME) {
        for (size_t k = 0; k < cell_count(variable); k++)
            cells[k] = value ? value : any_value(view, variable, name);
    } else {
        Meaning index = index_of(view, target);
        effect->safe = value_and(values, effect->safe, index.defined);
        value = value ? value : any_value(view, variable, name);
        Range reach = reach_of(index.value, variable);
        for (int64_t k = reach.low; k <= reach.high; k++)
            cells[k] = value_if(values, is_at(values, index.value, k), value, cells[k]);
    }
    map_put(values->arena, &effect->after->cells, (uintptr_t)variable, (uintptr_t)cells);
}

Effect meaning_effect(const View *view, const Stmt *stmt) {
    Values *values = values_of(view);
    Effect effect = {NEW(values->arena, State), values->yes, values->yes};
    effect.after->base = view->now;
    for (size_t i = 0; i < stmt->targets.count; i++) {
        const Ast *target = stmt->targets.items[i];
        Meaning stored = total(view, NULL);
        if (stmt->kind == STMT_ASSIGN) {
            stored = meaning_of(view, stmt->values.items[i]);
            Range range = range_of(view, target->symbol);
            const Value *fits = value_between(values, value_number(values, range.low), stored.value,
                                              value_number(values, range.high));
            effect.safe = value_and(values, effect.safe, stored.defined);
            const Value **needs =
                target->symbol->type.kind == TYPE_INT ? &effect.stays : &effect.safe;
            *needs = value_and(values, *needs, fits);
        }
        store(view, &effect, target, stored.value);
    }
    return effect;
}
