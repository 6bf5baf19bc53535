/* Each lattice is taken once, numbered so that x <= y as elements implies it as numbers. Its
 * products are found cell by cell, and one is kept if no automorphism of the lattice makes it
 * lexicographically smaller. */
#include "law/algebra/census.h"

#include <string.h>

enum { MOST = CENSUS_MAX_SIZE, OPEN = MOST };

typedef struct Permutation {
    uint8_t to[MOST], from[MOST];
} Permutation;

typedef struct Census {
    Arena *arena;
    size_t size, count;
    CensusVisitor *visit;
    void *data;
    bool stopped;
    VEC(Permutation) permutations; /* all that fix the bottom and the top */
    VEC(Permutation) symmetries;   /* of the lattice */
    uint8_t above[MOST];           /* bit sets; an element is above itself */
    uint8_t one;
    /* An OPEN operand gives an OPEN result. */
    uint8_t sum[MOST + 1][MOST + 1], product[MOST + 1][MOST + 1];
} Census;

static void list_permutations(Census *census, Permutation *partial, size_t next, unsigned used) {
    if (next + 1 >= census->size) {
        vec_push(census->arena, &census->permutations, *partial);
        return;
    }
    for (size_t image = 1; image + 1 < census->size; image++) {
        if (used >> image & 1)
            continue;
        partial->to[next] = image;
        partial->from[image] = next;
        list_permutations(census, partial, next + 1, used | 1u << image);
    }
}

static bool fill_sums(Census *census) {
    for (size_t x = 0; x < census->size; x++) {
        for (size_t y = 0; y < census->size; y++) {
            unsigned bounds = census->above[x] & census->above[y];
            census->sum[x][y] = __builtin_ctz(bounds);
            if (census->above[census->sum[x][y]] != bounds)
                return false;
        }
    }
    return true;
}

/* Whether this is the least of the lattice's numberings. If so, its symmetries are noted. */
static bool is_least_numbering(Census *census) {
    census->symmetries.count = 0;
    for (size_t i = 0; i < census->permutations.count; i++) {
        budget_spend(arena_budget(census->arena), census->size);
        const Permutation *permutation = &census->permutations.items[i];
        uint8_t above[MOST] = {0};
        bool ascending = true;
        for (size_t x = 0; x < census->size; x++) {
            for (size_t y = x; y < census->size; y++)
                above[permutation->to[x]] |= (census->above[x] >> y & 1) << permutation->to[y];
            ascending &= __builtin_ctz(above[permutation->to[x]]) == permutation->to[x];
        }
        int order = memcmp(above, census->above, census->size);
        if (ascending && order < 0)
            return false;
        if (order == 0)
            vec_push(census->arena, &census->symmetries, *permutation);
    }
    return true;
}

static bool is_least_product(const Census *census) {
    size_t size = census->size;
    for (size_t i = 0; i < census->symmetries.count; i++) {
        const Permutation *symmetry = &census->symmetries.items[i];
        int order = symmetry->to[census->one] - census->one;
        for (size_t cell = 0; order == 0 && cell < size * size; cell++) {
            size_t x = cell / size, y = cell % size;
            order = symmetry->to[census->product[symmetry->from[x]][symmetry->from[y]]] -
                    census->product[x][y];
        }
        if (order < 0)
            return false;
    }
    return true;
}

static void report(Census *census) {
    static const char *const letters[] = {"u", "v", "w", "x", "y", "z"};
    census->count++;
    if (!census->visit)
        return;
    size_t size = census->size;
    const char *names[MOST] = {"0"};
    for (size_t x = 1; x < size; x++)
        names[x] = x == census->one ? "1" : letters[x - 1 - (x > census->one)];
    uint8_t sum[MOST * MOST], product[MOST * MOST];
    for (size_t x = 0; x < size; x++) {
        memcpy(sum + x * size, census->sum[x], size);
        memcpy(product + x * size, census->product[x], size);
    }
    Element tests[] = {0, census->one};
    Table table = {size, names, 0, census->one, {tests, size > 1 ? 2 : 1, 2}, sum, product, {0}};
    census->stopped = !census->visit(census->data, &table, census->count);
}

static bool differ(uint8_t x, uint8_t y) {
    return x != y && x != OPEN && y != OPEN;
}

/* The axioms, as far as the cell (x, y) bears on them and the other cells are filled. */
static bool is_consistent(const Census *census, size_t x, size_t y) {
    const uint8_t(*sum)[MOST + 1] = census->sum, (*times)[MOST + 1] = census->product;
    uint8_t value = times[x][y];
    for (size_t a = 1; a < census->size; a++)
        if (differ(times[x][sum[y][a]], sum[value][times[x][a]]) ||
            differ(times[sum[x][a]][y], sum[value][times[a][y]]) ||
            differ(times[value][a], times[x][times[y][a]]) ||
            differ(times[a][value], times[times[a][x]][y]))
            return false;
    for (size_t a = 1; a < census->size; a++)
        for (size_t b = 1; b < census->size; b++)
            if ((sum[a][b] == y && differ(value, sum[times[x][a]][times[x][b]])) ||
                (sum[a][b] == x && differ(value, sum[times[a][y]][times[b][y]])) ||
                (times[a][b] == x && differ(value, times[a][times[b][y]])) ||
                (times[a][b] == y && differ(value, times[times[x][a]][b])))
                return false;
    return true;
}

static void fill_products(Census *census, size_t cell) {
    size_t size = census->size;
    while (cell < size * size && census->product[cell / size][cell % size] != OPEN)
        cell++;
    if (cell == size * size) {
        if (is_least_product(census))
            report(census);
        return;
    }
    size_t x = cell / size, y = cell % size;
    budget_spend(arena_budget(census->arena), 3 * size);
    for (size_t value = 0; value < size && !census->stopped; value++) {
        census->product[x][y] = value;
        if (is_consistent(census, x, y))
            fill_products(census, cell + 1);
    }
    census->product[x][y] = OPEN;
}

static void try_units(Census *census) {
    for (size_t one = census->size > 1; one < census->size && !census->stopped; one++) {
        census->one = one;
        memset(census->product, OPEN, sizeof census->product);
        for (size_t x = 0; x < census->size; x++) {
            census->product[x][one] = census->product[one][x] = x;
            census->product[x][0] = census->product[0][x] = 0;
        }
        fill_products(census, 0);
    }
}

/* Chooses what is above each element, from the top down. */
static void fill_order(Census *census, size_t element) {
    unsigned all = (1u << census->size) - 1, top = 1u << (census->size - 1);
    if (element == 0) {
        census->above[0] = all;
        if (fill_sums(census) && is_least_numbering(census))
            try_units(census);
        return;
    }
    for (unsigned above = top | 1u << element; above <= all && !census->stopped;
         above += 2u << element) {
        bool transitive = true;
        for (size_t other = element + 1; other < census->size; other++)
            transitive &= !(above >> other & 1) || !(census->above[other] & ~above);
        census->above[element] = above;
        if (transitive)
            fill_order(census, element - 1);
    }
}

size_t census_take(Arena *arena, size_t size, CensusVisitor *visit, void *data) {
    Census census = {.arena = arena_child(arena), .size = size, .visit = visit, .data = data};
    memset(census.sum, OPEN, sizeof census.sum);
    Permutation partial = {0};
    partial.to[size - 1] = partial.from[size - 1] = size - 1;
    list_permutations(&census, &partial, 1, 0);
    fill_order(&census, size - 1);
    arena_free(census.arena);
    return census.count;
}

typedef struct Wanted {
    Arena *arena;
    size_t number;
    Table *copy;
} Wanted;

static bool copy_if_wanted(void *data, const Table *table, size_t number) {
    Wanted *wanted = data;
    if (number != wanted->number)
        return true;
    Arena *arena = wanted->arena;
    Table *copy = wanted->copy = arena_copy(arena, table, 1, sizeof *table);
    copy->names = arena_copy(arena, table->names, table->size, sizeof *table->names);
    copy->tests.items =
        arena_copy(arena, table->tests.items, table->tests.capacity, sizeof(Element));
    copy->sum = arena_copy(arena, table->sum, table->size, table->size);
    copy->product = arena_copy(arena, table->product, table->size, table->size);
    return false;
}

Table *census_find(Arena *arena, size_t size, size_t number) {
    Wanted wanted = {arena, number, NULL};
    if (size >= 1 && size <= CENSUS_MAX_SIZE && number >= 1)
        census_take(arena, size, copy_if_wanted, &wanted);
    return wanted.copy;
}

const char *census_name(Arena *arena, size_t size, size_t number) {
    return arena_printf(arena, "K%zu_%zu", size, number);
}

static bool are_complements(const Table *table, size_t x, size_t y) {
    return table->sum[x * table->size + y] == table->one && !table->product[x * table->size + y] &&
           !table->product[y * table->size + x];
}

unsigned census_all_tests(const Table *table) {
    unsigned tests = 0;
    for (size_t x = 0; x < table->size; x++)
        for (size_t y = 0; y < table->size; y++)
            tests |= (unsigned)are_complements(table, x, y) << x;
    return tests;
}

Algebra *census_with_tests(Arena *arena, const Table *table, size_t number, unsigned tests) {
    if (!(tests & 1) || tests & ~census_all_tests(table))
        return NULL;
    for (size_t x = 0; x < table->size; x++)
        for (size_t y = 0; tests >> x & 1 && y < table->size; y++)
            if (tests >> y & 1 ? !(tests >> table->sum[x * table->size + y] & 1)
                               : are_complements(table, x, y))
                return NULL;
    Table *copy = arena_copy(arena, table, 1, sizeof *table);
    copy->tests = (ElementList){0};
    for (Element x = 0; x < table->size; x++) /* in ascending order, so 1 comes last */
        if (tests >> x & 1)
            vec_push(arena, &copy->tests, x);
    return table_algebra(arena, census_name(arena, table->size, number), copy);
}
