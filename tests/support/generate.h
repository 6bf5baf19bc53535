/* Small random programs, as source text, for property tests. The same seed and shape give the same
 * text. Most programs mostly avoid faults, so that both verdicts are common. */
#ifndef KAD_TESTS_GENERATE_H
#define KAD_TESTS_GENERATE_H

#include "base/arena.h"

/* A zeroed shape is a partial triple of about 6 statements over at most 2^8 states. */
typedef struct Shape {
    int statements;     /* about how many */
    int state_bits;     /* log2 of the most states; an `int` counts as GENERATED_INT_BITS */
    int value_bits;     /* of the widest range; 0 is 3 */
    bool loop_free;     /* no `while`, `do`, `abort` or Dijkstra's `if` */
    bool deterministic; /* no `*`, `havoc`, `choose` or overlapping guards */
    bool annotated;     /* with `{ }`, `invariant` and `decreases` */
    bool total;
    bool ints;   /* with `int` variables */
    bool no_old; /* without `old` */
} Shape;

enum { GENERATED_INT_BITS = 3 };

/* A file with declarations and one triple, called `random`. */
const char *generate_program(Arena *arena, uint64_t seed, Shape shape);

#endif
