/* Brent's method: notices that a run of a Machine has come back to an earlier station and state,
 * while it keeps only one of them. */
#ifndef KAD_ENGINE_EXPLICIT_CYCLE_H
#define KAD_ENGINE_EXPLICIT_CYCLE_H

#include "engine/explicit/machine.h"

#include <string.h>

enum { LONGEST_CRUISE = 1024 }; /* in heads; the budget is looked at in between */

typedef struct CycleWatch {
    Landmark kept;
    uint64_t **masks; /* by place, made as needed; NULL if dead cells count too */
    uint64_t tag;
    uint64_t distance, patience; /* stations since the kept one; how many until the next is kept */
} CycleWatch;

static inline void cycle_watch_reset(CycleWatch *watch) {
    watch->kept.place = PLACE_END;
    watch->distance = 0;
    watch->patience = 1;
}

/* With `only_live`, which needs flow_find_live, states that differ in dead cells count as equal. */
static inline CycleWatch cycle_watch_new(Arena *arena, const Machine *machine, bool only_live) {
    CycleWatch watch = {.kept.words = NEW_ARRAY(arena, int64_t, machine->words)};
    if (only_live)
        watch.masks = NEW_ARRAY(arena, uint64_t *, machine->flow->nodes.count);
    cycle_watch_reset(&watch);
    return watch;
}

/* `tag` is whatever else decides the run's future. */
static inline void cycle_watch_keep(CycleWatch *watch, const Machine *machine, Place place,
                                    uint64_t tag) {
    if (watch->masks && !watch->masks[place])
        watch->masks[place] = machine_live_mask(machine->flow->arena, machine, place);
    watch->kept.mask = watch->masks ? watch->masks[place] : NULL;
    memcpy(watch->kept.words, machine->registers.items, machine->words * sizeof(int64_t));
    watch->kept.place = place;
    watch->tag = tag;
}

static inline bool cycle_watch_matches(const CycleWatch *watch, const Machine *machine, Place place,
                                       uint64_t tag) {
    return tag == watch->tag && machine_is_at(machine, place, &watch->kept);
}

/* Call at each station but the end. Where it is true, `distance` is the length of the cycle. */
static inline bool cycle_watch_repeats(CycleWatch *watch, const Machine *machine, Place place,
                                       uint64_t tag) {
    watch->distance++;
    if (cycle_watch_matches(watch, machine, place, tag))
        return true;
    if (watch->distance >= watch->patience) {
        cycle_watch_keep(watch, machine, place, tag);
        watch->distance = 0;
        watch->patience *= 2;
    }
    return false;
}

/* A cruise that ends where the next station is due to be kept. The heads that it passes must be
 * added to `distance`. */
static inline Cruise cycle_watch_cruise(const CycleWatch *watch) {
    uint64_t heads = watch->patience > watch->distance ? watch->patience - watch->distance - 1 : 0;
    return (Cruise){.heads = heads < LONGEST_CRUISE ? heads : LONGEST_CRUISE,
                    .landmark = &watch->kept};
}

#endif
