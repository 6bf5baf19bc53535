#include "law/decide/modal.h"

/* A true step costs a state of the model, and a false one constrains others. */
enum { COST_TEST = 1, COST_NO_STEP = 3, COST_STEP = 40, MAX_STEPS = 1 << 28 };

Modal *modal_new(Arena *arena, const Claim *claim) {
    Modal *modal = NEW(arena, Modal);
    *modal = (Modal){.claim = claim, .net = net_new(arena)};
    return modal;
}

static Wire idle_chain(Modal *modal, NodeInfo info) {
    Arena *arena = modal->net->arena;
    Wire *parts = NEW_ARRAY(arena, Wire, info.count);
    bool product = info.kind == NODE_IS_PRODUCT;
    size_t count = 0;
    while (count < info.count && !(product && count && parts[count - 1] == WIRE_FALSE)) {
        parts[count] = modal_idle(modal, info.parts[count]);
        count++;
    }
    Wire wire = product ? net_all(modal->net, parts, count) : net_any(modal->net, parts, count);
    arena_release(arena, parts, info.count * sizeof *parts);
    return wire;
}

/* A test inside a star is no part of its loop. */
static Wire domain(Modal *modal, NodeInfo info) {
    Wire loop = modal->loop;
    modal->loop = 0;
    Wire wire = modal_diamond(modal, info.parts[0], info.kind == NODE_IS_CODOMAIN, WIRE_TRUE);
    modal->loop = loop;
    return wire;
}

static Wire build_idle(Modal *modal, Node term) {
    NodeInfo info = claim_node(modal->claim, term);
    switch (info.kind) {
    case NODE_IS_CONSTANT:
        return term == NODE_ONE ? WIRE_TRUE : WIRE_FALSE;
    case NODE_IS_TEST:
        return net_leaf(modal->net, leaf_tag(LEAF_TEST, info.atom), COST_TEST, 0);
    case NODE_IS_ACTION:
        return WIRE_FALSE;
    case NODE_IS_SUM:
    case NODE_IS_PRODUCT:
        return idle_chain(modal, info);
    case NODE_IS_STAR:
        return WIRE_TRUE;
    case NODE_IS_PLUS:
    case NODE_IS_CONVERSE:
        return modal_idle(modal, info.parts[0]);
    case NODE_IS_COMPLEMENT:
        return wire_not(modal_idle(modal, info.parts[0]));
    case NODE_IS_IFF: {
        Wire left = modal_idle(modal, info.parts[0]);
        return wire_not(net_xor(modal->net, left, modal_idle(modal, info.parts[1])));
    }
    default:
        return domain(modal, info);
    }
}

Wire modal_idle(Modal *modal, Node term) {
    budget_spend(arena_budget(modal->net->arena), 2);
    const uint64_t *known = map_find(&modal->idle_index, term);
    if (known)
        return *known;
    Wire wire = build_idle(modal, term);
    map_put(modal->net->arena, &modal->idle_index, term, wire);
    return wire;
}

static Wire step(Modal *modal, uint32_t direction, Wire body) {
    Arena *arena = modal->net->arena;
    uint64_t key = (uint64_t)direction << 32 | body;
    const uint64_t *known = map_find(&modal->step_index, key);
    if (known)
        return *known;
    if (modal->steps.count >= MAX_STEPS)
        budget_stop(arena_budget(arena), STOP_MEMORY);
    Wire leaf =
        net_leaf(modal->net, leaf_tag(LEAF_STEP, modal->steps.count), COST_STEP, COST_NO_STEP);
    vec_push(arena, &modal->steps, (ModalStep){leaf, body, direction, modal->loop});
    map_put(arena, &modal->step_index, key, leaf);
    return leaf;
}

static Wire moving(Modal *modal, Node term, bool backwards, Wire goal);

/* With m for `moving` and e for `idle`: m(s t, q) = m(s, e(t) q + m(t, q)) + e(s) m(t, q). */
static Wire moving_product(Modal *modal, NodeInfo info, bool backwards, Wire goal) {
    Net *net = modal->net;
    Wire moved = WIRE_FALSE;
    for (size_t i = 0; i < info.count; i++) {
        Node factor = info.parts[backwards ? i : info.count - 1 - i];
        Wire idle = modal_idle(modal, factor);
        Wire here = moving(modal, factor, backwards, goal);
        moved = net_or(net, here, net_and(net, idle, moved));
        goal = net_or(net, here, net_and(net, idle, goal));
    }
    return moved;
}

/* m(t*, q) = m(t, x) for the least x with x = q + m(t, x). As x occurs only inside steps, the net
 * has no cycle. */
static Wire moving_star(Modal *modal, Node body, bool backwards, Wire goal) {
    Wire outer = modal->loop;
    Wire again = net_leaf(modal->net, LEAF_FREE, COST_STEP, COST_NO_STEP);
    if (!outer)
        modal->loop = again;
    Wire moved = moving(modal, body, backwards, again);
    modal->loop = outer;
    net_define(modal->net, again, net_or(modal->net, goal, moved));
    return moved;
}

static Wire build_moving(Modal *modal, NodeInfo info, bool backwards, Wire goal) {
    switch (info.kind) {
    case NODE_IS_ACTION:
        return step(modal, 2 * info.atom + backwards, goal);
    case NODE_IS_SUM: {
        Wire *parts = NEW_ARRAY(modal->net->arena, Wire, info.count);
        for (size_t i = 0; i < info.count; i++)
            parts[i] = moving(modal, info.parts[i], backwards, goal);
        return net_any(modal->net, parts, info.count);
    }
    case NODE_IS_PRODUCT:
        return moving_product(modal, info, backwards, goal);
    case NODE_IS_CONVERSE:
        return moving(modal, info.parts[0], !backwards, goal);
    default: /* star and plus differ only in their runs without an action */
        return moving_star(modal, info.parts[0], backwards, goal);
    }
}

/* Where some run of the term with at least one action ends in the goal. */
static Wire moving(Modal *modal, Node term, bool backwards, Wire goal) {
    budget_spend(arena_budget(modal->net->arena), 2);
    NodeInfo info = claim_node(modal->claim, term);
    if (info.is_test || goal == WIRE_FALSE)
        return WIRE_FALSE;
    uint64_t key = ((uint64_t)term << 1 | backwards) << 32 | goal;
    const uint64_t *known = map_find(&modal->moving_index, key);
    if (known)
        return *known;
    Wire wire = build_moving(modal, info, backwards, goal);
    map_put(modal->net->arena, &modal->moving_index, key, wire);
    return wire;
}

Wire modal_diamond(Modal *modal, Node term, bool backwards, Wire goal) {
    Wire stays = net_and(modal->net, modal_idle(modal, term), goal);
    return net_or(modal->net, stays, moving(modal, term, backwards, goal));
}
