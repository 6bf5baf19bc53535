/* Sample states of two disjoint sets, and the values of expressions on them.
 *
 * Random states say little about where a set ends, so most samples come in pairs from the two
 * sides of its border. */
#ifndef KAD_FORMULA_FIT_SAMPLES_H
#define KAD_FORMULA_FIT_SAMPLES_H

#include "formula/search.h"

enum { MASK_WORDS = 8, MOST_SAMPLES = 64 * MASK_WORDS };

/* A set of samples. */
typedef struct Mask {
    uint64_t words[MASK_WORDS];
} Mask;

static inline bool mask_has(const Mask *mask, size_t sample) {
    return mask->words[sample / 64] >> sample % 64 & 1;
}

static inline void mask_put(Mask *mask, size_t sample, bool member) {
    mask->words[sample / 64] |= (uint64_t)member << sample % 64;
}

static inline Mask mask_or(Mask left, Mask right) {
    for (size_t i = 0; i < MASK_WORDS; i++)
        left.words[i] |= right.words[i];
    return left;
}

static inline Mask mask_minus(Mask left, Mask right) {
    for (size_t i = 0; i < MASK_WORDS; i++)
        left.words[i] &= ~right.words[i];
    return left;
}

static inline Mask mask_and(Mask left, Mask right) {
    return mask_minus(left, mask_minus(left, right));
}

static inline bool mask_within(const Mask *part, const Mask *whole) {
    for (size_t i = 0; i < MASK_WORDS; i++) {
        if (part->words[i] & ~whole->words[i])
            return false;
    }
    return true;
}

static inline bool mask_is_empty(Mask mask) {
    return mask_within(&mask, &(Mask){0});
}

size_t mask_count(Mask mask);

/* The members of a mask, in order. */
typedef struct Members {
    size_t count;
    uint16_t items[MOST_SAMPLES];
} Members;

void mask_members(Mask mask, Members *members);

typedef struct Samples {
    Arena *arena;
    const Search *search;
    Set sets[2];    /* outside, inside */
    Mask sides[2];  /* the samples of each */
    CellList cells; /* those that a set depends on */
    size_t count;
    const int64_t *states[MOST_SAMPLES], *old_states[MOST_SAMPLES];
    Interner seen;
    VEC(struct SlowColumn *) slow; /* the values of calls, which are kept as samples are added */
    Interner calls;                /* their texts */
    uint64_t seed;
} Samples;

/* Neither set may be empty. */
Samples *samples_new(Arena *arena, const Search *search, Set inside, Set outside);

/* Adds a few states of `part`, which lies in sets[side], and states at the border near them. False
 * if there is no room. */
bool samples_add(Samples *samples, Set part, bool side);

/* `x`, `a[2]` or `old(x)`. */
const Ast *search_cell(const Search *search, Arena *arena, Cell cell);

/* Whether an expression reads only variables that the sets depend on. */
bool samples_concern(const Samples *samples, const Ast *ast);

/* A value for each sample. One that is undefined or past 62 bits is NO_VALUE. */
typedef const int64_t *Column;
#define NO_VALUE INT64_MIN

Column column_of(Samples *samples, Arena *arena, const Ast *ast, const Binding *bound);

/* A strict operation. For one with a single operand, `right` plays no part. */
void column_apply(AstKind kind, Column left, Column right, size_t count, int64_t *result);

static inline int64_t column_gcd(int64_t a, int64_t b) {
    while (b) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a < 0 ? -a : a;
}

/* Where a proposition is true and where it is false. */
typedef struct Truth {
    Mask yes, no;
} Truth;

Truth samples_truth(Samples *samples, Arena *arena, const Ast *proposition);

#endif
