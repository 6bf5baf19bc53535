/* Decides one law, concrete or abstract. */
#ifndef KAD_LAW_LAW_H
#define KAD_LAW_LAW_H

#include "hoare/context.h"

typedef struct LawResult {
    KadVerdict verdict;
    bool cached;
    const char *method; /* what decided it */
    const char *reason; /* of an unknown: the limit that was reached, or the size searched */
    const struct LawRefutation *refutation;
} LawResult;

/* Runs under the item's limits, which may stop the budget; the law is then unknown. Errors and
 * warnings go to the context. */
LawResult law_decide(const Context *context, const Item *law);

#endif
