/* engine/sets.h, but for counting and sampling. */
#include "engine/bdd/atom.h"
#include "engine/bdd/image.h"

Space *space_open(Arena *arena, Terms *terms, Term typical) {
    Cell *cells = NEW_ARRAY(arena, Cell, terms->cells.count);
    for (Cell cell = 0; cell < terms->cells.count; cell++)
        cells[cell] = cell;
    return space_new(arena, terms, cells, terms->cells.count, typical);
}

size_t space_mark(const Space *space) {
    (void)space;
    return dd_mark();
}

void space_release(Space *space, size_t mark) {
    (void)space;
    dd_release(mark);
}

Set set_all(Space *space) {
    return space->all;
}

Set set_where(Space *space, Set within, Expr test) {
    return atom_where(space, within, test);
}

Set set_and(Space *space, Set left, Set right) {
    (void)space;
    return dd_and(left, right);
}

Set set_or(Space *space, Set left, Set right) {
    (void)space;
    return dd_or(left, right);
}

Set set_minus(Space *space, Set left, Set right) {
    (void)space;
    return dd_minus(left, right);
}

Set set_forget(Space *space, Set set, const Cell *cells, size_t count) {
    return space_forget(space, set, cells, count);
}

Set set_image(Space *space, Set from, Term term) {
    return image_of(space, from, term, TROUBLE_NONE);
}

Set set_preimage(Space *space, Term term, Set to) {
    return image_before(space, space->all, term, to, TROUBLE_NONE);
}

Set set_faulting(Space *space, Term term) {
    return image_before(space, space->all, term, DD_FALSE, TROUBLE_FAULT);
}

Set set_diverging(Space *space, Term term) {
    return image_before(space, space->all, term, DD_FALSE, TROUBLE_DIVERGENCE);
}

typedef struct Arrivals {
    Space *space;
    Map places; /* from a site to its place in `sets` */
    DdSlot *sets;
} Arrivals;

static Term keep_if_wanted(Terms *terms, Term check, void *data) {
    const Arrivals *arrivals = data;
    const TermNode *node = term_node(terms, check);
    return map_find(&arrivals->places, node->site) ? term_mark(terms, node->test, node->site)
                                                   : term_test(terms, node->test, node->site);
}

static Term drop_check(Terms *terms, Term check, void *data) {
    (void)terms, (void)check, (void)data;
    return TERM_ONE;
}

static Dd arrive(Arrivals *arrivals, Dd from, Term term);

static Dd arrive_in_loop(Arrivals *arrivals, Dd from, const TermNode *loop) {
    Space *space = arrivals->space;
    TermNode open = *loop;
    Term body = term_replace_checks(space->terms, loop->parts[0], drop_check, NULL);
    open.parts = &body;
    Dd heads = image_loop_heads(space, from, &open, TERM_ONE, TROUBLE_NONE);
    arrive(arrivals, heads, loop_round(space->terms, loop));
    return image_of(space, heads, loop_exit(space->terms, loop), TROUBLE_NONE);
}

static Dd arrive_in_parts(Arrivals *arrivals, Dd from, const TermNode *node) {
    if (node->op == TERM_GUARDED_SUM) {
        Dd taken = atom_where(arrivals->space, from, node->test);
        Dd then = arrive(arrivals, taken, node->parts[0]);
        return dd_or(then, arrive(arrivals, dd_xor(from, taken), node->parts[1]));
    }
    bool in_turn = node->op == TERM_PRODUCT;
    DdSlot set = dd_slot(in_turn ? from : DD_FALSE);
    for (size_t i = 0, mark = dd_mark(); i < node->count; i++) {
        Dd image = arrive(arrivals, in_turn ? set.value : from, node->parts[i]);
        dd_store(&set, in_turn ? image : dd_or(set.value, image));
        dd_release(mark);
    }
    return set.value;
}

/* The image under a term whose checks are all wanted. */
static Dd arrive(Arrivals *arrivals, Dd from, Term term) {
    Space *space = arrivals->space;
    const TermNode *node = term_node(space->terms, term);
    budget_spend(space->budget, 2);
    if (from == DD_FALSE || !(node->has & TERM_HAS_CHECK))
        return image_of(space, from, term, TROUBLE_NONE);
    size_t mark = dd_mark();
    if (node->op != TERM_CHECK)
        return dd_leave(
            mark, (term_is_loop(node) ? arrive_in_loop : arrive_in_parts)(arrivals, from, node));
    DdSlot *set = &arrivals->sets[*map_find(&arrivals->places, node->site)];
    dd_store(set, dd_or(set->value, from));
    return dd_leave(mark, from);
}

void set_arriving(Space *space, Set from, Term term, const Site *sites, size_t count,
                  Set *arrived) {
    Arena *scratch = arena_child(space->scratch);
    Arrivals arrivals = {space, {0}, NEW_ARRAY(scratch, DdSlot, count)};
    for (size_t i = 0; i < count; i++) {
        map_put(scratch, &arrivals.places, sites[i], i);
        arrivals.sets[i] = dd_slot(DD_FALSE);
    }
    arrive(&arrivals, from, term_replace_checks(space->terms, term, keep_if_wanted, &arrivals));
    for (size_t i = 0; i < count; i++)
        arrived[i] = arrivals.sets[*map_find(&arrivals.places, sites[i])].value;
    arena_free(scratch);
}

bool set_contains(Space *space, Set set, const int64_t *state) {
    for (const CellCode *code = space->codes; code < space->codes + space->cell_count; code++)
        if (state[code->cell] < code->low || state[code->cell] > code->high)
            return false;
    while (set > DD_TRUE) {
        BitOwner owner = space->owners[dd_top(set) / COPY_COUNT];
        set = (uint64_t)state[owner.cell] >> owner.position & 1 ? dd_high(set) : dd_low(set);
    }
    return set == DD_TRUE;
}

bool set_depends_on(Space *space, Set set, Cell cell) {
    size_t mark = dd_mark();
    bool depends = space_forget(space, set, &cell, 1) != set;
    dd_release(mark);
    return depends;
}

void set_smallest(Space *space, Set set, int64_t *state) {
    size_t mark = dd_mark();
    space_smallest_state(space, set, state);
    dd_release(mark);
}

Bounds set_bounds(Space *space, Set set, Cell cell) {
    size_t mark = dd_mark();
    int64_t least, greatest;
    space_extreme(set, space_code(space, cell), false, &least);
    space_extreme(set, space_code(space, cell), true, &greatest);
    dd_release(mark);
    return (Bounds){least, greatest};
}
