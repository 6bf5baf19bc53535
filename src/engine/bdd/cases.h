/* A round with a wide assignment, as a sum of cases by Shannon's expansion.
 *
 * A synchronous system writes every cell in every round, though most keep their values unless some
 * signal enables them. As one relation that is large; as a choice by the signals' values it is a
 * sum of small ones. Few combinations of signals can be reached, so cases are made on demand. */
#ifndef KAD_ENGINE_BDD_CASES_H
#define KAD_ENGINE_BDD_CASES_H

#include "engine/bdd/space.h"

typedef struct Cases Cases;

/* NULL if the round has no assignment that gains by it. */
Cases *cases_new(Arena *arena, Space *space, Term round);

/* Makes the cases that rounds from these states need. False if there were enough. */
bool cases_extend(Cases *cases, Dd states);

/* Terms whose sum is the round, on all states that have been given. */
TermList cases_branches(const Cases *cases);

#endif
