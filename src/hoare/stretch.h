/* Cuts a triple's program at its annotations. */
#ifndef KAD_HOARE_STRETCH_H
#define KAD_HOARE_STRETCH_H

#include "hoare/triple.h"

/* The runs from one cut point up to the next ones. */
typedef struct Stretch {
    Site from; /* a ROLE_ASSERTION or ROLE_ENTRY; SITE_NONE for the precondition */
    Expr pre;

    /* A run that meets a cut point passes its mark and then 0; one that gets through has reached
     * the postcondition. Checks of faults and marks of ROLE_ABORT are left in. */
    Term term;
} Stretch;

typedef VEC(Stretch) StretchList;

/* One for each cut point but the postcondition, in the order of the text. */
StretchList stretches_of(Arena *arena, const Triple *triple);

#endif
