#include "formula/fit/samples.h"

enum { FIRST_DRAWS = 20, LATER_DRAWS = 3 };

size_t mask_count(Mask mask) {
    size_t count = 0;
    for (size_t i = 0; i < MASK_WORDS; i++)
        count += mask.words[i] ? __builtin_popcountll(mask.words[i]) : 0;
    return count;
}

void mask_members(Mask mask, Members *members) {
    members->count = 0;
    for (size_t i = 0; i < MASK_WORDS; i++) {
        for (uint64_t word = mask.words[i]; word; word &= word - 1)
            members->items[members->count++] = 64 * i + __builtin_ctzll(word);
    }
}

static const Terms *terms_of(const Samples *samples) {
    return samples->search->lowering->terms;
}

static int64_t *copy_of(const Samples *samples, const int64_t *state) {
    return arena_copy(samples->arena, state, terms_of(samples)->cells.count, sizeof *state);
}

static bool lies_in(const Samples *samples, bool side, const int64_t *state) {
    return set_contains(samples->search->space, samples->sets[side], state);
}

/* Keeps a state if it is new and lies in one of the sets. */
static void keep(Samples *samples, const int64_t *state) {
    bool side = lies_in(samples, true, state);
    if (samples->count == MOST_SAMPLES || !(side || lies_in(samples, false, state)))
        return;
    int64_t *key = NEW_ARRAY(samples->arena, int64_t, samples->cells.count);
    for (size_t i = 0; i < samples->cells.count; i++)
        key[i] = state[samples->cells.items[i]];
    if (interner_add(samples->arena, &samples->seen, key, samples->cells.count * sizeof *key) <
        samples->count)
        return;
    mask_put(&samples->sides[side], samples->count, true);
    samples->states[samples->count] = copy_of(samples, state);
    samples->old_states[samples->count++] =
        lower_old_state(samples->arena, samples->search->lowering, state);
}

/* Walks from a state of sets[side] towards one that is not, a cell at a time, and keeps the two
 * neighbours between which it leaves the set. */
static void keep_border(Samples *samples, bool side, const int64_t *from, const int64_t *to) {
    int64_t *state = copy_of(samples, from);
    size_t count = samples->cells.count, first = random_next(&samples->seed) % count;
    for (size_t i = 0; i < count; i++) {
        Cell cell = samples->cells.items[(first + i) % count];
        Wide near = state[cell], far = state[cell] = to[cell];
        if (near == far || lies_in(samples, side, state))
            continue;
        while (far - near > 1 || near - far > 1) {
            state[cell] = (int64_t)((near + far) / 2);
            *(lies_in(samples, side, state) ? &near : &far) = state[cell];
        }
        state[cell] = (int64_t)far;
        keep(samples, state);
        state[cell] = (int64_t)near;
        keep(samples, state);
        return;
    }
}

/* Keeps `state` with one cell at a value at which special cases tend to lie. */
static void keep_extreme(Samples *samples, const int64_t *state) {
    Cell cell = samples->cells.items[random_next(&samples->seed) % samples->cells.count];
    const CellInfo *info = &terms_of(samples)->cells.items[cell];
    int64_t near_zero = cell_default(terms_of(samples), cell);
    int64_t values[] = {near_zero, near_zero + (near_zero < info->high), info->low, info->high};
    int64_t *moved = copy_of(samples, state);
    moved[cell] = values[random_next(&samples->seed) % COUNT_OF(values)];
    keep(samples, moved);
}

static void draw(Samples *samples, Set part, bool side, size_t draws) {
    Space *space = samples->search->space;
    int64_t *state = terms_default_state(samples->arena, terms_of(samples));
    int64_t *other = copy_of(samples, state);
    for (size_t i = 0; i < draws; i++) {
        if (i)
            set_sample(space, part, &samples->seed, state);
        else
            set_smallest(space, part, state);
        keep(samples, state);
        if (i % 2)
            keep_extreme(samples, state);
        set_sample(space, samples->sets[!side], &samples->seed, other);
        keep_border(samples, side, state, other);
    }
}

static void note_cell(Samples *samples, Cell cell) {
    Space *space = samples->search->space;
    if (set_depends_on(space, samples->sets[0], cell) ||
        set_depends_on(space, samples->sets[1], cell))
        vec_push(samples->arena, &samples->cells, cell);
}

Samples *samples_new(Arena *arena, const Search *search, Set inside, Set outside) {
    Samples *samples = NEW(arena, Samples);
    *samples = (Samples){.arena = arena, .search = search, .sets = {outside, inside}};
    for (Cell cell = 0; cell < search->lowering->layout->cell_count; cell++)
        note_cell(samples, cell);
    for (size_t i = 0; i < search->lowering->old_cells.count; i++)
        note_cell(samples, search->lowering->old_cells.items[i]);
    if (!samples->cells.count)
        budget_stop(arena_budget(arena), STOP_INTERNAL);
    draw(samples, inside, true, FIRST_DRAWS);
    draw(samples, outside, false, FIRST_DRAWS);
    return samples;
}

bool samples_add(Samples *samples, Set part, bool side) {
    size_t before = samples->count;
    draw(samples, part, side, LATER_DRAWS);
    return samples->count > before;
}

const Ast *search_cell(const Search *search, Arena *arena, Cell cell) {
    const Lowering *lowering = search->lowering;
    if (cell < lowering->layout->cell_count)
        return formula_cell(arena, lowering->layout, cell);
    Cell original = lowering->terms->cells.items[cell].original;
    return formula_unary(arena, AST_OLD, formula_cell(arena, lowering->layout, original));
}

/* How many of `cells` hold a part of a variable: now, or at the start. */
static size_t cells_of(const Samples *samples, CellList cells, const Slot *slot, bool old) {
    size_t count = 0;
    for (size_t i = 0; i < cells.count; i++) {
        Cell cell = cells.items[i], original = terms_of(samples)->cells.items[cell].original;
        count += (cell != original) == old && original - slot->first < slot->count;
    }
    return count;
}

typedef struct Reading {
    const Samples *samples;
    bool old;
} Reading;

static bool is_unconcerned(const Ast *node, const void *data) {
    const Reading *reading = data;
    const Samples *samples = reading->samples;
    const Lowering *lowering = samples->search->lowering;
    if (!node->symbol || node->symbol->kind != SYMBOL_VAR)
        return false;
    const Slot *slot = layout_slot(lowering->layout, node->symbol);
    bool old = reading->old || node->old_array;
    return !slot || !cells_of(samples, samples->cells, slot, old) ||
           (old && cells_of(samples, lowering->old_cells, slot, true) < slot->count);
}

static bool concerns(Reading reading, const Ast *ast) {
    reading.old |= ast->kind == AST_OLD;
    if (is_unconcerned(ast, &reading) ||
        (ast->kind == AST_CALL && ast->symbol->reads_state &&
         formula_any(reading.samples->arena, ast->symbol->body, true, is_unconcerned, &reading)))
        return false;
    for (size_t i = 0; i < ast->count; i++) {
        if (!concerns(reading, ast->operands[i]))
            return false;
    }
    return true;
}

bool samples_concern(const Samples *samples, const Ast *ast) {
    return concerns((Reading){samples, false}, ast);
}
