/* What an editor asks about the place of its cursor. Format: json.
 *
 * A range is "line", "column", "end_line" and "end_column", as in the errors of kad_verify. A field
 * for which there is no answer is left out. */
#ifndef KAD_EDITOR_H
#define KAD_EDITOR_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Both count from 1, the column in code points. */
typedef struct KadPosition {
    unsigned line, column;
} KadPosition;

/* "declaration": the range at which the name under the cursor is declared, and a "text" for it. */
KadResult *kad_definition(const KadOptions *options, const KadSource *source, KadPosition position);

/* The same, and in a triple "predicate": the range of the statement under the cursor, with
 * "transformer" (wlp, or wp in a total triple) and the "formula" before that statement, or else the
 * "reason" that there is none. "undecided" says that the window leaves some states open. */
KadResult *kad_hover(const KadOptions *options, const KadSource *source, KadPosition position);

#ifdef __cplusplus
}
#endif

#endif
