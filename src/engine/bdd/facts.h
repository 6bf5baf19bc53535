/* What a space remembers of each term and expression. Its diagrams are pinned.
 *
 * Whether a diagram for all states is small cannot be known in advance. So the engine does without
 * it, counts what that costs, and tries to build it with a matching effort whenever that cost has
 * doubled. The tries then cost at most a constant factor. */
#ifndef KAD_ENGINE_BDD_FACTS_H
#define KAD_ENGINE_BDD_FACTS_H

#include "engine/bdd/space.h"

/* The site of an assignment that stands for forgetting cells whose values no longer matter. It acts
 * as a havoc, but leaves no choice in a witness. */
#define SITE_FORGET UINT32_MAX

typedef struct Effort {
    uint64_t spent; /* on doing without */
    uint64_t tried; /* the steps of the last try */
} Effort;

typedef struct ExprFacts {
    bool opaque; /* it has an operation that is computed value by value */
    bool costly; /* it is opaque, or multiplies or divides two wide values */
    bool built;
    Dd holds; /* of a test, once built */
    Effort effort;
} ExprFacts;

typedef struct TermFacts {
    bool costly; /* one of its expressions is */
    Effort effort;
    struct Relation *relation;
    struct Partition *partition; /* of an assignment */
    Effort partition_effort;
    bool has_faulting;
    Dd faulting; /* the domain of f(a) */
    /* Of one round of a loop: */
    VEC(struct Relation *) powers; /* a, a^2, a^4, … */
    bool squares_well;
    bool has_branches;
    TermList branches; /* terms whose sum it is */
} TermFacts;

ExprFacts *facts_of_expr(Space *space, Expr expr);
TermFacts *facts_of_term(Space *space, Term term);

/* Whether the operation itself is computed value by value. */
bool expr_is_split(const Terms *terms, const ExprNode *node);

/* Tries `work` if `steps` is at least twice the last try. */
bool effort_try(Space *space, Effort *effort, uint64_t steps, Work *work, void *data);

static inline bool term_forgets(const TermNode *node) {
    return node->op == TERM_HAVOC || (node->op == TERM_ASSIGN && node->site == SITE_FORGET);
}

static inline bool term_is_loop(const TermNode *node) {
    return node->op == TERM_STAR || node->op == TERM_GUARDED_STAR;
}

/* A loop of either kind is round* exit. */
Term loop_round(Terms *terms, const TermNode *loop);
Term loop_exit(Terms *terms, const TermNode *loop);

#endif
