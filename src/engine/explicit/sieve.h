/* Enumerates the values of some cells that may pass a test: the starts of a query, or the values
 * of a havoc that tests follow.
 *
 * Comparisons with constants narrow each cell's range first. For the rest of the test, boxes are
 * halved and dropped as soon as interval arithmetic shows it to be false in them. So a sieve loses
 * no solution but may give other points too, and its user must still apply the test. */
#ifndef KAD_ENGINE_EXPLICIT_SIEVE_H
#define KAD_ENGINE_EXPLICIT_SIEVE_H

#include "engine/explicit/flow.h"

typedef struct Range {
    int64_t low, high;
} Range;

typedef struct Sieve {
    size_t count;    /* of the cells that it enumerates */
    size_t known;    /* of all: the rest are the other cells that the test reads */
    SlotId *slots;   /* of all */
    Range *whole;    /* of all: holds every solution; the user may narrow those past `count` */
    bool impossible; /* no value passes */
    Range *box;      /* the current one; a cell that is not read later has one value in it */
    uint64_t *index; /* the current point in the box, for range_nth; the last cell moves fastest */
    struct Splitter *splitter;
} Sieve;

/* A box of up to `grain` points is not split. Both need flow_find_live. */
Sieve *sieve_of_starts(Arena *arena, const Flow *flow, uint64_t grain);
Sieve *sieve_of_havoc(Arena *arena, const Flow *flow, Place place, uint64_t grain);

/* Turns to the first point of the first box; false if there is none. */
bool sieve_first(Sieve *sieve);

/* Turns to the first point of the next box. */
bool sieve_next_box(Sieve *sieve);

/* Moves on by `points` within the box, or else to the next box. */
bool sieve_advance(Sieve *sieve, uint64_t points);

/* Moves on by `points`, through as many boxes as that takes. */
bool sieve_skip(Sieve *sieve, uint64_t points);

/* Turns to a random point, with a liking for the ends of ranges and for small values. False if
 * this try finds none. */
bool sieve_sample(Sieve *sieve, uint64_t *seed);

/* No fewer than the points that it gives. */
double sieve_size(const Sieve *sieve);

/* The points of the box from the current one on, but no more than `limit`. */
uint64_t sieve_left_in_box(const Sieve *sieve, uint64_t limit);

/* One less than the number of values. */
static inline uint64_t range_span(Range range) {
    return (uint64_t)range.high - (uint64_t)range.low;
}

/* A range's values in order: upwards from the one nearest to zero, then downwards from it. */
static inline int64_t range_nth(Range range, uint64_t index) {
    int64_t first = range.low > 0 ? range.low : range.high < 0 ? range.high : 0;
    bool upwards = index <= (uint64_t)range.high - (uint64_t)first;
    return (int64_t)(upwards ? (uint64_t)first + index : (uint64_t)range.high - index);
}

static inline int64_t sieve_value(const Sieve *sieve, size_t position) {
    return range_nth(sieve->box[position], sieve->index[position]);
}

#endif
