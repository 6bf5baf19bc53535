/* Fourier-Motzkin elimination, with every product of unknowns taken as an unknown of its own. It
 * gives up, and so says "feasible", when the system grows large. */
#include "formula/algebra/facts.h"

#include <math.h>

enum { MOST_COLUMNS = 12, MOST_ROWS = 96 };
#define LARGEST_ENTRY 1e36

/* The inequality constant + sum of entries[i] * column i >= 0. */
typedef struct Row {
    Wide constant;
    int64_t entries[MOST_COLUMNS];
} Row;

typedef struct System {
    uint32_t monomials[MOST_COLUMNS];
    size_t columns, count;
    Row rows[MOST_ROWS];
    bool infeasible;
} System;

/* Leaving a row out is always safe. Over the integers, the constant may be rounded down. */
static void add_row(System *system, Row row) {
    Wide content = 0;
    for (size_t i = 0; i < system->columns && content != 1; i++)
        content = row.entries[i] ? wide_gcd(content, row.entries[i]) : content;
    if (!content) {
        system->infeasible = system->infeasible || row.constant < 0;
        return;
    }
    for (size_t i = 0; i < system->columns && content > 1; i++)
        row.entries[i] /= (int64_t)content;
    row.constant = content > 1 ? wide_floor(row.constant, content) : row.constant;
    if (system->count < MOST_ROWS)
        system->rows[system->count++] = row;
}

static size_t column_of(System *system, uint32_t monomial) {
    size_t column = 0;
    while (column < system->columns && system->monomials[column] != monomial)
        column++;
    if (column == system->columns && column < MOST_COLUMNS)
        system->monomials[system->columns++] = monomial;
    return column;
}

static void add_form(System *system, const Form *form) {
    Row above = {0}, below = {0};
    if (!form->known.count) {
        system->infeasible = true;
        return;
    }
    for (size_t i = 0; i < form->polynomial.summands.count; i++) {
        Summand summand = form->polynomial.summands.items[i];
        size_t column = column_of(system, summand.monomial);
        if (column == MOST_COLUMNS || wide_abs(summand.coefficient) > INT32_MAX)
            return;
        above.entries[column] = (int64_t)summand.coefficient;
        below.entries[column] = -above.entries[column];
    }
    above.constant = -form->known.items[0].low;
    below.constant = vec_last(&form->known).high;
    if (bound_is_finite(above.constant))
        add_row(system, above);
    if (bound_is_finite(below.constant))
        add_row(system, below);
}

static void combine(System *system, const Row *lower, const Row *upper, size_t column) {
    int64_t a = -upper->entries[column], b = lower->entries[column];
    if (fabs((double)lower->constant * (double)a) + fabs((double)upper->constant * (double)b) >
        LARGEST_ENTRY)
        return;
    Row row = {.constant = a * lower->constant + b * upper->constant};
    for (size_t i = 0; i < system->columns; i++) {
        row.entries[i] = a * lower->entries[i] + b * upper->entries[i];
        if (wide_abs(row.entries[i]) > INT32_MAX)
            return;
    }
    add_row(system, row);
}

/* Returns the work that it took. */
static size_t eliminate(System *system, size_t column) {
    Row involved[MOST_ROWS];
    size_t count = 0, kept = 0;
    for (size_t i = 0; i < system->count; i++) {
        if (system->rows[i].entries[column])
            involved[count++] = system->rows[i];
        else
            system->rows[kept++] = system->rows[i];
    }
    system->count = kept;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count && involved[i].entries[column] > 0; j++) {
            if (involved[j].entries[column] < 0)
                combine(system, &involved[i], &involved[j], column);
        }
    }
    return kept + count * count;
}

bool facts_infeasible(const Facts *facts) {
    Logic *logic = facts->logic;
    System system;
    system.columns = system.count = 0;
    system.infeasible = false;
    budget_spend(arena_budget(logic->arena), 4 * facts->stack.count);
    for (size_t i = facts->stack.count; i-- > 0;) {
        const PropNode *node = logic_node(logic, facts->stack.items[i].prop);
        const Form *form = node->kind == PROP_LITERAL ? logic->forms.items[node->form] : NULL;
        if (form && (form->polynomial.summands.count > 1 || !form->known.count))
            add_form(&system, form);
    }
    for (size_t column = 0; column < system.columns; column++) {
        Summand unit = {1, system.monomials[column]};
        Polynomial alone = polynomial_add(&logic->ring, (Polynomial){0}, 1,
                                          (Polynomial){.summands = {&unit, 1, 1}});
        uint32_t form = logic_form(logic, alone);
        add_form(&system, logic->forms.items[form]);
    }
    for (size_t column = system.columns; column-- > 0 && !system.infeasible;)
        budget_spend(arena_budget(logic->arena), eliminate(&system, column));
    return system.infeasible;
}
