#include "engine/sat/domain.h"

/* Marks a value that is a place in `words`. Any other is a Bit, which spares tests all memory. */
static const Value IS_WORD = 1u << 31;

Word bits_word(BitDomain *bits, Value value) {
    return value & IS_WORD ? bits->words.items[value ^ IS_WORD]
                           : word_of_bit(&bits->aig->gates, value);
}

Value bits_value(BitDomain *bits, Word word) {
    if (word.width <= 2 && word_sign(word) == BIT_FALSE)
        return word.bits[0];
    vec_push(bits->aig->arena, &bits->words, word);
    return (Value)(bits->words.count - 1) | IS_WORD;
}

int64_t bits_number(const BitDomain *bits, Value value, const bool *truth) {
    if (!(value & IS_WORD))
        return aig_truth(truth, value);
    uint64_t number = 0;
    for (size_t i = 0; i < 64; i++)
        number |= (uint64_t)aig_truth(truth, word_bit(bits->words.items[value ^ IS_WORD], i)) << i;
    return (int64_t)number;
}

static Value constant(Domain *domain, Int value) {
    BitDomain *bits = (BitDomain *)domain;
    return bits_value(bits, word_const(&bits->aig->gates, value));
}

static Bit *new_inputs(Aig *aig, size_t count) {
    Bit *inputs = word_room(&aig->gates, count + 1);
    for (size_t i = 0; i < count; i++)
        inputs[i] = aig_input(aig);
    return inputs;
}

/* A number from 0 to `span`. Inputs that would give a larger one lose their highest bit. */
static Word unknown_offset(Aig *aig, Wide span) {
    size_t count = word_width_for((Bounds){0, span}) - 1;
    Bit *digits = new_inputs(aig, count);
    if (count) {
        Word rest = word_unsigned(&aig->gates, digits, count - 1);
        int64_t most = (int64_t)(span - ((Wide)1 << (count - 1)));
        digits[count - 1] =
            aig_and(aig, digits[count - 1], word_within(&aig->gates, rest, 0, most));
    }
    return word_signed(digits, count + 1);
}

/* Every input means a value in the range, so that no constraint is needed. */
static Value unknown(Domain *domain, const CellInfo *range) {
    BitDomain *bits = (BitDomain *)domain;
    Gates *gates = &bits->aig->gates;
    Bounds bounds = {range->low, range->high};
    if (range->unbounded)
        budget_stop(bits->aig->budget, STOP_EFFORT);
    if (bounds.low == 0 && bounds.high == 1)
        return aig_input(bits->aig);
    if (bounds.low >= 0 || bounds.high < 0) {
        Word offset = unknown_offset(bits->aig, bounds.high - bounds.low);
        Word low = word_const(gates, int_of(range->low));
        return bits_value(bits, range->low ? word_add(gates, offset, low, bounds) : offset);
    }
    size_t width = word_width_for(bounds);
    Word raw = word_signed(new_inputs(bits->aig, width), width);
    Bit fits = word_within(gates, raw, range->low, range->high);
    return bits_value(bits, word_ite(gates, fits, raw, word_of_bit(gates, BIT_FALSE)));
}

static bool apply_to_bits(Aig *aig, ExprOp op, const Bit *operands, size_t count, Bit *result) {
    switch (op) {
    case EXPR_NOT:
        *result = aig_not(operands[0]);
        return true;
    case EXPR_AND:
    case EXPR_OR: {
        Bit dual = op == EXPR_OR, all = operands[0] ^ dual;
        for (size_t i = 1; i < count; i++)
            all = aig_and(aig, all, operands[i] ^ dual);
        *result = all ^ dual;
        return true;
    }
    case EXPR_XOR:
        *result = aig_xor(aig, operands[0], operands[1]);
        return true;
    case EXPR_ITE:
        *result = aig_ite(aig, operands[0], operands[1], operands[2]);
        return true;
    default:
        return false;
    }
}

static Value apply(Domain *domain, const Operation *operation, const Value *operands,
                   size_t count) {
    BitDomain *bits = (BitDomain *)domain;
    Value marks = 0, result;
    for (size_t i = 0; i < count; i++)
        marks |= operands[i];
    if (!(marks & IS_WORD) && apply_to_bits(bits->aig, operation->op, operands, count, &result))
        return result;
    if (operation->op == EXPR_CALL || operation->op == EXPR_CALL_DEFINED)
        budget_stop(bits->aig->budget, STOP_EFFORT);
    bits->operands.count = 0;
    for (size_t i = 0; i < count; i++)
        vec_push(bits->aig->arena, &bits->operands, bits_word(bits, operands[i]));
    return bits_value(bits, word_apply(&bits->aig->gates, operation->op, bits->operands.items,
                                       count, operation->bounds));
}

static Value within(Domain *domain, Value value, int64_t low, int64_t high) {
    BitDomain *bits = (BitDomain *)domain;
    return word_within(&bits->aig->gates, bits_word(bits, value), low, high);
}

static Value narrow(Domain *domain, Value value, Bounds bounds) {
    BitDomain *bits = (BitDomain *)domain;
    if (!(value & IS_WORD) && bounds.low <= 0 && bounds.high >= 1)
        return value;
    return bits_value(bits, word_narrow(&bits->aig->gates, bits_word(bits, value), bounds));
}

BitDomain *domain_of_bits(Arena *arena) {
    BitDomain *bits = NEW(arena, BitDomain);
    bits->domain = (Domain){constant, unknown, apply, within, narrow};
    bits->aig = aig_new(arena);
    return bits;
}
