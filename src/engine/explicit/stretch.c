#include "engine/explicit/stretch.h"

#include "engine/explicit/word.h"

typedef struct Translator {
    Net *net;
    const Flow *flow;
    const Wire *values;
    Map done; /* from an expression to the last visit that translated it, and its wire */
    uint64_t visit;
} Translator;

static Wire translate(Translator *t, Expr expr);

static Wire translate_select(Translator *t, const ExprNode *node) {
    Bounds reach = expr_node(t->flow->terms, node->operands[0])->bounds;
    Wire index = translate(t, node->operands[0]);
    Wire result = translate(t, node->operands[node->count - 1]);
    for (uint32_t i = 0; i + 2 < node->count && i <= reach.high; i++) {
        Wire here = net_binary(t->net, LANE_EQ, index, net_const(t->net, i));
        result = net_ite(t->net, here, translate(t, node->operands[i + 1]), result);
    }
    return result;
}

/* A table, which is short because the largest entry fits a lane. */
static Wire translate_factorial(Translator *t, const ExprNode *node) {
    Wire argument = translate(t, node->operands[0]), result = WIRE_FALSE;
    int64_t product = 1;
    for (int64_t n = 0; n <= expr_node(t->flow->terms, node->operands[0])->bounds.high; n++) {
        product *= n ? n : 1;
        Wire here = net_binary(t->net, LANE_EQ, argument, net_const(t->net, n));
        result = net_ite(t->net, here, net_const(t->net, product), result);
    }
    return result;
}

static Wire combine(Net *net, ExprOp op, Wire a, Wire b) {
    static const LaneOp same[EXPR_MAX + 1] = {
        [EXPR_EQ] = LANE_EQ,   [EXPR_LT] = LANE_LT,   [EXPR_ADD] = LANE_ADD, [EXPR_SUB] = LANE_SUB,
        [EXPR_MUL] = LANE_MUL, [EXPR_DIV] = LANE_DIV, [EXPR_MOD] = LANE_MOD, [EXPR_POW] = LANE_POW,
        [EXPR_GCD] = LANE_GCD, [EXPR_MIN] = LANE_MIN, [EXPR_MAX] = LANE_MAX};
    if (op == EXPR_AND)
        return wire_and(net, a, b);
    if (op == EXPR_OR)
        return wire_or(net, a, b);
    return op == EXPR_XOR ? wire_xor(net, a, b) : net_binary(net, same[op], a, b);
}

static Wire translate_node(Translator *t, const ExprNode *node) {
    if (node->op == EXPR_CONST)
        return net_const(t->net, node->value.small);
    if (node->op == EXPR_CELL)
        return t->values[flow_slot(t->flow, node->index)];
    if (node->op == EXPR_SELECT)
        return translate_select(t, node);
    if (node->op == EXPR_FACTORIAL)
        return translate_factorial(t, node);
    Wire result = translate(t, node->operands[0]);
    if (node->op == EXPR_NOT)
        return wire_not(result);
    if (node->op == EXPR_ITE) {
        Wire then = translate(t, node->operands[1]);
        return net_ite(t->net, result, then, translate(t, node->operands[2]));
    }
    int shift = expr_log2(t->flow->terms, node->operands[1]);
    if (shift >= 0 && node->op == EXPR_DIV)
        return net_shift(t->net, LANE_RIGHT, result, (unsigned)shift);
    if (shift >= 0 && node->op == EXPR_MOD)
        return net_binary(t->net, LANE_AND, result, net_const(t->net, ((int64_t)1 << shift) - 1));
    for (uint32_t i = 1; i < node->count; i++)
        result = combine(t->net, node->op, result, translate(t, node->operands[i]));
    return result;
}

static Wire translate(Translator *t, Expr expr) {
    budget_spend(arena_budget(t->net->arena), 2);
    const uint64_t *known = map_find(&t->done, expr);
    if (known && *known >> 32 == t->visit)
        return (Wire)*known;
    Wire wire = translate_node(t, expr_node(t->flow->terms, expr));
    map_put(t->net->arena, &t->done, expr, t->visit << 32 | wire);
    return wire;
}

Wire stretch_value(Net *net, const Flow *flow, Expr expr, const Wire *values) {
    return translate(&(Translator){.net = net, .flow = flow, .values = values}, expr);
}

/* The lanes that have come to a place by one route are described by an Exit, too. */
typedef VEC(Exit) ExitList;

typedef struct Walker {
    Net *net;
    const Flow *flow;
    Translator translator;
    ExitList *waiting; /* by place; at the end, the faults */
    ExitList stopped;
    Stretch stretch;
    size_t first_input;
} Walker;

static Wire *copy_values(const Walker *walker, const Wire *values) {
    size_t count = flow_slot_count(walker->flow);
    budget_spend(arena_budget(walker->net->arena), 1 + count / 16);
    return arena_copy(walker->net->arena, values, count, sizeof *values);
}

/* The newer value is made the selected one, since nested selections then often fold. */
static void merge(Walker *walker, Exit *into, const Exit *other) {
    if (into->values && other->values && into->values != other->values) {
        Wire *values = copy_values(walker, into->values);
        for (SlotId slot = 0; slot < flow_slot_count(walker->flow); slot++) {
            Wire a = into->values[slot], b = other->values[slot];
            if (a != b && flow_is_live(walker->flow, into->to, slot))
                values[slot] = a > b ? net_ite(walker->net, into->taken, a, b)
                                     : net_ite(walker->net, other->taken, b, a);
        }
        into->values = values;
    }
    into->taken = wire_or(walker->net, into->taken, other->taken);
}

static void join(Walker *walker, ExitList *list, Exit lanes) {
    budget_spend(arena_budget(walker->net->arena), 1 + list->count / 8);
    if (lanes.taken == WIRE_FALSE)
        return;
    for (size_t i = list->count; i--;)
        if (list->items[i].route == lanes.route && list->items[i].to == lanes.to) {
            merge(walker, &list->items[i], &lanes);
            return;
        }
    vec_push(walker->net->arena, list, lanes);
}

/* Sends those of the lanes that pass `test` on to a place. */
static void send(Walker *walker, Exit lanes, Wire test, Place to) {
    if (to == PLACE_END)
        return;
    lanes.taken = wire_and(walker->net, lanes.taken, test);
    lanes.to = to;
    bool stops = term_op_is_loop(flow_node(walker->flow, to)->term->op);
    join(walker, stops ? &walker->stopped : &walker->waiting[to], lanes);
}

static Exit after_choice(Walker *walker, Exit lanes, uint32_t way) {
    lanes.route =
        arena_copy(walker->net->arena, &(Route){lanes.route, lanes.to, way}, 1, sizeof(Route));
    return lanes;
}

/* A constant summand is moved into the limits, as expr_within does, so that the comparisons are
 * those of the check that usually comes first. */
static Wire keep_within(Walker *walker, Wire taken, Expr value, Bounds limits) {
    const Terms *terms = walker->flow->terms;
    const ExprNode *node = expr_node(terms, value);
    if (node->bounds.low > limits.high || node->bounds.high < limits.low)
        return WIRE_FALSE;
    if (node->op == EXPR_ADD && node->count == 2 && expr_is_const(terms, node->operands[1])) {
        int64_t summand = expr_node(terms, node->operands[1])->value.small;
        return keep_within(walker, taken, node->operands[0],
                           (Bounds){limits.low - summand, limits.high - summand});
    }
    Net *net = walker->net;
    Wire wire = translate(&walker->translator, value);
    if (node->bounds.low < limits.low)
        taken =
            wire_and(net, taken,
                     wire_not(net_binary(net, LANE_LT, wire, net_const(net, (int64_t)limits.low))));
    if (node->bounds.high > limits.high)
        taken = wire_and(
            net, taken,
            wire_not(net_binary(net, LANE_LT, net_const(net, (int64_t)limits.high), wire)));
    return taken;
}

static void pass_assignment(Walker *walker, const FlowNode *node, Exit lanes) {
    const Flow *flow = walker->flow;
    Wire *values = copy_values(walker, lanes.values);
    for (uint32_t i = 0; i < node->term->count; i++) {
        SlotId slot = flow_slot(flow, node->term->cells[i]);
        if (!flow_is_live(flow, node->next[0], slot) && assignment_fits(flow->terms, node->term, i))
            continue;
        const CellInfo *cell = flow_cell(flow, slot);
        values[slot] = translate(&walker->translator, node->term->values[i]);
        lanes.taken = keep_within(walker, lanes.taken, node->term->values[i],
                                  (Bounds){cell->low, cell->high});
    }
    lanes.values = values;
    send(walker, lanes, WIRE_TRUE, node->next[0]);
}

static void pass_havoc(Walker *walker, const FlowNode *node, Exit lanes) {
    if (flow_havoc_is_read(walker->flow, node)) {
        if (walker->first_input == NO_INPUTS || walker->stretch.havoc != PLACE_END) {
            join(walker, &walker->stopped, lanes);
            return;
        }
        Wire *values = copy_values(walker, lanes.values);
        for (uint32_t i = 0; i < node->term->count; i++)
            values[flow_slot(walker->flow, node->term->cells[i])] =
                net_input(walker->net, walker->first_input + i);
        walker->stretch.havoc = lanes.to;
        lanes.values = values;
        lanes.reads_inputs = true;
    }
    send(walker, after_choice(walker, lanes, 0), WIRE_TRUE, node->next[0]);
}

/* Conjuncts are added one by one, so that each may be seen to follow from the way here. */
static Exit restrict_to(Walker *walker, Exit lanes, Expr test) {
    const ExprNode *node = expr_node(walker->flow->terms, test);
    bool splits = node->op == EXPR_AND;
    for (uint32_t i = 0; i < (splits ? node->count : 1); i++)
        lanes.taken = wire_and(walker->net, lanes.taken,
                               translate(&walker->translator, splits ? node->operands[i] : test));
    return lanes;
}

static void pass_test(Walker *walker, const FlowNode *node, Exit lanes) {
    Exit passed = restrict_to(walker, lanes, node->term->test);
    if (node->term->op == TERM_CHECK && walker->flow->checks_fault) {
        lanes.taken = wire_and(walker->net, lanes.taken, wire_not(passed.taken));
        lanes.to = PLACE_END;
        lanes.values = NULL;
        join(walker, &walker->waiting[PLACE_END], lanes);
    }
    send(walker, passed, WIRE_TRUE, node->next[0]);
}

static void pass(Walker *walker, Exit lanes) {
    const FlowNode *node = flow_node(walker->flow, lanes.to);
    TermOp op = node->term->op;
    walker->translator.values = lanes.values;
    walker->translator.visit++;
    if (op == TERM_ASSIGN) {
        pass_assignment(walker, node, lanes);
    } else if (op == TERM_HAVOC) {
        pass_havoc(walker, node, lanes);
    } else if (op == TERM_TEST || op == TERM_CHECK) {
        pass_test(walker, node, lanes);
    } else if (term_op_is_choice(op)) {
        for (uint32_t way = 0; way < node->next_count; way++)
            send(walker, after_choice(walker, lanes, way), WIRE_TRUE, node->next[way]);
    } else {
        Wire guard = translate(&walker->translator, node->term->test);
        send(walker, lanes, wire_not(guard), node->next[0]);
        send(walker, lanes, guard, node->next[1]);
    }
}

Stretch stretch_new(Net *net, const Flow *flow, Place from, const Wire *values,
                    size_t first_input) {
    const FlowNode *first = flow_node(flow, from);
    Place top = term_op_is_loop(first->term->op) && first->next[1] > from ? first->next[1] : from;
    Walker walker = {.net = net,
                     .flow = flow,
                     .translator = {.net = net, .flow = flow},
                     .waiting = NEW_ARRAY(net->arena, ExitList, top + 1),
                     .first_input = first_input};
    budget_spend(arena_budget(net->arena), top / 4);
    pass(&walker, (Exit){.to = from, .taken = WIRE_TRUE, .values = values});
    for (Place place = top; place != PLACE_END; place--) {
        ExitList here = walker.waiting[place];
        bool multiplies = here.count > 1 && term_op_is_choice(flow_node(flow, place)->term->op);
        for (size_t i = 0; i < here.count; i++)
            if (multiplies)
                join(&walker, &walker.stopped, here.items[i]);
            else
                pass(&walker, here.items[i]);
    }
    for (size_t i = 0; i < walker.waiting[PLACE_END].count; i++)
        vec_push(net->arena, &walker.stretch.exits, walker.waiting[PLACE_END].items[i]);
    for (size_t i = 0; i < walker.stopped.count; i++)
        vec_push(net->arena, &walker.stretch.exits, walker.stopped.items[i]);
    arena_release(net->arena, walker.waiting, (top + 1) * sizeof(ExitList));
    return walker.stretch;
}
