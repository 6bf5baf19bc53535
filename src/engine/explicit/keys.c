#include "engine/explicit/keys.h"

enum {
    GRAIN = 128,
    CHOICES_WORTH_SAVING = 8, /* finding out whether they matter costs about as much as three */
};

typedef struct Planner {
    const Flow *flow;
    Net *net;
    KeyPlan plan;
    Map number_of; /* a station's, by its place */
    unsigned station_bits, lane_bits;
} Planner;

static unsigned slot_bits(const Flow *flow, SlotId slot) {
    return bits_for(range_span((Range){flow_cell(flow, slot)->low, flow_cell(flow, slot)->high}));
}

static void add_stations(Planner *planner, const Stretch *stretch) {
    for (size_t i = 0; i < stretch->exits.count; i++) {
        Place to = stretch->exits.items[i].to;
        if (to == PLACE_END || map_find(&planner->number_of, to))
            continue;
        map_put(planner->net->arena, &planner->number_of, to, planner->plan.stations.count);
        vec_push(planner->net->arena, &planner->plan.stations, (KeyStation){.place = to});
    }
}

static Wire low_bits(Planner *planner, Wire value, unsigned count) {
    if (count >= planner->lane_bits)
        return value;
    int64_t mask = (int64_t)(((uint64_t)1 << count) - 1);
    return net_binary(planner->net, LANE_AND, value, net_const(planner->net, mask));
}

static Wire read_field(Planner *planner, size_t at, unsigned bits) {
    Net *net = planner->net;
    unsigned shift = at % planner->lane_bits, room = planner->lane_bits - shift;
    Wire value = net_shift(net, LANE_RIGHT, net_input(net, at / planner->lane_bits), shift);
    if (bits <= room)
        return low_bits(planner, value, bits);
    Wire rest = low_bits(planner, net_input(net, at / planner->lane_bits + 1), bits - room);
    return net_binary(net, LANE_OR, low_bits(planner, value, room),
                      net_shift(net, LANE_LEFT, rest, room));
}

static void write_field(Planner *planner, Wire *chunks, size_t at, unsigned bits, Wire value) {
    Net *net = planner->net;
    unsigned shift = at % planner->lane_bits, room = planner->lane_bits - shift;
    Wire *chunk = &chunks[at / planner->lane_bits];
    chunk[0] = net_binary(net, LANE_OR, chunk[0], net_shift(net, LANE_LEFT, value, shift));
    if (bits > room)
        chunk[1] = low_bits(planner, net_shift(net, LANE_RIGHT, value, room), bits - room);
}

/* Subtracts by adding, as the net takes a difference for one that does not wrap. */
static Wire add_number(Planner *planner, Wire value, uint64_t number) {
    return net_binary(planner->net, LANE_ADD, value, net_const(planner->net, (int64_t)number));
}

static const Wire *unpack(Planner *planner, Place place) {
    const Flow *flow = planner->flow;
    Wire *values = NEW_ARRAY(planner->net->arena, Wire, flow_slot_count(flow));
    size_t at = planner->station_bits;
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++) {
        if (!flow_is_live(flow, place, slot))
            continue;
        unsigned bits = slot_bits(flow, slot);
        Wire offset = bits ? read_field(planner, at, bits) : WIRE_FALSE;
        values[slot] = add_number(planner, offset, (uint64_t)flow_cell(flow, slot)->low);
        at += bits;
    }
    return values;
}

static const Wire *pack(Planner *planner, const Exit *exit) {
    const Flow *flow = planner->flow;
    Wire *chunks = NEW_ARRAY(planner->net->arena, Wire, planner->plan.chunks);
    uint64_t number = *map_find(&planner->number_of, exit->to);
    for (unsigned done = 0; done < planner->station_bits; done += planner->lane_bits)
        chunks[done / planner->lane_bits] = net_const(
            planner->net, (int64_t)(number >> done & UINT64_MAX >> (64 - planner->lane_bits)));
    size_t at = planner->station_bits;
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++) {
        unsigned bits = flow_is_live(flow, exit->to, slot) ? slot_bits(flow, slot) : 0;
        if (bits)
            write_field(
                planner, chunks, at, bits,
                add_number(planner, exit->values[slot], -(uint64_t)flow_cell(flow, slot)->low));
        at += bits;
    }
    return chunks;
}

/* A step that changes nothing reaches nothing new, which spares the table a look. */
static Wire changes_key(Planner *planner, const Wire *chunks) {
    Wire same = WIRE_TRUE;
    for (size_t i = 0; i < planner->plan.chunks; i++)
        same = wire_and(planner->net, same,
                        net_binary(planner->net, LANE_EQ, chunks[i], net_input(planner->net, i)));
    return wire_not(same);
}

static Wire choice_matters(Planner *planner, const KeyStation *station, const Wire *outputs) {
    Net *net = planner->net;
    const Wire *known = net_known(net, planner->plan.chunks);
    Wire settled = WIRE_TRUE;
    for (size_t i = 0; i < station->stretch.exits.count; i++) {
        const Exit *exit = &station->stretch.exits.items[i];
        size_t count = exit_outputs(&planner->plan, exit);
        Wire key_known = WIRE_TRUE;
        for (size_t k = 1; k < count; k++)
            key_known = wire_and(net, key_known, known[outputs[k] / 2]);
        settled = wire_and(net, settled, known[outputs[0] / 2]);
        settled = wire_and(net, settled, wire_or(net, wire_not(outputs[0]), key_known));
        outputs += count;
    }
    return wire_not(settled);
}

static void compile_station(Planner *planner, KeyStation *station) {
    Net *net = planner->net;
    WireList outputs = {0};
    for (size_t i = 0; i < station->stretch.exits.count; i++) {
        const Exit *exit = &station->stretch.exits.items[i];
        const Wire *chunks = exit->to == PLACE_END ? NULL : pack(planner, exit);
        bool may_idle = chunks && exit->to == station->place && planner->flow->checks_fault;
        vec_push(net->arena, &outputs,
                 may_idle ? wire_and(net, exit->taken, changes_key(planner, chunks)) : exit->taken);
        for (size_t k = 0; chunks && k < planner->plan.chunks; k++)
            vec_push(net->arena, &outputs, chunks[k]);
    }
    station->kernel = kernel_new(planner->plan.rack, net, outputs.items, outputs.count, 0);
    if (station->stretch.havoc == PLACE_END)
        return;
    station->choices = sieve_of_havoc(net->arena, planner->flow, station->stretch.havoc, GRAIN);
    station->choice_count = sieve_size(station->choices);
    vec_push(net->arena, &outputs,
             station->choice_count >= CHOICES_WORTH_SAVING
                 ? choice_matters(planner, station, outputs.items)
                 : WIRE_TRUE);
    station->first_kernel = kernel_new(planner->plan.rack, net, outputs.items, outputs.count, 0);
}

/* The layout must stand before the stations are known, so it has room for all that may be one. */
static void lay_out(Planner *planner) {
    const Flow *flow = planner->flow;
    size_t candidates = 0, widest = 0;
    for (Place place = 0; place < flow->nodes.count; place++) {
        TermOp op = flow_node(flow, place)->term->op;
        if (!term_op_is_loop(op) && !term_op_is_choice(op))
            continue;
        size_t bits = 0;
        budget_spend(arena_budget(flow->arena), flow_slot_count(flow) / 4);
        for (SlotId slot = 0; slot < flow_slot_count(flow); slot++)
            bits += flow_is_live(flow, place, slot) ? slot_bits(flow, slot) : 0;
        widest = bits > widest ? bits : widest;
        candidates++;
    }
    planner->station_bits = candidates ? bits_for(candidates - 1) : 0;
    planner->plan.station_mask = ((uint64_t)1 << planner->station_bits) - 1;
    planner->plan.key_bits = planner->station_bits + widest;
    planner->plan.chunks =
        planner->plan.key_bits ? 1 + (planner->plan.key_bits - 1) / planner->lane_bits : 1;
}

KeyPlan key_plan_new(const Flow *flow, const Lanes *lanes) {
    Planner planner = {.flow = flow, .net = net_empty(flow->arena), .lane_bits = lanes->bits};
    KeyPlan *plan = &planner.plan;
    lay_out(&planner);
    plan->rack = rack_new(flow->arena, lanes, plan->chunks + flow_slot_count(flow));
    Wire *cells = NEW_ARRAY(flow->arena, Wire, flow_slot_count(flow));
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++)
        cells[slot] = net_input(planner.net, slot);
    plan->entry =
        (KeyStation){.place = flow->entry,
                     .stretch = stretch_new(planner.net, flow, flow->entry, cells, NO_INPUTS)};
    add_stations(&planner, &plan->entry.stretch);
    compile_station(&planner, &plan->entry);
    for (size_t i = 0; i < plan->stations.count; i++) {
        Place place = plan->stations.items[i].place;
        Stretch stretch =
            stretch_new(planner.net, flow, place, unpack(&planner, place), plan->chunks);
        add_stations(&planner, &stretch);
        plan->stations.items[i].stretch = stretch;
        compile_station(&planner, &plan->stations.items[i]);
    }
    return *plan;
}
