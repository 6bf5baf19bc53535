#include "formula/cover.h"

#include "formula/fit/samples.h"

enum { GROUPS_TRIED = 16 };

typedef struct Cover {
    const Search *search;
    Arena *arena;
    CellList cells;
    size_t left; /* tokens */
    bool too_long;
} Cover;

/* Values of one cell after which one formula serves for the other cells. */
typedef struct Group {
    Set sets[2]; /* outside, inside */
    VEC(Bounds) runs;
} Group;

typedef VEC(Group) GroupList;

static bool afford(Cover *cover, size_t tokens) {
    cover->too_long |= tokens > cover->left;
    cover->left -= cover->too_long ? 0 : tokens;
    return !cover->too_long;
}

static Set where_between(const Cover *cover, Set set, Cell cell, int64_t low, int64_t high) {
    Terms *terms = cover->search->lowering->terms;
    return set_where(cover->search->space, set,
                     expr_within(terms, expr_cell(terms, cell), low, high));
}

/* The run of values from `low` on that the group's sets serve. It ends at the first value with a
 * state that they do not have; `rest` loses the run. */
static Bounds take_run(const Cover *cover, Cell cell, Set rest[2], Set cofactors[2]) {
    Space *space = cover->search->space;
    const CellInfo *info = &cover->search->lowering->terms->cells.items[cell];
    int64_t low = (int64_t)set_bounds(space, set_or(space, rest[0], rest[1]), cell).low;
    Set differing = SET_EMPTY;
    for (int side = 0; side < 2; side++) {
        cofactors[side] =
            set_forget(space, where_between(cover, rest[side], cell, low, low), &cell, 1);
        differing = set_or(space, differing, set_minus(space, rest[side], cofactors[side]));
    }
    int64_t high =
        differing == SET_EMPTY ? info->high : (int64_t)set_bounds(space, differing, cell).low - 1;
    for (int side = 0; side < 2; side++)
        rest[side] = high == info->high
                         ? SET_EMPTY
                         : where_between(cover, rest[side], cell, high + 1, info->high);
    return (Bounds){low, high};
}

static bool may_join(Space *space, const Group *group, const Set sets[2], bool exactly) {
    if (group->sets[0] == sets[0] && group->sets[1] == sets[1])
        return true;
    /* A group with no state inside needs no text at all, and one with none outside little. */
    return !exactly && (group->sets[0] == SET_EMPTY) == (sets[0] == SET_EMPTY) &&
           (group->sets[1] == SET_EMPTY) == (sets[1] == SET_EMPTY) &&
           set_and(space, group->sets[0], sets[1]) == SET_EMPTY &&
           set_and(space, group->sets[1], sets[0]) == SET_EMPTY;
}

static GroupList group_values(Cover *cover, Cell cell, Set inside, Set outside) {
    Space *space = cover->search->space;
    GroupList groups = {0};
    Set rest[] = {outside, inside};
    Wide next = cover->search->lowering->terms->cells.items[cell].low;
    while ((rest[0] != SET_EMPTY || rest[1] != SET_EMPTY) && afford(cover, 1)) {
        Set sets[2];
        Bounds run = take_run(cover, cell, rest, sets);
        run.low = next;
        next = run.high + 1;
        size_t i = groups.count;
        while (i && !may_join(space, &groups.items[i - 1], sets, groups.count - i >= GROUPS_TRIED))
            i--;
        budget_spend(arena_budget(cover->arena), 10 + groups.count - i);
        if (!i)
            vec_push(cover->arena, &groups, (Group){0});
        Group *group = &groups.items[(i ? i : groups.count) - 1];
        for (int side = 0; side < 2; side++)
            group->sets[side] = set_or(space, group->sets[side], sets[side]);
        if (group->runs.count && vec_last(&group->runs).high + 1 == run.low)
            vec_last(&group->runs).high = run.high;
        else
            vec_push(cover->arena, &group->runs, run);
    }
    return groups;
}

static void spell_run(const Cover *cover, Cell cell, Bounds run, AstList *cases) {
    Arena *arena = cover->arena;
    const CellInfo *info = &cover->search->lowering->terms->cells.items[cell];
    const Ast *name = search_cell(cover->search, arena, cell);
    const Ast *low = formula_number(arena, (int64_t)run.low);
    const Ast *high = formula_number(arena, (int64_t)run.high);
    if (run.low == info->low && run.high == info->high) {
        vec_push(arena, cases, formula_truth(arena, true));
    } else if (name->sort == TYPE_BOOL) {
        vec_push(arena, cases, run.low ? name : formula_not(arena, name));
    } else if (name->sort == TYPE_ENUM) {
        for (Wide value = run.low; value <= run.high; value++)
            vec_push(arena, cases,
                     formula_binary(arena, AST_EQ, name,
                                    formula_name(arena, name->enumeration->members.items[value])));
    } else {
        vec_push(arena, cases,
                 run.low == run.high      ? formula_binary(arena, AST_EQ, name, low)
                 : run.low == info->low   ? formula_binary(arena, AST_LE, name, high)
                 : run.high == info->high ? formula_binary(arena, AST_GE, name, low)
                                          : formula_between(arena, low, name, high));
    }
}

static const Ast *cover_from(Cover *cover, size_t place, Set inside, Set outside) {
    Arena *arena = cover->arena;
    Space *space = cover->search->space;
    budget_spend(arena_budget(arena), 10);
    if (inside == SET_EMPTY || outside == SET_EMPTY || cover->too_long)
        return formula_truth(arena, inside != SET_EMPTY);
    while (place < cover->cells.count &&
           !set_depends_on(space, inside, cover->cells.items[place]) &&
           !set_depends_on(space, outside, cover->cells.items[place]))
        place++;
    if (place == cover->cells.count)
        budget_stop(arena_budget(arena), STOP_INTERNAL);
    Cell cell = cover->cells.items[place];
    size_t mark = space_mark(space), left = cover->left;
    GroupList groups = group_values(cover, cell, inside, outside);
    cover->left = left;
    AstList cases = {0};
    for (size_t i = 0; i < groups.count && !cover->too_long; i++) {
        const Group *group = &groups.items[i];
        if (group->sets[1] == SET_EMPTY)
            continue;
        AstList runs = {0};
        for (size_t j = 0; j < group->runs.count; j++)
            spell_run(cover, cell, group->runs.items[j], &runs);
        const Ast *guard = formula_join(arena, AST_OR, runs.items, runs.count);
        afford(cover, groups.count > 1 ? formula_length(arena, guard) + 1 : 0);
        vec_push(arena, &cases,
                 formula_and(arena, guard,
                             cover_from(cover, place + 1, group->sets[1], group->sets[0])));
    }
    space_release(space, mark);
    return formula_join(arena, AST_OR, cases.items, cases.count);
}

/* The cases of the complement are at times far fewer. */
const Ast *formula_cover(const Search *search, Arena *arena, CellList cells, Set inside,
                         Set outside, size_t longest) {
    const Ast *best = NULL;
    for (int side = 1; side >= 0; side--) {
        Cover cover = {search, arena, cells, longest + 2, false};
        const Ast *ast = side ? cover_from(&cover, 0, inside, outside)
                              : formula_not(arena, cover_from(&cover, 0, outside, inside));
        size_t length = formula_length(arena, ast);
        if (!cover.too_long && length <= longest) {
            best = ast;
            longest = length - (length + 3) / 4;
        }
    }
    return best;
}
