/* Makes a term forget each cell as soon as no run can read its value again. Sets of states then
 * keep no relation to dead cells, which is often most of their size. */
#ifndef KAD_ENGINE_BDD_LIVENESS_H
#define KAD_ENGINE_BDD_LIVENESS_H

#include "engine/bdd/space.h"

/* A term with the same faults, infinite runs and choices, for a caller that does not look at where
 * runs end. It forgets by assignments with SITE_FORGET. A term that is too large stays as it is. */
Term liveness_forget_dead(Space *space, Term term);

#endif
