/* Exact integers as immutable values. One that fits a machine word needs no memory; the digits of
 * any other live in the arena given to the operation that made it.
 *
 * A result of more than INT_MAX_BITS bits stops the budget with STOP_INTEGER. */
#ifndef KAD_BASE_INT_H
#define KAD_BASE_INT_H

#include "base/arena.h"

#include <gmp.h>

enum { INT_MAX_BITS = 65536 };

__extension__ typedef __int128 Wide;

typedef struct Int {
    int64_t small;          /* the value; with limbs, their count, negative as the value is */
    const mp_limb_t *limbs; /* NULL exactly when the value fits `small` */
} Int;

static inline Int int_of(int64_t value) {
    return (Int){value, NULL};
}

static inline bool int_is_small(Int a) {
    return !a.limbs;
}

static inline bool int_is(Int a, int64_t value) {
    return !a.limbs && a.small == value;
}

static inline int int_sign(Int a) {
    return (a.small > 0) - (a.small < 0);
}

Int int_of_wide(Arena *arena, Wide value);

/* The value, or the nearer of -limit and limit if it is beyond them. */
Wide int_clamp(Int a, Wide limit);

/* Copies a GMP integer, of any size: counts of states may pass INT_MAX_BITS. */
Int int_of_mpz(Arena *arena, mpz_srcptr value);

/* A read-only GMP view of `*a`, valid while `*a` and `*view` are. It needs no clearing. */
typedef struct IntView {
    mpz_t value;
    mp_limb_t limb;
} IntView;
mpz_srcptr int_view(IntView *view, Int a);

Int int_copy(Arena *arena, Int a);

/* Reads decimal digits. False if the number is past INT_MAX_BITS. */
bool int_parse(Arena *arena, const char *digits, size_t length, Int *value);
const char *int_string(Arena *arena, Int a);

int int_compare(Int a, Int b);
uint64_t int_hash(Int a);
size_t int_bits(Int a);               /* of the absolute value; 0 for 0 */
bool int_bit(Int a, size_t position); /* in two's complement */

Int int_add(Arena *arena, Int a, Int b);
Int int_sub(Arena *arena, Int a, Int b);
Int int_mul(Arena *arena, Int a, Int b);
Int int_neg(Arena *arena, Int a);
Int int_gcd(Arena *arena, Int a, Int b);

/* Euclidean, so that 0 <= a % b < |b|. Both give 0 where b is 0. */
Int int_div(Arena *arena, Int a, Int b);
Int int_mod(Arena *arena, Int a, Int b);

/* 0 where the exponent, or n, is negative. */
Int int_pow(Arena *arena, Int base, Int exponent);
Int int_factorial(Arena *arena, Int n);

#endif
