/* Expressions as words of diagrams, right in the states of a care set and arbitrary elsewhere. */
#ifndef KAD_ENGINE_BDD_VALUES_H
#define KAD_ENGINE_BDD_VALUES_H

#include "engine/bdd/space.h"
#include "engine/circuit/word.h"

typedef struct Values Values;

/* `care` is a set of states that is not empty. The words' bits stay on the stack, so nothing made
 * after this call may be released while the values are in use. */
Values *values_new(Arena *arena, Space *space, Dd care);

Gates *values_gates(Values *values);

/* Stops with STOP_INTEGER if some state of the care set needs a value that is too large. */
Word values_word(Values *values, Expr expr);

#endif
