#include "law/decide/net.h"

#include <stdlib.h>

enum {
    WIDEST_INLINED = 6, /* a bound keeps a chain of conjunctions from being copied at each link */
    LONGEST_INSERTION_SORT = 24,
    USUAL_PATIENCE = 1500,
    MAX_GATES = 1 << 30,
};

static Wire add_gate(Net *net, Gate gate) {
    if (net->gates.count >= MAX_GATES)
        budget_stop(arena_budget(net->arena), STOP_MEMORY);
    vec_push(net->arena, &net->gates, gate);
    return 2 * (net->gates.count - 1);
}

Net *net_new(Arena *arena) {
    Net *net = NEW(arena, Net);
    net->arena = arena;
    net->patience = USUAL_PATIENCE;
    add_gate(net, (Gate){0});
    return net;
}

Wire net_leaf(Net *net, uint32_t tag, uint16_t cost_true, uint16_t cost_false) {
    return add_gate(net, (Gate){.tag = tag, .cost = {cost_true, cost_false}});
}

void net_define(Net *net, Wire leaf, Wire value) {
    Gate *gate = &net->gates.items[leaf / 2];
    gate->inputs = arena_copy(net->arena, &value, 1, sizeof value);
    gate->count = 1;
    gate->alias = true;
}

static int compare_wires(const void *first, const void *second) {
    Wire x = *(const Wire *)first, y = *(const Wire *)second;
    return (x > y) - (x < y);
}

size_t wires_sort(Wire *wires, size_t count) {
    if (count > LONGEST_INSERTION_SORT)
        qsort(wires, count, sizeof *wires, compare_wires);
    for (size_t i = 1; i < count; i++) {
        Wire wire = wires[i];
        size_t j = i;
        for (; j > 0 && wires[j - 1] > wire; j--)
            wires[j] = wires[j - 1];
        wires[j] = wire;
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!kept || wires[kept - 1] != wires[i])
            wires[kept++] = wires[i];
    return kept;
}

static Wire intern_gate(Net *net, const Wire *inputs, size_t count) {
    uint32_t key = interner_add(net->arena, &net->index, inputs, count * sizeof *inputs);
    if (key < net->gate_of_key.count)
        return net->gate_of_key.items[key];
    uint64_t all = 0, cheapest = UINT16_MAX;
    for (size_t i = 0; i < count; i++) {
        const uint16_t *cost = net_gate(net, inputs[i])->cost;
        all += cost[wire_negated(inputs[i])];
        if (cost[!wire_negated(inputs[i])] < cheapest)
            cheapest = cost[!wire_negated(inputs[i])];
    }
    Gate gate = {(const Wire *)net->index.keys.items[key].bytes, count,
                 .cost = {all < UINT16_MAX ? all : UINT16_MAX, cheapest}};
    vec_push(net->arena, &net->gate_of_key, add_gate(net, gate));
    return vec_last(&net->gate_of_key);
}

/* The conjunction of the wires, or with `negate` of their negations. */
static Wire conjoin(Net *net, const Wire *wires, size_t count, bool negate) {
    budget_spend(arena_budget(net->arena), 3 + 2 * count);
    WireList *flat = &net->scratch;
    flat->count = 0;
    for (size_t i = 0; i < count; i++) {
        Wire wire = wires[i] ^ negate;
        const Gate *gate = net_gate(net, wire);
        if (wire == WIRE_FALSE)
            return WIRE_FALSE;
        bool inlined =
            !wire_negated(wire) && gate->count && gate->count <= WIDEST_INLINED && !gate->alias;
        for (size_t j = 0; inlined && j < gate->count; j++)
            vec_push(net->arena, flat, gate->inputs[j]);
        if (!inlined && wire != WIRE_TRUE)
            vec_push(net->arena, flat, wire);
    }
    size_t kept = wires_sort(flat->items, flat->count);
    for (size_t i = 1; i < kept; i++)
        if (flat->items[i] == wire_not(flat->items[i - 1]))
            return WIRE_FALSE;
    return kept == 0 ? WIRE_TRUE : kept == 1 ? flat->items[0] : intern_gate(net, flat->items, kept);
}

Wire net_all(Net *net, const Wire *wires, size_t count) {
    return conjoin(net, wires, count, false);
}

Wire net_any(Net *net, const Wire *wires, size_t count) {
    return wire_not(conjoin(net, wires, count, true));
}

Wire net_and(Net *net, Wire left, Wire right) {
    if (left == WIRE_FALSE || right == WIRE_FALSE || left == wire_not(right))
        return WIRE_FALSE;
    if (left == WIRE_TRUE || right == WIRE_TRUE || left == right)
        return left == WIRE_TRUE ? right : left;
    return net_all(net, (Wire[]){left, right}, 2);
}

Wire net_or(Net *net, Wire left, Wire right) {
    return wire_not(net_and(net, wire_not(left), wire_not(right)));
}

Wire net_xor(Net *net, Wire left, Wire right) {
    Wire only_left = net_and(net, left, wire_not(right));
    return net_or(net, only_left, net_and(net, wire_not(left), right));
}
