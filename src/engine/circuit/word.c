/* Making, comparing and choosing words. Arithmetic is in arithmetic.c. */
#include "engine/circuit/word.h"

#include <string.h>

enum { BOUND_BITS = 120 };

Bit *word_room(Gates *gates, size_t width) {
    Budget *budget = arena_budget(gates->arena);
    if (width > WORD_MAX_BITS)
        budget_stop(budget, STOP_EFFORT);
    budget_spend(budget, 1 + width / 4);
    return NEW_ARRAY(gates->arena, Bit, width);
}

Word word_signed(const Bit *bits, size_t width) {
    while (width > 1 && bits[width - 1] == bits[width - 2])
        width--;
    return (Word){bits, (uint32_t)width};
}

Word word_unsigned(Gates *gates, const Bit *bits, size_t count) {
    Bit *copy = word_room(gates, count + 1);
    for (size_t i = 0; i < count; i++)
        copy[i] = bits[i];
    return word_signed(copy, count + 1);
}

Word word_of_bit(Gates *gates, Bit bit) {
    static const Bit one[] = {BIT_TRUE, BIT_FALSE};
    if (bit_is_const(bit))
        return bit ? (Word){one, 2} : (Word){one + 1, 1};
    return word_unsigned(gates, &bit, 1);
}

Word word_const(Gates *gates, Int value) {
    size_t width = int_bits(value) + 1;
    Bit *bits = word_room(gates, width);
    for (size_t i = 0; i < width; i++)
        bits[i] = int_bit(value, i);
    return word_signed(bits, width);
}

bool word_is_const(Word word) {
    for (size_t i = 0; i < word.width; i++)
        if (!bit_is_const(word.bits[i]))
            return false;
    return true;
}

Int word_value(Arena *arena, Word word) {
    Int value = int_of(-(int64_t)word_sign(word));
    for (size_t i = word.width - 1; i-- > 0;)
        value = int_add(arena, int_add(arena, value, value), int_of(word.bits[i]));
    return value;
}

bool word_same(Word a, Word b) {
    return a.width == b.width && memcmp(a.bits, b.bits, a.width * sizeof *a.bits) == 0;
}

Bounds word_bounds(Word word) {
    Bit sign = word_sign(word);
    if (word.width > BOUND_BITS)
        return (Bounds){sign == BIT_FALSE ? 0 : -BOUND_INFINITE,
                        sign == BIT_TRUE ? -1 : BOUND_INFINITE};
    Bounds bounds = {sign == BIT_FALSE ? 0 : -1, sign == BIT_TRUE ? -1 : 0};
    for (size_t i = word.width - 1; i-- > 0;) {
        bounds.low = 2 * bounds.low + (word.bits[i] == BIT_TRUE);
        bounds.high = 2 * bounds.high + (word.bits[i] != BIT_FALSE);
    }
    return bounds;
}

size_t word_width_for(Bounds bounds) {
    if (bounds.low <= -BOUND_INFINITE || bounds.high >= BOUND_INFINITE)
        return SIZE_MAX;
    size_t width = 1;
    Wide magnitudes = (bounds.low < 0 ? ~bounds.low : bounds.low) |
                      (bounds.high < 0 ? ~bounds.high : bounds.high);
    for (; magnitudes; magnitudes >>= 1)
        width++;
    return width;
}

Word word_narrow(Gates *gates, Word word, Bounds bounds) {
    size_t width = word_width_for(bounds);
    if (width > word.width)
        width = word.width;
    Bit sign = bounds.low >= 0 ? BIT_FALSE : bounds.high < 0 ? BIT_TRUE : word.bits[width - 1];
    if (sign == word.bits[width - 1])
        return word_signed(word.bits, width);
    Bit *bits = word_room(gates, width);
    memcpy(bits, word.bits, width * sizeof *bits);
    bits[width - 1] = sign;
    return word_signed(bits, width);
}

static size_t wider(Word a, Word b) {
    return a.width > b.width ? a.width : b.width;
}

Bit word_equal(Gates *gates, Word a, Word b) {
    Bit unequal = BIT_FALSE;
    for (size_t i = wider(a, b); i-- > 0 && unequal != BIT_TRUE;)
        unequal = bit_or(gates, unequal, bit_xor(gates, word_bit(a, i), word_bit(b, i)));
    return bit_not(gates, unequal);
}

/* Whether a < b, for one more digit above those that gave `below`. */
static Bit digit_less(Gates *gates, Bit a, Bit b, Bit below) {
    if (bit_is_const(a))
        return a ? bit_and(gates, b, below) : bit_or(gates, b, below);
    if (bit_is_const(b))
        return b ? bit_or(gates, bit_not(gates, a), below)
                 : bit_and(gates, bit_not(gates, a), below);
    return bit_ite(gates, bit_xor(gates, a, b), b, below);
}

Bit word_less(Gates *gates, Word a, Word b) {
    Bit less = BIT_FALSE;
    for (size_t i = 0; i + 1 < wider(a, b); i++)
        less = digit_less(gates, word_bit(a, i), word_bit(b, i), less);
    return digit_less(gates, word_sign(b), word_sign(a), less);
}

Bit word_within(Gates *gates, Word word, int64_t low, int64_t high) {
    Bounds known = word_bounds(word);
    Bit below =
        known.low >= low ? BIT_FALSE : word_less(gates, word, word_const(gates, int_of(low)));
    Bit above =
        known.high <= high ? BIT_FALSE : word_less(gates, word_const(gates, int_of(high)), word);
    return bit_not(gates, bit_or(gates, below, above));
}

Word word_ite(Gates *gates, Bit test, Word then, Word otherwise) {
    if (bit_is_const(test) || word_same(then, otherwise))
        return test ? then : otherwise;
    size_t width = wider(then, otherwise);
    Bit *bits = word_room(gates, width);
    for (size_t i = 0; i < width; i++)
        bits[i] = bit_ite(gates, test, word_bit(then, i), word_bit(otherwise, i));
    return word_signed(bits, width);
}

/* Chooses among the options from `first` on by the lowest `digits` bits of the index. */
static Word select_below(Gates *gates, Word index, const Word *options, size_t count, size_t first,
                         size_t digits) {
    if (first >= count - 1 || !digits)
        return options[first < count ? first : count - 1];
    Bit digit = word_bit(index, --digits);
    size_t upper = first + ((size_t)1 << digits);
    if (bit_is_const(digit))
        return select_below(gates, index, options, count, digit ? upper : first, digits);
    Word clear = select_below(gates, index, options, count, first, digits);
    return word_ite(gates, digit, select_below(gates, index, options, count, upper, digits), clear);
}

Word word_select(Gates *gates, Word index, const Word *options, size_t count) {
    size_t digits = 0;
    while (((size_t)1 << digits) < count)
        digits++;
    Bit outside = word_sign(index);
    for (size_t i = digits; i < index.width; i++)
        outside = bit_or(gates, outside, index.bits[i]);
    return word_ite(gates, outside, options[count - 1],
                    select_below(gates, index, options, count, 0, digits));
}

static Bit apply_test(Gates *gates, ExprOp op, const Word *operands, size_t count) {
    if (op == EXPR_EQ)
        return word_equal(gates, operands[0], operands[1]);
    if (op == EXPR_LT)
        return word_less(gates, operands[0], operands[1]);
    Bit bit = operands[0].bits[0];
    for (size_t i = 1; i < count; i++) {
        Bit next = operands[i].bits[0];
        bit = op == EXPR_AND  ? bit_and(gates, bit, next)
              : op == EXPR_OR ? bit_or(gates, bit, next)
                              : bit_xor(gates, bit, next);
    }
    return op == EXPR_NOT ? bit_not(gates, bit) : bit;
}

static Word apply_exactly(Gates *gates, ExprOp op, const Word *operands, size_t count,
                          Bounds bounds) {
    Word a = operands[0], b = operands[count > 1];
    switch (op) {
    case EXPR_ITE:
        return word_ite(gates, a.bits[0], b, operands[2]);
    case EXPR_SELECT:
        return word_select(gates, a, operands + 1, count - 1);
    case EXPR_ADD:
        return word_add(gates, a, b, bounds);
    case EXPR_SUB:
        return word_sub(gates, a, b, bounds);
    case EXPR_MUL:
        return word_mul(gates, a, b, bounds);
    case EXPR_DIV:
        return word_div(gates, a, b);
    case EXPR_MOD:
        return word_mod(gates, a, b);
    case EXPR_POW:
        return word_pow(gates, a, b, bounds);
    case EXPR_FACTORIAL:
        return word_factorial(gates, a, bounds);
    case EXPR_GCD:
        return word_gcd(gates, a, b);
    case EXPR_MIN:
        return word_ite(gates, word_less(gates, a, b), a, b);
    case EXPR_MAX:
        return word_ite(gates, word_less(gates, a, b), b, a);
    case EXPR_NOT:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_XOR:
    case EXPR_EQ:
    case EXPR_LT:
        return word_of_bit(gates, apply_test(gates, op, operands, count));
    default:
        budget_stop(arena_budget(gates->arena), STOP_INTERNAL);
    }
}

Word word_apply(Gates *gates, ExprOp op, const Word *operands, size_t count, Bounds bounds) {
    return word_narrow(gates, apply_exactly(gates, op, operands, count, bounds), bounds);
}
