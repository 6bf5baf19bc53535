/* Interval arithmetic that saturates at BOUND_INFINITE. */
#include "term/expr.h"

static const Bounds TEST = {0, 1};
static const Bounds ANY = {-BOUND_INFINITE, BOUND_INFINITE};

static Wide least(Wide a, Wide b) {
    return a < b ? a : b;
}

static Wide greatest(Wide a, Wide b) {
    return a > b ? a : b;
}

static Wide saturate(Wide a) {
    return greatest(-BOUND_INFINITE, least(a, BOUND_INFINITE));
}

static Wide magnitude(Bounds a) {
    return greatest(-a.low, a.high);
}

static Bounds hull(Bounds a, Bounds b) {
    return (Bounds){least(a.low, b.low), greatest(a.high, b.high)};
}

static Bounds sum(Bounds a, Bounds b) {
    bool no_low = a.low == -BOUND_INFINITE || b.low == -BOUND_INFINITE;
    bool no_high = a.high == BOUND_INFINITE || b.high == BOUND_INFINITE;
    return (Bounds){no_low ? -BOUND_INFINITE : saturate(a.low + b.low),
                    no_high ? BOUND_INFINITE : saturate(a.high + b.high)};
}

static Wide times(Wide a, Wide b) {
    if (a == 0 || b == 0)
        return 0;
    Wide size_a = greatest(a, -a), size_b = greatest(b, -b);
    bool small = size_a < (Wide)1 << 60 && size_b < (Wide)1 << 60;
    if (small || size_a <= BOUND_INFINITE / size_b)
        return a * b;
    return (a < 0) == (b < 0) ? BOUND_INFINITE : -BOUND_INFINITE;
}

static Bounds product(Bounds a, Bounds b) {
    Wide corners[] = {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low),
                      times(a.high, b.high)};
    Bounds result = {corners[0], corners[0]};
    for (size_t i = 1; i < COUNT_OF(corners); i++)
        result = hull(result, (Bounds){corners[i], corners[i]});
    return result;
}

static Bounds quotient(Bounds a, Bounds b) {
    if (b.low < 0)
        return (Bounds){-magnitude(a), magnitude(a)};
    Wide smallest = greatest(b.low, 1);
    Bounds result = {0, b.low == 0 ? 0 : -1};
    if (a.low < 0)
        result.low = a.low == -BOUND_INFINITE ? a.low : (a.low - smallest + 1) / smallest;
    else if (b.low > 0 && b.high != BOUND_INFINITE)
        result.low = a.low / b.high;
    if (a.high >= 0)
        result.high = a.high == BOUND_INFINITE ? a.high : a.high / smallest;
    return result;
}

static Bounds modulus(Bounds a, Bounds b) {
    Wide high = magnitude(b) == BOUND_INFINITE ? BOUND_INFINITE : greatest(magnitude(b) - 1, 0);
    return (Bounds){0, a.low >= 0 ? least(high, a.high) : high};
}

static Bounds power(Bounds base, Bounds exponent) {
    Wide high = 1;
    for (Wide i = 0; magnitude(base) > 1 && i < exponent.high && high < BOUND_INFINITE; i++)
        high = times(high, magnitude(base));
    return (Bounds){base.low < 0 ? -high : base.low > 0 && exponent.low >= 0, high};
}

static Bounds factorial(Bounds n) {
    Wide high = 1;
    for (Wide i = 2; i <= n.high && high < BOUND_INFINITE; i++)
        high = times(high, i);
    return (Bounds){n.low >= 0, high};
}

static bool is_point(Bounds a) {
    return a.low == a.high && magnitude(a) != BOUND_INFINITE;
}

static Bounds equal(Bounds a, Bounds b) {
    if (a.high < b.low || b.high < a.low)
        return (Bounds){0, 0};
    return (Bounds){is_point(a) && is_point(b), 1};
}

static Bounds less(Bounds a, Bounds b) {
    bool never = a.low >= b.high && a.low != -BOUND_INFINITE && b.high != BOUND_INFINITE;
    return (Bounds){a.high < b.low, !never};
}

static Bounds selection(Bounds index, const Bounds *elements, size_t count) {
    Wide last = (Wide)count - 1;
    Bounds result = elements[index.low < 0 ? last : least(index.high, last)];
    for (Wide i = greatest(index.low, 0); i <= least(index.high, last); i++)
        result = hull(result, elements[i]);
    return result;
}

static Bounds conditional(Bounds test, Bounds then, Bounds otherwise) {
    if (is_point(test))
        return test.low ? then : otherwise;
    return hull(then, otherwise);
}

static Bounds junction(Wide (*combine)(Wide, Wide), const Bounds *tests, size_t count) {
    Bounds result = tests[0];
    for (size_t i = 1; i < count; i++)
        result = (Bounds){combine(result.low, tests[i].low), combine(result.high, tests[i].high)};
    return result;
}

Bounds bounds_of(ExprOp op, const Bounds *operands, size_t count) {
    if (count == 0 || op == EXPR_CALL || op == EXPR_CALL_DEFINED)
        return op == EXPR_CALL_DEFINED ? TEST : ANY;
    Bounds a = operands[0], b = operands[count > 1];
    switch (op) {
    case EXPR_NOT:
        return (Bounds){1 - a.high, 1 - a.low};
    case EXPR_AND:
    case EXPR_MIN:
        return junction(least, operands, count);
    case EXPR_OR:
    case EXPR_MAX:
        return junction(greatest, operands, count);
    case EXPR_XOR:
        return is_point(a) && is_point(b) ? (Bounds){a.low != b.low, a.low != b.low} : TEST;
    case EXPR_EQ:
        return equal(a, b);
    case EXPR_LT:
        return less(a, b);
    case EXPR_ITE:
        return conditional(a, b, operands[count - 1]);
    case EXPR_SELECT:
        return selection(a, operands + 1, count - 1);
    case EXPR_ADD:
        return sum(a, b);
    case EXPR_SUB:
        return sum(a, (Bounds){-b.high, -b.low});
    case EXPR_MUL:
        return product(a, b);
    case EXPR_DIV:
        return quotient(a, b);
    case EXPR_MOD:
        return modulus(a, b);
    case EXPR_POW:
        return power(a, b);
    case EXPR_FACTORIAL:
        return factorial(a);
    case EXPR_GCD:
        return (Bounds){0, greatest(magnitude(a), magnitude(b))};
    default:
        return ANY;
    }
}
