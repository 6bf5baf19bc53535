#include "checker/value.h"

#include "base/text.h"

#include <stdlib.h>

enum { MOST_EXPANDED_TERMS = 256, LARGEST_EXPANDED_POWER = 4 };

/* ---- Bounds ---- */

static bool is_endless(Wide bound) {
    return bound <= -VALUE_ENDLESS || bound >= VALUE_ENDLESS;
}

static bool is_bounded(const Value *value) {
    return !is_endless(value->low) && !is_endless(value->high);
}

static Wide least(Wide a, Wide b) {
    return a < b ? a : b;
}

static Wide greatest(Wide a, Wide b) {
    return a < b ? b : a;
}

static Wide magnitude(const Value *value) {
    return greatest(-value->low, value->high);
}

static void bound_product(Value *node, const Value *left, const Value *right) {
    Wide low = VALUE_ENDLESS, high = -VALUE_ENDLESS, product;
    for (int corner = 0; corner < 4; corner++) {
        if (__builtin_mul_overflow(corner & 1 ? left->low : left->high,
                                   corner & 2 ? right->low : right->high, &product))
            return;
        low = least(low, product);
        high = greatest(high, product);
    }
    node->low = low;
    node->high = high;
}

/* No power is larger than |a| ^ b with both at their greatest, and no factorial than b!. */
static void bound_growth(Value *node, const Value *left, const Value *right) {
    Wide most = 1;
    for (Wide i = 1; i <= right->high && !is_endless(most); i++) {
        Wide factor = node->op == VALUE_POW ? magnitude(left) : i;
        if (node->op == VALUE_POW && factor <= 1)
            break;
        if (__builtin_mul_overflow(most, factor, &most))
            most = VALUE_ENDLESS;
    }
    node->low = left->low >= 0 ? 0 : -most;
    node->high = most;
}

static void bound_operation(Value *node, const Value *left, const Value *right) {
    switch (node->op) {
    case VALUE_ADD:
        node->low = left->low + right->low;
        node->high = left->high + right->high;
        break;
    case VALUE_MUL:
        bound_product(node, left, right);
        break;
    case VALUE_DIV:
        node->low = left->low >= 0 && right->low >= 0 ? 0 : -magnitude(left);
        node->high = magnitude(left) / (left->low >= 0 ? greatest(right->low, 1) : 1);
        break;
    case VALUE_MOD:
        node->low = 0;
        node->high = greatest(magnitude(right) - 1, 0);
        break;
    case VALUE_GCD:
        node->low = 0;
        node->high = greatest(magnitude(left), magnitude(right));
        break;
    default:
        bound_growth(node, left, right);
    }
}

static void find_bounds(Value *node) {
    const Value *const *operands = node->operands;
    node->low = -VALUE_ENDLESS;
    node->high = VALUE_ENDLESS;
    if (node->op == VALUE_CONSTANT) {
        node->low = node->high = int_clamp(node->constant, VALUE_ENDLESS);
    } else if (operands[2]) { /* only VALUE_IF has three */
        node->low = least(operands[1]->low, operands[2]->low);
        node->high = greatest(operands[1]->high, operands[2]->high);
    } else if (node->op == VALUE_EQUAL || node->op == VALUE_LESS) {
        node->low = 0;
        node->high = 1;
    } else if ((is_bounded(operands[0]) || node->op == VALUE_MOD) && is_bounded(operands[1])) {
        bound_operation(node, operands[0], operands[1]);
    }
    node->low = is_endless(node->low) ? -VALUE_ENDLESS : node->low;
    node->high = is_endless(node->high) ? VALUE_ENDLESS : node->high;
}

/* ---- Nodes ---- */

static const Value *intern(Values *values, const void *key, size_t length, Value node) {
    budget_spend(arena_budget(values->arena), 5);
    int64_t known = interner_find(&values->known, key, length);
    if (known >= 0)
        return values->all.items[known];
    if (node.op != VALUE_UNKNOWN)
        find_bounds(&node);
    node.id = (uint32_t)values->all.count;
    const Value *made = arena_copy(values->arena, &node, 1, sizeof node);
    vec_reserve(values->arena, &values->all, 1);
    interner_add(values->arena, &values->known, key, length);
    values->all.items[values->all.count++] = made;
    return made;
}

static const Value *node_of(Values *values, ValueOp op, const Value *a, const Value *b,
                            const Value *c) {
    uint32_t key[] = {op, a->id, b->id, c ? c->id : 0};
    return intern(values, key, sizeof key, (Value){.op = op, .operands = {a, b, c}});
}

const Value *value_constant(Values *values, Int constant) {
    Value node = {.op = VALUE_CONSTANT, .constant = constant};
    int64_t head[] = {VALUE_CONSTANT, constant.small};
    if (int_is_small(constant))
        return intern(values, head, sizeof head, node);
    Text key = {.arena = values->arena};
    text_append(&key, head, sizeof head);
    text_append(&key, constant.limbs, (size_t)llabs(constant.small) * sizeof *constant.limbs);
    return intern(values, key.bytes, key.length, node);
}

const Value *value_number(Values *values, int64_t number) {
    return value_constant(values, int_of(number));
}

const Value *value_unknown(Values *values, const char *name, const struct Type *type, int64_t low,
                           int64_t high) {
    uint32_t key[] = {VALUE_UNKNOWN, (uint32_t)values->all.count};
    return intern(values, key, sizeof key,
                  (Value){low, high, VALUE_UNKNOWN, .name = name, .type = type});
}

Values *value_table_new(Arena *arena) {
    Values *values = NEW(arena, Values);
    values->arena = arena;
    values->no = value_number(values, 0);
    values->yes = value_number(values, 1);
    return values;
}

static bool is_constant(const Value *value) {
    return value->op == VALUE_CONSTANT;
}

/* ---- Logic ---- */

const Value *value_if(Values *values, const Value *test, const Value *then,
                      const Value *otherwise) {
    if (is_constant(test) || then == otherwise)
        return test == values->no ? otherwise : then;
    if (test->op == VALUE_IF && test->operands[1] == values->no && test->operands[2] == values->yes)
        return value_if(values, test->operands[0], otherwise, then);
    if ((then == values->yes || then == test) && otherwise == values->no)
        return test;
    return node_of(values, VALUE_IF, test, then, otherwise);
}

const Value *value_not(Values *values, const Value *test) {
    return value_if(values, test, values->no, values->yes);
}

const Value *value_and(Values *values, const Value *left, const Value *right) {
    return value_if(values, left, right, values->no);
}

const Value *value_or(Values *values, const Value *left, const Value *right) {
    return value_if(values, left, values->yes, right);
}

const Value *value_implies(Values *values, const Value *left, const Value *right) {
    return value_if(values, left, right, values->yes);
}

const Value *value_at_most(Values *values, const Value *left, const Value *right) {
    return value_not(values, value_binary(values, VALUE_LESS, right, left));
}

const Value *value_between(Values *values, const Value *low, const Value *value,
                           const Value *high) {
    const Value *above = value_at_most(values, low, value);
    return value_and(values, above, value_at_most(values, value, high));
}

/* ---- Polynomials ---- */

/* coefficient * product; the product of the constant term is 1. */
typedef struct Monomial {
    Int coefficient;
    const Value *product;
} Monomial;

typedef VEC(Monomial) Polynomial;

void value_terms(Arena *arena, const Value *sum, ValueList *terms) {
    for (; sum->op == VALUE_ADD; sum = sum->operands[0])
        vec_push(arena, terms, sum->operands[1]);
    vec_push(arena, terms, sum);
}

static void add_scaled(Values *values, Arena *scratch, Polynomial *to, const Value *sum,
                       int64_t scale) {
    ValueList terms = {0};
    value_terms(scratch, sum, &terms);
    for (size_t i = 0; i < terms.count; i++) {
        const Value *term = terms.items[i];
        Monomial monomial = {int_of(1), term};
        if (is_constant(term))
            monomial = (Monomial){term->constant, values->yes};
        else if (term->op == VALUE_MUL && is_constant(term->operands[0]))
            monomial = (Monomial){term->operands[0]->constant, term->operands[1]};
        monomial.coefficient = int_mul(values->arena, monomial.coefficient, int_of(scale));
        vec_push(scratch, to, monomial);
    }
}

static int by_product(const void *left, const void *right) {
    uint32_t a = ((const Monomial *)left)->product->id, b = ((const Monomial *)right)->product->id;
    return (a > b) - (a < b);
}

/* The sum of a polynomial's terms; with a `sign`, of those that have it, made positive. */
static const Value *sum_of(Values *values, Polynomial *polynomial, int sign) {
    if (!polynomial->items)
        return values->no;
    qsort(polynomial->items, polynomial->count, sizeof *polynomial->items, by_product);
    const Value *sum = NULL;
    for (size_t i = 0; i < polynomial->count;) {
        const Value *product = polynomial->items[i].product;
        Int total = int_of(0);
        for (; i < polynomial->count && polynomial->items[i].product == product; i++)
            total = int_add(values->arena, total, polynomial->items[i].coefficient);
        if (!int_sign(total) || int_sign(total) == -sign)
            continue;
        const Value *term =
            value_constant(values, sign < 0 ? int_neg(values->arena, total) : total);
        if (product != values->yes)
            term = term == values->yes ? product : node_of(values, VALUE_MUL, term, product, NULL);
        sum = sum ? node_of(values, VALUE_ADD, sum, term, NULL) : term;
    }
    return sum ? sum : values->no;
}

/* A product is a chain of its factors, in the order of their ids. */
static const Value *merge_factors(Values *values, const Value *left, const Value *right) {
    if (left == values->yes || right == values->yes)
        return left == values->yes ? right : left;
    budget_spend(arena_budget(values->arena), 1);
    const Value *last_left = left->op == VALUE_MUL ? left->operands[1] : left;
    const Value *last_right = right->op == VALUE_MUL ? right->operands[1] : right;
    if (last_left->id > last_right->id)
        return merge_factors(values, right, left);
    const Value *rest = right->op == VALUE_MUL ? right->operands[0] : values->yes;
    return node_of(values, VALUE_MUL, merge_factors(values, left, rest), last_right, NULL);
}

static const Value *multiply(Values *values, Arena *scratch, const Value *left,
                             const Value *right) {
    Polynomial a = {0}, b = {0}, product = {0};
    add_scaled(values, scratch, &a, left, 1);
    add_scaled(values, scratch, &b, right, 1);
    if (a.count > 1 && b.count > 1 && a.count * b.count > MOST_EXPANDED_TERMS)
        return merge_factors(values, left, right);
    for (size_t i = 0; i < a.count; i++)
        for (size_t k = 0; k < b.count; k++)
            vec_push(
                scratch, &product,
                (Monomial){int_mul(values->arena, a.items[i].coefficient, b.items[k].coefficient),
                           merge_factors(values, a.items[i].product, b.items[k].product)});
    return sum_of(values, &product, 0);
}

static const Value *compare(Values *values, ValueOp op, Polynomial *difference) {
    const Value *left = sum_of(values, difference, 1), *right = sum_of(values, difference, -1);
    if (is_constant(left) && is_constant(right))
        return value_constant(values,
                              value_compute(values->arena, op, left->constant, right->constant));
    if (left->high < right->low)
        return op == VALUE_LESS ? values->yes : values->no;
    if (right->high < left->low || (op == VALUE_LESS && right->high == left->low))
        return values->no;
    bool swap = op == VALUE_EQUAL && left->id > right->id;
    return node_of(values, op, swap ? right : left, swap ? left : right, NULL);
}

/* left + scale * right, or its comparison with 0. */
static const Value *combine(Values *values, ValueOp op, const Value *left, int64_t scale,
                            const Value *right) {
    Arena *scratch = arena_child(values->arena);
    Polynomial sum = {0};
    add_scaled(values, scratch, &sum, left, 1);
    add_scaled(values, scratch, &sum, right, scale);
    const Value *result = op == VALUE_ADD ? sum_of(values, &sum, 0) : compare(values, op, &sum);
    arena_free(scratch);
    return result;
}

const Value *value_sub(Values *values, const Value *left, const Value *right) {
    return combine(values, VALUE_ADD, left, -1, right);
}

Int value_compute(Arena *arena, ValueOp op, Int left, Int right) {
    static Int (*const operations[])(Arena *, Int, Int) = {
        [VALUE_ADD] = int_add, [VALUE_MUL] = int_mul, [VALUE_DIV] = int_div,
        [VALUE_MOD] = int_mod, [VALUE_POW] = int_pow, [VALUE_GCD] = int_gcd,
    };
    if (op == VALUE_EQUAL)
        return int_of(int_compare(left, right) == 0);
    if (op == VALUE_LESS)
        return int_of(int_compare(left, right) < 0);
    return op == VALUE_FACTORIAL ? int_factorial(arena, left) : operations[op](arena, left, right);
}

const Value *value_binary(Values *values, ValueOp op, const Value *left, const Value *right) {
    if (is_constant(left) && is_constant(right))
        return value_constant(values,
                              value_compute(values->arena, op, left->constant, right->constant));
    if (op == VALUE_ADD || op == VALUE_EQUAL || op == VALUE_LESS)
        return combine(values, op, left, op == VALUE_ADD ? 1 : -1, right);
    if (op == VALUE_MUL) {
        Arena *scratch = arena_child(values->arena);
        const Value *product = multiply(values, scratch, left, right);
        arena_free(scratch);
        return product;
    }
    if (op == VALUE_POW && is_constant(right) && right->low >= 0 &&
        right->high <= LARGEST_EXPANDED_POWER) {
        const Value *power = values->yes;
        for (Wide i = 0; i < right->low; i++)
            power = value_binary(values, VALUE_MUL, power, left);
        return power;
    }
    return node_of(values, op, left, right, NULL);
}

/* ---- Walks ---- */

static const Value *replace(Values *values, Arena *scratch, Map *done, const Value *value) {
    const uint64_t *known = map_find(done, value->id);
    if (known)
        return values->all.items[*known];
    if (!value->operands[0] || !value->operands[1])
        return value;
    budget_spend(arena_budget(scratch), 1);
    const Value *parts[3] = {value->operands[0], value->operands[1], value->operands[2]};
    bool changed = false;
    for (int i = 0; i < 3 && value->operands[i]; i++) {
        parts[i] = replace(values, scratch, done, value->operands[i]);
        changed |= parts[i] != value->operands[i];
    }
    const Value *result = !changed   ? value
                          : parts[2] ? value_if(values, parts[0], parts[1], parts[2])
                                     : value_binary(values, value->op, parts[0], parts[1]);
    map_put(scratch, done, value->id, result->id);
    return result;
}

const Value *value_replace(Values *values, const Value *value, const Value *from, const Value *to) {
    Arena *scratch = arena_child(values->arena);
    Map done = {0};
    map_put(scratch, &done, from->id, to->id);
    const Value *result = replace(values, scratch, &done, value);
    arena_free(scratch);
    return result;
}

void value_unknowns(Arena *arena, const Value *value, Map *seen, ValueList *unknowns) {
    if (map_find(seen, value->id))
        return;
    budget_spend(arena_budget(arena), 2);
    map_put(arena, seen, value->id, 0);
    if (value->op == VALUE_UNKNOWN)
        vec_push(arena, unknowns, value);
    for (int i = 0; i < 3 && value->operands[i]; i++)
        value_unknowns(arena, value->operands[i], seen, unknowns);
}
