#include "engine/sat/machine.h"

#include "engine/sat/pass.h"
#include "engine/sat/simulate.h"

/* One bit of a cell, or of the place. */
typedef struct Register {
    Bit now, next;
    Bit first;    /* its value when a run first gets to a place */
    Bit in_range; /* on one bit of each cell: that the cell's bits make a value of it */
} Register;

/* Both passes in one graph, before what does not matter is cut away. */
typedef struct Draft {
    Arena *arena;
    const Query *query;
    BitDomain *bits;
    Pass *start, *step;
    VEC(Register) registers;
    Map first_register;      /* by cell */
    bool starts_by_reset;    /* otherwise the machine's first step is the pass from the start */
    BitList inputs, latches; /* the bits of this graph that those of the machine stand for */
} Draft;

static Bounds cell_range(const Draft *draft, Cell cell) {
    const CellInfo *info = &draft->query->terms->cells.items[cell];
    return (Bounds){info->low, info->high};
}

static size_t stored_bits(Bounds range) {
    return range.low == range.high ? 0 : word_width_for(range) - (range.low >= 0 || range.high < 0);
}

static Value new_registers(Draft *draft, Bounds range) {
    Aig *aig = draft->bits->aig;
    size_t count = stored_bits(range);
    if (!count)
        return draft->bits->domain.constant(&draft->bits->domain, int_of((int64_t)range.low));
    Bit *bits = word_room(&aig->gates, count + 1);
    for (size_t i = 0; i < count; i++) {
        bits[i] = aig_input(aig);
        vec_push(draft->arena, &draft->registers, (Register){.now = bits[i], .in_range = BIT_TRUE});
    }
    bits[count] = range.low >= 0 ? BIT_FALSE : range.high < 0 ? BIT_TRUE : bits[count - 1];
    Word word = word_signed(bits, count + 1);
    vec_last(&draft->registers).in_range =
        word_within(&aig->gates, word, (int64_t)range.low, (int64_t)range.high);
    return bits_value(draft->bits, word);
}

static Value cell_registers(void *data, Cell cell) {
    Draft *draft = data;
    if (draft->query->terms->cells.items[cell].unbounded)
        budget_stop(draft->bits->aig->budget, STOP_EFFORT);
    map_put(draft->arena, &draft->first_register, cell, draft->registers.count);
    return new_registers(draft, cell_range(draft, cell));
}

static void connect(Draft *draft, size_t first_register, Bounds range, Value first, Value next) {
    Word first_word = bits_word(draft->bits, first), next_word = bits_word(draft->bits, next);
    for (size_t i = 0; i < stored_bits(range); i++) {
        draft->registers.items[first_register + i].first = word_bit(first_word, i);
        draft->registers.items[first_register + i].next = word_bit(next_word, i);
    }
}

static Draft *draft_new(Arena *arena, const Query *query) {
    Draft *draft = NEW(arena, Draft);
    *draft = (Draft){.arena = arena, .query = query, .bits = domain_of_bits(arena)};
    Domain *domain = &draft->bits->domain;
    draft->start = pass_from_start(arena, domain, query, (PassOptions){0});
    Bounds places = {0, draft->start->places ? draft->start->places - 1 : 0};
    draft->step = pass_from_place(arena, domain, query, new_registers(draft, places),
                                  (PassOptions){.make_start = cell_registers, .data = draft});
    connect(draft, 0, places, draft->start->next_place, draft->step->next_place);
    for (size_t i = 0; i < draft->step->state.cells.count; i++) {
        Cell cell = draft->step->state.cells.items[i].cell;
        const uint64_t *first = map_find(&draft->first_register, cell);
        if (!first)
            continue;
        Value initial = state_read(&draft->start->state, cell);
        connect(draft, *first, cell_range(draft, cell), initial,
                state_read(&draft->step->state, cell));
    }
    return draft;
}

/* Marks, by node, all that the pending bits depend on in this step and in earlier ones. */
static void mark_needed(const Draft *draft, BitList *pending, bool *needed) {
    const Aig *aig = draft->bits->aig;
    Bit *next = NEW_ARRAY(draft->arena, Bit, aig->nodes.count);
    for (size_t i = 0; i < draft->registers.count; i++)
        next[aig_number(draft->registers.items[i].now)] = draft->registers.items[i].next;
    while (pending->count) {
        budget_spend(aig->budget, 1);
        Bit bit = pending->items[--pending->count];
        if (needed[aig_number(bit)])
            continue;
        needed[aig_number(bit)] = true;
        vec_push(draft->arena, pending, aig_node(aig, bit).left);
        vec_push(draft->arena, pending,
                 aig_is_gate(aig, bit) ? aig_node(aig, bit).right : next[aig_number(bit)]);
    }
}

/* Whether the first values of the needed registers are constants and inputs of their own. */
static bool has_plain_start(const Draft *draft, const bool *needed, bool constant_resets) {
    Map taken = {0};
    for (size_t i = 0; i < draft->registers.count; i++) {
        Register bit = draft->registers.items[i];
        if (!needed[aig_number(bit.now)] || bit_is_const(bit.first))
            continue;
        if (constant_resets || aig_is_gate(draft->bits->aig, bit.first) ||
            map_find(&taken, aig_number(bit.first)))
            return false;
        map_put(draft->arena, &taken, aig_number(bit.first), true);
    }
    return true;
}

/* The machine in terms of the draft's graph. */
static Machine outline(Draft *draft, bool constant_resets) {
    Aig *aig = draft->bits->aig;
    Machine machine = {.aig = aig, .moves = draft->step->moves, .bad = pass_fails(draft->step)};
    Bit start_bad = pass_fails(draft->start);
    Bit start_moves = aig_and(aig, draft->start->assumed, draft->start->moves);
    BitList roots = {0};
    vec_push(draft->arena, &roots, machine.moves);
    vec_push(draft->arena, &roots, machine.bad);
    for (size_t i = 0; draft->query->kind == QUERY_NOETHERIAN && i < draft->registers.count; i++)
        vec_push(draft->arena, &roots, draft->registers.items[i].now);
    bool *needed = NEW_ARRAY(draft->arena, bool, aig->nodes.count);
    mark_needed(draft, &roots, needed);
    draft->starts_by_reset = start_bad == BIT_FALSE && start_moves == BIT_TRUE &&
                             has_plain_start(draft, needed, constant_resets);
    Bit in_range = BIT_TRUE;
    Bit started = draft->starts_by_reset ? BIT_TRUE : aig_input(aig);
    for (size_t i = 0; i < draft->registers.count; i++) {
        Register bit = draft->registers.items[i];
        if (!needed[aig_number(bit.now)])
            continue;
        in_range = aig_and(aig, in_range, bit.in_range);
        Bit reset = bit_is_const(bit.first)  ? bit.first
                    : draft->starts_by_reset ? bit.now
                                             : BIT_FALSE;
        vec_push(draft->arena, &machine.latches,
                 (Latch){bit.now, aig_ite(aig, started, bit.next, bit.first), reset});
    }
    if (!draft->starts_by_reset)
        vec_push(draft->arena, &machine.latches, (Latch){started, BIT_TRUE, BIT_FALSE});
    machine.moves = aig_ite(aig, started, machine.moves, start_moves);
    machine.bad = aig_ite(aig, started, machine.bad, start_bad);
    machine.in_range = aig_or(aig, aig_not(started), in_range);
    return machine;
}

static BitList cone_of(Arena *arena, const Machine *machine) {
    BitList roots = {0};
    vec_push(arena, &roots, machine->moves);
    vec_push(arena, &roots, machine->bad);
    vec_push(arena, &roots, machine->in_range);
    for (size_t i = 0; i < machine->latches.count; i++)
        vec_push(arena, &roots, machine->latches.items[i].next);
    return aig_cone(arena, machine->aig, roots.items, roots.count);
}

Machine *sat_machine_new(Arena *arena, const Query *query, bool constant_resets) {
    Draft *draft = draft_new(arena, query);
    Machine wide = outline(draft, constant_resets), *machine = NEW(arena, Machine);
    *machine = (Machine){.aig = aig_new(arena), .latches = wide.latches, .draft = draft};
    BitList cone = cone_of(arena, &wide);
    Bit *table = NEW_ARRAY(arena, Bit, wide.aig->nodes.count);
    for (size_t i = 0; i < wide.latches.count; i++)
        table[aig_number(wide.latches.items[i].now)] = BIT_TRUE;
    for (size_t i = 0; i < cone.count; i++) {
        if (aig_is_gate(wide.aig, cone.items[i]) || table[aig_number(cone.items[i])])
            continue;
        table[aig_number(cone.items[i])] = aig_input(machine->aig);
        vec_push(arena, &draft->inputs, cone.items[i]);
    }
    machine->inputs = draft->inputs.count;
    for (size_t i = 0; i < wide.latches.count; i++) {
        table[aig_number(wide.latches.items[i].now)] = aig_input(machine->aig);
        vec_push(arena, &draft->latches, wide.latches.items[i].now);
    }
    aig_copy(machine->aig, wide.aig, cone, table);
    for (Latch *latch = wide.latches.items; latch < wide.latches.items + wide.latches.count;
         latch++)
        *latch = (Latch){aig_mapped(table, latch->now), aig_mapped(table, latch->next),
                         aig_mapped(table, latch->reset)};
    machine->moves = aig_mapped(table, wide.moves);
    machine->bad = aig_mapped(table, wide.bad);
    machine->in_range = aig_mapped(table, wide.in_range);
    return machine;
}

static void set_inputs(const Draft *draft, const bool *inputs, bool *truth) {
    for (size_t i = 0; i < draft->inputs.count; i++)
        truth[aig_number(draft->inputs.items[i])] = inputs[i];
}

/* Gives the inputs of the pass from the start the values that lead to these latches. */
static void set_start_inputs(const Draft *draft, const bool *initial, bool *truth) {
    for (size_t i = 0, latch = 0; latch < draft->latches.count; i++) {
        Register bit = draft->registers.items[i];
        if (bit.now != draft->latches.items[latch])
            continue;
        if (!bit_is_const(bit.first))
            truth[aig_number(bit.first)] = initial[latch] != aig_is_negated(bit.first);
        latch++;
    }
}

Witness machine_witness(Arena *arena, const Machine *machine, const Trace *trace) {
    const Draft *draft = machine->draft;
    const Aig *aig = draft->bits->aig;
    bool *truth = NEW_ARRAY(draft->arena, bool, aig->nodes.count);
    bool *state = NEW_ARRAY(draft->arena, bool, draft->registers.count);
    Witness witness = {0};
    if (draft->starts_by_reset)
        set_start_inputs(draft, trace->initial, truth);
    else
        set_inputs(draft, trace->inputs.items[0], truth);
    aig_evaluate(aig, truth);
    pass_note_start(arena, draft->start, draft->bits, truth, &witness);
    pass_note_choices(arena, draft->start, draft->bits, truth, false, &witness);
    for (size_t first = !draft->starts_by_reset, step = first; step < trace->inputs.count; step++) {
        const Register *registers = draft->registers.items;
        for (size_t i = 0; i < draft->registers.count; i++)
            state[i] = aig_truth(truth, step == first ? registers[i].first : registers[i].next);
        set_inputs(draft, trace->inputs.items[step], truth);
        for (size_t i = 0; i < draft->registers.count; i++)
            truth[aig_number(registers[i].now)] = state[i];
        aig_evaluate(aig, truth);
        pass_note_choices(arena, draft->step, draft->bits, truth,
                          step + trace->cycle >= trace->inputs.count, &witness);
    }
    return witness;
}
