/* Counting and sampling states, for engine/sets.h. BuDDy's own counts are not exact. */
#include "engine/bdd/space.h"

#include <math.h>

typedef struct Counter {
    Arena *arena;
    size_t bits;
    Map places; /* from a diagram to its place in `counts` */
    VEC(Int) counts;
    mpz_t sum, term;
} Counter;

static void clear_counter(void *data) {
    Counter *counter = data;
    mpz_clears(counter->sum, counter->term, NULL);
}

static size_t top_bit(size_t bits, Dd dd) {
    return dd > DD_TRUE ? dd_top(dd) / COPY_COUNT : bits;
}

/* How many values of the bits from its own first one on satisfy a diagram. */
static Int count_below(Counter *counter, Dd dd) {
    if (dd <= DD_TRUE)
        return int_of(dd);
    const uint64_t *place = map_find(&counter->places, dd);
    if (place)
        return counter->counts.items[*place];
    size_t below = top_bit(counter->bits, dd) + 1;
    budget_spend(arena_budget(counter->arena), 20 + (counter->bits - below) / 256);
    Dd branches[] = {dd_low(dd), dd_high(dd)};
    Int counts[] = {count_below(counter, branches[0]), count_below(counter, branches[1])};
    mpz_set_ui(counter->sum, 0);
    for (size_t i = 0; i < COUNT_OF(branches); i++) {
        IntView view;
        mpz_mul_2exp(counter->term, int_view(&view, counts[i]),
                     top_bit(counter->bits, branches[i]) - below);
        mpz_add(counter->sum, counter->sum, counter->term);
    }
    map_put(counter->arena, &counter->places, dd, counter->counts.count);
    vec_push(counter->arena, &counter->counts, int_of_mpz(counter->arena, counter->sum));
    return vec_last(&counter->counts);
}

Int set_count(Space *space, Arena *arena, Set set, const Cell *cells, size_t count) {
    size_t mark = dd_mark();
    Arena *scratch = arena_child(space->scratch);
    Support counted = {.arena = scratch};
    for (size_t i = 0; i < count; i++)
        support_add_cell(&counted, cells[i]);
    CellList others = {0};
    size_t other_bits = 0;
    for (const CellCode *code = space->codes; code < space->codes + space->cell_count; code++) {
        if (map_find(&counted.position, code->cell))
            continue;
        vec_push(scratch, &others, code->cell);
        other_bits += code->width;
    }
    set = dd_exists(set, space_cube(space, others.items, others.count));
    Counter *counter = NEW(scratch, Counter);
    *counter = (Counter){.arena = scratch, .bits = space->bit_count};
    mpz_inits(counter->sum, counter->term, NULL);
    arena_defer(scratch, clear_counter, counter);
    IntView view;
    Int below = count_below(counter, set);
    mpz_mul_2exp(counter->sum, int_view(&view, below), top_bit(space->bit_count, set));
    mpz_fdiv_q_2exp(counter->sum, counter->sum, other_bits);
    Int total = int_of_mpz(arena, counter->sum);
    arena_free(scratch);
    dd_release(mark);
    return total;
}

typedef struct Densities {
    Arena *arena;
    Map places; /* from a diagram to its place in `logs` */
    VEC(double) logs;
} Densities;

/* log2 of the share of all valuations that satisfy a diagram. */
static double log_density(Densities *densities, Dd dd) {
    if (dd <= DD_TRUE)
        return dd == DD_TRUE ? 0 : -INFINITY;
    const uint64_t *place = map_find(&densities->places, dd);
    if (place)
        return densities->logs.items[*place];
    budget_spend(arena_budget(densities->arena), 10);
    double low = log_density(densities, dd_low(dd)), high = log_density(densities, dd_high(dd));
    double mean = fmax(low, high) + log2(1 + exp2(-fabs(low - high))) - 1;
    map_put(densities->arena, &densities->places, dd, densities->logs.count);
    vec_push(densities->arena, &densities->logs, mean);
    return mean;
}

void set_sample(Space *space, Set set, uint64_t *seed, int64_t *state) {
    Densities densities = {.arena = arena_child(space->scratch)};
    vec_reserve(densities.arena, &densities.logs, space->bit_count);
    for (const CellCode *code = space->codes; code < space->codes + space->cell_count; code++)
        state[code->cell] = code->low;
    for (size_t bit = 0; bit < space->bit_count; bit++) {
        bool decides = top_bit(space->bit_count, set) == bit;
        double chance = 0.5;
        if (decides)
            chance = 1 / (1 + exp2(log_density(&densities, dd_low(set)) -
                                   log_density(&densities, dd_high(set))));
        bool value = ldexp((double)(random_next(seed) >> 11), -53) < chance;
        if (decides)
            set = value ? dd_high(set) : dd_low(set);
        BitOwner owner = space->owners[bit];
        state[owner.cell] =
            space_with_bit(space_code(space, owner.cell), state[owner.cell], owner.position, value);
    }
    arena_free(densities.arena);
}
