/* A query as a graph of places, which is the form in which the explicit engine runs it.
 *
 * Every edge leads to a smaller place, but for the one from a loop's head into its body. The cells
 * that the query mentions are numbered from 0; these numbers are called slots. */
#ifndef KAD_ENGINE_EXPLICIT_FLOW_H
#define KAD_ENGINE_EXPLICIT_FLOW_H

#include "engine/query.h"

typedef uint32_t Place;
typedef uint32_t SlotId;

enum { PLACE_END };

/* An atom has one successor, a sum one for each part, and a star or a guarded node two: next[0]
 * where it is left or the guard is false, and next[1] otherwise. The end has none. */
typedef struct FlowNode {
    const TermNode *term; /* never a product */
    Place *next;
    uint32_t next_count;
} FlowNode;

typedef struct Flow {
    Arena *arena;
    const Terms *terms;
    VEC(FlowNode) nodes;
    Place entry;  /* the test of the precondition */
    Place finish; /* the check of the postcondition */
    Expr pre;
    bool checks_fault; /* false in a Noetherian query */
    Support support;   /* the cells by slot */
    size_t set_words;  /* in a set of slots */
    uint64_t *live;    /* a set for each place, after flow_find_live */
} Flow;

Flow *flow_new(Arena *arena, const Query *query);

/* Finds, for each place, the cells whose values there can bear on a later test, check or range.
 * The precondition does not count as a test. */
void flow_find_live(Flow *flow);

/* Whether any cell of a havoc is live after it. */
bool flow_havoc_is_read(const Flow *flow, const FlowNode *havoc);

/* Whether a run has but one way to go on, apart from leaving a star for a tail that only tests.
 * Needs flow_find_live, as it matters whether a havoc's cells are read. */
bool flow_is_linear(const Flow *flow);

static inline const FlowNode *flow_node(const Flow *flow, Place place) {
    return &flow->nodes.items[place];
}

static inline size_t flow_slot_count(const Flow *flow) {
    return flow->support.cells.count;
}

static inline SlotId flow_slot(const Flow *flow, Cell cell) {
    return (SlotId)*map_find(&flow->support.position, cell);
}

static inline const CellInfo *flow_cell(const Flow *flow, SlotId slot) {
    return &flow->terms->cells.items[flow->support.cells.items[slot]];
}

static inline bool flow_is_live(const Flow *flow, Place place, SlotId slot) {
    return flow->live[place * flow->set_words + slot / 64] >> slot % 64 & 1;
}

static inline bool term_op_is_loop(TermOp op) {
    return op == TERM_STAR || op == TERM_GUARDED_STAR;
}

static inline bool term_op_is_choice(TermOp op) {
    return op == TERM_STAR || op == TERM_SUM || op == TERM_HAVOC;
}

/* Whether bounds show that the value that an assignment gives its `index`th cell is in range. */
static inline bool assignment_fits(const Terms *terms, const TermNode *assign, size_t index) {
    Bounds bounds = expr_node(terms, assign->values[index])->bounds;
    const CellInfo *cell = &terms->cells.items[assign->cells[index]];
    return bounds.low >= cell->low && bounds.high <= cell->high;
}

/* The bits that the numbers 0 to `largest` need. */
static inline unsigned bits_for(uint64_t largest) {
    return largest ? 64 - (unsigned)__builtin_clzll(largest) : 0;
}

#endif
