/* Exact signed integers as vectors of bits, with the operations of term/expr.h.
 *
 * Nothing wraps: a result is as wide as its operands make necessary. An operation that takes
 * `bounds` relies on them to save gates, so its result means nothing where the true one is outside.
 * A word of more than WORD_MAX_BITS bits stops the budget with STOP_EFFORT. Words are immutable and
 * live in the arena of the gates. */
#ifndef KAD_ENGINE_CIRCUIT_WORD_H
#define KAD_ENGINE_CIRCUIT_WORD_H

#include "engine/circuit/gates.h"
#include "term/expr.h"

enum { WORD_MAX_BITS = 1 << 13 };

#define BOUNDS_ANY ((Bounds){-BOUND_INFINITE, BOUND_INFINITE})

/* Two's complement, lowest bit first. The last bit is the sign and repeats for ever. */
typedef struct Word {
    const Bit *bits;
    uint32_t width; /* at least 1 */
} Word;

static inline Bit word_bit(Word word, size_t position) {
    return word.bits[position < word.width ? position : word.width - 1];
}

static inline Bit word_sign(Word word) {
    return word.bits[word.width - 1];
}

/* Room for the bits of a word, all false; and the word that they make, which keeps the array. */
Bit *word_room(Gates *gates, size_t width);
Word word_signed(const Bit *bits, size_t width);

/* Copies the bits, of which there may be none. */
Word word_unsigned(Gates *gates, const Bit *bits, size_t count);

Word word_of_bit(Gates *gates, Bit bit);
Word word_const(Gates *gates, Int value);
bool word_is_const(Word word);

/* The value of a word whose bits are all constants. */
Int word_value(Arena *arena, Word word);

/* Whether two words have the very same bits. */
bool word_same(Word a, Word b);

/* What the constant bits alone tell of the value. */
Bounds word_bounds(Word word);

/* The width that holds every value of `bounds`, or SIZE_MAX. */
size_t word_width_for(Bounds bounds);

/* Drops the bits that a value within `bounds` does not need. */
Word word_narrow(Gates *gates, Word word, Bounds bounds);

Bit word_equal(Gates *gates, Word a, Word b);
Bit word_less(Gates *gates, Word a, Word b);
Bit word_within(Gates *gates, Word word, int64_t low, int64_t high);
Word word_ite(Gates *gates, Bit test, Word then, Word otherwise);

/* options[index], and the last one if there is no such index. */
Word word_select(Gates *gates, Word index, const Word *options, size_t count);

Word word_add(Gates *gates, Word a, Word b, Bounds bounds);
Word word_sub(Gates *gates, Word a, Word b, Bounds bounds);
Word word_mul(Gates *gates, Word a, Word b, Bounds bounds);

/* As int_div and int_mod, int_pow, int_factorial and int_gcd. */
Word word_div(Gates *gates, Word a, Word b);
Word word_mod(Gates *gates, Word a, Word b);
Word word_pow(Gates *gates, Word base, Word exponent, Bounds bounds);
Word word_factorial(Gates *gates, Word n, Bounds bounds);
Word word_gcd(Gates *gates, Word a, Word b);

/* Any operation that has operands, but a call. A test is a word whose bit 0 is its value. */
Word word_apply(Gates *gates, ExprOp op, const Word *operands, size_t count, Bounds bounds);

#endif
