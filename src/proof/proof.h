/* Derivations in Hoare logic, for any true triple. docs/proofs.md states the rules.
 *
 * The author's annotations are used where they work and the rest is inferred. The context's arena
 * owns all that is returned. */
#ifndef KAD_PROOF_PROOF_H
#define KAD_PROOF_PROOF_H

#include "hoare/result.h"

typedef enum Rule {
    RULE_SKIP,
    RULE_ABORT,
    RULE_ASSIGNMENT,
    RULE_HAVOC,
    RULE_ASSUME,
    RULE_ASSERT,
    RULE_COMPOSITION,
    RULE_CONDITIONAL,
    RULE_ALTERNATIVE,
    RULE_WHILE,
    RULE_REPETITION,
    RULE_CHOOSE,
    RULE_CALL,
    RULE_WEAKENING,
    RULE_START,
} Rule;

const char *rule_name(Rule rule);

/* A side condition, for a reader: `from` implies `to`. The checker works out its own. */
typedef struct Side {
    const Ast *from, *to;
    const Stmt *after; /* `to` is read after this assignment or `havoc`; or NULL */
    bool last;         /* it stands after the premises */
} Side;

typedef struct Derivation Derivation;
struct Derivation {
    Rule rule;
    bool total;
    const Ast *pre, *post;
    Block program;    /* as the author wrote it, without its `{ }` */
    const Stmt *stmt; /* what the rule takes apart, with the names that the assertions use */
    VEC(const Derivation *) premises;
    VEC(Side) sides;
    const Symbol *variable; /* the logical variable of a `choose`, or of a total loop */
    const Ast *measure;     /* of a total loop; the variable's type holds its values */
};

typedef struct Proof {
    const Module *module;
    const Item *triple;
    const Layout *layout;    /* NULL after an error, which is in the context's diagnostics */
    const Derivation *root;  /* NULL if there is no proof */
    VEC(const char *) notes; /* what was inferred, or put in place of the author's */

    /* Without a proof, one of the two says why. */
    const ItemResult *refuted;
    const char *reason;
} Proof;

/* Works under the caller's limits, and a limit may stop the budget. */
const Proof *proof_find(const Context *context, const Item *triple);

/* The declarations that the triple needs, as source text. */
const char *proof_declarations(Arena *arena, const Proof *proof, bool with_programs);

/* The derivation as the document that `kad check` reads. */
void proof_write_json(Text *out, const Proof *proof);

/* The triple with every assertion of the derivation in its place, and named programs unfolded. */
const Item *proof_outline(Arena *arena, const Proof *proof);

#endif
