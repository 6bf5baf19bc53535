#include "engine/bdd/order.h"

#include <stdlib.h>

#define NO_CELL UINT32_MAX

enum {
    LEAST_INTERLEAVED_WIDTH = 3,
    ALWAYS_INTERLEAVED_WIDTH = 12,
    LEAST_WIDE_WIDTH = 5,
    MOST_JOINED_GROUPS = 5,
    LEAST_SHARERS = 3,
    LEAST_GREEDY_WIDTH = 8,
    MOST_GREEDY_WIDTH = 400, /* the work is cubic in it */
};

/* Cells are named by their places in the space. */
typedef struct Member {
    uint32_t parent; /* towards the root of the cells that meet in arithmetic */
    bool is_met;
    uint32_t readers; /* among the values of the widest assignment */
    uint32_t next;    /* in the chain of the cells that have been met */
    uint32_t rank;    /* its place in that chain */
    bool is_shared;   /* most processes write it */
    uint32_t block;   /* the member that stands for its block */
    bool is_index;    /* it chooses an element of an array */
    uint32_t width;   /* of a root: the widest cell, */
    uint32_t cells;   /* how many there are, copies aside, */
    uint32_t arrayed; /* and how many of those are elements */
    double key;       /* of a block: its place */
} Member;

typedef struct Orderer {
    Arena *arena;
    Space *space;
    Member *members;
    uint32_t first, latest; /* of the chain, and of the cells met */
    bool in_process;        /* the walk is inside a sum of many parts */
    Map carriers; /* from an expression to its latest cell, above a cell of its arithmetic */
    Map seen_terms;
    uint32_t most_readers; /* a cell with more belongs to no one value, and draws no other to it */
    TermList loops;        /* the inner ones first */
} Orderer;

static uint32_t root_of(Member *members, uint32_t cell) {
    while (members[cell].parent != cell)
        cell = members[cell].parent = members[members[cell].parent].parent;
    return cell;
}

static uint32_t join(Orderer *orderer, uint32_t left, uint32_t right) {
    if (left == NO_CELL || right == NO_CELL)
        return left == NO_CELL ? right : left;
    Member *members = orderer->members;
    return members[root_of(members, right)].parent = root_of(members, left);
}

static uint32_t place_of(const Orderer *orderer, Cell cell) {
    const uint64_t *place = map_find(&orderer->space->place, cell);
    return place ? (uint32_t)*place : NO_CELL;
}

/* A new cell goes right after the one met before it, so that the inputs of a later expression are
 * woven among those of earlier ones (Fujii, Ootomo and Hori, 1993). Returns the cell unless it is a
 * single bit. */
static uint32_t meet(Orderer *orderer, Cell cell) {
    uint32_t place = place_of(orderer, cell);
    if (place == NO_CELL)
        return NO_CELL;
    Member *member = &orderer->members[place];
    if (!member->is_met) {
        uint32_t *link =
            orderer->latest == NO_CELL ? &orderer->first : &orderer->members[orderer->latest].next;
        member->is_met = true;
        member->next = *link;
        *link = place;
    }
    if (member->readers <= orderer->most_readers)
        orderer->latest = place;
    return orderer->space->codes[place].width > 1 ? place : NO_CELL;
}

static uint32_t walk_expr(Orderer *orderer, Expr expr) {
    const ExprNode *node = expr_node(orderer->space->terms, expr);
    if (!node->count)
        return node->op == EXPR_CELL ? meet(orderer, node->index) : NO_CELL;
    const uint64_t *known = map_find(&orderer->carriers, expr);
    if (known) {
        orderer->latest = (uint32_t)(*known >> 32);
        return (uint32_t)*known;
    }
    budget_spend(orderer->space->budget, 2 + node->count);
    uint32_t carrier = NO_CELL;
    for (size_t i = 0; i < node->count; i++) {
        uint32_t operand = walk_expr(orderer, node->operands[i]);
        if (i || node->op != EXPR_SELECT)
            carrier = join(orderer, carrier, operand);
        else if (operand != NO_CELL)
            orderer->members[operand].is_index = true;
    }
    if (expr_is_test(orderer->space->terms, expr))
        carrier = NO_CELL;
    map_put(orderer->arena, &orderer->carriers, expr, (uint64_t)orderer->latest << 32 | carrier);
    return carrier;
}

static const CellInfo *info_of(const Orderer *orderer, uint32_t place) {
    return &orderer->space->terms->cells.items[orderer->space->codes[place].cell];
}

/* A sum is taken for processes if some elements of arrays belong to few of its parts. */
static void find_shared(Orderer *orderer, const TermNode *sum) {
    Arena *scratch = arena_child(orderer->arena);
    size_t cell_count = orderer->space->cell_count;
    uint32_t *writers = NEW_ARRAY(scratch, uint32_t, cell_count);
    budget_spend(orderer->space->budget, cell_count / 4);
    for (size_t i = 0; i < sum->count; i++) {
        Support written = {.arena = scratch};
        support_add_written(&written, orderer->space->terms, sum->parts[i]);
        for (size_t j = 0; j < written.cells.count; j++)
            writers[place_of(orderer, written.cells.items[j])]++;
    }
    uint32_t many = sum->count / 2 < LEAST_SHARERS ? LEAST_SHARERS : sum->count / 2;
    bool has_own = false;
    for (uint32_t i = 0; i < cell_count; i++)
        has_own |= writers[i] && writers[i] < many && info_of(orderer, i)->array;
    for (uint32_t i = 0; has_own && i < cell_count; i++)
        orderer->members[i].is_shared |= writers[i] >= many;
    arena_free(scratch);
}

static void walk_value(Orderer *orderer, const TermNode *assignment, size_t i) {
    uint32_t value = walk_expr(orderer, assignment->values[i]);
    join(orderer, value, meet(orderer, assignment->cells[i]));
}

static size_t count_unmet(const Orderer *orderer, CellList places) {
    size_t unmet = 0;
    for (size_t i = 0; i < places.count; i++)
        unmet += !orderer->members[places.items[i]].is_met;
    budget_spend(orderer->space->budget, 1 + places.count / 8);
    return unmet;
}

/* Takes next the value that brings in the fewest new cells. */
static void walk_greedily(Orderer *orderer, const TermNode *assignment) {
    CellList *reads = NEW_ARRAY(orderer->arena, CellList, assignment->count);
    for (size_t i = 0; i < assignment->count; i++) {
        Arena *scratch = arena_child(orderer->arena);
        Support support = {.arena = scratch};
        support_add_cell(&support, assignment->cells[i]);
        support_add_expr(&support, orderer->space->terms, assignment->values[i]);
        for (size_t j = 0; j < support.cells.count; j++)
            vec_push(orderer->arena, &reads[i], place_of(orderer, support.cells.items[j]));
        for (size_t j = 0; j < reads[i].count; j++)
            orderer->members[reads[i].items[j]].readers++;
        arena_free(scratch);
    }
    orderer->most_readers = assignment->count / 2;
    for (size_t turn = 0; turn < assignment->count; turn++) {
        size_t best = 0, least = SIZE_MAX;
        for (size_t i = 0; i < assignment->count; i++) {
            size_t unmet = reads[i].count ? count_unmet(orderer, reads[i]) : SIZE_MAX;
            if (unmet < least) {
                best = i;
                least = unmet;
            }
        }
        walk_value(orderer, assignment, best);
        reads[best].count = 0;
    }
}

/* The number of cells, if this assigns to scalars and is not too wide for a greedy walk. */
static size_t greedy_width(const Terms *terms, Term term) {
    const TermNode *node = term_node(terms, term);
    bool applies = node->op == TERM_ASSIGN && node->count <= MOST_GREEDY_WIDTH &&
                   !terms->cells.items[node->cells[0]].array;
    return applies ? node->count : 0;
}

/* In a synchronous system, one assignment says nearly all about what belongs together. */
static Term widest_assignment(Orderer *orderer, Map *seen, Term term) {
    const Terms *terms = orderer->space->terms;
    const TermNode *node = term_node(terms, term);
    if (!node->parts || map_find(seen, term))
        return term;
    budget_spend(orderer->space->budget, 2 + node->count);
    map_put(orderer->arena, seen, term, 0);
    Term widest = term;
    for (size_t i = 0; i < node->count; i++) {
        Term found = widest_assignment(orderer, seen, node->parts[i]);
        if (greedy_width(terms, found) > greedy_width(terms, widest))
            widest = found;
    }
    return widest;
}

static void walk_term(Orderer *orderer, Term term) {
    const TermNode *node = term_node(orderer->space->terms, term);
    if (map_find(&orderer->seen_terms, term))
        return;
    budget_spend(orderer->space->budget, 2 + node->count);
    map_put(orderer->arena, &orderer->seen_terms, term, 0);
    walk_expr(orderer, node->test);
    bool was_in_process = orderer->in_process;
    if (!was_in_process && node->op == TERM_SUM && node->count >= LEAST_SHARERS) {
        find_shared(orderer, node);
        orderer->in_process = true;
    }
    for (size_t i = 0; node->parts && i < node->count; i++)
        walk_term(orderer, node->parts[i]);
    orderer->in_process = was_in_process;
    if (node->op == TERM_STAR || node->op == TERM_GUARDED_STAR)
        vec_push(orderer->arena, &orderer->loops, term);
    for (size_t i = 0; node->values && i < node->count; i++)
        walk_value(orderer, node, i);
}

/* The cell whose earlier value this one keeps, or else itself. */
static uint32_t original_of(const Orderer *orderer, uint32_t place) {
    uint32_t original = place_of(orderer, info_of(orderer, place)->original);
    return original == NO_CELL ? place : original;
}

/* Interleaved, a diagram must remember something of each cell at once; one after another, whole
 * values. So few wide cells are interleaved, and many narrow ones are not. */
static bool is_interleaved(const Member *root) {
    if (root->width >= ALWAYS_INTERLEAVED_WIDTH)
        return true;
    if (root->width < LEAST_INTERLEAVED_WIDTH + (root->arrayed > 0))
        return false;
    return root->cells <= 2 * root->width || (!root->arrayed && root->width > 4);
}

static void rank_cells(Orderer *orderer) {
    uint32_t rank = 0;
    for (uint32_t i = orderer->first; i != NO_CELL; i = orderer->members[i].next)
        orderer->members[i].rank = rank++;
    for (uint32_t i = 0; i < orderer->space->cell_count; i++)
        if (!orderer->members[i].is_met)
            orderer->members[i].rank = rank++;
}

static void measure_groups(Orderer *orderer) {
    const Space *space = orderer->space;
    Member *members = orderer->members;
    for (uint32_t i = 0; i < space->cell_count; i++)
        join(orderer, original_of(orderer, i), i);
    for (uint32_t i = 0; i < space->cell_count; i++) {
        Member *root = &members[root_of(members, i)];
        if (root->width < space->codes[i].width)
            root->width = space->codes[i].width;
        root->is_index |= members[i].is_index;
        root->cells += original_of(orderer, i) == i;
        root->arrayed += info_of(orderer, i)->array != 0;
    }
}

/* Wide scalars come to depend on each other without ever meeting, as two counters of one loop do.
 * Apart, that costs a factor of their range; interleaved, each group costs a small one. */
static void join_if_few(Orderer *orderer, const Support *cells) {
    uint32_t roots[MOST_JOINED_GROUPS];
    size_t count = 0;
    for (size_t i = 0; i < cells->cells.count; i++) {
        uint32_t root = root_of(orderer->members, place_of(orderer, cells->cells.items[i]));
        const Member *group = &orderer->members[root];
        bool skipped = group->width < LEAST_WIDE_WIDTH || group->is_index || group->arrayed;
        for (size_t j = 0; j < count; j++)
            skipped |= roots[j] == root;
        if (skipped)
            continue;
        if (count == MOST_JOINED_GROUPS)
            return;
        roots[count++] = root;
    }
    for (size_t i = 1; i < count; i++)
        join(orderer, roots[0], roots[i]);
}

static void form_blocks(Orderer *orderer) {
    const Space *space = orderer->space;
    for (size_t i = 0; i < orderer->loops.count; i++) {
        Support written = {.arena = arena_child(orderer->arena)};
        support_add_written(&written, space->terms, orderer->loops.items[i]);
        join_if_few(orderer, &written);
        arena_free(written.arena);
    }
    Support all = {.arena = orderer->arena};
    for (size_t i = 0; i < space->cell_count; i++)
        support_add_cell(&all, space->codes[i].cell);
    join_if_few(orderer, &all);
    for (uint32_t i = 0; i < space->cell_count; i++) {
        uint32_t root = root_of(orderer->members, i);
        orderer->members[i].block =
            is_interleaved(&orderer->members[root]) ? root : original_of(orderer, i);
    }
}

/* Scalars that steer an array come first. Elements follow by their index, so that those of
 * different arrays which belong to one process stand together. What all processes write comes last,
 * where it does not lift each of them to the top of the diagram, as saturation needs. */
static double first_key(Orderer *orderer, uint32_t place) {
    const CellInfo *info = info_of(orderer, original_of(orderer, place));
    const Member *root = &orderer->members[root_of(orderer->members, place)];
    double rank = orderer->members[place].rank / (double)orderer->space->cell_count;
    if (!info->array && root->is_index && !root->arrayed)
        return rank - 1;
    double start = orderer->members[place].is_shared ? (double)UINT32_MAX : 0;
    return start + (info->array ? 1.0 + info->element : 0) + rank;
}

typedef struct Slot {
    double key;
    uint32_t block, position, rank;
    uint32_t *bit;
} Slot;

static int earlier_first(const void *left, const void *right) {
    const Slot *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    if (a->block != b->block)
        return a->block < b->block ? -1 : 1;
    if (a->position != b->position)
        return a->position > b->position ? -1 : 1;
    return a->rank < b->rank ? -1 : 1;
}

static void number_bits(Orderer *orderer) {
    const Space *space = orderer->space;
    Slot *slots = NEW_ARRAY(orderer->arena, Slot, space->bit_count);
    size_t count = 0;
    for (uint32_t i = 0; i < space->cell_count; i++) {
        const Member *member = &orderer->members[i], *block = &orderer->members[member->block];
        for (uint32_t j = 0; j < space->codes[i].width; j++)
            slots[count++] =
                (Slot){block->key, block->rank, j, member->rank, &space->codes[i].bits[j]};
    }
    qsort(slots, count, sizeof *slots, earlier_first);
    for (uint32_t i = 0; i < count; i++)
        *slots[i].bit = i;
}

void order_bits(Space *space, Term typical) {
    Orderer orderer = {
        .arena = arena_child(space->scratch), .space = space, .first = NO_CELL, .latest = NO_CELL};
    Member *members = orderer.members = NEW_ARRAY(orderer.arena, Member, space->cell_count);
    for (uint32_t i = 0; i < space->cell_count; i++)
        members[i] = (Member){.parent = i, .key = 1e30};
    Term widest = widest_assignment(&orderer, &(Map){0}, typical);
    if (greedy_width(space->terms, widest) >= LEAST_GREEDY_WIDTH)
        walk_greedily(&orderer, term_node(space->terms, widest));
    walk_term(&orderer, typical);
    rank_cells(&orderer);
    measure_groups(&orderer);
    form_blocks(&orderer);
    for (uint32_t i = 0; i < space->cell_count; i++) {
        double key = first_key(&orderer, i);
        if (key < members[members[i].block].key)
            members[members[i].block].key = key;
    }
    number_bits(&orderer);
    arena_free(orderer.arena);
}
