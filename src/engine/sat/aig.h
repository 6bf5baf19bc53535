/* An and-inverter graph with structural hashing and local simplification.
 *
 * A Bit is twice the number of a node, plus one if it is negated, as in the AIGER format. Node 0 is
 * false, and a gate's operands have smaller numbers than it has. The arena owns everything. */
#ifndef KAD_ENGINE_SAT_AIG_H
#define KAD_ENGINE_SAT_AIG_H

#include "base/map.h"
#include "engine/circuit/gates.h"

typedef VEC(Bit) BitList;

/* A gate has left > right > BIT_TRUE. An input has two BIT_FALSE. */
typedef struct AigNode {
    Bit left, right;
} AigNode;

typedef struct Aig {
    Gates gates;
    Arena *arena;
    Budget *budget;
    VEC(AigNode) nodes;
    uint32_t *slots; /* the numbers of gates; 0 if free */
    size_t capacity;
} Aig;

Aig *aig_new(Arena *arena);

static inline uint32_t aig_number(Bit bit) {
    return bit >> 1;
}

static inline bool aig_is_negated(Bit bit) {
    return bit & 1;
}

static inline Bit aig_not(Bit bit) {
    return bit ^ 1;
}

static inline AigNode aig_node(const Aig *aig, Bit bit) {
    return aig->nodes.items[aig_number(bit)];
}

static inline bool aig_is_gate(const Aig *aig, Bit bit) {
    return aig_node(aig, bit).left != BIT_FALSE;
}

Bit aig_input(Aig *aig);
Bit aig_and(Aig *aig, Bit a, Bit b);
Bit aig_or(Aig *aig, Bit a, Bit b);
Bit aig_xor(Aig *aig, Bit a, Bit b);
Bit aig_ite(Aig *aig, Bit test, Bit then, Bit otherwise);

/* The inputs and gates that `roots` depend on, not negated, in ascending order. */
BitList aig_cone(Arena *arena, const Aig *aig, const Bit *roots, size_t count);

/* The same of all nodes. */
BitList aig_nodes(Arena *arena, const Aig *aig);

/* The entry of a bit in a table by node, with the bit's sign. */
static inline Bit aig_mapped(const Bit *table, Bit bit) {
    return table[aig_number(bit)] ^ (bit & 1);
}

/* Likewise in a table of truth values. */
static inline bool aig_truth(const bool *truth, Bit bit) {
    return truth[aig_number(bit)] != aig_is_negated(bit);
}

/* Builds the gates of a cone again in `to`. The table, by node of `from`, has the inputs' images
 * and is given the gates'. */
void aig_copy(Aig *to, const Aig *from, BitList cone, Bit *table);

#endif
