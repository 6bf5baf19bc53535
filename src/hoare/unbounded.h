/* From `bounded` to `proved`: a triple's obligations over all integers, decided by Z3. */
#ifndef KAD_HOARE_UNBOUNDED_H
#define KAD_HOARE_UNBOUNDED_H

#include "hoare/discharge.h"

/* Whether the triple has the annotations that a proof without the window needs. */
bool unbounded_may_help(const Triple *triple);

/* Fills in `wide` as `discharge` would, for a triple whose `int` variables are all integers. An
 * obligation holds on the solver's word, but fails only by a run that has been replayed. What has
 * been filled in stays right if the budget is stopped. */
void unbounded_discharge(const Context *context, const Triple *triple, ItemResult *wide,
                         Refutation *refutation);

#endif
