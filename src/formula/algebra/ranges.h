/* Sets of integers, as intervals in ascending order that neither overlap nor touch. An end at
 * BOUND_INFINITE is open. They are immutable, and live in the arena given. */
#ifndef KAD_FORMULA_ALGEBRA_RANGES_H
#define KAD_FORMULA_ALGEBRA_RANGES_H

#include "term/expr.h"

#include <assert.h>

typedef VEC(Bounds) Ranges;

/* Empty if low > high. */
Ranges ranges_of(Arena *arena, Wide low, Wide high);

Ranges ranges_complement(Arena *arena, Ranges set);
Ranges ranges_meet(Arena *arena, Ranges left, Ranges right);
Ranges ranges_join(Arena *arena, Ranges left, Ranges right);

/* The integers x for which factor * x + offset is in the set. The factor is not 0. */
Ranges ranges_solve(Arena *arena, Ranges set, Wide factor, Wide offset);

/* The set with the fewest ends that agrees with `set` on `care`. */
Ranges ranges_loosen(Arena *arena, Ranges set, Ranges care);

static inline bool ranges_is_point(Ranges set) {
    return set.count == 1 && set.items[0].low == set.items[0].high;
}

static inline bool bound_is_finite(Wide bound) {
    return bound > -BOUND_INFINITE && bound < BOUND_INFINITE;
}

static inline Wide wide_abs(Wide value) {
    return value < 0 ? -value : value;
}

/* Rounds down; the divisor is positive. */
static inline Wide wide_floor(Wide value, Wide divisor) {
    assert(divisor > 0);
    return value / divisor - (value % divisor < 0);
}

Wide wide_gcd(Wide a, Wide b);

#endif
