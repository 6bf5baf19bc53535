/* Bounded model checking, and proofs by k-induction, on the unrolled steps of a machine. */
#ifndef KAD_ENGINE_SAT_UNROLL_H
#define KAD_ENGINE_SAT_UNROLL_H

#include "engine/sat/machine.h"

/* Finds a shortest run to a bad step; or shows that all runs are short, or that no k good steps are
 * followed by a bad one. STATUS_UNKNOWN once the unrolled circuit is too large. */
Status unroll_safety(Arena *arena, const Machine *machine, Trace *trace);

/* Finds a run that comes back to a state, or shows that all runs are short. */
Status unroll_termination(Arena *arena, const Machine *machine, Trace *trace);

#endif
