/* Work that may be given up after a number of steps, so that another method gets its turn. */
#ifndef KAD_LAW_ATTEMPT_H
#define KAD_LAW_ATTEMPT_H

#include "base/arena.h"

enum { STEPS_UNLIMITED = 0, STEPS_PER_MILLISECOND = 100000 };

/* What is to outlast the attempt must not be put in `scratch`. */
typedef void Attempt(Arena *scratch, void *data);

/* False if the steps ran out. Any other limit stops the budget. */
bool law_attempt(Arena *arena, uint64_t steps, Attempt *work, void *data);

#endif
