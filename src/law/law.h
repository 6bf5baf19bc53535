/* Decides one law, concrete or abstract. */
#ifndef KAD_LAW_LAW_H
#define KAD_LAW_LAW_H

#include "hoare/context.h"

struct Algebra;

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

/* The same for an abstract law, in this algebra whatever models the law names. It must be a Kleene
 * algebra with tests, and have the operators that the law uses. `definition` is text that no other
 * algebra shares, for the store. */
LawResult law_decide_in(const Context *context, const Item *law, struct Algebra *algebra,
                        const char *definition);

#endif
