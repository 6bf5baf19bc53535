#include "engine/sat/indices.h"

#include "engine/sat/loop_free.h"
#include "engine/sat/pass.h"

enum { MOST_VALUES = 1 << 10, MOST_CASES = 1 << 14 };

static Wide values_of(const Terms *terms, Cell cell) {
    return (Wide)terms->cells.items[cell].high - terms->cells.items[cell].low + 1;
}

static bool is_small_scalar(const Terms *terms, Cell cell) {
    return !terms->cells.items[cell].array && values_of(terms, cell) > 2 &&
           values_of(terms, cell) <= MOST_VALUES;
}

bool indices_may_help(const Terms *terms, CellList cells) {
    bool array = false, scalar = false;
    for (size_t i = 0; i < cells.count; i++) {
        array |= terms->cells.items[cells.items[i]].array != 0;
        scalar |= is_small_scalar(terms, cells.items[i]);
    }
    return array && scalar;
}

/* The small scalars whose start value is read and not fixed by p, those with fewest values first.
 */
static CellList candidates(Arena *arena, const Query *query) {
    Terms *values = terms_new(arena);
    values->functions = query->terms->functions;
    const Pass *pass =
        pass_from_start(arena, domain_of_exprs(arena, values), query, (PassOptions){0});
    CellList cells = {0};
    Map taken = {0};
    for (size_t i = 0; i < pass->state.cells.count; i++) {
        CellState state = pass->state.cells.items[i];
        if (!is_small_scalar(query->terms, state.cell) || state.start == VALUE_NONE ||
            expr_node(values, state.start)->op != EXPR_CELL || map_find(&taken, state.start))
            continue;
        map_put(arena, &taken, state.start, true);
        vec_push(arena, &cells, state.cell);
        Cell *place = &vec_last(&cells);
        budget_spend(values->budget, cells.count);
        for (; place > cells.items &&
               values_of(query->terms, place[-1]) > values_of(query->terms, state.cell);
             place--)
            place[0] = place[-1];
        *place = state.cell;
    }
    return cells;
}

/* The equations come first in p, where a pass takes them as start values. */
static Query case_of(Arena *arena, Query query, CellList cells, uint64_t number) {
    Terms *terms = query.terms;
    Expr *conjuncts = NEW_ARRAY(arena, Expr, cells.count + 1);
    for (size_t i = 0; i < cells.count; i++) {
        Cell cell = cells.items[i];
        uint64_t count = (uint64_t)values_of(terms, cell);
        Expr value = expr_number(terms, terms->cells.items[cell].low + (int64_t)(number % count));
        conjuncts[i] = expr_binary(terms, EXPR_EQ, expr_cell(terms, cell), value);
        number /= count;
    }
    conjuncts[cells.count] = query.pre;
    query.pre = expr_make(terms, EXPR_AND, 0, conjuncts, cells.count + 1);
    return query;
}

Status indices_solve(Arena *arena, const Query *query, Share share, Witness *witness) {
    Arena *scratch = arena_child(arena);
    CellList cells = candidates(scratch, query);
    Wide cases = 1;
    size_t split = 0;
    while (split < cells.count && cases * values_of(query->terms, cells.items[split]) <= MOST_CASES)
        cases *= values_of(query->terms, cells.items[split++]);
    cells.count = split;
    Status status = split ? STATUS_HOLDS : STATUS_UNKNOWN;
    for (uint64_t number = share.index; number < cases && status == STATUS_HOLDS;
         number += share.count) {
        Query one = case_of(scratch, *query, cells, number);
        status = loop_free_solve(arena, &one, LOOP_FREE_BOTH, witness);
    }
    arena_free(scratch);
    return status;
}
