/* Closed forms for counting loops.
 *
 * A loop counts if its body has no branch and adds to each cell that it writes an amount that the
 * loop leaves alone, and if each of its conditions is linear in those cells. Such a condition holds
 * in k rounds when it holds in the first and the last. So with R(k) for "k rounds get through",
 *
 *     (b s)* b'  =  R(k) (x := x + k d) (b s 0 + b')      for some k,
 *
 * where the summand b s 0 keeps the faults. k is a new cell that nothing writes: every value of it
 * is a start, so the term makes no choice. That serves a loop that a run enters once at most. */
#ifndef KAD_TERM_REWRITE_ACCELERATE_H
#define KAD_TERM_REWRITE_ACCELERATE_H

#include "term/rewrite/knowledge.h"
#include "term/term.h"

/* The closed form of a guarded star that is entered with `known`. False if it does not count, or
 * can go round only a few times. */
bool accelerate_loop(Knowledge *known, const TermNode *loop, Term *closed);

#endif
