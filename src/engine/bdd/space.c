#include "engine/bdd/space.h"

#include "engine/bdd/order.h"

const Thresholds space_usual_thresholds = {
    .first_try_steps = 200000,
    .least_relation_steps = 4000,
    .first_turn_steps = 10000,
    .rounds_before_squaring = 12,
    .shortest_run_steps = 1000000,
    .cluster_nodes = 2500,
    .goal_nodes = 4000,
    .needless_rings = 4096,
};

static uint32_t bit_length(uint64_t word) {
    return word ? 64 - (uint32_t)__builtin_clzll(word) : 0;
}

static CellCode code_new(Arena *arena, Cell cell, const CellInfo *info) {
    CellCode code = {.cell = cell, .low = info->low, .high = info->high};
    code.is_signed = info->low < 0 && info->high >= 0;
    code.width = code.is_signed ? 1 + bit_length(~(uint64_t)info->low | (uint64_t)info->high)
                                : bit_length((uint64_t)info->low ^ (uint64_t)info->high);
    code.bits = NEW_ARRAY(arena, uint32_t, code.width);
    return code;
}

Dd space_bit(const CellCode *code, uint32_t position, Copy copy) {
    if (position >= code->width && !code->is_signed)
        return (Dd)((uint64_t)code->low >> (position < 63 ? position : 63) & 1);
    uint32_t bit = code->bits[position < code->width ? position : code->width - 1];
    return dd_variable(dd_variable_of(bit, copy));
}

static bool is_sign(const CellCode *code, uint32_t position) {
    return code->is_signed && position == code->width - 1;
}

int64_t space_with_bit(const CellCode *code, int64_t value, uint32_t position, bool bit) {
    uint64_t mask = is_sign(code, position) ? UINT64_MAX << position : (uint64_t)1 << position;
    return (int64_t)(bit ? (uint64_t)value | mask : (uint64_t)value & ~mask);
}

static Dd literal(const CellCode *code, uint32_t position, bool value) {
    Dd bit = space_bit(code, position, COPY_NOW);
    return value ? bit : dd_not(bit);
}

/* The codes that are at least, or at most, a value in the cell's range. */
static Dd bounded(const CellCode *code, int64_t bound, bool at_least) {
    Dd result = DD_TRUE;
    for (uint32_t i = 0; i < code->width; i++) {
        bool better = at_least != is_sign(code, i);
        bool needed = ((uint64_t)bound >> i & 1) == better;
        if (needed || result != DD_TRUE)
            result = (needed ? dd_and : dd_or)(literal(code, i, better), result);
    }
    return result;
}

static Dd equal_to(const CellCode *code, int64_t value) {
    Dd result = DD_TRUE;
    for (uint32_t i = 0; i < code->width; i++)
        result = dd_and(literal(code, i, (uint64_t)value >> i & 1), result);
    return result;
}

Space *space_new(Arena *arena, Terms *terms, const Cell *cells, size_t count, Term typical) {
    Arena *own = arena_child(arena);
    Space *space = NEW(own, Space);
    *space = (Space){.arena = own, .budget = arena_budget(own), .terms = terms};
    space->thresholds = &space_usual_thresholds;
    space->scratch = arena_child(own);
    space->cell_count = count;
    space->codes = NEW_ARRAY(own, CellCode, count);
    for (size_t i = 0; i < count; i++) {
        space->codes[i] = code_new(own, cells[i], &terms->cells.items[cells[i]]);
        space->bit_count += space->codes[i].width;
        map_put(own, &space->place, cells[i], i);
    }
    order_bits(space, typical);
    dd_open(own, space->bit_count);
    space->owners = NEW_ARRAY(own, BitOwner, space->bit_count);
    for (CellCode *code = space->codes; code < space->codes + count; code++) {
        for (uint32_t i = 0; i < code->width; i++)
            space->owners[code->bits[i]] = (BitOwner){code->cell, i};
        code->range =
            dd_pin(dd_and(bounded(code, code->low, true), bounded(code, code->high, false)));
        dd_release(0);
    }
    space->all = dd_pin(space_range(space, cells, count));
    return space;
}

bool space_attempt(Space *space, uint64_t steps, Work *work, void *data) {
    size_t mark = dd_mark();
    Arena *outer = space->scratch;
    space->scratch = arena_child(outer);
    Stop stop = budget_try(space->budget, (Limits){.steps = steps + 1}, work, data);
    arena_free(space->scratch);
    space->scratch = outer;
    if (stop == STOP_NONE)
        return true;
    if (stop != STOP_EFFORT && stop != STOP_INTEGER)
        budget_stop(space->budget, stop);
    dd_release(mark);
    budget_check(space->budget);
    return false;
}

const CellCode *space_code(const Space *space, Cell cell) {
    const uint64_t *place = map_find(&space->place, cell);
    if (!place)
        budget_stop(space->budget, STOP_INTERNAL);
    return &space->codes[*place];
}

typedef Dd CellProperty(const Space *space, const CellCode *code);

/* By halves, so that many cells cost n log n whatever their order. */
static Dd for_all_cells(const Space *space, const Cell *cells, size_t count, CellProperty *holds) {
    if (!count)
        return DD_TRUE;
    size_t mark = dd_mark(), half = count / 2;
    if (!half)
        return dd_leave(mark, holds(space, space_code(space, cells[0])));
    Dd first = for_all_cells(space, cells, half, holds);
    return dd_leave(mark, dd_and(first, for_all_cells(space, cells + half, count - half, holds)));
}

static Dd cube_of(const Space *space, const CellCode *code) {
    (void)space;
    return equal_to(code, -1);
}

static Dd range_of(const Space *space, const CellCode *code) {
    (void)space;
    return code->range;
}

static Dd default_of(const Space *space, const CellCode *code) {
    return equal_to(code, cell_default(space->terms, code->cell));
}

Dd space_cube(Space *space, const Cell *cells, size_t count) {
    return for_all_cells(space, cells, count, cube_of);
}

Dd space_range(Space *space, const Cell *cells, size_t count) {
    return for_all_cells(space, cells, count, range_of);
}

Dd space_forget(Space *space, Dd set, const Cell *cells, size_t count) {
    size_t mark = dd_mark();
    Dd open = dd_exists(set, space_cube(space, cells, count));
    return dd_leave(mark, dd_and(open, space_range(space, cells, count)));
}

Dd space_extreme(Dd set, const CellCode *code, bool greatest, int64_t *value) {
    size_t mark = dd_mark();
    *value = code->low;
    for (uint32_t i = code->width; i--;) {
        bool bit = greatest != is_sign(code, i);
        Dd narrowed = dd_and(set, literal(code, i, bit));
        if (narrowed == DD_FALSE)
            bit = !bit;
        else
            set = narrowed;
        *value = space_with_bit(code, *value, i, bit);
    }
    return dd_leave(mark, set);
}

static Dd nearest_to_zero(Dd set, const CellCode *code, int64_t *value) {
    if (!code->is_signed)
        return space_extreme(set, code, code->high < 0, value);
    Dd sign = space_bit(code, code->width - 1, COPY_NOW);
    Dd below = dd_and(set, sign), above = dd_minus(set, sign);
    if (below == DD_FALSE || above == DD_FALSE)
        return space_extreme(set, code, above == DD_FALSE, value);
    int64_t negative;
    below = space_extreme(below, code, true, &negative);
    above = space_extreme(above, code, false, value);
    if (*value + negative <= 0)
        return above;
    *value = negative;
    return below;
}

/* Most cells can have their default, so whole runs of them are tried at once. */
Dd space_smallest(Space *space, Dd set, const Cell *cells, size_t count, int64_t *values) {
    size_t mark = dd_mark(), half = count / 2;
    Dd narrowed = dd_and(set, for_all_cells(space, cells, count, default_of));
    if (narrowed != DD_FALSE) {
        for (size_t i = 0; i < count; i++)
            values[i] = cell_default(space->terms, cells[i]);
        return dd_leave(mark, narrowed);
    }
    if (!half)
        return dd_leave(mark, nearest_to_zero(set, space_code(space, cells[0]), values));
    set = space_smallest(space, set, cells, half, values);
    return dd_leave(mark, space_smallest(space, set, cells + half, count - half, values + half));
}

Dd space_smallest_state(Space *space, Dd set, int64_t *values) {
    Arena *scratch = arena_child(space->scratch);
    Cell *cells = NEW_ARRAY(scratch, Cell, space->cell_count);
    for (size_t i = 0; i < space->cell_count; i++)
        cells[i] = space->codes[i].cell;
    if (!values)
        values = NEW_ARRAY(scratch, int64_t, space->cell_count);
    set = space_smallest(space, set, cells, space->cell_count, values);
    arena_free(scratch);
    return set;
}
