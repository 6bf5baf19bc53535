#include "engine/explicit/vector.h"

#include "engine/explicit/key_set.h"

#include <string.h>
#include <sys/mman.h>

enum {
    FIRST_TABLE_BITS = 6,
    WIDEST_WINDOW = 5,
    BATCH = 512,
    FETCH_AHEAD = 32,
    SAMPLES = 128,
    HUGE_PAGE = 2 << 20,
};

/* With small pages most of the time would go to finding pages. */
uint64_t *hash_table_new(Arena *arena, unsigned bits) {
    size_t bytes = sizeof(uint64_t) << bits;
    uint64_t *table = arena_alloc(arena, 1, bytes);
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)table % HUGE_PAGE;
    if (bytes >= skipped + HUGE_PAGE)
        madvise((char *)table + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return table;
}

KeySet key_set_new(Arena *arena, unsigned key_bits) {
    unsigned bits = WIDEST_WINDOW;
    while (key_bits + (1u << bits) > 64 + bits)
        bits--;
    return (KeySet){.arena = arena,
                    .key_bits = key_bits,
                    .window_bits = bits,
                    .table_bits = FIRST_TABLE_BITS,
                    .table = hash_table_new(arena, FIRST_TABLE_BITS)};
}

static inline unsigned map_bits(const KeySet *set) {
    return 1u << set->window_bits;
}

/* The slot of a set that has only this key. */
static inline uint64_t slot_of(const KeySet *set, uint64_t key) {
    uint64_t below = ((uint64_t)1 << set->window) - 1;
    uint64_t rest = (key >> set->window_bits & ~below) | (key & below);
    return rest << map_bits(set) | (uint32_t)1
                                       << (uint32_t)(key >> set->window & (map_bits(set) - 1));
}

/* It comes from the high bits of a hash, so growing a table reads and writes it in order. */
static inline size_t home_of(const KeySet *set, uint64_t slot) {
    uint64_t hash = (slot >> map_bits(set)) * 0x9E3779B97F4A7C15u;
    return (hash ^ hash >> 32) * 0xBF58476D1CE4E5B9u >> (64 - set->table_bits);
}

/* Where a slot stands or would stand. */
static inline uint64_t *find(const KeySet *set, uint64_t slot, size_t at) {
    size_t last = ((size_t)1 << set->table_bits) - 1;
    for (;; at = (at + 1) & last) {
        if (!set->table[at] || !((set->table[at] ^ slot) >> map_bits(set)))
            return &set->table[at];
    }
}

VECTORISED static void grow(KeySet *set) {
    size_t size = (size_t)1 << set->table_bits;
    budget_spend(arena_budget(set->arena), size / 4);
    KeySet larger = *set;
    larger.table = hash_table_new(set->arena, ++larger.table_bits);
    uint64_t *old = set->table;
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        old[count] = old[i];
        count += old[i] != 0;
    }
    for (size_t i = 0; i < count; i++)
        *find(&larger, old[i], home_of(&larger, old[i])) = old[i];
    arena_release(set->arena, old, size * sizeof *old);
    *set = larger;
}

/* The keys that are being added, each with the place in the table that it tries next. */
typedef struct Batch {
    uint64_t slots[BATCH];
    size_t places[BATCH + FETCH_AHEAD];
    uint32_t positions[BATCH];
    size_t kept; /* for the next pass */
} Batch;

/* Tries up to 64 keys. Neither a collision nor whether a key is new can be foreseen, so both are
 * only noted as bits, and no branch or address waits for the table. */
static inline uint32_t *try_places(KeySet *set, Batch *batch, size_t first, size_t count,
                                   uint32_t *fresh) {
    uint64_t collided = 0, added = 0, *table = set->table;
    size_t used = 0, last = ((size_t)1 << set->table_bits) - 1, kept = batch->kept;
    unsigned shift = map_bits(set);
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(&table[batch->places[first + i + FETCH_AHEAD]]);
        uint64_t *place = &table[batch->places[first + i]], slot = batch->slots[first + i];
        uint64_t before = *place, collides = (before != 0) & ((before ^ slot) >> shift != 0);
        uint64_t after = before | (slot & (collides - 1));
        *place = after;
        used += !before;
        collided |= collides << i;
        added |= (uint64_t)(after != before) << i;
    }
    for (; added; added &= added - 1)
        *fresh++ = batch->positions[first + (size_t)__builtin_ctzll(added)];
    for (; collided; collided &= collided - 1, kept++) {
        size_t i = first + (size_t)__builtin_ctzll(collided);
        batch->slots[kept] = batch->slots[i];
        batch->positions[kept] = batch->positions[i];
        batch->places[kept] = (batch->places[i] + 1) & last;
        __builtin_prefetch(&table[batch->places[kept]]);
    }
    batch->kept = kept;
    set->used += used;
    return fresh;
}

VECTORISED static size_t add_batch(KeySet *set, const uint64_t *keys, size_t first, size_t count,
                                   uint32_t *fresh) {
    const KeySet shape = *set;
    Batch batch;
    for (size_t i = 0; i < count; i++) {
        batch.slots[i] = slot_of(&shape, keys[first + i]);
        batch.places[i] = home_of(&shape, batch.slots[i]);
        batch.positions[i] = (uint32_t)(first + i);
    }
    memset(batch.places + count, 0, FETCH_AHEAD * sizeof *batch.places);
    for (size_t i = 0; i < FETCH_AHEAD; i++)
        __builtin_prefetch(&set->table[batch.places[i]]);
    uint32_t *end = fresh;
    for (; count; count = batch.kept) {
        batch.kept = 0;
        for (size_t done = 0; done < count; done += 64)
            end = try_places(set, &batch, done, count - done < 64 ? count - done : 64, end);
    }
    return (size_t)(end - fresh);
}

size_t key_set_add(KeySet *set, const uint64_t *keys, size_t count, uint32_t *fresh) {
    size_t found = 0;
    for (size_t first = 0; first < count; first += BATCH) {
        size_t part = count - first < BATCH ? count - first : BATCH;
        while (set->used + part > ((size_t)5 << set->table_bits) / 8)
            grow(set);
        found += add_batch(set, keys, first, part, fresh + found);
    }
    return found;
}

/* The slots that the sampled keys would fill with another window, as a fraction of each. */
static double share_of_slots(const KeySet *set, const uint64_t *keys, size_t count,
                             unsigned window) {
    double slots = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        unsigned members = 0;
        for (uint64_t flips = 0; flips < map_bits(set); flips++) {
            uint64_t slot = slot_of(set, keys[i * count / SAMPLES] ^ flips << window);
            members += (*find(set, slot, home_of(set, slot)) & slot) == slot;
        }
        slots += 1.0 / members;
    }
    return slots;
}

void key_set_tune(KeySet *set, const uint64_t *keys, size_t count) {
    budget_spend(arena_budget(set->arena), count + SAMPLES * set->key_bits * map_bits(set));
    unsigned best = set->window;
    double least = share_of_slots(set, keys, count, best) * 0.9; /* less is not worth a move */
    for (unsigned window = 0; window + set->window_bits <= set->key_bits; window++) {
        double slots = share_of_slots(set, keys, count, window);
        best = slots < least ? window : best;
        least = slots < least ? slots : least;
    }
    if (best == set->window)
        return;
    memset(set->table, 0, sizeof *set->table << set->table_bits);
    set->used = 0;
    set->window = best;
    uint32_t fresh[BATCH];
    for (size_t first = 0; first < count; first += BATCH)
        key_set_add(set, keys + first, count - first < BATCH ? count - first : BATCH, fresh);
}
