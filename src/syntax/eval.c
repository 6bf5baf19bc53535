#include "syntax/eval.h"

#include "base/text.h"

typedef struct Memo {
    Int value;
    uint32_t height; /* how many calls of its def the call nests, itself included */
} Memo;

struct Evaluator {
    Arena *arena;
    Valuation valuation;
    Text key;
    Interner calls;
    VEC(Memo) memos; /* by the number of the call; a height of 0 until it has returned */
    VEC(Int) arguments;
    /* No operation recovers from an undefined operand, so the first one ends the evaluation. */
    const Ast *undefined;
    const char *cause;
};

typedef struct Call {
    const Symbol *def;
    uint32_t depth, height;
} Call;

typedef struct Place {
    Evaluator *evaluator;
    const Binding *bound;
    Call *call;
    bool reads_old;
} Place;

static Int eval(const Place *place, const Ast *ast);

static Int no_value(const Place *place, const Ast *ast, const char *cause) {
    if (!place->evaluator->undefined) {
        place->evaluator->undefined = ast;
        place->evaluator->cause = cause;
    }
    return int_of(0);
}

static bool failed(const Place *place) {
    return place->evaluator->undefined;
}

static bool is_true(const Place *place, const Ast *ast) {
    return int_sign(eval(place, ast));
}

static Int read_cell(const Place *place, const Ast *ast, size_t index) {
    const Valuation *valuation = &place->evaluator->valuation;
    const Slot *slot = valuation->layout ? layout_slot(valuation->layout, ast->symbol) : NULL;
    bool old = (place->reads_old || ast->old_array) && valuation->old;
    const int64_t *state = old ? valuation->old : valuation->state;
    if (slot && state)
        return int_of(state[slot->first + index]);
    return no_value(
        place, ast,
        arena_printf(place->evaluator->arena, "'%s' is not a constant", ast->symbol->name));
}

static Int eval_name(const Place *place, const Ast *ast) {
    const Symbol *symbol = ast->symbol;
    if (symbol->kind == SYMBOL_CONST || symbol->kind == SYMBOL_ENUM_VALUE)
        return symbol->value;
    if (symbol->kind != SYMBOL_VAR)
        for (const Binding *binding = place->bound; binding; binding = binding->outer)
            if (binding->symbol == symbol)
                return binding->value;
    return read_cell(place, ast, 0);
}

static Int eval_element(const Place *place, const Ast *ast) {
    Arena *arena = place->evaluator->arena;
    Int index = eval(place, ast->operands[0]);
    size_t length = ast->symbol->type.length;
    if (int_is_small(index) && (uint64_t)index.small < length)
        return read_cell(place, ast, (size_t)index.small);
    return no_value(place, ast,
                    arena_printf(arena, "the index %s is outside %s[0..%zu]",
                                 int_string(arena, index), ast->symbol->name, length - 1));
}

static size_t call_number(const Place *place, const Symbol *def, const Int *arguments) {
    Evaluator *evaluator = place->evaluator;
    Text *key = &evaluator->key;
    text_truncate(key, 0);
    pack_unsigned(key, (uintptr_t)def | (def->reads_state && place->reads_old));
    for (size_t i = 0; i < def->members.count; i++) {
        Int value = arguments[i];
        pack_signed(key, value.small);
        size_t limbs = value.limbs ? (size_t)(value.small * int_sign(value)) : 0;
        pack_bytes(key, limbs ? (const void *)value.limbs : "", limbs * sizeof *value.limbs);
    }
    vec_reserve(evaluator->arena, &evaluator->memos, 1);
    size_t number = interner_add(evaluator->arena, &evaluator->calls, key->bytes, key->length);
    if (number == evaluator->memos.count)
        vec_push(evaluator->arena, &evaluator->memos, (Memo){0});
    return number;
}

/* Binds the parameters from `first` on to the arguments at `base`, then evaluates the body. */
static Int eval_body(Place place, size_t base, size_t first) {
    const Symbol *def = place.call->def;
    if (first == def->members.count)
        return eval(&place, def->body);
    budget_spend(arena_budget(place.evaluator->arena), 1);
    Binding binding = {def->members.items[first], place.evaluator->arguments.items[base + first],
                       place.bound};
    place.bound = &binding;
    return eval_body(place, base, first + 1);
}

static Int call_with(const Place *place, const Ast *ast, size_t base) {
    Evaluator *evaluator = place->evaluator;
    const Symbol *def = ast->symbol;
    Call *caller = place->call && place->call->def == def ? place->call : NULL;
    uint32_t above = caller ? caller->depth : 0;
    size_t number = call_number(place, def, evaluator->arguments.items + base);
    Memo memo = evaluator->memos.items[number];
    if (above + (memo.height ? memo.height : 1) > MAX_CALL_DEPTH)
        return no_value(
            place, ast,
            arena_printf(evaluator->arena, "calls of '%s' nest more than 10,000 deep", def->name));
    if (!memo.height) {
        Call call = {def, above + 1, 0};
        memo.value = eval_body((Place){evaluator, NULL, &call, place->reads_old}, base, 0);
        memo.height = call.height + 1;
        if (!failed(place))
            evaluator->memos.items[number] = memo;
    }
    if (caller && memo.height > caller->height)
        caller->height = memo.height;
    return memo.value;
}

static Int eval_call(const Place *place, const Ast *ast) {
    Evaluator *evaluator = place->evaluator;
    size_t base = evaluator->arguments.count;
    vec_reserve(evaluator->arena, &evaluator->arguments, 1);
    for (size_t i = 0; i < ast->count; i++)
        vec_push(evaluator->arena, &evaluator->arguments, eval(place, ast->operands[i]));
    Int value = failed(place) ? int_of(0) : call_with(place, ast, base);
    evaluator->arguments.count = base;
    return value;
}

static Int eval_quantifier(const Place *place, const Ast *ast) {
    bool decisive = ast->kind == AST_EXISTS;
    Binding binding = {ast->symbol, eval(place, ast->operands[0]), place->bound};
    Int high = eval(place, ast->operands[1]);
    Place inner = *place;
    inner.bound = &binding;
    for (int order = int_compare(binding.value, high); order <= 0 && !failed(place);) {
        if (is_true(&inner, ast->operands[2]) == decisive)
            return int_of(decisive);
        if (order == 0)
            break;
        binding.value = int_add(place->evaluator->arena, binding.value, int_of(1));
        order = int_compare(binding.value, high);
    }
    return int_of(!decisive);
}

static Int apply(const Place *place, const Ast *ast, Int a, Int b) {
    Arena *arena = place->evaluator->arena;
    if (failed(place))
        return a;
    switch (ast->kind) {
    case AST_EQ:
    case AST_IFF:
        return int_of(int_compare(a, b) == 0);
    case AST_NE:
    case AST_XOR:
        return int_of(int_compare(a, b) != 0);
    case AST_LT:
        return int_of(int_compare(a, b) < 0);
    case AST_LE:
        return int_of(int_compare(a, b) <= 0);
    case AST_GT:
        return int_of(int_compare(a, b) > 0);
    case AST_GE:
        return int_of(int_compare(a, b) >= 0);
    case AST_MIN:
        return int_compare(a, b) <= 0 ? a : b;
    case AST_MAX:
        return int_compare(a, b) >= 0 ? a : b;
    case AST_GCD:
        return int_gcd(arena, a, b);
    case AST_ADD:
        return int_add(arena, a, b);
    case AST_SUB:
        return int_sub(arena, a, b);
    case AST_MUL:
        return int_mul(arena, a, b);
    case AST_POW:
        if (int_sign(b) >= 0)
            return int_pow(arena, a, b);
        return no_value(place, ast,
                        arena_printf(arena, "the exponent %s is negative", int_string(arena, b)));
    default:
        if (!int_sign(b))
            return no_value(place, ast, "the divisor is 0");
        return ast->kind == AST_DIV ? int_div(arena, a, b) : int_mod(arena, a, b);
    }
}

static Int eval_unary(const Place *place, const Ast *ast) {
    Arena *arena = place->evaluator->arena;
    Int a = eval(place, ast->operands[0]);
    if (failed(place) || ast->kind == AST_NOT)
        return int_of(!int_sign(a));
    if (ast->kind != AST_FACTORIAL)
        return ast->kind == AST_NEG || int_sign(a) < 0 ? int_neg(arena, a) : a;
    if (int_sign(a) >= 0)
        return int_factorial(arena, a);
    return no_value(
        place, ast,
        arena_printf(arena, "the factorial of %s does not exist", int_string(arena, a)));
}

/* Neighbouring comparisons share an operand, which is evaluated once. */
static Int eval_chain(const Place *place, const Ast *ast) {
    const Ast *shared = NULL;
    Int right = int_of(0);
    for (size_t i = 0; i < ast->count; i++) {
        const Ast *link = ast->operands[i];
        Int left = link->operands[0] == shared ? right : eval(place, link->operands[0]);
        shared = link->operands[1];
        right = eval(place, shared);
        if (!int_sign(apply(place, link, left, right)))
            return int_of(false);
    }
    return int_of(true);
}

static Int eval_junction(const Place *place, const Ast *ast) {
    for (size_t i = 0; i + 1 < ast->count; i++)
        if (is_true(place, ast->operands[i]) == (ast->kind == AST_OR))
            return int_of(ast->kind != AST_AND);
    return eval(place, ast->operands[ast->count - 1]);
}

static Int eval_power(const Place *place, const Ast *ast) {
    Int value = eval(place, ast->operands[ast->count - 1]);
    for (size_t i = ast->count - 1; i--;)
        value = apply(place, ast, eval(place, ast->operands[i]), value);
    return value;
}

static Int eval_from_left(const Place *place, const Ast *ast) {
    Int value = eval(place, ast->operands[0]);
    for (size_t i = 1; i < ast->count; i++)
        value = apply(place, ast, value, eval(place, ast->operands[i]));
    return value;
}

static Int eval(const Place *place, const Ast *ast) {
    budget_spend(arena_budget(place->evaluator->arena), 1);
    if (failed(place))
        return int_of(0);
    switch (ast->kind) {
    case AST_NUMBER:
    case AST_BOOLEAN:
        return ast->value;
    case AST_NAME:
        return eval_name(place, ast);
    case AST_ELEMENT:
        return eval_element(place, ast);
    case AST_CALL:
        return eval_call(place, ast);
    case AST_OLD:
        return eval(&(Place){place->evaluator, place->bound, place->call, true}, ast->operands[0]);
    case AST_NOT:
    case AST_NEG:
    case AST_FACTORIAL:
    case AST_ABS:
        return eval_unary(place, ast);
    case AST_IF:
        return eval(place, ast->operands[is_true(place, ast->operands[0]) ? 1 : 2]);
    case AST_FORALL:
    case AST_EXISTS:
        return eval_quantifier(place, ast);
    case AST_AND:
    case AST_OR:
    case AST_IMPLIES:
        return ast->chained ? eval_chain(place, ast) : eval_junction(place, ast);
    case AST_POW:
        return eval_power(place, ast);
    default:
        return eval_from_left(place, ast);
    }
}

Evaluator *ast_evaluator_new(Arena *arena, const Valuation *valuation) {
    Evaluator *evaluator = NEW(arena, Evaluator);
    evaluator->arena = evaluator->key.arena = arena;
    if (valuation)
        evaluator->valuation = *valuation;
    return evaluator;
}

Evaluated evaluator_run(Evaluator *evaluator, const Ast *ast) {
    evaluator->undefined = NULL;
    evaluator->cause = NULL;
    Int value = eval(&(Place){evaluator, evaluator->valuation.bound, NULL, false}, ast);
    return (Evaluated){evaluator->undefined ? int_of(0) : value, evaluator->undefined,
                       evaluator->cause};
}

Evaluated ast_eval(Arena *arena, const Ast *ast, const Valuation *valuation) {
    if (ast->kind == AST_NUMBER || ast->kind == AST_BOOLEAN)
        return (Evaluated){.value = ast->value};
    Arena *scratch = arena_child(arena);
    Evaluated result = evaluator_run(ast_evaluator_new(scratch, valuation), ast);
    result.value = int_copy(arena, result.value);
    if (result.cause)
        result.cause = arena_printf(arena, "%s", result.cause);
    arena_free(scratch);
    return result;
}

bool ast_holds(Arena *arena, const Ast *assertion, const Valuation *valuation) {
    Evaluated result = ast_eval(arena, assertion, valuation);
    return !result.undefined && int_sign(result.value);
}
