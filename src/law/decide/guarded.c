#include "law/decide/guarded.h"

#include "law/decide/modal.h"

#include <stdlib.h>

/* What is left to run: a hash-consed list of terms. 0 is the empty one. */
typedef uint32_t Rest;

typedef struct Link {
    Node first;
    Rest then;
} Link;

typedef struct Move {
    uint32_t action;
    uint32_t side; /* 0 for the left term */
    Rest rest;
    Wire guard;
} Move;

/* Two sets of rests that have to agree, and the move that led to them. */
typedef struct Couple {
    uint32_t sets[2];
    uint32_t parent, action;
    Wire guard;
} Couple;

/* A gate's values under 64 fixed random assignments, and under the current one. */
typedef struct Values {
    uint64_t samples;
    uint64_t assignment; /* the number of the one that `value` is for */
    bool value;
} Values;

typedef struct Comparison {
    Arena *arena;
    const Claim *claim;
    Modal *modal;
    Net *net;
    VEC(Link) links;
    Map link_index;
    Rest everything; /* runs every guarded string; 0 if there is no such rest */
    Interner sets;
    VEC(uint32_t) leaders; /* union-find over the sets */
    VEC(Couple) couples;
    VEC(Move) moves;
    WireList guards, members[2];

    VEC(Values) values;
    uint64_t seed, assignment;
    int sample; /* the one that is the current assignment, or -1 for the solver's */
} Comparison;

static uint64_t samples_of(const Comparison *c, Wire wire) {
    uint64_t samples = c->values.items[wire / 2].samples;
    return wire_negated(wire) ? ~samples : samples;
}

static void sample_new_gates(Comparison *c) {
    while (c->values.count < c->net->gates.count) {
        const Gate *gate = &c->net->gates.items[c->values.count];
        uint64_t samples = gate->count || !c->values.count ? UINT64_MAX : random_next(&c->seed);
        for (size_t i = 0; i < gate->count; i++)
            samples &= samples_of(c, gate->inputs[i]);
        vec_push(c->arena, &c->values, (Values){.samples = samples});
    }
}

static bool solve_alone(Comparison *c, Wire wire) {
    net_forget(c->net);
    return net_solve(c->net, &wire, 1);
}

/* If the wire can be true, the current assignment becomes one that makes it so. */
static bool satisfy(Comparison *c, Wire wire) {
    if (wire == WIRE_FALSE)
        return false;
    sample_new_gates(c);
    uint64_t samples = samples_of(c, wire);
    c->sample = samples ? __builtin_ctzll(samples) : -1;
    c->assignment++;
    return samples || solve_alone(c, wire);
}

static bool holds(Comparison *c, Wire wire) {
    if (c->sample >= 0 || wire <= WIRE_FALSE)
        return samples_of(c, wire) >> (c->sample < 0 ? 0 : c->sample) & 1;
    budget_spend(arena_budget(c->arena), 1);
    Values *values = &c->values.items[wire / 2];
    if (values->assignment != c->assignment) {
        const Gate *gate = net_gate(c->net, wire);
        values->value = gate->count || net_needs(c->net, wire & ~1u);
        for (size_t i = 0; values->value && i < gate->count; i++)
            values->value = holds(c, gate->inputs[i]);
        values->assignment = c->assignment;
    }
    return values->value != wire_negated(wire);
}

/* A product is spread out, so that equal tails are equal rests. */
static Rest prepend(Comparison *c, Node first, Rest then) {
    budget_spend(arena_budget(c->arena), 2);
    uint64_t key = (uint64_t)first << 32 | then;
    const uint64_t *known = map_find(&c->link_index, key);
    if (known)
        return *known;
    NodeInfo info = claim_node(c->claim, first);
    Rest rest = then;
    if (info.kind == NODE_IS_PRODUCT && !info.is_test) {
        for (size_t i = info.count; i-- > 0;)
            rest = prepend(c, info.parts[i], rest);
    } else {
        rest = c->links.count;
        vec_push(c->arena, &c->links, (Link){first, then});
    }
    map_put(c->arena, &c->link_index, key, rest);
    return rest;
}

static Wire add_moves_until(Comparison *c, Rest rest, Rest end, Wire guard, uint32_t side);

/* The first actions of a term that `then` follows. */
static void add_moves(Comparison *c, Node term, Rest then, Wire guard, uint32_t side) {
    budget_spend(arena_budget(c->arena), 2);
    NodeInfo info = claim_node(c->claim, term);
    if (info.is_test)
        return;
    if (info.kind == NODE_IS_ACTION) {
        vec_push(c->arena, &c->moves, (Move){info.atom, side, then, guard});
    } else if (info.kind == NODE_IS_SUM) {
        for (size_t i = 0; i < info.count; i++)
            add_moves(c, info.parts[i], then, guard, side);
    } else if (info.kind == NODE_IS_PRODUCT) {
        add_moves_until(c, prepend(c, term, then), then, guard, side);
    } else {
        /* After a round, a plus goes on as a star does. */
        Rest again = prepend(c, term, then);
        if (info.kind == NODE_IS_PLUS)
            add_moves(c, info.parts[0], then, guard, side);
        add_moves(c, info.parts[0], again, guard, side);
    }
}

/* Returns where the terms up to `end` can all be passed without an action. */
static Wire add_moves_until(Comparison *c, Rest rest, Rest end, Wire guard, uint32_t side) {
    while (rest != end && guard != WIRE_FALSE) {
        Link link = c->links.items[rest];
        add_moves(c, link.first, link.then, guard, side);
        guard = net_and(c->net, guard, modal_idle(c->modal, link.first));
        rest = link.then;
    }
    return guard;
}

static uint32_t set_of(Comparison *c, Rest *rests, size_t count) {
    budget_spend(arena_budget(c->arena), 4 + count);
    count = wires_sort(rests, count);
    for (size_t i = 0; c->everything && i < count; i++) {
        if (rests[i] == c->everything) {
            rests += i;
            count = 1;
        }
    }
    uint32_t set = interner_add(c->arena, &c->sets, rests, count * sizeof *rests);
    if (set == c->leaders.count)
        vec_push(c->arena, &c->leaders, set);
    return set;
}

static uint32_t leader_of(Comparison *c, uint32_t set) {
    uint32_t *leaders = c->leaders.items;
    while (leaders[set] != set)
        set = leaders[set] = leaders[leaders[set]];
    return set;
}

static void add_couple(Comparison *c, Couple couple) {
    uint32_t left = leader_of(c, couple.sets[0]), right = leader_of(c, couple.sets[1]);
    if (left == right)
        return;
    c->leaders.items[left] = right;
    vec_push(c->arena, &c->couples, couple);
}

/* Splits the states in which some of the moves, all of one action, can be taken by which can. */
static void follow_action(Comparison *c, uint32_t parent, const Move *moves, size_t count) {
    c->guards.count = 0;
    for (size_t i = 0; i < count; i++)
        vec_push(c->arena, &c->guards, moves[i].guard);
    vec_reserve(c->arena, &c->members[0], count);
    vec_reserve(c->arena, &c->members[1], count);
    for (Wire left = net_any(c->net, c->guards.items, count); satisfy(c, left);) {
        size_t sizes[2] = {0, 0};
        for (size_t i = 0; i < count; i++) {
            bool taken = holds(c, moves[i].guard);
            c->guards.items[i] = taken ? moves[i].guard : wire_not(moves[i].guard);
            if (taken)
                c->members[moves[i].side].items[sizes[moves[i].side]++] = moves[i].rest;
        }
        Couple couple = {.parent = parent, .action = moves->action};
        couple.guard = net_all(c->net, c->guards.items, count);
        for (size_t side = 0; side < 2; side++)
            couple.sets[side] = set_of(c, c->members[side].items, sizes[side]);
        add_couple(c, couple);
        left = net_and(c->net, left, wire_not(couple.guard));
    }
}

static int compare_moves(const void *first, const void *second) {
    const Move *x = first, *y = second;
    if (x->action != y->action)
        return x->action < y->action ? -1 : 1;
    if (x->side != y->side)
        return x->side < y->side ? -1 : 1;
    return (x->rest > y->rest) - (x->rest < y->rest);
}

/* Sorts the moves by action, and makes one of those that differ in their guards only. */
static void merge_moves(Comparison *c) {
    Move *moves = c->moves.items;
    if (!c->moves.count)
        return;
    budget_spend(arena_budget(c->arena), 4 * c->moves.count);
    qsort(moves, c->moves.count, sizeof *moves, compare_moves);
    size_t kept = 1;
    for (size_t i = 1; i < c->moves.count; i++) {
        if (compare_moves(&moves[kept - 1], &moves[i]) == 0)
            moves[kept - 1].guard = net_or(c->net, moves[kept - 1].guard, moves[i].guard);
        else
            moves[kept++] = moves[i];
    }
    c->moves.count = kept;
}

/* Returns where exactly one of the couple's sides can end, or else adds its successors. */
static Wire expand(Comparison *c, uint32_t number) {
    Wire ends[2] = {WIRE_FALSE, WIRE_FALSE};
    c->moves.count = 0;
    for (uint32_t side = 0; side < 2; side++) {
        InternedKey set = c->sets.keys.items[c->couples.items[number].sets[side]];
        for (size_t i = 0; i < set.length / sizeof(Rest); i++) {
            Wire idle = add_moves_until(c, ((const Rest *)set.bytes)[i], 0, WIRE_TRUE, side);
            ends[side] = net_or(c->net, ends[side], idle);
        }
    }
    Wire difference = net_xor(c->net, ends[0], ends[1]);
    if (satisfy(c, difference))
        return difference;
    merge_moves(c);
    const Move *moves = c->moves.items;
    for (size_t begin = 0, end = 0; begin < c->moves.count; begin = end) {
        while (end < c->moves.count && moves[end].action == moves[begin].action)
            end++;
        follow_action(c, number, moves + begin, end - begin);
    }
    return WIRE_FALSE;
}

static void label_state(Arena *arena, Comparison *c, Kripke *model, uint32_t state, Wire guard) {
    if (!solve_alone(c, guard))
        budget_stop(arena_budget(arena), STOP_INTERNAL);
    WireList leaves = net_needed_leaves(c->net);
    for (size_t i = 0; i < leaves.count; i++)
        if (!wire_negated(leaves.items[i]) && leaf_kind(c->net, leaves.items[i]) == LEAF_TEST)
            kripke_relate(arena, model, leaf_number(c->net, leaves.items[i]), state, state);
}

static Kripke *path_to(Arena *arena, Comparison *c, uint32_t number, Wire difference) {
    uint32_t state = 0;
    for (uint32_t i = number; i > 0; i = c->couples.items[i].parent)
        state++;
    Kripke *model = kripke_new(arena, claim_atom_count(c->claim), state + 1);
    label_state(arena, c, model, state, difference);
    for (; state > 0; state--) {
        Couple couple = c->couples.items[number];
        kripke_relate(arena, model, couple.action, state - 1, state);
        label_state(arena, c, model, state - 1, couple.guard);
        number = couple.parent;
    }
    return model;
}

/* The star of the sum of all actions. */
static Node universal_term(Arena *arena, Claim *claim) {
    NodeList actions = {0};
    for (Node node = 0; node < claim->nodes.count; node++)
        if (claim_node(claim, node).kind == NODE_IS_ACTION)
            vec_push(arena, &actions, node);
    return claim_unary(claim, NODE_IS_STAR, claim_join(claim, actions.items, actions.count));
}

/* Under r = 0, s = t holds exactly when s + u r u = t + u r u does without it, for u universal. */
static Couple first_couple(Comparison *c, Claim *claim, const Node *sides, Node zero) {
    Rest excuse = 0;
    if (zero != NODE_ZERO) {
        Node universal = universal_term(c->arena, claim);
        c->everything = prepend(c, universal, 0);
        excuse = prepend(c, universal, prepend(c, zero, c->everything));
    }
    Couple couple = {0};
    for (size_t side = 0; side < 2; side++)
        couple.sets[side] = set_of(c, (Rest[]){prepend(c, sides[side], 0), excuse}, excuse ? 2 : 1);
    return couple;
}

Kripke *guarded_tell_apart(Arena *arena, Claim *claim, Node left, Node right, Node zero) {
    Comparison c = {.arena = arena_child(arena), .claim = claim};
    c.modal = modal_new(c.arena, claim);
    c.net = c.modal->net;
    vec_push(c.arena, &c.links, (Link){0});
    add_couple(&c, first_couple(&c, claim, (Node[]){left, right}, zero));
    Kripke *model = NULL;
    for (uint32_t number = 0; !model && number < c.couples.count; number++) {
        Wire difference = expand(&c, number);
        if (difference != WIRE_FALSE)
            model = path_to(arena, &c, number, difference);
    }
    arena_free(c.arena);
    return model;
}
