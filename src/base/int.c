#include "base/int.h"

#include "base/map.h"

#include <string.h>

_Static_assert(sizeof(long) == 8 && GMP_NUMB_BITS == 64, "kad needs a 64-bit machine");

enum {
    MAX_LIMBS = INT_MAX_BITS / GMP_NUMB_BITS,
    MAX_DIGITS = 19729,   /* of a number with INT_MAX_BITS bits */
    MAX_FACTORIAL = 6000, /* its factorial has more than INT_MAX_BITS bits */
};

static size_t limb_count(Int a) {
    return a.limbs ? (size_t)(a.small < 0 ? -a.small : a.small) : 1;
}

static uint64_t magnitude(int64_t value) {
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

mpz_srcptr int_view(IntView *view, Int a) {
    if (a.limbs)
        return mpz_roinit_n(view->value, a.limbs, a.small);
    view->limb = magnitude(a.small);
    return mpz_roinit_n(view->value, &view->limb, int_sign(a));
}

Int int_of_mpz(Arena *arena, mpz_srcptr value) {
    if (mpz_fits_slong_p(value))
        return int_of(mpz_get_si(value));
    size_t count = mpz_size(value);
    return (Int){mpz_sgn(value) * (int64_t)count,
                 arena_copy(arena, mpz_limbs_read(value), count, sizeof(mp_limb_t))};
}

Int int_copy(Arena *arena, Int a) {
    IntView view;
    return a.limbs ? int_of_mpz(arena, int_view(&view, a)) : a;
}

/* Moves `value` into the arena. It is cleared before anything can stop the budget. */
static Int adopt(Arena *arena, mpz_t value) {
    mp_limb_t limbs[MAX_LIMBS];
    size_t count = mpz_size(value);
    int sign = mpz_sgn(value);
    if (count <= MAX_LIMBS)
        memcpy(limbs, mpz_limbs_read(value), count * sizeof *limbs);
    mpz_clear(value);
    if (count > MAX_LIMBS)
        budget_stop(arena_budget(arena), STOP_INTEGER);
    budget_spend(arena_budget(arena), 4 + count + count * count / 64);
    mpz_t view;
    return int_of_mpz(arena, mpz_roinit_n(view, limbs, sign * (mp_size_t)count));
}

Int int_of_wide(Arena *arena, Wide value) {
    if (value >= INT64_MIN && value <= INT64_MAX)
        return int_of((int64_t)value);
    __extension__ unsigned __int128 size = value;
    if (value < 0)
        size = -size;
    mp_limb_t limbs[] = {(mp_limb_t)size, (mp_limb_t)(size >> 64)};
    mpz_t view;
    return int_of_mpz(arena, mpz_roinit_n(view, limbs, value < 0 ? -2 : 2));
}

Wide int_clamp(Int a, Wide limit) {
    Wide size = limit;
    if (!a.limbs)
        size = magnitude(a.small);
    else if (int_bits(a) < 128)
        size = (Wide)(limb_count(a) > 1 ? a.limbs[1] : 0) << 64 | a.limbs[0];
    return int_sign(a) * (size < limit ? size : limit);
}

bool int_parse(Arena *arena, const char *digits, size_t length, Int *value) {
    for (; length > 1 && *digits == '0'; length--)
        digits++;
    if (length > MAX_DIGITS)
        return false;
    if (length <= 18) {
        *value = int_of(0);
        for (size_t i = 0; i < length; i++)
            value->small = 10 * value->small + (digits[i] - '0');
        return true;
    }
    const char *copy = arena_string(arena, digits, length);
    mpz_t parsed;
    mpz_init_set_str(parsed, copy, 10);
    if (mpz_size(parsed) > MAX_LIMBS) {
        mpz_clear(parsed);
        return false;
    }
    *value = adopt(arena, parsed);
    return true;
}

const char *int_string(Arena *arena, Int a) {
    IntView view;
    mpz_srcptr value = int_view(&view, a);
    return mpz_get_str(arena_alloc(arena, mpz_sizeinbase(value, 10) + 2, 1), 10, value);
}

int int_compare(Int a, Int b) {
    if (!a.limbs && !b.limbs)
        return (a.small > b.small) - (a.small < b.small);
    IntView left, right;
    int order = mpz_cmp(int_view(&left, a), int_view(&right, b));
    return (order > 0) - (order < 0);
}

uint64_t int_hash(Int a) {
    uint64_t digits = a.limbs ? hash_bytes(a.limbs, limb_count(a) * sizeof *a.limbs) : 0;
    return hash_mix(digits, (uint64_t)a.small);
}

size_t int_bits(Int a) {
    IntView view;
    return a.small ? mpz_sizeinbase(int_view(&view, a), 2) : 0;
}

bool int_bit(Int a, size_t position) {
    if (!a.limbs)
        return position < 64 ? (uint64_t)a.small >> position & 1 : a.small < 0;
    IntView view;
    return mpz_tstbit(int_view(&view, a), position);
}

static Int apply(Arena *arena, void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), Int a, Int b) {
    IntView left, right;
    mpz_t result;
    mpz_init(result);
    operation(result, int_view(&left, a), int_view(&right, b));
    return adopt(arena, result);
}

Int int_add(Arena *arena, Int a, Int b) {
    if (a.limbs || b.limbs)
        return apply(arena, mpz_add, a, b);
    return int_of_wide(arena, (Wide)a.small + b.small);
}

Int int_sub(Arena *arena, Int a, Int b) {
    if (a.limbs || b.limbs)
        return apply(arena, mpz_sub, a, b);
    return int_of_wide(arena, (Wide)a.small - b.small);
}

Int int_mul(Arena *arena, Int a, Int b) {
    if (a.limbs || b.limbs)
        return apply(arena, mpz_mul, a, b);
    return int_of_wide(arena, (Wide)a.small * b.small);
}

Int int_neg(Arena *arena, Int a) {
    return int_sub(arena, int_of(0), a);
}

Int int_gcd(Arena *arena, Int a, Int b) {
    if (a.limbs || b.limbs)
        return apply(arena, mpz_gcd, a, b);
    uint64_t x = magnitude(a.small), y = magnitude(b.small);
    while (y) {
        uint64_t rest = x % y;
        x = y;
        y = rest;
    }
    return int_of_wide(arena, x);
}

Int int_div(Arena *arena, Int a, Int b) {
    if (int_is(b, 0))
        return b;
    if (a.limbs || b.limbs || b.small == -1)
        return apply(arena, int_sign(b) > 0 ? mpz_fdiv_q : mpz_cdiv_q, a, b);
    return int_of(a.small / b.small - (a.small % b.small < 0 ? int_sign(b) : 0));
}

Int int_mod(Arena *arena, Int a, Int b) {
    if (int_is(b, 0))
        return b;
    if (a.limbs || b.limbs || b.small == -1)
        return apply(arena, mpz_mod, a, b);
    int64_t rest = a.small % b.small;
    return int_of(rest < 0 ? (int64_t)((uint64_t)rest + magnitude(b.small)) : rest);
}

Int int_pow(Arena *arena, Int base, Int exponent) {
    if (int_sign(exponent) <= 0)
        return int_of(int_is(exponent, 0));
    if (int_bits(base) <= 1)
        return int_bit(exponent, 0) ? base : int_of(base.small * base.small);
    if (exponent.limbs || (Wide)exponent.small * (Wide)(int_bits(base) - 1) >= INT_MAX_BITS)
        budget_stop(arena_budget(arena), STOP_INTEGER);
    IntView view;
    mpz_t result;
    mpz_init(result);
    mpz_pow_ui(result, int_view(&view, base), (unsigned long)exponent.small);
    return adopt(arena, result);
}

Int int_factorial(Arena *arena, Int n) {
    if (int_sign(n) < 0)
        return int_of(0);
    if (n.limbs || n.small >= MAX_FACTORIAL)
        budget_stop(arena_budget(arena), STOP_INTEGER);
    mpz_t result;
    mpz_init(result);
    mpz_fac_ui(result, (unsigned long)n.small);
    return adopt(arena, result);
}
