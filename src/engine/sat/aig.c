#include "engine/sat/aig.h"

enum { FIRST_CAPACITY = 256, MAX_NODES = 1 << 30, STEPS_PER_GATE = 2 };

static Bit gate_not(Gates *gates, Bit a) {
    (void)gates;
    return aig_not(a);
}

static Bit gate_and(Gates *gates, Bit a, Bit b) {
    return aig_and((Aig *)gates, a, b);
}

static Bit gate_or(Gates *gates, Bit a, Bit b) {
    return aig_or((Aig *)gates, a, b);
}

static Bit gate_xor(Gates *gates, Bit a, Bit b) {
    return aig_xor((Aig *)gates, a, b);
}

static Bit gate_ite(Gates *gates, Bit test, Bit then, Bit otherwise) {
    return aig_ite((Aig *)gates, test, then, otherwise);
}

static Bit append(Aig *aig, AigNode node) {
    if (aig->nodes.count == MAX_NODES)
        budget_stop(aig->budget, STOP_MEMORY);
    vec_push(aig->arena, &aig->nodes, node);
    return (Bit)(aig->nodes.count - 1) << 1;
}

Aig *aig_new(Arena *arena) {
    Aig *aig = NEW(arena, Aig);
    aig->gates = (Gates){arena, gate_not, gate_and, gate_or, gate_xor, gate_ite};
    aig->arena = arena;
    aig->budget = arena_budget(arena);
    aig->slots = NEW_ARRAY(arena, uint32_t, FIRST_CAPACITY);
    aig->capacity = FIRST_CAPACITY;
    vec_reserve(arena, &aig->nodes, FIRST_CAPACITY / 2);
    append(aig, (AigNode){0});
    return aig;
}

Bit aig_input(Aig *aig) {
    budget_spend(aig->budget, 1);
    return append(aig, (AigNode){0});
}

static uint32_t *find_slot(const Aig *aig, AigNode gate) {
    for (size_t i = hash_mix(0, (uint64_t)gate.left << 32 | gate.right) >> 8;; i++) {
        uint32_t *slot = &aig->slots[i & (aig->capacity - 1)];
        AigNode there = aig->nodes.items[*slot];
        if (!*slot || (there.left == gate.left && there.right == gate.right))
            return slot;
    }
}

static void grow(Aig *aig) {
    size_t capacity = aig->capacity;
    while (capacity < 3 * aig->nodes.count)
        capacity *= 2;
    uint32_t *slots = NEW_ARRAY(aig->arena, uint32_t, capacity);
    arena_release(aig->arena, aig->slots, aig->capacity * sizeof *slots);
    aig->slots = slots;
    aig->capacity = capacity;
    for (uint32_t number = 1; number < aig->nodes.count; number++)
        if (aig->nodes.items[number].left != BIT_FALSE)
            *find_slot(aig, aig->nodes.items[number]) = number;
}

static bool reads(AigNode gate, Bit bit) {
    return gate.left == bit || gate.right == bit;
}

static Bit other_operand(AigNode gate, Bit bit) {
    return gate.left ^ gate.right ^ bit;
}

/* Simplifies `gate` and `bit` by looking at the gate's operands. */
static bool simplify_one_level(Aig *aig, Bit gate, Bit bit, Bit *result) {
    AigNode node = aig_node(aig, gate);
    if (reads(node, aig_not(bit)))
        *result = aig_is_negated(gate) ? bit : BIT_FALSE;
    else if (!reads(node, bit))
        return false;
    else
        *result =
            aig_is_negated(gate) ? aig_and(aig, aig_not(other_operand(node, bit)), bit) : gate;
    return true;
}

/* The rules of Brummayer and Biere for two gates: none of them adds a node. */
static bool simplify_two_levels(Aig *aig, Bit a, Bit b, Bit *result) {
    if (aig_is_negated(a) && !aig_is_negated(b))
        return simplify_two_levels(aig, b, a, result);
    AigNode first = aig_node(aig, a), second = aig_node(aig, b);
    bool left_clashes = reads(second, aig_not(first.left));
    bool right_clashes = reads(second, aig_not(first.right));
    Bit shared = reads(second, first.left) ? first.left : first.right;
    if (aig_is_negated(a)) {
        if (!reads(second, shared) || !(left_clashes || right_clashes))
            return false;
        *result = aig_not(shared);
    } else if (left_clashes || right_clashes) {
        *result = aig_is_negated(b) ? a : BIT_FALSE;
    } else if (aig_is_negated(b) && reads(second, shared)) {
        *result = aig_and(aig, a, aig_not(other_operand(second, shared)));
    } else {
        return false;
    }
    return true;
}

Bit aig_and(Aig *aig, Bit a, Bit b) {
    AigNode gate = a > b ? (AigNode){a, b} : (AigNode){b, a};
    if (gate.right == BIT_FALSE || a == aig_not(b))
        return BIT_FALSE;
    if (gate.right == BIT_TRUE || a == b)
        return gate.left;
    budget_spend(aig->budget, STEPS_PER_GATE);
    Bit result;
    if (aig_is_gate(aig, gate.left) &&
        (simplify_one_level(aig, gate.left, gate.right, &result) ||
         (aig_is_gate(aig, gate.right) && simplify_two_levels(aig, a, b, &result))))
        return result;
    if (2 * aig->nodes.count >= aig->capacity)
        grow(aig);
    uint32_t *slot = find_slot(aig, gate);
    if (!*slot)
        *slot = aig_number(append(aig, gate));
    return *slot << 1;
}

Bit aig_or(Aig *aig, Bit a, Bit b) {
    return aig_not(aig_and(aig, aig_not(a), aig_not(b)));
}

Bit aig_xor(Aig *aig, Bit a, Bit b) {
    Bit negated = (a ^ b) & 1; /* signs go outside, so that all four forms share their gates */
    a &= ~1u;
    b &= ~1u;
    Bit both = aig_and(aig, a, b);
    return aig_and(aig, aig_not(both), aig_or(aig, a, b)) ^ negated;
}

Bit aig_ite(Aig *aig, Bit test, Bit then, Bit otherwise) {
    if (then == otherwise)
        return then;
    if (then == aig_not(otherwise))
        return aig_xor(aig, test, otherwise);
    if (then == BIT_TRUE || then == test)
        return aig_or(aig, test, otherwise);
    if (otherwise == BIT_TRUE || otherwise == aig_not(test))
        return aig_or(aig, aig_not(test), then);
    Bit taken = aig_and(aig, test, then);
    return aig_or(aig, taken, aig_and(aig, aig_not(test), otherwise));
}

BitList aig_cone(Arena *arena, const Aig *aig, const Bit *roots, size_t count) {
    size_t end = 1, size = 0;
    for (size_t i = 0; i < count; i++)
        if (aig_number(roots[i]) >= end)
            end = aig_number(roots[i]) + 1;
    budget_spend(aig->budget, 1 + end / 2);
    bool *needed = NEW_ARRAY(arena, bool, end);
    for (size_t i = 0; i < count; i++)
        needed[aig_number(roots[i])] = true;
    for (size_t number = end - 1; number > 0; number--) {
        if (!needed[number])
            continue;
        AigNode node = aig->nodes.items[number];
        needed[aig_number(node.left)] = needed[aig_number(node.right)] = true;
        size++;
    }
    BitList cone = {0};
    vec_reserve(arena, &cone, size);
    for (size_t number = 1; number < end; number++)
        if (needed[number])
            cone.items[cone.count++] = (Bit)number << 1;
    arena_release(arena, needed, end * sizeof *needed);
    return cone;
}

BitList aig_nodes(Arena *arena, const Aig *aig) {
    BitList nodes = {0};
    vec_reserve(arena, &nodes, aig->nodes.count);
    for (size_t number = 1; number < aig->nodes.count; number++)
        nodes.items[nodes.count++] = (Bit)number << 1;
    return nodes;
}

void aig_copy(Aig *to, const Aig *from, BitList cone, Bit *table) {
    budget_spend(to->budget, 1 + cone.count / 2);
    for (size_t i = 0; i < cone.count; i++) {
        AigNode node = aig_node(from, cone.items[i]);
        if (node.left != BIT_FALSE)
            table[aig_number(cone.items[i])] =
                aig_and(to, aig_mapped(table, node.left), aig_mapped(table, node.right));
    }
}
