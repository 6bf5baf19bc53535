/* The predicate transformers wlp, wp and sp of a triple's program, as formulas.
 *
 * The work is done in a worker under the context's limits, and definite results go into the store.
 * A limit does not stop the caller's budget; it is named in the result. */
#ifndef KAD_FORMULA_PREDICATE_H
#define KAD_FORMULA_PREDICATE_H

#include "hoare/context.h"
#include "syntax/layout.h"

typedef enum Transformer { TRANSFORMER_WLP, TRANSFORMER_WP, TRANSFORMER_SP } Transformer;

/* "wlp", "wp" or "sp". */
const char *transformer_name(Transformer transformer);

typedef struct PredicateQuestion {
    Transformer transformer;
    const Item *triple;
    const Ast *given; /* in place of the postcondition (for sp, the precondition), or NULL */
    const Stmt *at;   /* asks for the predicate before this statement (see predicate_statement) */
    bool steps;       /* also the calculation */
    size_t longest;   /* the most tokens that a formula may have; 0 for no limit */
} PredicateQuestion;

typedef enum PredicateStepKind {
    PREDICATE_GIVEN,     /* the assertion that the calculation starts from */
    PREDICATE_STATEMENT, /* before `stmt`; for sp, after it */
    PREDICATE_ITERATE,   /* approximation number `round` for the loop `stmt` */
    PREDICATE_FIXED,     /* their limit; for sp, at the loop's head */
} PredicateStepKind;

typedef struct PredicateStep {
    PredicateStepKind kind;
    const Stmt *stmt;
    unsigned depth; /* how many statements enclose it */
    unsigned round;
    const Ast *substituted; /* what the rule gives before it is simplified, or NULL */
    const Ast *formula;     /* NULL if no readable one was found */
    const char *states;     /* NULL if they were not counted */
} PredicateStep;

typedef VEC(PredicateStep) PredicateStepList;

typedef struct Predicate {
    const Layout *layout; /* NULL after an error, which is in the context's diagnostics */
    Stop stop;
    const Ast *formula;    /* NULL if there was a stop or it is `too_long` */
    SymbolList names;      /* new definitions that the formula calls, each after those it calls */
    const Ast *undecided;  /* the states that the window leaves open, or NULL */
    bool partly_undecided; /* also where no formula for those states was found */
    bool too_long;
    bool all_integers;             /* it comes from substitution, so the window plays no part */
    const char *states, *of;       /* decimal; `states` is NULL if counting would take long */
    VEC(const int64_t *) examples; /* a few of its states, if the formula is long */
    PredicateStepList steps;       /* in the order of the calculation */
    bool cached;
} Predicate;

Predicate predicate_compute(const Context *context, const PredicateQuestion *question);

/* The statement of a triple's own text that holds an offset, or else the next one after it in the
 * innermost list that holds it. A `choose` counts as one statement. NULL if there is none. */
const Stmt *predicate_statement(const Item *triple, uint32_t offset);

typedef enum Fitness {
    FITNESS_UNKNOWN, /* a limit was reached */
    FITNESS_EXACT,   /* the weakest precondition, or the strongest postcondition */
    FITNESS_LOOSE,   /* sufficient but too strong; for sp, valid but too weak */
    FITNESS_WRONG,   /* not sufficient; for sp, not valid */
} Fitness;

typedef struct Comparison {
    const Layout *layout; /* NULL after an error, which is in the context's diagnostics */
    Fitness fitness;
    Stop stop;
    const int64_t *state;  /* shows it, if it is loose or wrong */
    const int64_t *old;    /* the start state that `old` reads then, or NULL if it plays no part */
    bool bounded;          /* `int` variables were explored inside the window only */
    bool partly_undecided; /* states that the window leaves open might give a worse answer */
} Comparison;

/* Compares a proposed assertion with the predicate. It looks for no formula, so it is quick. */
Comparison predicate_compare(const Context *context, const PredicateQuestion *question,
                             const Ast *proposed);

#endif
