/* Evaluates an expression on all samples at once, in machine words. */
#include "formula/fit/samples.h"

#include "syntax/eval.h"
#include "syntax/print.h"

#include <string.h>

enum { STEPS_FOR_A_CALL = 50000 };

static const int64_t LARGEST = (int64_t)1 << 61;

static int64_t fitted(Wide value) {
    return value > LARGEST || value < -LARGEST ? NO_VALUE : (int64_t)value;
}

static int64_t power(int64_t base, int64_t exponent) {
    if (exponent < 0)
        return NO_VALUE;
    if (base >= -1 && base <= 1)
        return !exponent ? 1 : exponent % 2 ? base : base * base;
    int64_t result = 1;
    while (exponent-- && result != NO_VALUE)
        result = fitted((Wide)result * base);
    return result;
}

static int64_t factorial(int64_t n) {
    int64_t result = n < 0 ? NO_VALUE : 1;
    for (int64_t i = 2; i <= n && result != NO_VALUE; i++)
        result = fitted((Wide)result * i);
    return result;
}

static int64_t modulo(int64_t a, int64_t b) {
    int64_t rest = a % b;
    return rest >= 0 ? rest : b > 0 ? rest + b : rest - b;
}

static inline int64_t apply(AstKind kind, int64_t a, int64_t b) {
    switch (kind) {
    case AST_NOT:
        return !a;
    case AST_NEG:
        return -a;
    case AST_FACTORIAL:
        return factorial(a);
    case AST_ABS:
        return a < 0 ? -a : a;
    case AST_MIN:
        return a < b ? a : b;
    case AST_MAX:
        return a > b ? a : b;
    case AST_GCD:
        return column_gcd(a, b);
    case AST_EQ:
    case AST_IFF:
        return a == b;
    case AST_NE:
    case AST_XOR:
        return a != b;
    case AST_LT:
        return a < b;
    case AST_LE:
        return a <= b;
    case AST_GT:
        return a > b;
    case AST_GE:
        return a >= b;
    case AST_ADD:
        return fitted(a + b);
    case AST_SUB:
        return fitted(a - b);
    case AST_MUL:
        return fitted((Wide)a * b);
    case AST_DIV:
        return b ? (a - modulo(a, b)) / b : NO_VALUE;
    case AST_MOD:
        return b ? modulo(a, b) : NO_VALUE;
    default:
        return power(a, b);
    }
}

void column_apply(AstKind kind, Column left, Column right, size_t count, int64_t *result) {
    for (size_t i = 0; i < count; i++) {
        bool lacking = left[i] == NO_VALUE || right[i] == NO_VALUE;
        result[i] = lacking ? NO_VALUE : apply(kind, left[i], right[i]);
    }
}

typedef struct Scope {
    Samples *samples;
    Arena *arena;
    const Binding *bound;
    bool old;
} Scope;

static int64_t word_of(Int value) {
    return int_is_small(value) ? fitted(value.small) : NO_VALUE;
}

static Column evaluate(Scope scope, const Ast *ast);

static void read_variable(Scope scope, const Ast *ast, int64_t *result) {
    const Samples *samples = scope.samples;
    const Slot *slot = layout_slot(samples->search->lowering->layout, ast->symbol);
    const int64_t *const *states =
        scope.old || ast->old_array ? samples->old_states : samples->states;
    Column indices = ast->count ? evaluate(scope, ast->operands[0]) : NULL;
    for (size_t i = 0; i < samples->count; i++) {
        int64_t index = indices ? indices[i] : 0;
        bool inside = index >= 0 && index < slot->count;
        result[i] = inside ? fitted(states[i][slot->first + index]) : NO_VALUE;
    }
}

static Int value_of_leaf(const Binding *bound, const Ast *ast) {
    for (; bound; bound = bound->outer) {
        if (bound->symbol == ast->symbol)
            return bound->value;
    }
    return ast->symbol ? ast->symbol->value : ast->value;
}

static void evaluate_junction(Scope scope, const Ast *ast, int64_t *result) {
    int64_t neutral = ast->kind == AST_AND;
    for (size_t j = 0; j < ast->count; j++) {
        Column operand = evaluate(scope, ast->operands[j]);
        for (size_t i = 0; i < scope.samples->count; i++)
            result[i] = !j || result[i] == neutral ? operand[i] : result[i];
    }
}

/* The values that the general evaluator has given for one node. */
typedef struct SlowColumn {
    Scope scope;
    const Ast *ast;
    size_t filled;
    bool hopeless;
    int64_t values[MOST_SAMPLES];
} SlowColumn;

static void fill_next(void *data) {
    SlowColumn *column = data;
    const Samples *samples = column->scope.samples;
    size_t i = column->filled;
    Valuation valuation = {samples->search->lowering->layout,
                           column->scope.old ? samples->old_states[i] : samples->states[i],
                           samples->old_states[i], column->scope.bound};
    Evaluated evaluated = ast_eval(column->scope.arena, column->ast, &valuation);
    column->values[i] = evaluated.undefined ? NO_VALUE : word_of(evaluated.value);
}

static SlowColumn *column_of_call(Samples *samples, const Ast *call) {
    const char *text = ast_string(samples->arena, call, NOTATION_ASCII);
    uint32_t number = interner_add(samples->arena, &samples->calls, text, strlen(text));
    while (samples->slow.count <= number)
        vec_push(samples->arena, &samples->slow, NEW(samples->arena, SlowColumn));
    return samples->slow.items[number];
}

/* A node that is too slow on one sample is given no value on the rest. */
static Column evaluate_slowly(Scope scope, const Ast *ast) {
    Samples *samples = scope.samples;
    Budget *budget = arena_budget(scope.arena);
    bool lasting = ast->kind == AST_CALL && !scope.bound && !scope.old;
    SlowColumn *column = lasting ? column_of_call(samples, ast) : NEW(scope.arena, SlowColumn);
    column->ast = ast;
    column->scope = scope;
    column->scope.arena = arena_child(scope.arena);
    for (; column->filled < samples->count; column->filled++) {
        column->values[column->filled] = NO_VALUE;
        if (column->hopeless)
            continue;
        Stop stop = budget_try(budget, (Limits){.steps = STEPS_FOR_A_CALL}, fill_next, column);
        budget_check(budget);
        column->hopeless = stop != STOP_NONE;
    }
    arena_free(column->scope.arena);
    return column->values;
}

static Column evaluate(Scope scope, const Ast *ast) {
    size_t count = scope.samples->count;
    budget_spend(arena_budget(scope.arena), count / 4);
    if (ast->kind == AST_OLD) {
        scope.old = true;
        return evaluate(scope, ast->operands[0]);
    }
    if (ast->kind == AST_CALL || ast->kind == AST_IMPLIES || formula_is_quantifier(ast) ||
        (ast->kind == AST_POW && ast->count > 2))
        return evaluate_slowly(scope, ast);
    int64_t *result = NEW_ARRAY(scope.arena, int64_t, count);
    if (ast->symbol && ast->symbol->kind == SYMBOL_VAR) {
        read_variable(scope, ast, result);
    } else if (!ast->count) {
        int64_t value = word_of(value_of_leaf(scope.bound, ast));
        for (size_t i = 0; i < count; i++)
            result[i] = value;
    } else if (ast->kind == AST_AND || ast->kind == AST_OR) {
        evaluate_junction(scope, ast, result);
    } else if (ast->kind == AST_IF) {
        Column test = evaluate(scope, ast->operands[0]);
        Column cases[] = {evaluate(scope, ast->operands[2]), evaluate(scope, ast->operands[1])};
        for (size_t i = 0; i < count; i++)
            result[i] = test[i] == NO_VALUE ? NO_VALUE : cases[test[i]][i];
    } else {
        Column first = evaluate(scope, ast->operands[0]);
        if (ast->count == 1)
            column_apply(ast->kind, first, first, count, result);
        for (size_t j = 1; j < ast->count; j++)
            column_apply(ast->kind, j == 1 ? first : result, evaluate(scope, ast->operands[j]),
                         count, result);
    }
    return result;
}

Column column_of(Samples *samples, Arena *arena, const Ast *ast, const Binding *bound) {
    return evaluate((Scope){samples, arena, bound, false}, ast);
}

Truth samples_truth(Samples *samples, Arena *arena, const Ast *proposition) {
    Arena *scratch = arena_child(arena);
    Column values = column_of(samples, scratch, proposition, NULL);
    Truth truth = {0};
    for (size_t i = 0; i < samples->count; i++) {
        mask_put(&truth.yes, i, values[i] == 1);
        mask_put(&truth.no, i, values[i] == 0);
    }
    arena_free(scratch);
    return truth;
}
