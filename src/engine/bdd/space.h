/* The state space: how cells are written in bits, and what is remembered of terms.
 *
 * A set of states is a diagram over COPY_NOW in which every cell is in its range. All functions of
 * this engine leave their results on the stack of buddy.h, and fail by stopping the budget. */
#ifndef KAD_ENGINE_BDD_SPACE_H
#define KAD_ENGINE_BDD_SPACE_H

#include "engine/bdd/buddy.h"
#include "engine/sets.h"

/* A cell in two's complement. Above its `width` bits come copies of the last, if it is signed,
 * and otherwise the bits that all of its values share. */
typedef struct CellCode {
    Cell cell;
    int64_t low, high;
    bool is_signed;
    uint32_t width;
    uint32_t *bits; /* their places in the order, least significant first */
    Dd range;       /* pinned */
} CellCode;

typedef struct BitOwner {
    Cell cell;
    uint32_t position;
} BitOwner;

/* When one method gives way to another. They bear on speed, and never on an answer. */
typedef struct Thresholds {
    uint64_t first_try_steps;      /* to build a test or an assignment for all states */
    uint64_t least_relation_steps; /* worth trying for a compound term's relation */
    uint64_t first_turn_steps;     /* of the methods behind a star */
    uint64_t rounds_before_squaring;
    uint64_t shortest_run_steps; /* after these, any run through a choice will do as a witness */
    size_t cluster_nodes;        /* in one factor of an assignment's relation */
    size_t goal_nodes;           /* in a witness, a larger goal is narrowed to one state */
    size_t needless_rings;       /* kept of a witness's rounds where they have no choice */
} Thresholds;

extern const Thresholds space_usual_thresholds;

struct Space {
    Arena *arena;
    Arena *scratch; /* the parent of temporary arenas: it goes when an attempt ends */
    Budget *budget;
    Terms *terms;
    const Thresholds *thresholds;
    size_t cell_count, bit_count;
    CellCode *codes;  /* the most important cell first */
    Map place;        /* from a cell to its place in `codes` */
    BitOwner *owners; /* by bit */
    Dd all;
    Map term_facts, expr_facts; /* see facts.h */
};

/* A space over the given cells, ordered for the term `typical`. */
Space *space_new(Arena *arena, Terms *terms, const Cell *cells, size_t count, Term typical);

/* Runs optional work for at most `steps`. If it needs more, or meets a value that is too large, the
 * result is false and the stack is as before. */
bool space_attempt(Space *space, uint64_t steps, Work *work, void *data);

const CellCode *space_code(const Space *space, Cell cell);

/* Bit `position` of a cell's value, at any position. */
Dd space_bit(const CellCode *code, uint32_t position, Copy copy);

/* A value of the cell with one of its `width` bits replaced. */
int64_t space_with_bit(const CellCode *code, int64_t value, uint32_t position, bool bit);

/* The cube of the cells' bits, and the condition that they are in their ranges. */
Dd space_cube(Space *space, const Cell *cells, size_t count);
Dd space_range(Space *space, const Cell *cells, size_t count);

/* Lets the cells have any value in their ranges. */
Dd space_forget(Space *space, Dd set, const Cell *cells, size_t count);

/* Narrows a set that is not empty to the states in which a cell is least, or greatest. */
Dd space_extreme(Dd set, const CellCode *code, bool greatest, int64_t *value);

/* Narrows a set that is not empty so that each cell in turn is as near to zero as it can be, and
 * puts their values, in that order, into `values`. */
Dd space_smallest(Space *space, Dd set, const Cell *cells, size_t count, int64_t *values);

/* The same for all cells of the space, in the order of `codes`. `values` may be NULL. */
Dd space_smallest_state(Space *space, Dd set, int64_t *values);

#endif
