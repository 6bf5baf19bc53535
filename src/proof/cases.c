#include "proof/cases.h"

/* The cases on the two sides of a test. */
typedef struct Halves {
    const Ast *test;
    CaseList sides[2];
} Halves;

static Halves split(Task *task, Space *space, CaseList cases, const Ast *test) {
    Halves halves = {.test = test};
    Set inside = set_where(space, set_all(space), task_test(task, test, SITE_NONE));
    for (size_t i = 0; i < 2 * cases.count; i++) {
        Case part = cases.items[i / 2];
        part.states = (i % 2 ? set_minus : set_and)(space, part.states, inside);
        if (part.states != SET_EMPTY)
            vec_push(task->arena, &halves.sides[i % 2], part);
    }
    return halves;
}

/* A test that some values of a cell within `bounds` meet, and others do not. */
static const Ast *test_on(const Task *task, Cell cell, Bounds bounds, Bounds of_first) {
    Arena *arena = task->arena;
    const Ast *place = task_cell_formula(task, cell);
    if (place->sort == TYPE_BOOL)
        return place;
    const Slot *slot =
        layout_slot_of_cell(task->layout, task->triple->terms->cells.items[cell].original);
    if (place->sort == TYPE_ENUM || of_first.low == of_first.high)
        return formula_binary(arena, AST_EQ, place,
                              formula_value(arena, &slot->variable->type, (int64_t)of_first.low));
    return formula_binary(
        arena, AST_LE, place,
        formula_number(arena, (int64_t)(bounds.low + (bounds.high - bounds.low) / 2)));
}

static size_t size_of(const Halves *halves) {
    return halves->sides[0].count + halves->sides[1].count;
}

/* Splits on the cell that best keeps the cases apart. */
const Ast *cases_as_tree(Task *task, Space *space, size_t cells, CaseList cases) {
    if (cases.count == 1)
        return cases.items[0].value;
    size_t mark = space_mark(space);
    Set all = SET_EMPTY;
    for (size_t i = 0; i < cases.count; i++)
        all = set_or(space, all, cases.items[i].states);
    Halves best = {0};
    for (Cell cell = 0; cell < cells; cell++) {
        bool matters = false;
        for (size_t i = 0; i < cases.count && !matters; i++)
            matters = set_depends_on(space, cases.items[i].states, cell);
        Bounds bounds = matters ? set_bounds(space, all, cell) : (Bounds){0, 0};
        if (bounds.low == bounds.high)
            continue;
        Bounds of_first =
            cases.count == 2 ? set_bounds(space, cases.items[0].states, cell) : bounds;
        Halves halves = split(task, space, cases, test_on(task, cell, bounds, of_first));
        if (!best.test || size_of(&halves) < size_of(&best))
            best = halves;
    }
    const Ast *then = cases_as_tree(task, space, cells, best.sides[0]);
    const Ast *otherwise = cases_as_tree(task, space, cells, best.sides[1]);
    space_release(space, mark);
    Arena *arena = task->arena;
    if (formula_is(otherwise, false))
        return formula_and(arena, best.test, then);
    if (formula_is(then, false))
        return formula_and(arena, formula_not(arena, best.test), otherwise);
    return formula_if(arena, best.test, then, otherwise);
}
