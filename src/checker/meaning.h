/* What expressions and assignments mean, read off the syntax tree as the checker's values. It is
 * written from the definition of the language and shares no code with the lowering to KAD terms. */
#ifndef KAD_CHECKER_MEANING_H
#define KAD_CHECKER_MEANING_H

#include "checker/value.h"
#include "syntax/tree.h"

/* The values of the variables. Those that a state has not changed are its base's, and in a state
 * without a base they are unknowns. */
typedef struct State {
    struct State *base;
    bool is_old; /* for the names of its unknowns */
    Map cells;   /* from a variable to its array of values */
} State;

/* The value of a bound name, in front of those around it. */
typedef struct Name {
    const Symbol *symbol;
    const Value *value;
    const struct Name *outer;
} Name;

typedef struct Interpreter {
    Values *values;
    int int_bits;
    Interner calls; /* the calls of definitions so far */
    VEC(struct Result) results;
    int deepest; /* how deep the calls of the definition at hand have nested */
} Interpreter;

typedef struct View {
    Interpreter *interpreter;
    State *now, *old;
    const Name *names;
    const Symbol *def; /* whose body this is, or NULL */
    int depth;         /* how many of its calls are open */
} View;

/* The value means something only where it is defined. */
typedef struct Meaning {
    const Value *value, *defined;
} Meaning;

Meaning meaning_of(const View *view, const Ast *ast);

/* Where an assertion is defined and true. */
const Value *meaning_holds(const View *view, const Ast *assertion);

typedef struct Effect {
    State *after;
    const Value *safe;  /* the statement does not fault */
    const Value *stays; /* its run does not leave the window */
} Effect;

/* Of an assignment, or of a `havoc`, whose new values are new unknowns. */
Effect meaning_effect(const View *view, const Stmt *stmt);

#endif
