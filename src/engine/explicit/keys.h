/* The stations of a flow as kernels from packed states to packed states, for breadth-first search.
 *
 * A key holds the number of a station in its lowest bits, and above it the cells that are live
 * there. Kernels see a key as chunks of a lane's width, and pack and unpack it themselves. */
#ifndef KAD_ENGINE_EXPLICIT_KEYS_H
#define KAD_ENGINE_EXPLICIT_KEYS_H

#include "engine/explicit/kernel.h"
#include "engine/explicit/stretch.h"

/* The inputs are the chunks of a key and then the values of the havoc; at the entry, the cells. */
typedef struct KeyStation {
    Place place;
    Stretch stretch;
    Sieve *choices;      /* the values of the stretch's havoc; NULL without one */
    double choice_count; /* or more */
    Kernel kernel;       /* for each exit, whether it is taken and, but for a fault, the chunks */
    /* For the first choice only: one output more, true where others may lead elsewhere. */
    Kernel first_kernel;
} KeyStation;

typedef struct KeyPlan {
    Rack *rack;
    KeyStation entry;
    VEC(KeyStation) stations;
    size_t key_bits, chunks;
    uint64_t station_mask;
} KeyPlan;

KeyPlan key_plan_new(const Flow *flow, const Lanes *lanes);

static inline size_t exit_outputs(const KeyPlan *plan, const Exit *exit) {
    return exit->to == PLACE_END ? 1 : 1 + plan->chunks;
}

#endif
