/* The table that holds the cells, expressions and KAD terms of one item.
 *
 * Expressions and terms are hash-consed 32-bit handles: equal handles mean equal structure, and a
 * node's operands have smaller handles than it has. Nodes never move or change. The table's arena
 * owns everything, and the table stays valid when the budget stops a constructor.
 *
 * Constructors keep operands in the order given, so the shape of a term depends on its text alone
 * and never on what else the table holds. The store's keys rely on that. */
#ifndef KAD_TERM_TERMS_H
#define KAD_TERM_TERMS_H

#include "base/int.h"
#include "base/map.h"

typedef uint32_t Cell;
typedef uint32_t Expr;
typedef uint32_t Term;

typedef VEC(Cell) CellList;
typedef VEC(Expr) ExprList;
typedef VEC(Term) TermList;

/* One integer of the state. A Boolean is a cell from 0 to 1. */
typedef struct CellInfo {
    int64_t low, high;
    bool unbounded; /* it stands for all integers, and its range means nothing; for export only */
    /* Hints for the order of variables. They do not bear on meaning. */
    uint32_t array;   /* the cells of one array share a number; 0 for a scalar */
    uint32_t element; /* the index within that array */
    Cell original;    /* the cell whose earlier value this one keeps, or else the cell itself */
} CellInfo;

/* A recursive function. Its two expressions read parameters and no cell. */
typedef struct Function {
    uint32_t arity;
    bool gives_test;
    Expr defined; /* whether the call has a value, given that of the calls that it makes */
    Expr value;
} Function;

typedef struct NodeIndex {
    uint64_t *slots; /* the high half of a hash above a handle plus one; 0 if free */
    size_t capacity;
} NodeIndex;

typedef struct Terms {
    Arena *arena;
    Budget *budget;
    VEC(CellInfo) cells;
    VEC(Function) functions;
    VEC(const struct ExprNode *) exprs;
    VEC(const struct TermNode *) terms;
    ExprList cell_exprs; /* what expr_cell has given, or 0; it saves a look-up */
    NodeIndex expr_index, term_index;
} Terms;

/* For the constructors: the slot that holds the node which `same` accepts, or else the free slot
 * in which node_index_fill is to put it. `count` is the number of nodes so far. */
typedef bool SameNode(const Terms *terms, uint32_t handle, const void *wanted);
uint64_t *node_index_slot(Terms *terms, NodeIndex *index, size_t count, uint64_t hash,
                          SameNode *same, const void *wanted);

static inline void node_index_fill(uint64_t *slot, uint64_t hash, size_t handle) {
    *slot = (hash >> 32 << 32) | (handle + 1);
}

/* Adds the terms 0 and 1 to a new table. */
void terms_add_constants(Terms *terms);

Terms *terms_new(Arena *arena);

Cell cell_new(Terms *terms, int64_t low, int64_t high);

/* A new cell to keep a value of `original`. */
Cell cell_copy(Terms *terms, Cell original);

/* The value of a cell that is nearest to zero: what it holds where nothing says otherwise. */
static inline int64_t cell_default(const Terms *terms, Cell cell) {
    const CellInfo *info = &terms->cells.items[cell];
    return info->low > 0 ? info->low : info->high < 0 ? info->high : 0;
}

/* A state with every cell at its default. */
int64_t *terms_default_state(Arena *arena, const Terms *terms);

#endif
