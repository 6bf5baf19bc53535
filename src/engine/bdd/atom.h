/* Tests and assignments on sets of states.
 *
 * Each is built once for all states if that is cheap, and otherwise anew for the states at hand. An
 * assignment's relation speaks only of the cells that it reads or writes, and is kept as a
 * conjunction of clusters where one diagram would be large. */
#ifndef KAD_ENGINE_BDD_ATOM_H
#define KAD_ENGINE_BDD_ATOM_H

#include "engine/bdd/facts.h"

/* The states of `within` that meet a test. */
Dd atom_where(Space *space, Dd within, Expr test);

/* The test in all states, at any cost. It means nothing where a cell is out of range. */
Dd atom_test(Space *space, Expr test);

/* Whether the term is an assignment, or the product of one and a forgetting. */
bool atom_assigns(const Terms *terms, Term term);

/* For such a term: from:a, and the states of `within` in a:to. */
Dd atom_image(Space *space, Dd from, Term term);
Dd atom_preimage(Space *space, Dd within, Term term, Dd to);

/* The relation of an assignment as one diagram, at any cost. */
Dd atom_graph(Space *space, Term assignment);

#endif
