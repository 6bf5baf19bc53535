/* Property-directed reachability (IC3): looks for an inductive invariant, clause by clause.
 *
 * The method is Bradley's, in the form of Eén, Mishchenko and Brayton; cubes are widened with the
 * counterexamples to generalisation of Hassan, Bradley and Somenzi. An invariant is checked afresh
 * before STATUS_HOLDS, and if it fails the budget stops with STOP_INTERNAL. */
#ifndef KAD_ENGINE_SAT_PDR_H
#define KAD_ENGINE_SAT_PDR_H

#include "engine/sat/machine.h"

/* STATUS_UNKNOWN once the frames take too much memory. */
Status pdr_safety(Arena *arena, const Machine *machine, Trace *trace);

#endif
