/* Satisfiability in propositional dynamic logic with converse, under a global hypothesis.
 *
 * The procedure is complete, and ends within exponential time. */
#ifndef KAD_LAW_DECIDE_TABLEAU_H
#define KAD_LAW_DECIDE_TABLEAU_H

#include "law/decide/modal.h"
#include "law/relation/kripke.h"

/* A finite model in `arena` in which `always` holds everywhere and `goal` in state 0, or NULL if
 * there is no model at all. The modal's net is used up. */
Kripke *tableau_find_model(Arena *arena, Modal *modal, Wire always, Wire goal);

#endif
