/* Star over a choice by saturation (Ciardo, Lüttgen and Siminiceanu, 2001): the lower parts of a
 * diagram are closed under the branches that touch only them, before any higher branch is taken. */
#ifndef KAD_ENGINE_BDD_SATURATION_H
#define KAD_ENGINE_BDD_SATURATION_H

#include "engine/bdd/relation.h"

typedef struct Saturation Saturation;

/* `arena` must go before the space does, and `from` must be kept until then. */
Saturation *saturation_new(Arena *arena, Space *space, Dd from, TermList branches,
                           Direction direction);

/* Closes the set under the branches. If it is cut short, a later call reuses what it found. */
Dd saturation_close(Saturation *saturation);

#endif
