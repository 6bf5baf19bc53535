/* The simplex method, for feasibility alone, in exact integers.
 *
 * A row says that c + a1 x1 + … + an xn >= 0. The unknown of a column is a monomial, which is free,
 * or the slack of a fact, which is not negative. Scaling a slack changes no sign, so rows need no
 * denominators. Always taking the first fact that will do is Bland's rule, which cannot cycle. */
#include "engine/sat/words/facts.h"

#define FREE SIZE_MAX

typedef struct Row {
    Int *entries; /* the constant first */
    size_t fact;  /* whose slack the row is */
} Row;

typedef struct Tableau {
    Arena *arena;
    Row *rows;
    size_t *columns; /* a fact, or FREE */
    size_t height, width;
} Tableau;

static Tableau tableau_new(Arena *arena, FactList facts) {
    Map columns = {0};
    map_put(arena, &columns, MONOMIAL_ONE, 0);
    for (size_t i = 0; i < facts.count; i++)
        for (size_t k = 0; k < facts.items[i].poly.count; k++)
            if (!map_find(&columns, facts.items[i].poly.summands[k].monomial))
                map_put(arena, &columns, facts.items[i].poly.summands[k].monomial, columns.count);
    budget_spend(arena_budget(arena), facts.count * (4 + columns.count / 4));
    Tableau tableau = {arena, NEW_ARRAY(arena, Row, facts.count),
                       NEW_ARRAY(arena, size_t, columns.count), facts.count, columns.count};
    for (size_t k = 0; k < tableau.width; k++)
        tableau.columns[k] = FREE;
    for (size_t i = 0; i < facts.count; i++) {
        Poly poly = facts.items[i].poly;
        tableau.rows[i] = (Row){NEW_ARRAY(arena, Int, tableau.width), i};
        for (size_t k = 0; k < poly.count; k++)
            tableau.rows[i].entries[*map_find(&columns, poly.summands[k].monomial)] =
                poly.summands[k].coefficient;
    }
    return tableau;
}

static void cancel_common_divisor(const Tableau *tableau, Int *entries) {
    Int divisor = int_of(0);
    for (size_t k = tableau->width; k-- > 0 && !int_is(divisor, 1);)
        if (int_sign(entries[k]))
            divisor = int_gcd(tableau->arena, divisor, entries[k]);
    for (size_t k = 0; k < tableau->width && int_compare(divisor, int_of(1)) > 0; k++)
        entries[k] = int_div(tableau->arena, entries[k], divisor);
}

/* Puts the slack of `pivot` in the place of the column's unknown. */
static void substitute(const Tableau *tableau, Int *entries, const Int *pivot, size_t column) {
    Arena *arena = tableau->arena;
    budget_spend(arena_budget(arena), tableau->width);
    Int sign = int_of(int_sign(pivot[column]));
    Int scale = int_mul(arena, sign, pivot[column]), share = int_mul(arena, sign, entries[column]);
    for (size_t k = 0; k < tableau->width; k++) {
        if (int_sign(entries[k]) && !int_is(scale, 1))
            entries[k] = int_mul(arena, scale, entries[k]);
        if (int_sign(pivot[k]))
            entries[k] = int_sub(arena, entries[k], int_mul(arena, share, pivot[k]));
    }
    entries[column] = share;
    cancel_common_divisor(tableau, entries);
}

static void exchange(Tableau *tableau, Row *row, size_t column) {
    for (size_t i = 0; i < tableau->height; i++)
        if (&tableau->rows[i] != row && int_sign(tableau->rows[i].entries[column]))
            substitute(tableau, tableau->rows[i].entries, row->entries, column);
    size_t leaving = tableau->columns[column];
    tableau->columns[column] = row->fact;
    if (leaving == FREE) { /* a free unknown can always be made to fit */
        *row = tableau->rows[--tableau->height];
        return;
    }
    row->fact = leaving;
    for (size_t k = 0; k < tableau->width; k++)
        row->entries[k] = k == column ? int_of(1) : int_neg(tableau->arena, row->entries[k]);
}

/* The first row that fails where all the columns' unknowns are 0. */
static Row *violated_row(const Tableau *tableau) {
    budget_spend(arena_budget(tableau->arena), 1 + tableau->height / 2);
    Row *first = NULL;
    for (Row *row = tableau->rows; row < tableau->rows + tableau->height; row++)
        if (int_sign(row->entries[0]) < 0 && (!first || row->fact < first->fact))
            first = row;
    return first;
}

/* A column whose unknown can raise the row, or 0. */
static size_t raising_column(const Tableau *tableau, const Row *row) {
    size_t first = 0;
    for (size_t k = 1; k < tableau->width; k++) {
        int sign = int_sign(row->entries[k]);
        if (sign && tableau->columns[k] == FREE)
            return k;
        if (sign > 0 && tableau->columns[k] < tableau->columns[first])
            first = k;
    }
    return first;
}

bool simplex_refutes(Ring *ring, FactList facts, Reasons *why) {
    Tableau tableau = tableau_new(ring->arena, facts);
    for (Row *row; (row = violated_row(&tableau));) {
        size_t column = raising_column(&tableau, row);
        if (column) {
            exchange(&tableau, row, column);
            continue;
        }
        *why = facts.items[row->fact].why;
        for (size_t k = 1; k < tableau.width; k++)
            if (int_sign(row->entries[k]))
                *why |= facts.items[tableau.columns[k]].why;
        return true;
    }
    return false;
}
