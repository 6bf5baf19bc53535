#include "engine/bdd/order.h"

#include <stdlib.h>

#define NO_CELL UINT32_MAX

enum {
    LEAST_INTERLEAVED_WIDTH = 3,
    ALWAYS_INTERLEAVED_WIDTH = 12,
};

/* Cells are named by their places in the space. */
typedef struct Member {
    uint32_t parent;  /* towards the root of the cells that meet in arithmetic */
    uint32_t met;     /* its rank among the cells, in the order in which the term meets them */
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
    uint32_t met;
    Map carriers; /* from an expression to a cell of its arithmetic, or NO_CELL */
    Map seen_terms;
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

/* Notes a cell, and returns it unless it is a single bit. */
static uint32_t meet(Orderer *orderer, Cell cell) {
    uint32_t place = place_of(orderer, cell);
    if (place == NO_CELL)
        return NO_CELL;
    if (!orderer->members[place].met)
        orderer->members[place].met = ++orderer->met;
    return orderer->space->codes[place].width > 1 ? place : NO_CELL;
}

static uint32_t walk_expr(Orderer *orderer, Expr expr) {
    const ExprNode *node = expr_node(orderer->space->terms, expr);
    if (!node->count)
        return node->op == EXPR_CELL ? meet(orderer, node->index) : NO_CELL;
    const uint64_t *known = map_find(&orderer->carriers, expr);
    if (known)
        return (uint32_t)*known;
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
    map_put(orderer->arena, &orderer->carriers, expr, carrier);
    return carrier;
}

static void walk_term(Orderer *orderer, Term term) {
    const TermNode *node = term_node(orderer->space->terms, term);
    if (map_find(&orderer->seen_terms, term))
        return;
    budget_spend(orderer->space->budget, 2 + node->count);
    map_put(orderer->arena, &orderer->seen_terms, term, 0);
    walk_expr(orderer, node->test);
    for (size_t i = 0; i < node->count; i++) {
        if (node->parts) {
            walk_term(orderer, node->parts[i]);
            continue;
        }
        uint32_t value = node->values ? walk_expr(orderer, node->values[i]) : NO_CELL;
        join(orderer, value, meet(orderer, node->cells[i]));
    }
}

static const CellInfo *info_of(const Orderer *orderer, uint32_t place) {
    return &orderer->space->terms->cells.items[orderer->space->codes[place].cell];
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

static void form_blocks(Orderer *orderer) {
    const Space *space = orderer->space;
    Member *members = orderer->members;
    for (uint32_t i = 0; i < space->cell_count; i++) {
        meet(orderer, space->codes[i].cell);
        join(orderer, original_of(orderer, i), i);
    }
    for (uint32_t i = 0; i < space->cell_count; i++) {
        Member *root = &members[root_of(members, i)];
        if (root->width < space->codes[i].width)
            root->width = space->codes[i].width;
        root->is_index |= members[i].is_index;
        root->cells += original_of(orderer, i) == i;
        root->arrayed += info_of(orderer, i)->array != 0;
    }
    for (uint32_t i = 0; i < space->cell_count; i++) {
        uint32_t root = root_of(members, i);
        members[i].block = is_interleaved(&members[root]) ? root : original_of(orderer, i);
    }
}

/* Scalars that steer an array come first. Elements follow by their index, so that those of
 * different arrays which belong to one process stand together. */
static double first_key(Orderer *orderer, uint32_t place) {
    const CellInfo *info = info_of(orderer, original_of(orderer, place));
    const Member *root = &orderer->members[root_of(orderer->members, place)];
    double rank = orderer->members[place].met / (orderer->met + 1.0);
    if (info->array)
        return 1 + info->element + rank;
    return root->is_index && !root->arrayed ? rank - 1 : rank;
}

typedef struct Slot {
    double key;
    uint32_t block, position, met;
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
    return a->met < b->met ? -1 : 1;
}

static void number_bits(Orderer *orderer) {
    const Space *space = orderer->space;
    Slot *slots = NEW_ARRAY(orderer->arena, Slot, space->bit_count);
    size_t count = 0;
    for (uint32_t i = 0; i < space->cell_count; i++) {
        const Member *member = &orderer->members[i], *block = &orderer->members[member->block];
        for (uint32_t j = 0; j < space->codes[i].width; j++)
            slots[count++] =
                (Slot){block->key, block->met, j, member->met, &space->codes[i].bits[j]};
    }
    qsort(slots, count, sizeof *slots, earlier_first);
    for (uint32_t i = 0; i < count; i++)
        *slots[i].bit = i;
}

void order_bits(Space *space, Term typical) {
    Orderer orderer = {.arena = arena_child(space->scratch), .space = space};
    Member *members = orderer.members = NEW_ARRAY(orderer.arena, Member, space->cell_count);
    for (uint32_t i = 0; i < space->cell_count; i++)
        members[i] = (Member){.parent = i, .key = 1e30};
    walk_term(&orderer, typical);
    form_blocks(&orderer);
    for (uint32_t i = 0; i < space->cell_count; i++) {
        double key = first_key(&orderer, i);
        if (key < members[members[i].block].key)
            members[members[i].block].key = key;
    }
    number_bits(&orderer);
    arena_free(orderer.arena);
}
