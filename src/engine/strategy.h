/* The one interface behind which the engines stand. An engine is a list of strategies. */
#ifndef KAD_ENGINE_STRATEGY_H
#define KAD_ENGINE_STRATEGY_H

#include "engine/query.h"

/* What one cheap walk tells of a query. */
typedef struct Features {
    Support support;
    double state_bits;    /* log2 of the number of states of those cells */
    double start_bits;    /* the same for the cells that are live at the start, as far as p shows */
    double choice_bits;   /* log2 of the choices in one pass, each star taken once */
    unsigned widest_cell; /* in bits */
    size_t exprs;         /* distinct expression nodes */
    bool nonlinear;       /* a product, quotient or power of two non-constants; gcd; factorial */
    bool has_call;
} Features;

Features features_of(Arena *arena, const Query *query);

/* The part of the starts that one of `count` jobs takes. */
typedef struct Share {
    uint64_t index, count;
} Share;

#define SHARE_ALL ((Share){0, 1})

typedef struct Strategy {
    const char *name; /* "engine/method" */

    /* Its share of a race, from 1 (a long shot) to 100 (the favourite); 0 if it cannot apply. */
    int (*promise)(const Query *query, const Features *features);

    /* Decides the query, with a witness in `arena` if it fails. It gives up by returning
     * STATUS_UNKNOWN or by stopping the budget. It starts no worker. */
    Status (*solve)(Arena *arena, const Query *query, const Features *features, Share share,
                    Witness *witness);

    /* It may run in the caller's process under a limit on steps: it keeps no global state, counts
     * its work with budget_spend, and does the same on every run. Others run only in a worker. */
    bool in_process;

    /* It can be given a share other than SHARE_ALL. The query holds if it holds in each. */
    bool divisible;
} Strategy;

/* Every strategy, engine by engine; NULL past the last. */
const Strategy *strategy_at(size_t index);

/* Each list ends with an entry that has no name. */
extern const Strategy explicit_strategies[];
extern const Strategy bdd_strategies[];
extern const Strategy sat_strategies[];
extern const Strategy infer_strategies[];

#endif
