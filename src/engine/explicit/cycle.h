/* Brent's method: notices that a run of a Machine has come back to an earlier station and state,
 * while it keeps only one of them. */
#ifndef KAD_ENGINE_EXPLICIT_CYCLE_H
#define KAD_ENGINE_EXPLICIT_CYCLE_H

#include "engine/explicit/machine.h"

#include <string.h>

typedef struct CycleWatch {
    int64_t *words;
    const uint64_t *mask; /* the bits that count at the kept station; NULL if all do */
    uint64_t **masks;     /* by place, made as needed; NULL if dead cells count too */
    Place place;
    uint64_t tag;
    uint64_t distance, patience; /* stations since the kept one; how many until the next is kept */
} CycleWatch;

static inline void cycle_watch_reset(CycleWatch *watch) {
    watch->place = PLACE_END;
    watch->distance = 0;
    watch->patience = 1;
}

/* With `only_live`, which needs flow_find_live, states that differ in dead cells count as equal. */
static inline CycleWatch cycle_watch_new(Arena *arena, const Machine *machine, bool only_live) {
    CycleWatch watch = {.words = NEW_ARRAY(arena, int64_t, machine->words)};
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
    watch->mask = watch->masks ? watch->masks[place] : NULL;
    memcpy(watch->words, machine->registers.items, machine->words * sizeof(int64_t));
    watch->place = place;
    watch->tag = tag;
}

static inline bool cycle_watch_matches(const CycleWatch *watch, const Machine *machine, Place place,
                                       uint64_t tag) {
    if (place != watch->place || tag != watch->tag)
        return false;
    for (size_t i = 0; i < machine->words; i++)
        if ((uint64_t)(watch->words[i] ^ machine->registers.items[i]) &
            (watch->mask ? watch->mask[i] : UINT64_MAX))
            return false;
    return true;
}

/* Call at each station but the end. Where it is true, `distance` is the length of the cycle. */
static inline bool cycle_watch_repeats(CycleWatch *watch, const Machine *machine, Place place,
                                       uint64_t tag) {
    watch->distance++;
    if (cycle_watch_matches(watch, machine, place, tag))
        return true;
    if (watch->distance == watch->patience) {
        cycle_watch_keep(watch, machine, place, tag);
        watch->distance = 0;
        watch->patience *= 2;
    }
    return false;
}

#endif
