#include "engine/explicit/kernel.h"

#include "engine/explicit/word.h"

#include <string.h>

enum {
    CACHE_LINE = 64,
    GRANULES_PER_STEP = 6,
    NEVER = 0,          /* as a last use */
    AT_END = INT32_MAX, /* likewise */
};

typedef struct Widths {
    const Terms *terms;
    Arena *arena;
    Map seen;
    unsigned bits; /* past 64 if lanes will not do */
} Widths;

static void widen_for(Widths *widths, Bounds bounds) {
    if (widths->bits == 1 && bounds.low == 0 && bounds.high == 1)
        return;
    widths->bits = widths->bits == 1 ? 8 : widths->bits;
    while (widths->bits <= 64 && !bounds_fit_bits(bounds, widths->bits))
        widths->bits *= 2;
}

static void widen_for_expr(Widths *widths, Expr expr) {
    budget_spend(arena_budget(widths->arena), 1);
    if (widths->bits > 64 || map_find(&widths->seen, expr))
        return;
    map_put(widths->arena, &widths->seen, expr, 0);
    const ExprNode *node = expr_node(widths->terms, expr);
    if (expr != EXPR_FALSE && expr != EXPR_TRUE)
        widen_for(widths, node->bounds);
    if (node->op >= EXPR_ADD) /* bits have no arithmetic */
        widen_for(widths, (Bounds){INT8_MIN, INT8_MAX});
    if (node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED)
        widths->bits = 128;
    for (uint32_t i = 0; i < node->count; i++)
        widen_for_expr(widths, node->operands[i]);
}

const Lanes *lanes_for(const Flow *flow, unsigned least_bits) {
    Widths widths = {.terms = flow->terms, .arena = arena_child(flow->arena), .bits = least_bits};
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++)
        widen_for(&widths, (Bounds){flow_cell(flow, slot)->low, flow_cell(flow, slot)->high});
    for (Place place = 0; place < flow->nodes.count; place++) {
        const TermNode *term = flow_node(flow, place)->term;
        widen_for_expr(&widths, term->test);
        for (uint32_t i = 0; term->op == TERM_ASSIGN && i < term->count; i++)
            widen_for_expr(&widths, term->values[i]);
    }
    arena_free(widths.arena);
    return widths.bits == 1 ? &bit_lanes : widths.bits <= 64 ? lanes_of_width(widths.bits) : NULL;
}

static char *aligned_block(Arena *arena, size_t bytes) {
    char *block = NEW_ARRAY(arena, char, bytes + CACHE_LINE);
    budget_spend(arena_budget(arena), bytes / CACHE_LINE);
    return block + -(uintptr_t)block % CACHE_LINE;
}

static char *column_at(Rack *rack, size_t index) {
    while (rack->columns.count <= index)
        vec_push(rack->arena, &rack->columns,
                 aligned_block(rack->arena, lanes_bytes(rack->lanes, rack->lanes->count)));
    return rack->columns.items[index];
}

Rack *rack_new(Arena *arena, const Lanes *lanes, size_t input_count) {
    Rack *rack = NEW(arena, Rack);
    *rack = (Rack){.arena = arena, .lanes = lanes, .input_count = input_count};
    column_at(rack, input_count);
    return rack;
}

typedef struct Emitter {
    Rack *rack;
    const Net *net;
    Arena *scratch;
    Kernel kernel;
    uint32_t *last_use; /* by node: the last node that reads it */
    size_t *column;     /* by node */
    VEC(size_t) free;
    size_t next_column;
} Emitter;

static char *constant_granule(Rack *rack, const Net *net, Wire wire) {
    if (!map_find(&rack->constants, wire)) {
        char *granule = aligned_block(rack->arena, GRANULE_BYTES);
        rack->lanes->fill(granule, 8 * GRANULE_BYTES / rack->lanes->bits,
                          net_node(net, wire)->number ^ (wire & 1), 0);
        map_put(rack->arena, &rack->constants, wire, rack->granules.count);
        vec_push(rack->arena, &rack->granules, granule);
    }
    return rack->granules.items[*map_find(&rack->constants, wire)];
}

static size_t cost_of(const Lanes *lanes, LaneOp op) {
    if (op == LANE_DIV || op == LANE_MOD)
        return lanes->bits == 64 ? 40 : 256 / (lanes->bits + 8);
    return op == LANE_POW || op == LANE_GCD ? 16000 / lanes->bits : 1;
}

static void emit(Emitter *emitter, NetNode node, size_t column) {
    Rack *rack = emitter->rack;
    if (node.op == LANE_BOTH) {
        Wire a = node.operands[0], b = node.operands[1];
        node.op = a % 2 && b % 2 ? LANE_NEITHER : a % 2 || b % 2 ? LANE_AND_NOT : LANE_AND;
        node.operands[0] = a % 2 ? b : a;
        node.operands[1] = a % 2 ? a : b;
    }
    LaneInstruction instruction = {node.op, (uint8_t)node.number, .to = column_at(rack, column)};
    for (size_t i = 0; i < COUNT_OF(node.operands); i++) {
        Wire operand = node.operands[i];
        bool constant = net_node(emitter->net, operand)->op == LANE_CONST;
        instruction.operands[i] = constant ? constant_granule(rack, emitter->net, operand)
                                           : column_at(rack, emitter->column[operand / 2]);
        instruction.strides[i] = constant ? 0 : GRANULE_BYTES;
    }
    vec_push(rack->arena, &emitter->kernel.code, instruction);
    emitter->kernel.cost += cost_of(rack->lanes, node.op);
}

/* The column for a node's result, which may be that of an operand that it reads last. */
static size_t take_column(Emitter *emitter, uint32_t index) {
    const NetNode *node = net_node(emitter->net, 2 * index);
    for (size_t i = 0; i < COUNT_OF(node->operands); i++) {
        uint32_t operand = node->operands[i] / 2;
        if (emitter->last_use[operand] == index &&
            emitter->column[operand] >= emitter->rack->input_count &&
            net_node(emitter->net, 2 * operand)->op > LANE_CONST) {
            emitter->last_use[operand] = NEVER;
            vec_push(emitter->scratch, &emitter->free, emitter->column[operand]);
        }
    }
    return emitter->free.count ? emitter->free.items[--emitter->free.count]
                               : emitter->next_column++;
}

/* Finds the last uses, and for each input the last node that reads it. */
static uint32_t *find_last_uses(Emitter *emitter) {
    uint32_t *input_uses = NEW_ARRAY(emitter->scratch, uint32_t, emitter->rack->input_count);
    for (uint32_t index = (uint32_t)net_size(emitter->net); index--;) {
        const NetNode *node = net_node(emitter->net, 2 * index);
        if (emitter->last_use[index] == NEVER)
            continue;
        if (node->op == LANE_INPUT) {
            emitter->column[index] = (size_t)node->number;
            input_uses[node->number] = emitter->last_use[index];
        }
        for (size_t i = 0; i < COUNT_OF(node->operands); i++)
            if (emitter->last_use[node->operands[i] / 2] == NEVER)
                emitter->last_use[node->operands[i] / 2] = index;
    }
    return input_uses;
}

static bool is_input(const Net *net, Wire wire) {
    return wire % 2 == 0 && net_node(net, wire)->op == LANE_INPUT;
}

/* An input can serve as an output as it is, unless another output might replace it. */
static const Wire *output_nodes(Arena *arena, Net *net, const Wire *outputs, size_t count,
                                size_t in_place) {
    Wire *wires = NEW_ARRAY(arena, Wire, count);
    for (size_t i = 0; i < count; i++) {
        bool as_it_is = is_input(net, outputs[i]) &&
                        (!in_place || (i < in_place && outputs[i] == net_input(net, i)));
        wires[i] = as_it_is ? outputs[i] : net_computed(net, outputs[i]);
    }
    return wires;
}

Kernel kernel_new(Rack *rack, Net *net, const Wire *outputs, size_t count, size_t in_place) {
    Arena *scratch = arena_child(rack->arena);
    outputs = output_nodes(scratch, net, outputs, count, in_place);
    size_t size = net_size(net);
    budget_spend(arena_budget(scratch), size);
    Emitter emitter = {.rack = rack,
                       .net = net,
                       .scratch = scratch,
                       .last_use = NEW_ARRAY(scratch, uint32_t, size),
                       .column = NEW_ARRAY(scratch, size_t, size),
                       .next_column = rack->input_count};
    for (size_t i = 0; i < count; i++)
        emitter.last_use[outputs[i] / 2] = AT_END;
    const uint32_t *input_uses = find_last_uses(&emitter);
    bool *direct = NEW_ARRAY(scratch, bool, size); /* written straight over a spent input */
    for (size_t i = 0; i < in_place; i++)
        if (!is_input(net, outputs[i]) && input_uses[i] <= outputs[i] / 2) {
            direct[outputs[i] / 2] = true;
            emitter.column[outputs[i] / 2] = i;
        }
    for (uint32_t index = 0; index < size; index++) {
        const NetNode *node = net_node(net, 2 * index);
        if (emitter.last_use[index] == NEVER || node->op <= LANE_CONST)
            continue;
        if (!direct[index])
            emitter.column[index] = take_column(&emitter, index);
        emit(&emitter, *node, emitter.column[index]);
    }
    emitter.kernel.outputs = NEW_ARRAY(rack->arena, char *, count);
    for (size_t i = 0; i < count; i++) {
        if (i < in_place && emitter.column[outputs[i] / 2] != i)
            emit(&emitter, (NetNode){.op = LANE_COPY, .operands = {outputs[i]}}, i);
        emitter.kernel.outputs[i] = column_at(rack, emitter.column[outputs[i] / 2]);
    }
    arena_free(scratch);
    return emitter.kernel;
}

void kernel_run(const Rack *rack, const Kernel *kernel, size_t lane_count) {
    size_t granules = 2 + lanes_bytes(rack->lanes, lane_count) / GRANULE_BYTES;
    budget_spend(arena_budget(rack->arena), 1 + kernel->cost * granules / GRANULES_PER_STEP);
    rack->lanes->run(kernel->code.items, kernel->code.count, lane_count);
}

/* Writes `count` values of a range, from its number `index` on and round again. The first value
 * stands `first_run` times, and each later one `run` times. */
static void fill_column(const Lanes *lanes, char *to, size_t count, Range range, uint64_t index,
                        size_t first_run, size_t run) {
    uint64_t span = range_span(range);
    uint64_t last_upwards = (uint64_t)range.high - (uint64_t)range_nth(range, 0);
    size_t period = span < count ? (span + 1) * run : count, done = 0;
    while (done < count && done < period) {
        uint64_t more = (index <= last_upwards ? last_upwards : span) - index;
        size_t length = run > 1 ? (done ? run : first_run) : more < count ? more + 1 : count;
        length = length < count - done ? length : count - done;
        lanes->fill(to + lanes_bytes(lanes, done), length, range_nth(range, index),
                    run > 1                 ? 0
                    : index <= last_upwards ? 1
                                            : -1);
        done += length;
        index += run > 1 ? 0 : length - 1;
        index = index == span ? 0 : index + 1;
    }
    for (; done < count; period *= 2) {
        size_t length = period < count - done ? period : count - done;
        memcpy(to + lanes_bytes(lanes, done), to + lanes_bytes(lanes, done - period),
               lanes_bytes(lanes, length));
        done += length;
    }
}

static void fill_from_box(Rack *rack, size_t first_column, size_t at, size_t count,
                          const Sieve *sieve) {
    const Lanes *lanes = rack->lanes;
    size_t run = 1, first_run = 1; /* both stop growing past `count` */
    budget_spend(arena_budget(rack->arena), sieve->count * (2 + lanes_bytes(lanes, count) / 512));
    for (size_t i = sieve->count; i--;) {
        char *to = rack->columns.items[first_column + i] + lanes_bytes(lanes, at);
        uint64_t span = range_span(sieve->box[i]), left = span - sieve->index[i];
        if (!span || first_run >= count) {
            lanes->fill(to, count, sieve_value(sieve, i), 0);
            continue;
        }
        fill_column(lanes, to, count, sieve->box[i], sieve->index[i], first_run, run);
        first_run += run * (left < count ? left : count);
        run = span < count && run * (span + 1) < count ? run * (span + 1) : count;
    }
}

/* The points of a box of Booleans are the numbers whose digits are its open cells. A column's worth
 * of them carries at most once into the higher digits, which are all 1 up to where that ends. */
static void fill_bits_from_box(Rack *rack, size_t first_column, size_t at, size_t count,
                               const Sieve *sieve) {
    enum { LOW_DIGITS = 32 };
    uint64_t low = 0;
    size_t digit = 0;
    budget_spend(arena_budget(rack->arena), sieve->count * (2 + count / 1024));
    for (size_t i = sieve->count; i-- && digit < LOW_DIGITS;)
        if (range_span(sieve->box[i]))
            low |= sieve->index[i] << digit++;
    digit = 0;
    for (size_t i = sieve->count; i--;) {
        char *column = rack->columns.items[first_column + i];
        bool is_open = range_span(sieve->box[i]) != 0;
        uint64_t value = (uint64_t)sieve_value(sieve, i);
        if (is_open && digit < LOW_DIGITS) {
            bit_lanes_count(column, at, count, low, digit++);
            continue;
        }
        bit_lanes_count(column, at, count, value << LOW_DIGITS | (is_open ? low : 0), LOW_DIGITS);
        low = is_open && !value ? 0 : low;
    }
}

size_t rack_feed(Rack *rack, size_t first_column, Sieve *sieve, bool *more) {
    size_t filled = 0;
    do {
        size_t count = sieve_left_in_box(sieve, rack->lanes->count - filled);
        (rack->lanes == &bit_lanes ? fill_bits_from_box : fill_from_box)(rack, first_column, filled,
                                                                         count, sieve);
        filled += count;
        *more = sieve_advance(sieve, count);
    } while (*more && filled < rack->lanes->count);
    return filled;
}
