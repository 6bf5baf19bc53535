/* How many different values a failing run needs in a family of cells that are only copied, compared
 * and put through min and max.
 *
 * A monotone map of the values commutes with copying, min and max, and keeps x <= y and x = y. It
 * keeps x < y too if it has a threshold between the two, that is, maps them apart. So it turns a
 * failing run into another one, given a threshold for each strict fact that the run relies on. For
 * a sorting network one is enough, which is Knuth's zero-one principle. */
#ifndef KAD_TERM_REWRITE_THRESHOLDS_H
#define KAD_TERM_REWRITE_THRESHOLDS_H

#include "term/rewrite/rewrite.h"

enum { THRESHOLDS_UNBOUNDED = 1 << 28 };

/* What an expression of the triple is to the family. */
typedef enum Kinship {
    KIN_NONE,
    KIN_MEMBER,
    KIN_PIVOT, /* a member whose value the map sets apart from all others, for the whole run */
} Kinship;

/* An upper bound on the thresholds, besides those around pivots and constants. `kin` is indexed by
 * expression. */
int32_t thresholds_needed(Arena *arena, const TermTriple *triple, Concern concern,
                          const uint8_t *kin);

#endif
