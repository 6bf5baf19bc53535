/* A run as a table of source lines and the variables that they change, or as JSON. */
#ifndef KAD_REPORT_TRACE_H
#define KAD_REPORT_TRACE_H

#include "hoare/result.h"

#include <jansson.h>

typedef struct TraceView {
    Arena *arena;
    const Source *source;
    const Lowering *lowering;
    Notation notation;
} TraceView;

/* Whole lines, indented by `indent` spaces. `old` is as in Failure. */
void trace_text(Text *out, const TraceView *view, const Run *run, const int64_t *old,
                size_t indent);

/* Sets "start", "end", "steps", "trace" and, for a run that diverges, "cycle". */
void trace_json(const TraceView *view, json_t *object, const Run *run);

/* What goes wrong at the end of the run, as one line without its newline. */
void failure_text(Text *out, const TraceView *view, const Failure *failure);

/* The trace, and "reason", "line" and "message". */
void failure_json(const TraceView *view, json_t *object, const Failure *failure);

#endif
