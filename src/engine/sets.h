/* Sets of states, exactly, as BDDs: what formulas, diagnosis and concrete laws compute with.
 *
 * BuDDy's state is global, so a process has one space at a time, and only a worker may open one
 * (base/worker.h); it may still ask engine_solve. A limit stops the budget, after which the space
 * can only be closed, by freeing its arena.
 *
 * A set holds only states in which every cell is in its range. Equal sets are equal handles. */
#ifndef KAD_ENGINE_SETS_H
#define KAD_ENGINE_SETS_H

#include "term/term.h"

typedef struct Space Space;
typedef int32_t Set;

enum { SET_EMPTY };

/* A space over every cell that the table has now. The order of its variables is chosen for the
 * term `typical`; expressions and terms that are made later may be used too. */
Space *space_open(Arena *arena, Terms *terms, Term typical);

/* Sets live until the space is closed, or until a mark from before they were made is released. */
size_t space_mark(const Space *space);
void space_release(Space *space, size_t mark);

Set set_all(Space *space);

/* The states of `within` that meet a test, which is built on those states only. */
Set set_where(Space *space, Set within, Expr test);

Set set_and(Space *space, Set left, Set right);
Set set_or(Space *space, Set left, Set right);
Set set_minus(Space *space, Set left, Set right);

/* Lets the cells have any value. */
Set set_forget(Space *space, Set set, const Cell *cells, size_t count);

/* p:a and a:q, with checks as tests. */
Set set_image(Space *space, Set from, Term term);
Set set_preimage(Space *space, Term term, Set to);

/* The states from which some run fails a check: the domain of f(a). */
Set set_faulting(Space *space, Term term);

/* The states from which some run is infinite. */
Set set_diverging(Space *space, Term term);

/* For each of `sites`, the states in which runs from `from` arrive at a check with that site.
 * Those checks let every state through; the others count as tests. */
void set_arriving(Space *space, Set from, Term term, const Site *sites, size_t count, Set *arrived);

bool set_contains(Space *space, Set set, const int64_t *state);
bool set_depends_on(Space *space, Set set, Cell cell);

/* How many values of the given cells extend to a state of the set. */
Int set_count(Space *space, Arena *arena, Set set, const Cell *cells, size_t count);

/* A state of a set that is not empty: with values near zero, the first cell's first; at random,
 * each as likely as another. */
void set_smallest(Space *space, Set set, int64_t *state);
void set_sample(Space *space, Set set, uint64_t *seed, int64_t *state);

/* The least and the greatest value of a cell in a set that is not empty. */
Bounds set_bounds(Space *space, Set set, Cell cell);

#endif
