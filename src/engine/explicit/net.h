/* A net is straight-line code over lanes: a graph of operations in which equal ones are shared.
 *
 * A wire is twice the number of a node, plus one if it is the negation of that node, a test. */
#ifndef KAD_ENGINE_EXPLICIT_NET_H
#define KAD_ENGINE_EXPLICIT_NET_H

#include "base/map.h"
#include "engine/explicit/lanes.h"

typedef uint32_t Wire;
typedef VEC(Wire) WireList;

enum { WIRE_FALSE, WIRE_TRUE }; /* also the numbers 0 and 1 */

/* Only the operands of LANE_BOTH are ever negated, but for the constant 1. */
typedef struct NetNode {
    LaneOp op;
    Wire operands[3];
    int64_t number; /* of the input, the constant, or the bits to shift by */
} NetNode;

typedef struct Net {
    Arena *arena;
    Interner nodes;
} Net;

Net *net_empty(Arena *arena);

Wire net_input(Net *net, size_t column);
Wire net_const(Net *net, int64_t value);

/* LANE_AND, LANE_OR, LANE_XOR, a comparison or arithmetic. */
Wire net_binary(Net *net, LaneOp op, Wire a, Wire b);
Wire net_shift(Net *net, LaneOp op, Wire value, unsigned bits);
Wire net_ite(Net *net, Wire test, Wire then, Wire otherwise);

/* Of tests. */
Wire wire_and(Net *net, Wire a, Wire b);
Wire wire_or(Net *net, Wire a, Wire b);
Wire wire_xor(Net *net, Wire a, Wire b);

/* The same value on a node of its own, which is not an input or a constant. */
Wire net_computed(Net *net, Wire value);

/* For each node so far, a test that its value is the same for all values of the inputs from
 * `first_unknown` on. The tests are sufficient, not necessary. */
const Wire *net_known(Net *net, size_t first_unknown);

static inline Wire wire_not(Wire test) {
    return test ^ 1;
}

static inline const NetNode *net_node(const Net *net, Wire wire) {
    return (const NetNode *)(const void *)net->nodes.keys.items[wire / 2].bytes;
}

static inline size_t net_size(const Net *net) {
    return net->nodes.keys.count;
}

#endif
