/* Follows the one run that a linear flow has from a start, without storing its states. */
#ifndef KAD_ENGINE_EXPLICIT_RUNS_H
#define KAD_ENGINE_EXPLICIT_RUNS_H

#include "engine/explicit/cycle.h"
#include "engine/explicit/sieve.h"

typedef struct Runner {
    const Flow *flow;
    Machine *machine;
    CycleWatch watch;
    bool has_havoc;
    uint64_t rounds; /* that the last run went round a star */
} Runner;

typedef enum Fate {
    FATE_HARMLESS, /* it ends well or is blocked */
    FATE_ENDLESS,  /* it diverges, in an image query */
    FATE_FAILS,
    FATE_OPEN, /* it is longer than the limit */
} Fate;

Runner runner_new(const Flow *flow);

/* Runs from the sieve's current point for up to `limit` stations. With FATE_FAILS there is a
 * witness, in `arena`. */
Fate runner_run(Runner *runner, const Sieve *starts, uint64_t limit, Arena *arena,
                Witness *witness);

#endif
