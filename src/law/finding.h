/* What the work on a law comes to, before it is checked and stored. */
#ifndef KAD_LAW_FINDING_H
#define KAD_LAW_FINDING_H

#include "base/text.h"
#include "kad/kad.h"

typedef struct Finding {
    KadVerdict verdict;
    const char *method; /* what decided it */
    const char *reason; /* why it is unknown */
    Text evidence;      /* of a refutation; start it with the arena that the finding lives in */
} Finding;

#endif
