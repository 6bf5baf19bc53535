#include "engine/sat/simulate.h"

enum { HIGHEST_COST = 1 << 30 };

void aig_evaluate(const Aig *aig, bool *truth) {
    budget_spend(aig->budget, 1 + aig->nodes.count / 4);
    for (size_t number = 1; number < aig->nodes.count; number++) {
        AigNode node = aig->nodes.items[number];
        if (node.left != BIT_FALSE)
            truth[number] = aig_truth(truth, node.left) && aig_truth(truth, node.right);
    }
}

Simulator *simulator_new(Arena *arena, const Aig *aig) {
    Simulator *simulator = NEW(arena, Simulator);
    *simulator = (Simulator){.arena = arena, .aig = aig, .nodes = aig->nodes.count};
    simulator->truth = NEW_ARRAY(arena, bool, aig->nodes.count);
    simulator->cost = NEW_ARRAY(arena, uint32_t, aig->nodes.count);
    simulator->visited = NEW_ARRAY(arena, uint32_t, aig->nodes.count);
    return simulator;
}

/* A true gate needs both operands, and a false one its cheaper false operand. */
void simulator_run(Simulator *simulator) {
    const Aig *aig = simulator->aig;
    budget_spend(aig->budget, 1 + simulator->nodes / 2);
    for (size_t number = 1; number < simulator->nodes; number++) {
        AigNode node = aig->nodes.items[number];
        if (node.left == BIT_FALSE)
            continue;
        bool left = aig_truth(simulator->truth, node.left);
        bool right = aig_truth(simulator->truth, node.right);
        uint32_t a = simulator->cost[aig_number(node.left)];
        uint32_t b = simulator->cost[aig_number(node.right)];
        uint32_t cost = left && right ? a + b : left || (!right && b < a) ? b : a;
        simulator->truth[number] = left && right;
        simulator->cost[number] = cost < HIGHEST_COST ? cost : HIGHEST_COST;
    }
    simulator->round++;
    simulator->reasons.count = 0;
}

static uint32_t price(const Simulator *simulator, Bit operand) {
    if (aig_truth(simulator->truth, operand))
        return UINT32_MAX;
    uint32_t number = aig_number(operand);
    return simulator->visited[number] == simulator->round ? 0 : simulator->cost[number];
}

static void visit(Simulator *simulator, Bit bit) {
    uint32_t number = aig_number(bit);
    if (!number || simulator->visited[number] == simulator->round)
        return;
    simulator->visited[number] = simulator->round;
    BitList *list = aig_is_gate(simulator->aig, bit) ? &simulator->pending : &simulator->reasons;
    vec_push(simulator->arena, list, number << 1 | !simulator->truth[number]);
}

void simulator_justify(Simulator *simulator, Bit bit) {
    visit(simulator, bit);
    while (simulator->pending.count) {
        budget_spend(simulator->aig->budget, 1);
        Bit gate = simulator->pending.items[--simulator->pending.count];
        AigNode node = aig_node(simulator->aig, gate);
        bool by_left = price(simulator, node.left) < price(simulator, node.right);
        if (!aig_is_negated(gate) || by_left)
            visit(simulator, node.left);
        if (!aig_is_negated(gate) || !by_left)
            visit(simulator, node.right);
    }
}
