/* The runs of a flow from one place up to the next stations, as a net.
 *
 * Guards do not split a stretch: both sides are computed, and each lane selects its own. Choices
 * do, so that each exit is reached by one sequence of them. The stations are the heads of loops,
 * and the choices at which a stretch would otherwise multiply. */
#ifndef KAD_ENGINE_EXPLICIT_STRETCH_H
#define KAD_ENGINE_EXPLICIT_STRETCH_H

#include "engine/explicit/flow.h"
#include "engine/explicit/net.h"

/* A sequence of choices, from its last one back. The empty one is NULL. */
typedef struct Route {
    const struct Route *before;
    Place place;
    uint32_t way;
} Route;

typedef struct Exit {
    Place to; /* PLACE_END for a fault */
    Wire taken;
    const Wire *values; /* by slot; NULL for a fault */
    const Route *route;
    bool reads_inputs; /* its route passes the stretch's havoc */
} Exit;

typedef struct Stretch {
    VEC(Exit) exits; /* the faults come first */
    Place havoc;     /* the one whose values are inputs of the net, or PLACE_END */
} Stretch;

enum { NO_INPUTS = 0 };

/* `values` are those of the cells at `from`. The first havoc of a live cell reads the net's inputs
 * from number `first_input` on; with NO_INPUTS it is a station. */
Stretch stretch_new(Net *net, const Flow *flow, Place from, const Wire *values, size_t first_input);

/* An expression's value, given those of the cells. */
Wire stretch_value(Net *net, const Flow *flow, Expr expr, const Wire *values);

#endif
