/* What the prover on words is told of recursive functions. */
#ifndef KAD_ENGINE_SAT_WORDS_CALLS_H
#define KAD_ENGINE_SAT_WORDS_CALLS_H

#include "term/expr.h"

/* A test that is true in every state: each call that `terms` has so far, where it has a value, has
 * that of its body, and calls with equal arguments agree. The bodies are expressions of `source`.
 */
Expr calls_laws(Arena *arena, Terms *terms, const Terms *source);

#endif
