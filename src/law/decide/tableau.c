/* A tableau with a SAT search for each state, a cache of all states, and learning.
 *
 * A request asks for a neighbour that meets one step's body, given the bounds that the asking
 * state puts on its neighbours in that direction. A world answers a request, and makes one for
 * each step that it needs. A request without an answer yields a lemma: its step and some of its
 * bounds are never true together. Every lemma holds in every state of every model, so a proof
 * does not depend on the order of work. Requests may form cycles; worlds stand until a lemma
 * overturns them, and the search ends with a round in which nothing changes.
 *
 * A step of a loop must also get out of the loop. The world for such a request names the request
 * that carries on, and these chains are kept free of cycles.
 *
 * With converse, a neighbour can look back. So each state either makes the body of such a step
 * false, or raises a signal, which is a bound that keeps its neighbours from denying the step. */
#include "law/decide/tableau.h"

#include <stdlib.h>

enum { NO_REQUEST = UINT32_MAX, ROOT = 0 };

typedef struct World {
    uint32_t test_count, request_count;
    uint32_t onward;  /* the request on the way out of a loop, or NO_REQUEST */
    uint32_t items[]; /* the atoms of the true tests, then the requests */
} World;

/* Its key in Tableau.index is the number of its step, and then its bounds. */
typedef struct Request {
    const World *world;
    uint32_t round; /* the last in which it was visited */
    uint32_t state; /* in the model, from 1 */
    bool impossible;
} Request;

/* What the tableau adds to a step. */
typedef struct StepWires {
    Wire heard;   /* implies the step, but asks for no neighbour */
    Wire focus;   /* 0 until it is needed */
    Wire leaving; /* the body with no step of the loop */
    Wire staying; /* the body with foci for the steps of the loop; 0 until it is needed */
} StepWires;

typedef struct Bound {
    uint32_t direction;
    Wire wire;
} Bound;

/* A request from which the search for a way out has come back, and the bounds that were to blame.
 */
typedef struct DeadEnd {
    uint32_t request;
    WireList bounds;
} DeadEnd;

typedef struct Tableau {
    Arena *arena;
    Modal *modal;
    Net *net;
    Wire always;
    StepWires *wires;
    Map copies;
    Interner index;
    VEC(Request) requests;
    uint32_t round;
    bool changed;

    Wire searching; /* guards what is forbidden only during one search for a way out */
    VEC(DeadEnd) dead_ends;

    WireList scratch, blamed;
    VEC(Bound) bounds;
} Tableau;

static Request *request_at(const Tableau *tableau, uint32_t request) {
    return &tableau->requests.items[request];
}

static uint32_t step_number(const Tableau *tableau, uint32_t request) {
    return *(const uint32_t *)tableau->index.keys.items[request].bytes;
}

static const ModalStep *step_of(const Tableau *tableau, uint32_t request) {
    return &tableau->modal->steps.items[step_number(tableau, request)];
}

static WireList bounds_of(const Tableau *tableau, uint32_t request) {
    const InternedKey *key = &tableau->index.keys.items[request];
    return (WireList){.items = (Wire *)key->bytes + 1, .count = key->length / sizeof(Wire) - 1};
}

/* What a bound, a false step or a signal, says of the neighbours. */
static Wire next_door(const Tableau *tableau, Wire bound) {
    uint32_t step = leaf_number(tableau->net, bound);
    return wire_negated(bound) ? wire_not(tableau->modal->steps.items[step].body)
                               : tableau->wires[step].heard;
}

static bool solve(Tableau *tableau, uint32_t request, Wire body, Wire guard) {
    WireList *goals = &tableau->scratch, bounds = bounds_of(tableau, request);
    goals->count = 0;
    vec_reserve(tableau->arena, goals, bounds.count + 3);
    goals->items[goals->count++] = body;
    goals->items[goals->count++] = guard;
    for (size_t i = 0; i < bounds.count; i++)
        goals->items[goals->count++] = next_door(tableau, bounds.items[i]);
    goals->items[goals->count++] = tableau->always;
    tableau->changed = true;
    return net_solve(tableau->net, goals->items, goals->count);
}

/* After `solve` has failed. The list holds until the next call. */
static WireList blamed_bounds(Tableau *tableau, uint32_t request) {
    WireList bounds = bounds_of(tableau, request);
    tableau->blamed.count = 0;
    vec_reserve(tableau->arena, &tableau->blamed, bounds.count);
    for (size_t i = 0; i < bounds.count; i++)
        if (net_blames(tableau->net, next_door(tableau, bounds.items[i])))
            tableau->blamed.items[tableau->blamed.count++] = bounds.items[i];
    return tableau->blamed;
}

static void forbid(Tableau *tableau, Wire guard, Wire leaf, WireList bounds) {
    WireList *wires = &tableau->scratch;
    wires->count = 0;
    vec_push(tableau->arena, wires, guard);
    vec_push(tableau->arena, wires, leaf);
    for (size_t i = 0; i < bounds.count; i++)
        vec_push(tableau->arena, wires, bounds.items[i]);
    net_forbid(tableau->net, wires->items, wires->count);
}

static void give_up(Tableau *tableau, uint32_t request, WireList bounds) {
    *request_at(tableau, request) = (Request){.impossible = true};
    forbid(tableau, WIRE_TRUE, step_of(tableau, request)->leaf, bounds);
}

static int compare_bounds(const void *first, const void *second) {
    const Bound *x = first, *y = second;
    if (x->direction != y->direction)
        return x->direction < y->direction ? -1 : 1;
    return (x->wire > y->wire) - (x->wire < y->wire);
}

static void collect_bounds(Tableau *tableau, WireList leaves) {
    tableau->bounds.count = 0;
    vec_reserve(tableau->arena, &tableau->bounds, leaves.count);
    for (size_t i = 0; i < leaves.count; i++) {
        Wire leaf = leaves.items[i];
        LeafKind kind = leaf_kind(tableau->net, leaf);
        if (kind != (wire_negated(leaf) ? LEAF_STEP : LEAF_SIGNAL))
            continue;
        const ModalStep *step = &tableau->modal->steps.items[leaf_number(tableau->net, leaf)];
        tableau->bounds.items[tableau->bounds.count++] =
            (Bound){step->direction ^ (kind == LEAF_SIGNAL), leaf};
    }
    budget_spend(arena_budget(tableau->arena), 4 * tableau->bounds.count);
    qsort(tableau->bounds.items, tableau->bounds.count, sizeof(Bound), compare_bounds);
}

/* The request for a step under the collected bounds. */
static uint32_t request_for(Tableau *tableau, uint32_t step) {
    WireList *key = &tableau->scratch;
    key->count = 0;
    vec_reserve(tableau->arena, key, tableau->bounds.count + 1);
    key->items[key->count++] = step;
    for (size_t i = 0; i < tableau->bounds.count; i++)
        if (tableau->bounds.items[i].direction == tableau->modal->steps.items[step].direction)
            key->items[key->count++] = tableau->bounds.items[i].wire;
    budget_spend(arena_budget(tableau->arena), 8 + tableau->bounds.count / 2);
    uint32_t request =
        interner_add(tableau->arena, &tableau->index, key->items, key->count * sizeof(Wire));
    if (request == tableau->requests.count)
        vec_push(tableau->arena, &tableau->requests, (Request){0});
    return request;
}

static bool asks(const Net *net, Wire leaf) {
    LeafKind kind = leaf_kind(net, leaf);
    return !wire_negated(leaf) && (kind == LEAF_STEP || kind == LEAF_FOCUS);
}

static bool is_true_test(const Net *net, Wire leaf) {
    return !wire_negated(leaf) && leaf_kind(net, leaf) == LEAF_TEST;
}

/* After `solve` has succeeded. */
static const World *read_world(Tableau *tableau) {
    const Net *net = tableau->net;
    WireList leaves = net_needed_leaves(net);
    size_t tests = 0, requests = 0;
    for (size_t i = 0; i < leaves.count; i++) {
        tests += is_true_test(net, leaves.items[i]);
        requests += asks(net, leaves.items[i]);
    }
    if (requests)
        collect_bounds(tableau, leaves);
    World *world =
        arena_alloc(tableau->arena, 1, sizeof *world + (tests + requests) * sizeof(uint32_t));
    world->onward = NO_REQUEST;
    for (size_t i = 0; i < leaves.count; i++) {
        Wire leaf = leaves.items[i];
        if (is_true_test(net, leaf))
            world->items[world->test_count++] = leaf_number(net, leaf);
        if (!asks(net, leaf))
            continue;
        uint32_t request = request_for(tableau, leaf_number(net, leaf));
        world->items[tests + world->request_count++] = request;
        if (leaf_kind(net, leaf) == LEAF_FOCUS)
            world->onward = request;
    }
    return world;
}

static Wire focus_of(Tableau *tableau, uint32_t step) {
    if (!tableau->wires[step].focus) {
        Wire leaf = tableau->modal->steps.items[step].leaf;
        Gate gate = *net_gate(tableau->net, leaf);
        Wire focus = net_leaf(tableau->net, leaf_tag(LEAF_FOCUS, step), gate.cost[0], 0);
        net_forbid(tableau->net, (Wire[]){focus, wire_not(leaf)}, 2);
        tableau->wires[step].focus = focus;
    }
    return tableau->wires[step].focus;
}

/* A body with the steps of its loop replaced by their foci, or by false. A body is a disjunction
 * of these steps under guards, so at most one focus is ever needed. */
static Wire copy_body(Tableau *tableau, Wire wire, Wire loop, bool staying) {
    Net *net = tableau->net;
    budget_spend(arena_budget(tableau->arena), 2);
    if (wire < loop)
        return wire;
    if (wire_negated(wire))
        return wire_not(copy_body(tableau, wire_not(wire), loop, staying));
    Gate gate = *net_gate(net, wire);
    if (!gate.count) {
        uint32_t step = leaf_number(net, wire);
        if (leaf_kind(net, wire) != LEAF_STEP || tableau->modal->steps.items[step].loop != loop)
            return wire;
        return staying ? focus_of(tableau, step) : WIRE_FALSE;
    }
    uint64_t key = (uint64_t)(loop | staying) << 32 | wire;
    const uint64_t *known = map_find(&tableau->copies, key);
    if (known)
        return *known;
    Wire *inputs = NEW_ARRAY(tableau->arena, Wire, gate.count);
    for (size_t i = 0; i < gate.count; i++)
        inputs[i] = copy_body(tableau, gate.inputs[i], loop, staying);
    Wire copy = net_all(net, inputs, gate.count);
    map_put(tableau->arena, &tableau->copies, key, copy);
    return copy;
}

static const StepWires *loop_wires(Tableau *tableau, uint32_t request) {
    const ModalStep *step = step_of(tableau, request);
    StepWires *wires = &tableau->wires[step_number(tableau, request)];
    if (!wires->staying) {
        wires->leaving = copy_body(tableau, step->body, step->loop, false);
        wires->staying = copy_body(tableau, step->body, step->loop, true);
    }
    return wires;
}

static bool has_way_out(const Tableau *tableau, uint32_t request) {
    while (request != NO_REQUEST) {
        budget_spend(arena_budget(tableau->arena), 1);
        const World *world = request_at(tableau, request)->world;
        if (!world)
            return false;
        request = world->onward;
    }
    return true;
}

/* Depth first. No request is entered twice, nor one with more bounds than an earlier one. */
static bool seek_way_out(Tableau *tableau, uint32_t request) {
    budget_spend(arena_budget(tableau->arena), 1);
    const StepWires *wires = loop_wires(tableau, request);
    if (wires->leaving != WIRE_FALSE && solve(tableau, request, wires->leaving, WIRE_TRUE)) {
        const World *world = read_world(tableau);
        request_at(tableau, request)->world = world;
        return true;
    }
    Wire focus = focus_of(tableau, step_number(tableau, request));
    forbid(tableau, tableau->searching, focus, bounds_of(tableau, request));
    while (solve(tableau, request, wires->staying, tableau->searching)) {
        const World *world = read_world(tableau);
        if (has_way_out(tableau, world->onward) || seek_way_out(tableau, world->onward)) {
            request_at(tableau, request)->world = world;
            return true;
        }
    }
    WireList blamed = blamed_bounds(tableau, request);
    blamed.items = arena_copy(tableau->arena, blamed.items, blamed.count, sizeof(Wire));
    vec_push(tableau->arena, &tableau->dead_ends, (DeadEnd){request, blamed});
    forbid(tableau, tableau->searching, focus, blamed);
    return false;
}

/* If no way out is found, each dead end can only lead to another. A state that met one would have
 * a neighbour that met one and was nearer to the exit, which cannot go on for ever. */
static void answer_in_loop(Tableau *tableau, uint32_t request) {
    tableau->searching = net_leaf(tableau->net, LEAF_FREE, 0, 0);
    tableau->dead_ends.count = 0;
    bool found = seek_way_out(tableau, request);
    net_forbid(tableau->net, &tableau->searching, 1);
    for (size_t i = 0; !found && i < tableau->dead_ends.count; i++)
        give_up(tableau, tableau->dead_ends.items[i].request, tableau->dead_ends.items[i].bounds);
}

static void answer(Tableau *tableau, uint32_t request) {
    const ModalStep *step = step_of(tableau, request);
    if (step->loop) {
        answer_in_loop(tableau, request);
    } else if (solve(tableau, request, step->body, WIRE_TRUE)) {
        const World *world = read_world(tableau);
        request_at(tableau, request)->world = world;
    } else {
        give_up(tableau, request, blamed_bounds(tableau, request));
    }
}

/* Whether the request has an answer, as far as is known. */
static bool visit(Tableau *tableau, uint32_t request) {
    budget_spend(arena_budget(tableau->arena), 2);
    bool settled = request_at(tableau, request)->round == tableau->round;
    request_at(tableau, request)->round = tableau->round;
    while (!settled && !request_at(tableau, request)->impossible) {
        const World *world = request_at(tableau, request)->world;
        if (!world) {
            answer(tableau, request);
            continue;
        }
        settled = true;
        for (size_t i = 0; settled && i < world->request_count; i++)
            settled = visit(tableau, world->items[world->test_count + i]);
        if (!settled && request_at(tableau, request)->world == world)
            request_at(tableau, request)->world = NULL;
    }
    return !request_at(tableau, request)->impossible;
}

/* Gives a signal to each step whose opposite direction occurs too. */
static void add_signals(Tableau *tableau) {
    const Modal *modal = tableau->modal;
    Net *net = tableau->net;
    bool *occurs = NEW_ARRAY(tableau->arena, bool, 2 * modal->claim->atoms->first.count);
    for (size_t i = 0; i < modal->steps.count; i++)
        occurs[modal->steps.items[i].direction] = true;
    WireList duties = {0};
    vec_push(tableau->arena, &duties, tableau->always);
    for (size_t i = 0; i < modal->steps.count; i++) {
        ModalStep step = modal->steps.items[i];
        if (!occurs[step.direction ^ 1])
            continue;
        Wire signal = net_leaf(net, leaf_tag(LEAF_SIGNAL, i), 1, 0);
        tableau->wires[i].heard = net_leaf(net, LEAF_FREE, 0, 0);
        net_forbid(net, (Wire[]){tableau->wires[i].heard, wire_not(step.leaf)}, 2);
        vec_push(tableau->arena, &duties, net_or(net, signal, wire_not(step.body)));
    }
    tableau->always = net_all(net, duties.items, duties.count);
}

static Kripke *extract_model(Arena *arena, Tableau *tableau) {
    Kripke *model = kripke_new(arena, claim_atom_count(tableau->modal->claim), 1);
    VEC(uint32_t) order = {0};
    vec_push(tableau->arena, &order, ROOT);
    request_at(tableau, ROOT)->state = 1;
    for (uint32_t state = 0; state < order.count; state++) {
        const World *world = request_at(tableau, order.items[state])->world;
        budget_spend(arena_budget(arena), 1 + world->test_count + world->request_count);
        for (size_t i = 0; i < world->test_count; i++)
            kripke_relate(arena, model, world->items[i], state, state);
        for (size_t i = 0; i < world->request_count; i++) {
            uint32_t request = world->items[world->test_count + i];
            if (!request_at(tableau, request)->state) {
                vec_push(tableau->arena, &order, request);
                request_at(tableau, request)->state = ++model->states;
            }
            uint32_t other = request_at(tableau, request)->state - 1;
            uint32_t direction = step_of(tableau, request)->direction;
            kripke_relate(arena, model, direction / 2, direction % 2 ? other : state,
                          direction % 2 ? state : other);
        }
    }
    return model;
}

Kripke *tableau_find_model(Arena *arena, Modal *modal, Wire always, Wire goal) {
    Tableau tableau = {
        .arena = modal->net->arena, .modal = modal, .net = modal->net, .always = always};
    tableau.wires = NEW_ARRAY(tableau.arena, StepWires, modal->steps.count + 1);
    add_signals(&tableau);
    net_forbid(tableau.net, (Wire[]){wire_not(tableau.always)}, 1);

    /* The first request comes from outside the model, by a step that nothing mentions. */
    ModalStep entry = {.leaf = net_leaf(tableau.net, LEAF_FREE, 0, 0), .body = goal};
    vec_push(tableau.arena, &modal->steps, entry);
    request_for(&tableau, modal->steps.count - 1);
    do {
        tableau.round++;
        tableau.changed = false;
        if (!visit(&tableau, ROOT))
            return NULL;
    } while (tableau.changed);
    return extract_model(arena, &tableau);
}
