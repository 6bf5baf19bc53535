#include "engine/explicit/net.h"

enum { IMPLICATION_FUEL = 12 };

static Wire intern(Net *net, NetNode node) {
    budget_spend(arena_budget(net->arena), 6);
    return 2 * interner_add(net->arena, &net->nodes, &node, sizeof node);
}

Net *net_empty(Arena *arena) {
    Net *net = NEW(arena, Net);
    net->arena = arena;
    intern(net, (NetNode){.op = LANE_CONST});
    return net;
}

Wire net_input(Net *net, size_t column) {
    return intern(net, (NetNode){.op = LANE_INPUT, .number = (int64_t)column});
}

Wire net_const(Net *net, int64_t value) {
    if (value == 0 || value == 1)
        return (Wire)value;
    return intern(net, (NetNode){.op = LANE_CONST, .number = value});
}

static bool is_const(const Net *net, Wire wire) {
    return net_node(net, wire)->op == LANE_CONST;
}

static int64_t const_value(const Net *net, Wire wire) {
    return net_node(net, wire)->number ^ (wire & 1);
}

static Wire unnegated(Net *net, Wire wire) {
    if (wire % 2 == 0 || wire == WIRE_TRUE)
        return wire;
    return intern(net, (NetNode){.op = LANE_XOR, .operands = {wire_not(wire), WIRE_TRUE}});
}

Wire net_computed(Net *net, Wire value) {
    value = unnegated(net, value);
    if (net_node(net, value)->op > LANE_CONST)
        return value;
    return intern(net, (NetNode){.op = LANE_COPY, .operands = {value}});
}

/* Whether one of the nearest conjuncts of `premise` shows `claim`. */
static bool follows(const Net *net, Wire premise, Wire claim, int *fuel) {
    if (premise == claim)
        return true;
    if (premise % 2 || --*fuel < 0)
        return false;
    const NetNode *node = net_node(net, premise), *other = net_node(net, claim);
    if (node->op == LANE_LT) {
        bool same =
            other->operands[0] == node->operands[0] && other->operands[1] == node->operands[1];
        bool swapped =
            other->operands[0] == node->operands[1] && other->operands[1] == node->operands[0];
        return claim % 2 &&
               (other->op == LANE_EQ ? same || swapped : other->op == LANE_LT && swapped);
    }
    return node->op == LANE_BOTH && (follows(net, node->operands[0], claim, fuel) ||
                                     follows(net, node->operands[1], claim, fuel));
}

static bool implies(const Net *net, Wire premise, Wire claim) {
    return premise == WIRE_FALSE || claim == WIRE_TRUE ||
           follows(net, premise, claim, &(int){IMPLICATION_FUEL});
}

Wire wire_and(Net *net, Wire a, Wire b) {
    if (implies(net, a, b))
        return a;
    if (implies(net, b, a))
        return b;
    if (implies(net, a, wire_not(b)) || implies(net, b, wire_not(a)))
        return WIRE_FALSE;
    return intern(net, (NetNode){.op = LANE_BOTH, .operands = {a < b ? a : b, a < b ? b : a}});
}

Wire wire_or(Net *net, Wire a, Wire b) {
    const NetNode *left = net_node(net, a), *right = net_node(net, b);
    /* c g + c g' = c, as where the two sides of a guard meet again. */
    if (a % 2 == 0 && b % 2 == 0 && left->op == LANE_BOTH && right->op == LANE_BOTH)
        for (int i = 0; i < 2; i++)
            for (int k = 0; k < 2; k++)
                if (left->operands[i] == right->operands[k] &&
                    left->operands[!i] == wire_not(right->operands[!k]))
                    return left->operands[i];
    return wire_not(wire_and(net, wire_not(a), wire_not(b)));
}

Wire wire_xor(Net *net, Wire a, Wire b) {
    return net_binary(net, LANE_XOR, a & ~1u, b & ~1u) ^ ((a ^ b) & 1);
}

/* The rule a - b < 0 = a < b holds because no difference that matters wraps. */
static Wire compare(Net *net, LaneOp op, Wire a, Wire b) {
    if (a == b)
        return op == LANE_EQ;
    if (is_const(net, a) && is_const(net, b))
        return op == LANE_LT && const_value(net, a) < const_value(net, b);
    const NetNode *left = net_node(net, a);
    if (b == WIRE_FALSE && left->op == LANE_SUB)
        return compare(net, op, left->operands[0], left->operands[1]);
    bool swap = op == LANE_EQ && b < a;
    return intern(net, (NetNode){.op = op, .operands = {swap ? b : a, swap ? a : b}});
}

Wire net_binary(Net *net, LaneOp op, Wire a, Wire b) {
    a = unnegated(net, a);
    b = unnegated(net, b);
    if (op == LANE_EQ || op == LANE_LT)
        return compare(net, op, a, b);
    bool zero_is_neutral = op == LANE_ADD || op == LANE_OR || op == LANE_XOR;
    if (b == WIRE_FALSE && (zero_is_neutral || op == LANE_SUB))
        return a;
    if (a == WIRE_FALSE && zero_is_neutral)
        return b;
    return intern(net, (NetNode){.op = op, .operands = {a, b}});
}

Wire net_shift(Net *net, LaneOp op, Wire value, unsigned bits) {
    if (!bits || value == WIRE_FALSE)
        return value;
    return intern(net, (NetNode){.op = op, .operands = {unnegated(net, value)}, .number = bits});
}

/* Whether `value` differs from `plain` only where `test` holds. */
static bool changes_only_if(const Net *net, Wire test, Wire value, Wire plain) {
    const NetNode *node = net_node(net, value);
    bool steps = node->op == LANE_ADD_IF || node->op == LANE_SUB_IF;
    return value % 2 == 0 && (steps || node->op == LANE_ITE) &&
           node->operands[steps ? 1 : 2] == plain && implies(net, node->operands[0], test);
}

Wire net_ite(Net *net, Wire test, Wire then, Wire otherwise) {
    if (changes_only_if(net, wire_not(test), otherwise, then))
        return otherwise;
    if (changes_only_if(net, test, then, otherwise))
        return then;
    if (test % 2)
        return net_ite(net, wire_not(test), otherwise, then);
    if (test == WIRE_FALSE || then == otherwise)
        return otherwise;
    then = unnegated(net, then);
    otherwise = unnegated(net, otherwise);
    const NetNode *inner = net_node(net, then);
    if ((inner->op == LANE_ADD || inner->op == LANE_SUB) && inner->operands[0] == otherwise)
        return intern(net, (NetNode){.op = inner->op == LANE_ADD ? LANE_ADD_IF : LANE_SUB_IF,
                                     .operands = {test, otherwise, inner->operands[1]}});
    return intern(net, (NetNode){.op = LANE_ITE, .operands = {test, then, otherwise}});
}

static Wire known_of(Net *net, const NetNode *node, const Wire *known) {
    const Wire *operands = node->operands;
    Wire a = known[operands[0] / 2], b = known[operands[1] / 2], c = known[operands[2] / 2];
    if (node->op == LANE_ITE)
        return wire_and(net, a, net_ite(net, operands[0], b, c));
    Wire all = wire_and(net, a, b);
    if (node->op == LANE_ADD_IF || node->op == LANE_SUB_IF)
        return wire_and(net, all, wire_or(net, wire_not(operands[0]), c));
    if (node->op != LANE_BOTH)
        return all;
    return wire_or(net, wire_or(net, all, wire_and(net, a, wire_not(operands[0]))),
                   wire_and(net, b, wire_not(operands[1])));
}

const Wire *net_known(Net *net, size_t first_unknown) {
    size_t size = net_size(net);
    Wire *known = NEW_ARRAY(net->arena, Wire, size);
    for (Wire i = 0; i < size; i++) {
        const NetNode *node = net_node(net, 2 * i);
        if (node->op <= LANE_CONST)
            known[i] = node->op == LANE_CONST || (size_t)node->number < first_unknown;
        else
            known[i] = known_of(net, node, known);
    }
    return known;
}
