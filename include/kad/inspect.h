/* Looking at a triple without deciding it. Formats: text, json. */
#ifndef KAD_INSPECT_H
#define KAD_INSPECT_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Each triple as p:a <= q, with its program as a KAD term. */
KadResult *kad_term(const KadOptions *options, const KadSource *source);

/* The obligations of each triple. */
KadResult *kad_obligations(const KadOptions *options, const KadSource *source);

typedef struct KadRun {
    const char *const *values; /* "x=3", "a=[1,2]"; a variable left out starts nearest to zero */
    size_t value_count;
    const char *choices; /* "1,0,2": what free choices and `havoc` take, in turn; may be NULL */
    size_t steps;        /* how many to show at each end of a long run; 0 for 100 */
} KadRun;

/* Runs one triple's program from a state. KAD_FAILED if the run faults, never ends or breaks the
 * postcondition; KAD_UNKNOWN if an `assume` or the window drops it, or at a limit. */
KadResult *kad_run(const KadOptions *options, const KadSource *source, const KadRun *request);

#ifdef __cplusplus
}
#endif

#endif
