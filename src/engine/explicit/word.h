/* The operations of expressions that C lacks, on machine words. Each is false if it overflows. */
#ifndef KAD_ENGINE_EXPLICIT_WORD_H
#define KAD_ENGINE_EXPLICIT_WORD_H

#include "term/expr.h"

static inline bool word_mod(int64_t a, int64_t b, int64_t *result) {
    int64_t rest = b == 0 || b == -1 ? 0 : a % b;
    *result = rest >= 0 ? rest : b < 0 ? rest - b : rest + b;
    return true;
}

static inline bool word_div(int64_t a, int64_t b, int64_t *result) {
    if (b == 0 || b == -1)
        return !__builtin_mul_overflow(a, b, result);
    *result = a / b - (a % b >= 0 ? 0 : b < 0 ? -1 : 1);
    return true;
}

static inline bool word_pow(int64_t base, int64_t exponent, int64_t *result) {
    *result = exponent >= 0;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 && __builtin_mul_overflow(*result, base, result))
            return false;
        if (exponent > 1 && __builtin_mul_overflow(base, base, &base))
            return false;
    }
    return true;
}

static inline uint64_t word_magnitude(int64_t a) {
    return a < 0 ? -(uint64_t)a : (uint64_t)a;
}

static inline bool word_gcd(int64_t a, int64_t b, int64_t *result) {
    uint64_t x = word_magnitude(a), y = word_magnitude(b);
    while (y) {
        uint64_t rest = x % y;
        x = y;
        y = rest;
    }
    *result = (int64_t)x;
    return x <= INT64_MAX;
}

/* Whether every value within the bounds is a signed number of so many bits. */
static inline bool bounds_fit_bits(Bounds bounds, unsigned bits) {
    Wide limit = (Wide)1 << (bits - 1);
    return bounds.low >= -limit && bounds.high < limit;
}

/* n if the expression is the constant 2^n, else -1. */
static inline int expr_log2(const Terms *terms, Expr expr) {
    const ExprNode *node = expr_node(terms, expr);
    if (node->op != EXPR_CONST || !int_is_small(node->value))
        return -1;
    int64_t value = node->value.small;
    return value > 0 && !(value & (value - 1)) ? __builtin_ctzll((uint64_t)value) : -1;
}

#endif
