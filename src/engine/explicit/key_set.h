/* A set of keys of less than 64 bits, as a hash table of small bitmaps.
 *
 * Keys that differ only in a few adjacent bits, the window, share a slot. Reachable states tend to
 * have such neighbours, so the table is smaller and is read at fewer places than one of keys. */
#ifndef KAD_ENGINE_EXPLICIT_KEY_SET_H
#define KAD_ENGINE_EXPLICIT_KEY_SET_H

#include "base/map.h"

typedef struct KeySet {
    Arena *arena;
    unsigned key_bits;
    unsigned window, window_bits; /* its lowest bit; how many */
    unsigned table_bits;
    uint64_t *table; /* a slot is the rest of a key above a bit for each value of the window */
    size_t used;     /* slots */
} KeySet;

KeySet key_set_new(Arena *arena, unsigned key_bits);

/* Adds keys, lists the positions of those that are new, and returns how many they are. */
size_t key_set_add(KeySet *set, const uint64_t *keys, size_t count, uint32_t *fresh);

/* Moves the window to where it saves most. `keys` must be all the members. */
void key_set_tune(KeySet *set, const uint64_t *keys, size_t count);

/* A zeroed table of 2^bits slots, to be read at random. */
uint64_t *hash_table_new(Arena *arena, unsigned bits);

#endif
