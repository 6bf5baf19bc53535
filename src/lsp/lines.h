/* Between kad's positions, in code points from 1, and the protocol's, in UTF-16 units from 0. */
#ifndef KAD_LSP_LINES_H
#define KAD_LSP_LINES_H

#include "kad/editor.h"

#include <jansson.h>

typedef struct Lines {
    const char *text; /* valid UTF-8, not owned */
    size_t length;
    size_t *starts, count;
} Lines;

/* Of a JSON string. If memory runs out, every line counts as empty. */
Lines lines_of(const json_t *text);
void lines_free(Lines *lines);

KadPosition lines_to_kad(const Lines *lines, const json_t *position);

/* A new Range for the "line", "column", "end_line" and "end_column" of an object. With `one_line`
 * it ends with its first line at the latest. */
json_t *lines_range(const Lines *lines, const json_t *object, bool one_line);

#endif
