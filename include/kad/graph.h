/* Pictures: the relation of a small program, or the counter-model of a law. */
#ifndef KAD_GRAPH_H
#define KAD_GRAPH_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct KadGraph {
    const char *variables; /* "x,y": show only these; NULL for all */
    const char *from;      /* an assertion: show only the start states that meet it; may be NULL */
    size_t max_states;     /* in a column; 0 for 32 */
} KadGraph;

/* Draws one item. Formats: dot, json, and svg, which runs Graphviz's `dot`.
 *
 * KAD_UNKNOWN if the picture would be too large; the messages then say what would fit. KAD_FAILED
 * for a law that holds, since it has no counter-model.
 *
 * The JSON of a triple has "name", "verdict", "pre", "post", "variables", "nodes" and "edges". A
 * node has "id", "label" and "kind": "start" (with "state" and "in_pre"), "end" (with "state",
 * "in_post" and "in_image"), "fault", "diverges" or "leaves-window". An edge has "from", "to",
 * "from_pre", "bad" and "counterexample". Past the size there are no nodes, but "too_large",
 * "states" and, where some fit, "suggested_variables". The JSON of a law has "dot". */
KadResult *kad_graph(const KadOptions *options, const KadSource *source, const KadGraph *request);

#ifdef __cplusplus
}
#endif

#endif
