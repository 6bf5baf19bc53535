/* The predicate transformers wlp, wp and sp of one triple's program. Formats: text, json, latex. */
#ifndef KAD_PREDICATE_H
#define KAD_PREDICATE_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum KadTransformer { KAD_WLP, KAD_WP, KAD_SP } KadTransformer;

/* Zero in all but the first field asks for the triple's own predicate. */
typedef struct KadPredicate {
    KadTransformer transformer;
    const char *given;   /* in place of the postcondition; for sp, of the precondition */
    const char *compare; /* a proposed answer, to be judged in place of printing the predicate */

    /* If `line` is not 0, the predicate before the statement there, which also picks the triple.
     * Both count from 1, the column in code points; column 0 is the line's first statement. */
    unsigned line, column;

    bool steps; /* also the calculation */
    bool full;  /* print the formula however long it is */
} KadPredicate;

/* KAD_UNKNOWN at a limit, for a formula that is too long to print, and if the window of `int`
 * leaves some states open. With `compare`, KAD_FAILED unless the proposal is exact. */
KadResult *kad_predicate(const KadOptions *options, const KadSource *source,
                         const KadPredicate *request);

#ifdef __cplusplus
}
#endif

#endif
