/* Arithmetic on words. Sums and products are taken modulo a power of two that the result fits. */
#include "engine/circuit/word.h"

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* The bits of a result that takes at most `width` and lies within `bounds`. */
typedef struct Result {
    Bit *bits;
    size_t width;
    size_t open; /* how many must be computed: all, or all but a known sign */
} Result;

static Result result_new(Gates *gates, size_t width, Bounds bounds) {
    width = least(width, word_width_for(bounds));
    Result result = {word_room(gates, width), width, width};
    if (bounds.low >= 0 || bounds.high < 0)
        result.bits[--result.open] = bounds.high < 0;
    return result;
}

/* One column of a sum. A carry that nothing reads is not made: as a BDD it is the largest. */
static Bit add_column(Gates *gates, Bit a, Bit b, Bit *carry, bool is_last) {
    Bit odd = bit_xor(gates, a, b);
    Bit sum = bit_xor(gates, odd, *carry);
    if (is_last)
        return sum;
    if (bit_is_const(*carry))
        *carry = *carry ? bit_or(gates, a, b) : bit_and(gates, a, b);
    else
        *carry = bit_ite(gates, odd, *carry, bit_is_const(b) ? b : a);
    return sum;
}

static Word add_or_subtract(Gates *gates, Word a, Word b, bool subtract, Bounds bounds) {
    Result result = result_new(gates, (a.width > b.width ? a.width : b.width) + 1, bounds);
    Bit carry = subtract;
    for (size_t i = 0; i < result.open; i++) {
        Bit digit = bit_xor(gates, word_bit(b, i), subtract);
        result.bits[i] = add_column(gates, word_bit(a, i), digit, &carry, i + 1 == result.open);
    }
    return word_signed(result.bits, result.width);
}

Word word_add(Gates *gates, Word a, Word b, Bounds bounds) {
    return add_or_subtract(gates, a, b, false, bounds);
}

Word word_sub(Gates *gates, Word a, Word b, Bounds bounds) {
    return add_or_subtract(gates, a, b, true, bounds);
}

static size_t rows_of(Word factor) {
    size_t rows = 0;
    for (size_t i = 0; i < factor.width; i++)
        rows += factor.bits[i] != BIT_FALSE;
    return rows;
}

/* Whether `a` should give the rows of a product. Ties are broken so that a b and b a are one
 * circuit. */
static bool gives_rows(Word a, Word b) {
    if (word_is_const(a) != word_is_const(b))
        return word_is_const(a);
    return rows_of(a) != rows_of(b) ? rows_of(a) < rows_of(b) : a.bits[0] < b.bits[0];
}

Word word_mul(Gates *gates, Word a, Word b, Bounds bounds) {
    Word rows = gives_rows(a, b) ? a : b, row = gives_rows(a, b) ? b : a;
    Result result = result_new(gates, a.width + b.width, bounds);
    for (size_t i = 0; i < least(rows.width, result.open); i++) {
        if (rows.bits[i] == BIT_FALSE)
            continue;
        budget_spend(arena_budget(gates->arena), 1 + result.open / 4);
        bool subtract = i + 1 == rows.width; /* the sign weighs -2^i */
        /* The sum so far fits this many bits, and the rest repeat the last. */
        size_t end = least(result.open, i + row.width + 1);
        Bit carry = subtract;
        for (size_t j = i; j < end; j++) {
            Bit digit = bit_and(gates, rows.bits[i], word_bit(row, j - i));
            result.bits[j] = add_column(gates, result.bits[j], bit_xor(gates, digit, subtract),
                                        &carry, j + 1 == end);
        }
        for (size_t j = end; j < result.open; j++)
            result.bits[j] = result.bits[end - 1];
    }
    return word_signed(result.bits, result.width);
}

static Word zero(Gates *gates) {
    return word_of_bit(gates, BIT_FALSE);
}

static Word negate_if(Gates *gates, Bit test, Word word) {
    if (test == BIT_FALSE)
        return word;
    return word_ite(gates, test, word_sub(gates, zero(gates), word, BOUNDS_ANY), word);
}

static Word natural(Gates *gates, Word word) {
    return word_narrow(gates, word, (Bounds){0, BOUND_INFINITE});
}

static Word magnitude(Gates *gates, Word word) {
    return natural(gates, negate_if(gates, word_sign(word), word));
}

/* The floor of word / 2^places. */
static Word shift_down(Word word, size_t places) {
    places = least(places, word.width - 1);
    return (Word){word.bits + places, word.width - (uint32_t)places};
}

/* word mod 2^places, for a word of any sign. */
static Word low_part(Gates *gates, Word word, size_t places) {
    Bit *bits = word_room(gates, places + 1);
    for (size_t i = 0; i < places; i++)
        bits[i] = word_bit(word, i);
    return word_signed(bits, places + 1);
}

static Word complement_if(Gates *gates, Bit test, Word word) {
    Bit *bits = word_room(gates, word.width);
    for (size_t i = 0; i < word.width; i++)
        bits[i] = bit_xor(gates, test, word.bits[i]);
    return word_signed(bits, word.width);
}

typedef struct Division {
    Word quotient, remainder;
} Division;

/* Long division of a number that is not negative by a positive one. */
static Division divide_naturals(Gates *gates, Word a, Word b) {
    Bit *quotient = word_room(gates, a.width);
    Word remainder = zero(gates);
    for (size_t i = a.width - 1; i-- > 0;) {
        Bit *bits = word_room(gates, remainder.width + 1);
        bits[0] = a.bits[i];
        for (size_t j = 0; j < remainder.width; j++)
            bits[j + 1] = remainder.bits[j];
        Word doubled = word_signed(bits, remainder.width + 1);
        Word lessened = word_sub(gates, doubled, b, BOUNDS_ANY);
        quotient[i] = bit_not(gates, word_sign(lessened));
        size_t places = least(doubled.width, b.width) - 1;
        remainder = word_ite(gates, quotient[i], low_part(gates, lessened, places),
                             low_part(gates, doubled, places));
    }
    return (Division){word_signed(quotient, a.width), remainder};
}

/* For b > 0. Where a < 0, -1 - a = q b + r gives a = (-1 - q) b + (b - 1 - r). */
static Division divide_floor(Gates *gates, Word a, Word b) {
    if (word_is_const(b) && rows_of(b) == 1)
        return (Division){shift_down(a, b.width - 2), low_part(gates, a, b.width - 2)};
    Bit negative = word_sign(a);
    Division division = divide_naturals(gates, complement_if(gates, negative, a), b);
    if (negative == BIT_FALSE)
        return division;
    Word sum = word_add(gates, complement_if(gates, negative, division.remainder),
                        word_ite(gates, negative, b, zero(gates)), BOUNDS_ANY);
    return (Division){complement_if(gates, negative, division.quotient),
                      low_part(gates, sum, b.width - 1)};
}

Word word_div(Gates *gates, Word a, Word b) {
    Word quotient = divide_floor(gates, a, magnitude(gates, b)).quotient;
    return word_ite(gates, word_equal(gates, b, zero(gates)), zero(gates),
                    negate_if(gates, word_sign(b), quotient));
}

Word word_mod(Gates *gates, Word a, Word b) {
    Word remainder = divide_floor(gates, a, magnitude(gates, b)).remainder;
    return word_ite(gates, word_equal(gates, b, zero(gates)), zero(gates), remainder);
}

Word word_pow(Gates *gates, Word base, Word exponent, Bounds bounds) {
    /* Wrapping round at any width that holds the result does no harm on the way. */
    Wide reach = bounds.high > -bounds.low ? bounds.high : -bounds.low;
    Bounds ring = {-reach, reach};
    Word power = word_of_bit(gates, BIT_TRUE), square = base;
    for (size_t i = 0; i + 1 < exponent.width; i++) {
        if (i)
            square = word_mul(gates, square, square, ring);
        if (exponent.bits[i] != BIT_FALSE)
            power = word_ite(gates, exponent.bits[i], word_mul(gates, power, square, ring), power);
    }
    return word_ite(gates, word_sign(exponent), zero(gates), power);
}

Word word_factorial(Gates *gates, Word n, Bounds bounds) {
    VEC(Word) table = {0};
    Int value = int_of(1);
    for (int64_t i = 0; i <= word_bounds(n).high; i++) {
        value = int_mul(gates->arena, value, int_of(i ? i : 1));
        if (bounds.high < BOUND_INFINITE && int_clamp(value, BOUND_INFINITE) > bounds.high)
            break;
        vec_push(gates->arena, &table, word_const(gates, value));
    }
    vec_push(gates->arena, &table, zero(gates));
    return word_select(gates, n, table.items, table.count);
}

/* Stein's method. Each round takes a bit off one of the numbers, until one is zero. */
Word word_gcd(Gates *gates, Word a, Word b) {
    a = magnitude(gates, a);
    b = magnitude(gates, b);
    size_t places = (a.width > b.width ? a.width : b.width) - 1;
    Word scale = word_of_bit(gates, BIT_TRUE);
    for (size_t rounds = a.width + b.width - 2; rounds; rounds--) {
        Bit a_odd = a.bits[0], b_odd = b.bits[0];
        Word doubled = low_part(gates, word_add(gates, scale, scale, BOUNDS_ANY), places);
        scale = word_ite(gates, bit_or(gates, a_odd, b_odd), scale, doubled);
        Word difference = word_sub(gates, a, b, BOUNDS_ANY);
        Bit both_odd = bit_and(gates, a_odd, b_odd);
        Word gap = low_part(gates, magnitude(gates, difference), places);
        Word even = word_ite(gates, both_odd, gap, word_ite(gates, a_odd, b, a));
        Word smaller = word_ite(gates, word_sign(difference), a, b);
        Word other = word_ite(gates, b_odd, b, shift_down(b, 1));
        b = word_ite(gates, both_odd, smaller, word_ite(gates, a_odd, a, other));
        a = shift_down(even, 1);
    }
    Word odd_part = low_part(gates, word_add(gates, a, b, BOUNDS_ANY), places);
    return low_part(gates, word_mul(gates, odd_part, scale, BOUNDS_ANY), places);
}
