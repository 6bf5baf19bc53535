/* Laws of a skeleton's atoms that the solver is told all at once, where learning them from one
 * model after another would take long. That is so for programs on arrays, whose elements are
 * compared and whose indices are small. */
#ifndef KAD_ENGINE_SAT_WORDS_EAGER_H
#define KAD_ENGINE_SAT_WORDS_EAGER_H

#include "engine/sat/cnf.h"
#include "engine/sat/words/skeleton.h"

/* Makes comparisons of two variables transitive. By Bryant and Velev's method it is enough to say
 * so of the triangles of a chordal graph that holds all comparisons. */
void eager_transitivity(Arena *arena, const Skeleton *skeleton, Cnf *cnf);

/* Gives bits to the variables that have few values, and a circuit to each linear atom on them. The
 * skeleton's graph grows. */
void eager_small_numbers(Arena *arena, const Skeleton *skeleton, Cnf *cnf);

#endif
