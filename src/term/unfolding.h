/* What the three parts of the lowering share: lower.c (statements), lower_expr.c (expressions) and
 * lower_call.c (definitions). */
#ifndef KAD_TERM_UNFOLDING_H
#define KAD_TERM_UNFOLDING_H

#include "term/lower.h"

/* The expression that a parameter or a quantified name stands for. */
typedef struct Alias {
    const Symbol *symbol;
    Expr value;
    const struct Alias *outer;
} Alias;

/* What an expression is lowered in. */
typedef struct Place {
    Lowering *lowering;
    const Binding *bound;
    const Alias *aliases;
    OldReads old;
    bool reads_old;              /* inside old(…), where that is not the current state */
    struct Recursion *recursion; /* the recursive def whose body this is, or NULL */
} Place;

typedef struct CallMemo {
    Lowered result;
    uint32_t height; /* of the calls that it nests, itself included; 0 while nothing is known */
} CallMemo;

/* How calls of one recursive def are lowered. */
typedef struct RecursiveDef {
    bool *steers;          /* for each parameter: whether it decides which calls are made */
    uint64_t wasted_steps; /* on unfoldings that failed */
    bool has_function;
    uint32_t function;
    CellList cells; /* that the function takes after the def's own arguments */
} RecursiveDef;

typedef struct Unfolding {
    size_t nodes; /* unfolded so far */
    size_t annotations;
    Map old_cell;          /* of a layout's cell */
    Map programs;          /* from the symbol of one without annotations to its term */
    Map recursive_numbers; /* from a symbol to its place in recursive_defs */
    VEC(RecursiveDef *) recursive_defs;
    Interner call_keys;
    VEC(CallMemo) calls;
    ExprList stack; /* operands and factors of the nodes being built */
} Unfolding;

static const Lowered UNDEFINED = {EXPR_FALSE, EXPR_FALSE};

/* Counts nodes against MAX_UNFOLDED_NODES. */
void unfolding_count(Lowering *lowering, size_t nodes);

Lowered lower_at(const Place *place, const Ast *ast);
Expr lower_holds(const Place *place, const Ast *assertion);
Lowered lower_call(const Place *place, const Ast *call);

/* The index of an element, defined only inside its array. */
Lowered lower_index(const Place *place, const Ast *element);

#endif
