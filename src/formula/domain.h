/* What the types alone say of an expression: bounds on its value, and where it has one. */
#ifndef KAD_FORMULA_DOMAIN_H
#define KAD_FORMULA_DOMAIN_H

#include "formula/build.h"
#include "term/expr.h"

/* One scope of quantified names. Start the outermost as `Domain domain = {.arena = arena}`. */
typedef struct Domain {
    Arena *arena;
    /* Say `Q = Q` of a quantifier or an `old` that may lack a value, and spell nothing out. */
    bool opaque;
    const struct Domain *outer;
    const Symbol *name; /* what this scope binds */
    Bounds name_bounds;
    Map bounds_of_node, defined_of_node;
    VEC(Bounds) bounds;
} Domain;

/* The scope of a quantifier's body. It refers to `outer`. */
Domain domain_inside(Domain *outer, const Ast *quantifier);

/* They hold wherever there is a value. An `int` has none. */
Bounds domain_bounds(Domain *domain, const Ast *ast);

/* As formula_defined. In `E = E` both operands are the very node whose value is in doubt. */
const Ast *domain_defined(Domain *domain, const Ast *ast);

/* That `value` lies in low..high, without the halves that go without saying. */
const Ast *domain_within(Domain *domain, const Ast *value, int64_t low, int64_t high);

#endif
