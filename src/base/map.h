/* Hash tables in an arena, and a seeded random generator. A zeroed table is empty; all insertions
 * into one name the same arena. */
#ifndef KAD_BASE_MAP_H
#define KAD_BASE_MAP_H

#include "base/vec.h"

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15u;
    return hash ^ hash >> 29;
}

uint64_t hash_bytes(const void *bytes, size_t length);

/* The next number of the SplitMix64 sequence in `*seed`. */
static inline uint64_t random_next(uint64_t *seed) {
    uint64_t z = *seed += 0x9E3779B97F4A7C15u;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
    z = (z ^ z >> 27) * 0x94D049BB133111EBu;
    return z ^ z >> 31;
}

typedef struct MapSlot {
    uint64_t key_plus_one; /* 0 in a free slot */
    uint64_t value;
} MapSlot;

/* From words, other than UINT64_MAX, to words. */
typedef struct Map {
    MapSlot *slots;
    size_t count, capacity;
} Map;

/* The value of `key`, or NULL. The pointer holds until the next map_put. */
static inline uint64_t *map_find(const Map *map, uint64_t key) {
    if (!map->count)
        return NULL;
    for (size_t i = hash_mix(0, key);; i++) {
        MapSlot *slot = &map->slots[i & (map->capacity - 1)];
        if (slot->key_plus_one == key + 1)
            return &slot->value;
        if (!slot->key_plus_one)
            return NULL;
    }
}

void map_put(Arena *arena, Map *map, uint64_t key, uint64_t value);

typedef struct InternedKey {
    const char *bytes; /* a copy, aligned, with a NUL after it */
    size_t length;
    uint64_t hash;
} InternedKey;

/* Numbers byte strings 0, 1, 2, … in the order in which they are first seen. */
typedef struct Interner {
    VEC(InternedKey) keys;
    uint32_t *slots; /* a number plus one, or 0 */
    size_t capacity;
} Interner;

/* The number of a string, which is added if it is new. */
uint32_t interner_add(Arena *arena, Interner *interner, const void *bytes, size_t length);

/* The number of a string, or -1. */
int64_t interner_find(const Interner *interner, const void *bytes, size_t length);

#endif
