/* Operations on columns. A column holds one value for each of many states, its lanes, as signed
 * numbers of 8, 16, 32 or 64 bits, or as single bits.
 *
 * Arithmetic wraps, and every operation has some result whatever its operands, because lanes whose
 * run has ended go on computing. Only the lowest bit of a condition counts. */
#ifndef KAD_ENGINE_EXPLICIT_LANES_H
#define KAD_ENGINE_EXPLICIT_LANES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    GRANULE_BYTES = 128, /* columns are worked on in whole granules */
    COLUMN_BYTES = 2048,
};

typedef enum LaneOp {
    LANE_INPUT, /* these two are never executed */
    LANE_CONST,
    LANE_BOTH, /* of tests; executed as one of the next three */
    LANE_AND,
    LANE_AND_NOT,
    LANE_NEITHER,
    LANE_COPY,
    LANE_OR,
    LANE_XOR,
    LANE_EQ,
    LANE_LT,
    LANE_ITE,
    LANE_ADD,
    LANE_SUB,
    LANE_ADD_IF, /* the second operand, with the third added where the first is true */
    LANE_SUB_IF,
    LANE_MUL,
    LANE_MIN,
    LANE_MAX,
    LANE_LEFT, /* both shift by `number` */
    LANE_RIGHT,
    LANE_DIV,
    LANE_MOD,
    LANE_POW,
    LANE_GCD,
} LaneOp;

typedef struct LaneInstruction {
    LaneOp op;
    uint8_t number;
    uint8_t strides[3]; /* GRANULE_BYTES, or 0 for a constant, which is a single granule */
    char *to;
    const char *operands[3];
} LaneInstruction;

typedef uint16_t Lane;

/* The operations for one width. Those that take whole columns may touch all of the last granule. */
typedef struct Lanes {
    size_t bits, count; /* of a value; of the lanes in a column */
    void (*run)(const LaneInstruction *code, size_t length, size_t count);
    size_t (*count_true)(const void *condition, size_t count);
    size_t (*list_true)(const void *condition, size_t count, Lane *list);
    void (*gather)(void *to, const void *column, const Lane *list, size_t count);
    void (*fill)(void *to, size_t count, int64_t first, int64_t step);
    int64_t (*get)(const void *column, size_t lane);
    /* Between a 64-bit word for each lane and up to 64 / `bits` columns, the lowest bits first.
     * `words` has room for all the lanes of a column. */
    void (*split)(char *const *columns, size_t parts, const uint64_t *words, size_t count);
    void (*join)(uint64_t *words, char *const *columns, size_t parts, size_t count);
} Lanes;

const Lanes *lanes_of_width(size_t bits);

/* They have no arithmetic and no `gather`. */
extern const Lanes bit_lanes;

/* Gives `count` lanes, from `at` on, the binary digit `digit` of the numbers from `first` on. Later
 * lanes are spoilt. */
void bit_lanes_count(void *column, size_t at, size_t count, uint64_t first, size_t digit);

/* Makes a condition false in every lane that agrees with `lane` in all the columns, and returns in
 * how many it is still true. */
size_t bit_lanes_drop_copies(void *condition, char *const *columns, size_t parts, size_t lane,
                             size_t count);

/* The bytes that so many lanes fill. */
static inline size_t lanes_bytes(const Lanes *lanes, size_t count) {
    return count * lanes->bits / 8;
}

#endif
