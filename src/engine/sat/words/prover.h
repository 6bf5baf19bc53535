/* Shows tests false in every state without making a single bit of a number, so that its time does
 * not depend on the width of the cells.
 *
 * A SAT solver proposes solutions of the tests' skeletons. Each is refuted as a conjunction of
 * polynomial inequalities, which teaches the solver a clause, or else the attempt is given up. */
#ifndef KAD_ENGINE_SAT_WORDS_PROVER_H
#define KAD_ENGINE_SAT_WORDS_PROVER_H

#include "term/expr.h"

typedef struct Prover Prover;

/* It sets refuted[i] once it has shown that `assumed` and goals[i] hold in no state together. */
Prover *prover_new(Arena *arena, const Terms *terms, Expr assumed, const Expr *goals, size_t count,
                   bool *refuted);

/* Goes on for about `steps`. False once each goal has been refuted or given up. */
bool prover_run(Prover *prover, uint64_t steps);

#endif
