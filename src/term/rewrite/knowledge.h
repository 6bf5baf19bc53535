/* What is known of the state at one place in a term: an interval for each cell, and how a few pairs
 * of expressions compare. Changes are logged, so a branch costs only what it changes. */
#ifndef KAD_TERM_REWRITE_KNOWLEDGE_H
#define KAD_TERM_REWRITE_KNOWLEDGE_H

#include "term/eval.h"

enum { ORDER_LESS = 1, ORDER_EQUAL = 2, ORDER_GREATER = 4, ORDER_ANY = 7 };
enum { MOST_RELATIONS = 6 };

/* The orders in which two expressions can stand. */
typedef struct Relation {
    Expr left, right;
    unsigned orders;
} Relation;

typedef struct Relations {
    Relation items[MOST_RELATIONS];
    size_t count;
} Relations;

/* An expression that has the same value wherever the knowledge holds, and bounds on that value. */
typedef struct Folded {
    Bounds bounds;
    Expr expr;
} Folded;

typedef struct CellBounds {
    Bounds bounds;
    Cell cell;
} CellBounds;

typedef struct ExprNote {
    Folded folded;
    uint64_t reads;                    /* a bit for each cell that it reads, modulo 64 */
    uint64_t folded_at, assumed_at[2]; /* versions */
} ExprNote;

typedef struct Knowledge {
    Arena *arena;
    Terms *terms;
    bool unreachable;
    VEC(Bounds) cells;
    Relations relations;
    VEC(CellBounds) log; /* the bounds that cells had before each change */
    uint64_t version;    /* grows with each change */
    VEC(ExprNote) notes; /* by expression */
    ExprList operands;
    VEC(Bounds) operand_bounds;
    Evaluator *evaluator;
} Knowledge;

/* Knows only the cells' ranges. */
Knowledge knowledge_new(Arena *arena, Terms *terms);

/* Takes in the cells that the table has gained. */
void knowledge_add_cells(Knowledge *known);

Folded knowledge_fold(Knowledge *known, Expr expr);

/* Learns the value of a folded test. */
void knowledge_assume(Knowledge *known, Expr test, bool value);

/* A cell gets a new value, which is within `bounds` if there is a run. */
void knowledge_assign(Knowledge *known, Cell cell, Bounds bounds);

typedef struct Moment {
    size_t log_length;
    Relations relations;
    bool unreachable;
} Moment;

Moment knowledge_now(const Knowledge *known);
void knowledge_return(Knowledge *known, const Moment *moment);

/* Forgets enough for what is known at `head` to hold now as well, and returns there. A bound that
 * has to move goes to the end of its cell's range. False if nothing had to be forgotten. */
bool knowledge_widen(Knowledge *known, const Moment *head);

typedef struct JoinedCell {
    Bounds bounds;
    Cell cell;
    size_t branches, last_branch; /* those that changed it */
} JoinedCell;

/* What holds at the end of each of several branches from one moment. */
typedef struct Join {
    Arena *arena;
    Moment fork;
    size_t branches;
    Relations relations;
    VEC(JoinedCell) cells;
    Map position;
} Join;

Join join_begin(const Knowledge *known);

/* The present is the end of a branch. */
void join_add(Join *join, const Knowledge *known);

/* Returns to the fork, and learns what all branches share. Or only returns. */
void join_end(Join *join, Knowledge *known);
void join_cancel(Join *join, Knowledge *known);

/* For fold.c and knowledge.c. */
ExprNote *knowledge_note(Knowledge *known, Expr expr);
unsigned relations_orders(const Relations *relations, Expr left, Expr right);

static inline Bounds bounds_meet(Bounds a, Bounds b) {
    return (Bounds){a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
}

static inline Bounds bounds_hull(Bounds a, Bounds b) {
    return (Bounds){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

#endif
