/* Marks whole submissions, each in a worker, so that one that is broken, huge or endless costs
 * nothing but its own marks. */
#ifndef KAD_GRADE_SCRIPT_H
#define KAD_GRADE_SCRIPT_H

#include "grade/mark.h"

/* Gives the text of submission number `index`, or NULL with an error in `diagnostics`. It runs in
 * the worker. */
typedef const Source *ScriptReader(void *data, size_t index, Diagnostics *diagnostics);

typedef struct Batch {
    const Sheet *sheet;
    Detail detail;
    Script *scripts; /* their paths are set; the rest is filled in */
    size_t count;
    ScriptReader *read;
    void *data;
} Batch;

void batch_mark(const Context *context, const Batch *batch);

/* Reads a submission. A triple with an error is left out, so that the others still count; the
 * errors go to `errors` as text. NULL if an error stands anywhere else. */
const Module *script_parse(Arena *arena, const Source *source, size_t most_dropped, Text *errors,
                           Interner *dropped);

#endif
