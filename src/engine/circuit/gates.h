/* The Boolean gates that circuits are built from: those of an and-inverter graph, or BDDs.
 *
 * An implementation puts a Gates first in a structure of its own. It keeps every bit that it
 * returns alive for as long as words are in use, and counts its work with budget_spend. The
 * functions here settle constant and equal operands, so it sees few of those. */
#ifndef KAD_ENGINE_CIRCUIT_GATES_H
#define KAD_ENGINE_CIRCUIT_GATES_H

#include "base/arena.h"

/* Equal handles mean equal functions. */
typedef uint32_t Bit;

enum { BIT_FALSE, BIT_TRUE };

typedef struct Gates Gates;

struct Gates {
    Arena *arena; /* owns the words; it may be exchanged between operations */
    Bit (*negate)(Gates *gates, Bit a);
    Bit (*both)(Gates *gates, Bit a, Bit b);
    Bit (*either)(Gates *gates, Bit a, Bit b);
    Bit (*differ)(Gates *gates, Bit a, Bit b);
    Bit (*choose)(Gates *gates, Bit test, Bit then, Bit otherwise);
};

static inline bool bit_is_const(Bit a) {
    return a <= BIT_TRUE;
}

static inline Bit bit_not(Gates *gates, Bit a) {
    return bit_is_const(a) ? !a : gates->negate(gates, a);
}

static inline Bit bit_and(Gates *gates, Bit a, Bit b) {
    if (a == BIT_FALSE || b == BIT_TRUE || a == b)
        return a;
    return bit_is_const(a) || bit_is_const(b) ? b : gates->both(gates, a, b);
}

static inline Bit bit_or(Gates *gates, Bit a, Bit b) {
    if (a == BIT_TRUE || b == BIT_FALSE || a == b)
        return a;
    return bit_is_const(a) || bit_is_const(b) ? b : gates->either(gates, a, b);
}

static inline Bit bit_xor(Gates *gates, Bit a, Bit b) {
    if (bit_is_const(a))
        return a ? bit_not(gates, b) : b;
    if (bit_is_const(b))
        return b ? bit_not(gates, a) : a;
    return a == b ? BIT_FALSE : gates->differ(gates, a, b);
}

static inline Bit bit_ite(Gates *gates, Bit test, Bit then, Bit otherwise) {
    if (bit_is_const(test) || then == otherwise)
        return test ? then : otherwise;
    if (otherwise == BIT_FALSE || otherwise == test)
        return bit_and(gates, test, then);
    if (then == BIT_TRUE || then == test)
        return bit_or(gates, test, otherwise);
    return gates->choose(gates, test, then, otherwise);
}

#endif
