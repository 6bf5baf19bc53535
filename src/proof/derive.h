/* From annotations that are a proof to the derivation that they abbreviate. Between cut points the
 * assertions are calculated backwards, by substitution. */
#ifndef KAD_PROOF_DERIVE_H
#define KAD_PROOF_DERIVE_H

#include "proof/proof.h"
#include "proof/task.h"

/* With `windowed`, an assignment to an `int` assumes that the value is inside the window. That is
 * always right, and seldom needed. NULL if some assertion could not be found. */
const Derivation *derive_triple(Task *task, bool windowed);

#endif
