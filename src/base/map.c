#include "base/map.h"

#include <string.h>

enum { FIRST_CAPACITY = 16 };

uint64_t hash_bytes(const void *bytes, size_t length) {
    const unsigned char *next = bytes;
    uint64_t hash = length;
    for (; length >= sizeof(uint64_t); length -= sizeof(uint64_t), next += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, next, sizeof word);
        hash = hash_mix(hash, word);
    }
    uint64_t rest = 0;
    while (length)
        rest = rest << 8 | next[--length];
    return hash_mix(hash_mix(hash, rest), 0);
}

static MapSlot *slot_for(const Map *map, uint64_t key) {
    for (size_t i = hash_mix(0, key);; i++) {
        MapSlot *slot = &map->slots[i & (map->capacity - 1)];
        if (!slot->key_plus_one || slot->key_plus_one == key + 1)
            return slot;
    }
}

static void grow_map(Arena *arena, Map *map) {
    size_t capacity = map->capacity ? 2 * map->capacity : FIRST_CAPACITY;
    Map larger = {NEW_ARRAY(arena, MapSlot, capacity), map->count, capacity};
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].key_plus_one)
            *slot_for(&larger, map->slots[i].key_plus_one - 1) = map->slots[i];
    arena_release(arena, map->slots, map->capacity * sizeof *map->slots);
    *map = larger;
}

void map_put(Arena *arena, Map *map, uint64_t key, uint64_t value) {
    if (2 * map->count >= map->capacity)
        grow_map(arena, map);
    MapSlot *slot = slot_for(map, key);
    map->count += !slot->key_plus_one;
    *slot = (MapSlot){key + 1, value};
}

static uint32_t *interner_slot(const Interner *interner, InternedKey wanted) {
    for (size_t i = wanted.hash;; i++) {
        uint32_t *slot = &interner->slots[i & (interner->capacity - 1)];
        if (!*slot)
            return slot;
        const InternedKey *key = &interner->keys.items[*slot - 1];
        if (key->hash == wanted.hash && key->length == wanted.length &&
            (!key->length || memcmp(key->bytes, wanted.bytes, key->length) == 0))
            return slot;
    }
}

static void grow_interner(Arena *arena, Interner *interner) {
    size_t capacity = interner->capacity ? 2 * interner->capacity : FIRST_CAPACITY;
    uint32_t *slots = NEW_ARRAY(arena, uint32_t, capacity);
    arena_release(arena, interner->slots, interner->capacity * sizeof *slots);
    interner->slots = slots;
    interner->capacity = capacity;
    for (size_t i = 0; i < interner->keys.count; i++)
        *interner_slot(interner, interner->keys.items[i]) = (uint32_t)i + 1;
}

uint32_t interner_add(Arena *arena, Interner *interner, const void *bytes, size_t length) {
    if (2 * interner->keys.count >= interner->capacity)
        grow_interner(arena, interner);
    InternedKey key = {bytes, length, hash_bytes(bytes, length)};
    uint32_t *slot = interner_slot(interner, key);
    if (!*slot) {
        key.bytes = arena_string(arena, bytes, length);
        vec_push(arena, &interner->keys, key);
        *slot = (uint32_t)interner->keys.count;
    }
    return *slot - 1;
}

int64_t interner_find(const Interner *interner, const void *bytes, size_t length) {
    if (!interner->capacity)
        return -1;
    InternedKey key = {bytes, length, hash_bytes(bytes, length)};
    return (int64_t)*interner_slot(interner, key) - 1;
}
