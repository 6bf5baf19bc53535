/* The operations of lanes.h for flows that have only Booleans, at one bit a lane. */
#include "engine/explicit/vector.h"

#include "engine/explicit/lanes.h"

enum {
    BIT_LANES = 4096, /* a quarter of a column, since a circuit keeps many of them in use */
    WORDS = BIT_LANES / 64,
    BLOCK = 8, /* squares of 64 by 64 bits that are transposed side by side */
};

static size_t words_of(size_t count) {
    return (count + 63) / 64;
}

/* The lanes of a word that are among the first `count` of the column. */
static uint64_t lanes_below(size_t count, size_t word) {
    return count >= 64 * (word + 1) ? UINT64_MAX : ((uint64_t)1 << count % 64) - 1;
}

VECTORISED static void run(const LaneInstruction *code, size_t length, size_t count) {
    for (; length--; code++) {
        uint64_t *to = (void *)code->to, *end = to + words_of(count);
        const uint64_t *a = (const void *)code->operands[0], *b = (const void *)code->operands[1],
                       *c = (const void *)code->operands[2];
        size_t a_step = code->strides[0] / 8, b_step = code->strides[1] / 8,
               c_step = code->strides[2] / 8;
        switch (code->op) {
            EACH_LANE(LANE_COPY, a[i]);
            EACH_LANE(LANE_AND, a[i] & b[i]);
            EACH_LANE(LANE_AND_NOT, a[i] & ~b[i]);
            EACH_LANE(LANE_NEITHER, ~(a[i] | b[i]));
            EACH_LANE(LANE_OR, a[i] | b[i]);
            EACH_LANE(LANE_XOR, a[i] ^ b[i]);
            EACH_LANE(LANE_EQ, ~(a[i] ^ b[i]));
            EACH_LANE(LANE_LT, ~a[i] & b[i]);
            EACH_LANE(LANE_ITE, (a[i] & b[i]) | (~a[i] & c[i]));
        default:
            break;
        }
    }
}

VECTORISED static size_t count_true(const void *condition, size_t count) {
    const uint64_t *tests = condition;
    size_t total = 0;
    for (size_t word = 0; word < words_of(count); word++)
        total += (size_t)__builtin_popcountll(tests[word] & lanes_below(count, word));
    return total;
}

VECTORISED static size_t list_true(const void *condition, size_t count, Lane *list) {
    const uint64_t *tests = condition;
    size_t length = 0;
    for (size_t word = 0; word < words_of(count); word++)
        for (uint64_t left = tests[word] & lanes_below(count, word); left; left &= left - 1)
            list[length++] = (Lane)(64 * word + (size_t)__builtin_ctzll(left));
    return length;
}

static void fill(void *to, size_t count, int64_t first, int64_t step) {
    uint64_t pattern = -((uint64_t)first & 1) ^ (step & 1 ? 0xAAAAAAAAAAAAAAAAu : 0);
    for (size_t word = 0; word < words_of(count); word++)
        ((uint64_t *)to)[word] = pattern;
}

static int64_t get(const void *column, size_t lane) {
    return (int64_t)(((const uint64_t *)column)[lane / 64] >> lane % 64 & 1);
}

/* Swaps the two corners of every square, at ever smaller sizes (Warren, Hacker's Delight). */
VECTORISED static void transpose(uint64_t rows[64][BLOCK]) {
    uint64_t mask = UINT32_MAX;
    for (unsigned size = 32; size; size /= 2, mask ^= mask << size)
        for (unsigned row = 0; row < 64; row = (row + size + 1) & ~size) {
            uint64_t *upper = rows[row], *lower = rows[row + size];
            NO_OVERLAP
#pragma GCC unroll 1
            for (int i = 0; i < BLOCK; i++) {
                uint64_t differ = (upper[i] >> size ^ lower[i]) & mask;
                upper[i] ^= differ << size;
                lower[i] ^= differ;
            }
        }
}

VECTORISED static void split(char *const *columns, size_t parts, const uint64_t *words,
                             size_t count) {
    for (size_t first = 0; first < words_of(count); first += BLOCK) {
        uint64_t rows[64][BLOCK];
        for (size_t row = 0; row < 64; row++)
            for (size_t i = 0; i < BLOCK; i++)
                rows[row][i] = words[64 * (first + i) + row];
        transpose(rows);
        for (size_t part = 0; part < parts; part++)
            for (size_t i = 0; i < BLOCK; i++)
                ((uint64_t *)(void *)columns[part])[first + i] = rows[part][i];
    }
}

VECTORISED static void join(uint64_t *words, char *const *columns, size_t parts, size_t count) {
    for (size_t first = 0; first < words_of(count); first += BLOCK) {
        uint64_t rows[64][BLOCK] = {0};
        for (size_t part = 0; part < parts; part++)
            for (size_t i = 0; i < BLOCK; i++)
                rows[part][i] = ((const uint64_t *)(void *)columns[part])[first + i];
        transpose(rows);
        for (size_t i = 0; i < BLOCK; i++)
            for (size_t row = 0; row < 64; row++)
                words[64 * (first + i) + row] = rows[row][i];
    }
}

const Lanes bit_lanes = {.bits = 1,
                         .count = BIT_LANES,
                         .run = run,
                         .count_true = count_true,
                         .list_true = list_true,
                         .fill = fill,
                         .get = get,
                         .split = split,
                         .join = join};

/* Bit number `digit` of the 64 numbers from `first` on. */
static uint64_t counted_bits(uint64_t first, size_t digit) {
    static const uint64_t low[] = {0xAAAAAAAAAAAAAAAAu, 0xCCCCCCCCCCCCCCCCu, 0xF0F0F0F0F0F0F0F0u,
                                   0xFF00FF00FF00FF00u, 0xFFFF0000FFFF0000u, 0xFFFFFFFF00000000u};
    unsigned shift = first % 64;
    if (digit < 6)
        return low[digit] >> shift | low[digit] << (-shift & 63);
    uint64_t before = -(first >> digit & 1), after = -((first + 63) >> digit & 1);
    return before ^ ((before ^ after) & ~(UINT64_MAX >> shift));
}

VECTORISED void bit_lanes_count(void *column, size_t at, size_t count, uint64_t first,
                                size_t digit) {
    uint64_t *words = column, kept = ((uint64_t)1 << at % 64) - 1, before = words[at / 64];
    for (size_t word = at / 64; word < words_of(at + count); word++)
        words[word] = counted_bits(first + 64 * word - at, digit);
    words[at / 64] = (before & kept) | (words[at / 64] & ~kept);
}

VECTORISED size_t bit_lanes_drop_copies(void *condition, char *const *columns, size_t parts,
                                        size_t lane, size_t count) {
    uint64_t *tests = condition, differs[WORDS] = {0};
    for (size_t part = 0; part < parts; part++) {
        const uint64_t *column = (const void *)columns[part];
        uint64_t value = -(uint64_t)get(column, lane);
        for (size_t word = 0; word < WORDS; word++)
            differs[word] |= column[word] ^ value;
    }
    for (size_t word = 0; word < WORDS; word++)
        tests[word] &= differs[word];
    return count_true(tests, count);
}
