/* A hashed network of and-gates with any number of inputs, and satisfiability over it.
 *
 * The procedures for laws ask very many small questions, and want to know which leaves an answer
 * depends on. So the search here justifies its goals from the top and leaves all else open, which
 * a general SAT solver cannot do. A question that turns out hard goes to CaDiCaL.
 *
 * The arena owns everything. After the budget has stopped a call, the net may only be dropped. */
#ifndef KAD_LAW_DECIDE_NET_H
#define KAD_LAW_DECIDE_NET_H

#include "base/map.h"

/* Twice the number of a gate, plus one for its negation. */
typedef uint32_t Wire;
typedef VEC(Wire) WireList;

enum { WIRE_TRUE, WIRE_FALSE };

typedef struct Gate {
    const Wire *inputs;
    uint32_t count;   /* 0 in a leaf */
    uint32_t tag;     /* of a leaf, for its maker */
    bool alias;       /* made as a leaf, and defined afterwards */
    uint16_t cost[2]; /* a guess at the price of making it true, and false */
} Gate;

typedef struct Net {
    Arena *arena;
    VEC(Gate) gates;
    Interner index;
    VEC(uint32_t) gate_of_key;
    WireList scratch;
    struct NetSearch *search;
    size_t patience; /* the conflicts after which a question counts as hard; at least 1 */
} Net;

static inline Wire wire_not(Wire wire) {
    return wire ^ 1;
}

static inline bool wire_negated(Wire wire) {
    return wire & 1;
}

static inline const Gate *net_gate(const Net *net, Wire wire) {
    return &net->gates.items[wire / 2];
}

Net *net_new(Arena *arena);

/* The search avoids making costly leaves true, or false. */
Wire net_leaf(Net *net, uint32_t tag, uint16_t cost_true, uint16_t cost_false);

/* Makes a leaf that no question has reached yet stand for `value`, which must not depend on it. */
void net_define(Net *net, Wire leaf, Wire value);

Wire net_all(Net *net, const Wire *wires, size_t count);
Wire net_any(Net *net, const Wire *wires, size_t count);
Wire net_and(Net *net, Wire left, Wire right);
Wire net_or(Net *net, Wire left, Wire right);
Wire net_xor(Net *net, Wire left, Wire right);

/* Sorts wires and drops repeats; returns how many are left. */
size_t wires_sort(Wire *wires, size_t count);

/* Rules out that all these wires are true at once. */
void net_forbid(Net *net, const Wire *wires, size_t count);

/* False only if no assignment makes all goals true and avoids all that is forbidden. True comes
 * with values for some leaves that force the goals, and do not by themselves make up a forbidden
 * set of leaves. */
bool net_solve(Net *net, const Wire *goals, size_t count);

/* After true: those values, as true wires. They hold until the next question. */
WireList net_needed_leaves(const Net *net);
bool net_needs(const Net *net, Wire leaf);

/* After false: whether a goal is among those that already cannot be true together. */
bool net_blames(const Net *net, Wire goal);

/* Forgets what was forbidden and learnt, so that earlier questions do not slow down later ones. */
void net_forget(Net *net);

#endif
