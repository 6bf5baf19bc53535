/* Runs a linear flow from all of its starts, a column of them at a time, and stores no state.
 *
 * Lanes wait in a queue at each station. At the head of a loop they first go round in place, and
 * those that cannot stand still, until it pays to sort them into the queues. A lane remembers only
 * the number of its start; the Runner makes the witness from that, and looks at a lane when none
 * has finished for long. If that one diverges harmlessly, the sweep begins again with a snapshot in
 * each lane, and drops the lanes that come back to theirs. */
#include "engine/explicit/kernel.h"
#include "engine/explicit/methods.h"
#include "engine/explicit/runs.h"
#include "engine/explicit/stretch.h"

enum {
    GRAIN = 128,
    FIRST_PATIENCE = 64, /* in rounds of a kernel */
    LONGEST_SPIN = 256,
    COLUMNS_PER_TURN = 8, /* of starts, where jobs take turns */
    MOST_WATCHED_STATIONS = INT8_MAX,
};

typedef struct Outlet {
    size_t station;
    size_t first_output; /* the condition; the station's columns follow */
} Outlet;

/* A lane's columns are the cells that are live at the station, and then the extra ones. */
typedef struct Station {
    Place place;
    VEC(SlotId) live;
    size_t width;
    Kernel leave; /* its output 0 is the fault */
    Kernel spin;  /* its output `width` is whether the lane moved */
    bool spins, can_fault;
    VEC(Outlet) outlets;
    char *queue; /* column after column, each of `capacity` lanes */
    uint64_t *origins;
    size_t waiting, capacity;
} Station;

typedef struct Sweep {
    Arena *arena;
    const Flow *flow;
    const Lanes *lanes;
    Net *net;
    Rack *rack;
    VEC(Station *) stations; /* the first is the entry, whose columns are all cells */
    Map station_at;
    Place covered; /* the loop at whose head the precondition holds, or PLACE_END */
    /* The extra columns: the start, for `covered` in a Noetherian query; or else, if `watching`,
     * the number of a station and its live cells. */
    bool watching;
    size_t extras;
    Sieve *starts;
    bool starts_left;
    Share share;
    uint64_t next_origin, turn_left;
    uint64_t *origins; /* of the lanes in the rack */
    Lane *list;
    uint64_t idle; /* rounds since the last look, or in an image query since a lane finished */
    bool failed;
    uint64_t suspect; /* the origin of a lane that failed, or else of one that ran last */
} Sweep;

static size_t station_at(Sweep *sweep, Place place) {
    if (!map_find(&sweep->station_at, place)) {
        Station *station = NEW(sweep->arena, Station);
        bool is_entry = place == sweep->flow->entry;
        station->place = place;
        for (SlotId slot = 0; slot < flow_slot_count(sweep->flow); slot++)
            if (is_entry || flow_is_live(sweep->flow, place, slot))
                vec_push(sweep->arena, &station->live, slot);
        station->width = station->live.count + (is_entry ? 0 : sweep->extras);
        map_put(sweep->arena, &sweep->station_at, place, sweep->stations.count);
        vec_push(sweep->arena, &sweep->stations, station);
    }
    return *map_find(&sweep->station_at, place);
}

static Wire extra_column(Sweep *sweep, const Station *from, const Exit *exit, size_t index) {
    if (from->place != sweep->flow->entry)
        return net_input(sweep->net, from->live.count + index);
    if (sweep->watching)
        return WIRE_FALSE;
    const Station *head = sweep->stations.items[station_at(sweep, exit->to)];
    return exit->values[head->live.items[index]];
}

/* A run need not go on from a state that is itself a start. For termination that start must also
 * be smaller than its own, so that the argument is an induction. */
static Wire is_covered(Sweep *sweep, const Station *from, const Exit *exit, const Station *to) {
    Net *net = sweep->net;
    Wire smaller = sweep->flow->checks_fault;
    for (size_t i = to->live.count; !sweep->flow->checks_fault && i--;) {
        Wire now = exit->values[to->live.items[i]], start = extra_column(sweep, from, exit, i);
        smaller = wire_or(net, net_binary(net, LANE_LT, now, start),
                          wire_and(net, smaller, net_binary(net, LANE_EQ, now, start)));
    }
    return wire_and(net, smaller, stretch_value(net, sweep->flow, sweep->flow->pre, exit->values));
}

static Wire is_snapshot(Sweep *sweep, const Station *from, const Exit *exit, size_t target) {
    Net *net = sweep->net;
    const Station *to = sweep->stations.items[target];
    if (target > MOST_WATCHED_STATIONS)
        budget_stop(arena_budget(sweep->arena), STOP_EFFORT);
    Wire same = net_binary(net, LANE_EQ, extra_column(sweep, from, exit, 0),
                           net_const(net, (int64_t)target));
    for (size_t i = 0; i < to->live.count; i++)
        same = wire_and(net, same,
                        net_binary(net, LANE_EQ, exit->values[to->live.items[i]],
                                   extra_column(sweep, from, exit, i + 1)));
    return same;
}

static void add_outlet(Sweep *sweep, Station *from, const Exit *exit, WireList *outputs) {
    size_t target = station_at(sweep, exit->to);
    const Station *to = sweep->stations.items[target];
    Wire taken = exit->taken;
    if (from->place != sweep->flow->entry && exit->to == sweep->covered)
        taken = wire_and(sweep->net, taken, wire_not(is_covered(sweep, from, exit, to)));
    if (sweep->watching)
        taken = wire_and(sweep->net, taken, wire_not(is_snapshot(sweep, from, exit, target)));
    vec_push(sweep->arena, &from->outlets, (Outlet){target, outputs->count});
    vec_push(sweep->arena, outputs, taken);
    for (size_t i = 0; i < to->live.count; i++)
        vec_push(sweep->arena, outputs, exit->values[to->live.items[i]]);
    for (size_t i = 0; i < sweep->extras; i++)
        vec_push(sweep->arena, outputs, extra_column(sweep, from, exit, i));
}

/* `round` is the condition and the columns of the outlet that leads back. */
static void compile_spin(Sweep *sweep, Station *station, const Wire *round, Wire fault) {
    Wire moves = round[0];
    if (flow_node(sweep->flow, station->place)->term->op == TERM_STAR) /* it can do both */
        moves = wire_and(sweep->net, moves, wire_not(fault));
    Wire *outputs = NEW_ARRAY(sweep->arena, Wire, station->width + 1);
    for (size_t i = 0; i < station->width; i++)
        outputs[i] = net_ite(sweep->net, moves, round[i + 1], net_input(sweep->net, i));
    outputs[station->width] = moves;
    station->spin =
        kernel_new(sweep->rack, sweep->net, outputs, station->width + 1, station->width);
    station->spins = true;
}

static void compile_station(Sweep *sweep, size_t index) {
    Station *station = sweep->stations.items[index];
    Wire *values = NEW_ARRAY(sweep->arena, Wire, flow_slot_count(sweep->flow));
    for (size_t i = 0; i < station->live.count; i++)
        values[station->live.items[i]] = net_input(sweep->net, i);
    Stretch stretch = stretch_new(sweep->net, sweep->flow, station->place, values, NO_INPUTS);
    WireList outputs = {0};
    vec_push(sweep->arena, &outputs, WIRE_FALSE);
    for (size_t i = 0; i < stretch.exits.count; i++) {
        const Exit *exit = &stretch.exits.items[i];
        if (exit->to == PLACE_END)
            outputs.items[0] = wire_or(sweep->net, outputs.items[0], exit->taken);
        else
            add_outlet(sweep, station, exit, &outputs);
    }
    station->can_fault = outputs.items[0] != WIRE_FALSE;
    station->leave = kernel_new(sweep->rack, sweep->net, outputs.items, outputs.count, 0);
    for (size_t i = 0; i < station->outlets.count && !station->spins; i++)
        if (station->outlets.items[i].station == index)
            compile_spin(sweep, station, &outputs.items[station->outlets.items[i].first_output],
                         outputs.items[0]);
}

/* The loop that the program begins with, if its states can be told to be starts and often are.
 * Sets `*live` to the number of its live cells. */
static Place covered_loop(const Sweep *sweep, size_t *live) {
    const Flow *flow = sweep->flow;
    Place first = flow_node(flow, flow->entry)->next[0];
    if (!term_op_is_loop(flow_node(flow, first)->term->op))
        return PLACE_END;
    Support read = {.arena = sweep->arena};
    support_add_expr(&read, flow->terms, flow->pre);
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++) {
        bool is_live = flow_is_live(flow, first, slot);
        if (is_live ? !range_span(sweep->starts->whole[slot])
                    : map_find(&read.position, flow->support.cells.items[slot]) != NULL)
            return PLACE_END;
        *live += is_live;
    }
    return first;
}

static Sweep sweep_new(const Flow *flow, const Lanes *lanes, Share share, bool watching) {
    Arena *arena = flow->arena;
    Sweep sweep = {.arena = arena,
                   .flow = flow,
                   .lanes = lanes,
                   .net = net_empty(arena),
                   .watching = watching,
                   .starts = sieve_of_starts(arena, flow, GRAIN),
                   .share = share,
                   .next_origin = share.index * COLUMNS_PER_TURN * lanes->count,
                   .turn_left = COLUMNS_PER_TURN,
                   .origins = NEW_ARRAY(arena, uint64_t, lanes->count),
                   .list = NEW_ARRAY(arena, Lane, lanes->count)};
    size_t live = 0;
    sweep.covered = covered_loop(&sweep, &live);
    if (watching)
        sweep.extras = 1 + flow_slot_count(flow);
    else if (sweep.covered != PLACE_END && !flow->checks_fault)
        sweep.extras = live;
    sweep.rack = rack_new(arena, lanes, flow_slot_count(flow) + sweep.extras);
    station_at(&sweep, flow->entry);
    for (size_t i = 0; i < sweep.stations.count; i++)
        compile_station(&sweep, i);
    sweep.starts_left = sieve_first(sweep.starts) && sieve_skip(sweep.starts, sweep.next_origin);
    return sweep;
}

static char *queued(const Sweep *sweep, const Station *station, size_t column, size_t lane) {
    return station->queue + lanes_bytes(sweep->lanes, column * station->capacity + lane);
}

static void make_room(Sweep *sweep, Station *station, size_t count) {
    if (station->waiting + count <= station->capacity)
        return;
    Station old = *station;
    station->capacity = 2 * (station->waiting + count);
    station->queue =
        arena_alloc(sweep->arena, station->width * station->capacity, sweep->lanes->bits / 8);
    station->origins = arena_grow(sweep->arena, old.origins, old.capacity * sizeof(uint64_t),
                                  station->capacity * sizeof(uint64_t));
    for (size_t i = 0; old.waiting && i < station->width; i++)
        memcpy(queued(sweep, station, i, 0), queued(sweep, &old, i, 0),
               lanes_bytes(sweep->lanes, old.waiting));
}

/* Queues the lanes whose condition `columns[0]` is true, and returns how many they are. */
static size_t enqueue(Sweep *sweep, Station *to, char *const *columns, size_t count) {
    const Lanes *lanes = sweep->lanes;
    size_t taken = lanes->count_true(columns[0], count);
    if (!taken)
        return 0;
    make_room(sweep, to, taken);
    if (taken == count) {
        for (size_t i = 0; i < to->width; i++)
            memcpy(queued(sweep, to, i, to->waiting), columns[i + 1], lanes_bytes(lanes, count));
        memcpy(to->origins + to->waiting, sweep->origins, count * sizeof(uint64_t));
    } else {
        lanes->list_true(columns[0], count, sweep->list);
        for (size_t i = 0; i < to->width; i++)
            lanes->gather(queued(sweep, to, i, to->waiting), columns[i + 1], sweep->list, taken);
        lanes_of_width(64)->gather(to->origins + to->waiting, sweep->origins, sweep->list, taken);
    }
    budget_spend(arena_budget(sweep->arena), 1 + taken * (to->width + 2) / 64);
    to->waiting += taken;
    return taken;
}

/* Goes round until the work wasted on lanes that stand still would have paid for moving the rest.
 */
static void spin(Sweep *sweep, const Station *station, size_t count) {
    const Kernel *kernel = &station->spin;
    size_t lanes_per_op = 256 / sweep->lanes->bits, wasted = 0;
    size_t move_cost = station->leave.cost + (station->width + 3) * lanes_per_op;
    for (size_t rounds = 0; rounds < LONGEST_SPIN;) {
        size_t stride = 1 + rounds / 4;
        for (size_t i = 0; i < stride; i++)
            kernel_run(sweep->rack, kernel, count);
        rounds += stride;
        sweep->idle += stride;
        size_t moving = sweep->lanes->count_true(kernel->outputs[station->width], count);
        wasted += (count - moving) * stride * (kernel->cost + 1);
        if (wasted >= moving * move_cost)
            break;
    }
}

static void process(Sweep *sweep, const Station *station, size_t count) {
    const Lanes *lanes = sweep->lanes;
    if (station->spins)
        spin(sweep, station, count);
    kernel_run(sweep->rack, &station->leave, count);
    char *const *outputs = station->leave.outputs;
    sweep->suspect = sweep->origins[0];
    if (station->can_fault && lanes->count_true(outputs[0], count)) {
        lanes->list_true(outputs[0], count, sweep->list);
        sweep->suspect = sweep->origins[sweep->list[0]];
        sweep->failed = true;
        return;
    }
    size_t going_on = 0;
    for (size_t i = 0; i < station->outlets.count; i++) {
        Outlet outlet = station->outlets.items[i];
        going_on += enqueue(sweep, sweep->stations.items[outlet.station],
                            outputs + outlet.first_output, count);
    }
    sweep->idle = going_on < count && sweep->flow->checks_fault ? 0 : sweep->idle + 1;
}

static void process_starts(Sweep *sweep) {
    size_t count = rack_feed(sweep->rack, 0, sweep->starts, &sweep->starts_left);
    lanes_of_width(64)->fill(sweep->origins, count, (int64_t)sweep->next_origin, 1);
    sweep->next_origin += count;
    if (sweep->starts_left && !--sweep->turn_left) {
        uint64_t others = (sweep->share.count - 1) * COLUMNS_PER_TURN * sweep->lanes->count;
        sweep->starts_left = sieve_skip(sweep->starts, others);
        sweep->next_origin += others;
        sweep->turn_left = COLUMNS_PER_TURN;
    }
    process(sweep, sweep->stations.items[0], count);
}

/* Does one column's worth of work. False if there is none left. */
static bool sweep_step(Sweep *sweep) {
    Station *fullest = sweep->stations.items[0];
    for (size_t i = 1; i < sweep->stations.count; i++)
        if (sweep->stations.items[i]->waiting > fullest->waiting)
            fullest = sweep->stations.items[i];
    size_t count = fullest->waiting < sweep->lanes->count ? fullest->waiting : sweep->lanes->count;
    if (sweep->starts_left && count < sweep->lanes->count * 3 / 4) {
        process_starts(sweep);
        return true;
    }
    if (!count)
        return false;
    fullest->waiting -= count;
    for (size_t i = 0; i < fullest->width; i++)
        memcpy(sweep->rack->columns.items[i], queued(sweep, fullest, i, fullest->waiting),
               lanes_bytes(sweep->lanes, count));
    memcpy(sweep->origins, fullest->origins + fullest->waiting, count * sizeof(uint64_t));
    process(sweep, fullest, count);
    return true;
}

static void take_snapshots(Sweep *sweep) {
    for (size_t index = 1; index < sweep->stations.count; index++) {
        const Station *station = sweep->stations.items[index];
        size_t live = station->live.count;
        if (!station->waiting)
            continue;
        sweep->lanes->fill(queued(sweep, station, live, 0), station->waiting, (int64_t)index, 0);
        for (size_t i = 0; i < live; i++)
            memcpy(queued(sweep, station, live + 1 + i, 0), queued(sweep, station, i, 0),
                   lanes_bytes(sweep->lanes, station->waiting));
    }
}

typedef struct Inspector {
    Runner runner;
    Sieve *starts; /* NULL until it is needed */
} Inspector;

static Fate inspect(Inspector *inspector, const Sweep *sweep, uint64_t limit, Arena *arena,
                    Witness *witness) {
    if (!inspector->starts)
        *inspector =
            (Inspector){runner_new(sweep->flow), sieve_of_starts(sweep->arena, sweep->flow, GRAIN)};
    sieve_first(inspector->starts);
    sieve_skip(inspector->starts, sweep->suspect);
    return runner_run(&inspector->runner, inspector->starts, limit, arena, witness);
}

Status explicit_sweep(Arena *arena, const Flow *flow, const Lanes *lanes, Share share,
                      Witness *witness) {
    Sweep sweep = sweep_new(flow, lanes, share, false);
    Inspector inspector = {0};
    uint64_t patience = FIRST_PATIENCE;
    while (sweep_step(&sweep)) {
        if (sweep.watching && !sweep.idle)
            patience = FIRST_PATIENCE;
        if (!sweep.failed && sweep.idle < patience)
            continue;
        sweep.idle = 0;
        patience *= 2;
        if (sweep.watching && !sweep.failed) {
            take_snapshots(&sweep);
            continue;
        }
        Fate fate =
            inspect(&inspector, &sweep, sweep.failed ? UINT64_MAX : 4 * patience, arena, witness);
        if (fate == FATE_FAILS)
            return STATUS_FAILS;
        if (sweep.failed)
            budget_stop(arena_budget(arena), STOP_INTERNAL);
        if (fate == FATE_ENDLESS)
            sweep = sweep_new(flow, lanes, share, true);
    }
    return STATUS_HOLDS;
}
