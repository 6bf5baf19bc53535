/* Assertions as hash-consed propositions in negation normal form.
 *
 * A literal says that a form, a polynomial with coprime coefficients and no constant, lies in a
 * set of integers; a Boolean or an enum is a form too. Operations that may lack a value are taken
 * to have some value, and each stands beside the condition for that, so the truth of a whole
 * proposition never depends on it. */
#ifndef KAD_FORMULA_ALGEBRA_LOGIC_H
#define KAD_FORMULA_ALGEBRA_LOGIC_H

#include "formula/algebra/polynomial.h"

typedef uint32_t Prop;
typedef VEC(Prop) PropList;

enum { PROP_FALSE, PROP_TRUE };

typedef enum PropKind { PROP_CONSTANT, PROP_LITERAL, PROP_AND, PROP_OR } PropKind;

/* A junction has two or more parts, none of its own kind, and one literal at most for each form. */
typedef struct PropNode {
    PropKind kind;
    uint32_t form;
    Ranges values;
    PropList parts;
    uint32_t literals;   /* as a tree, up to FORMULA_ENDLESS */
    Prop negation;       /* PROP_FALSE until it is asked for */
    const Ast *spelling; /* the shortest way in which the input put a literal, or NULL */
} PropNode;

typedef struct Form {
    Polynomial polynomial;
    Bounds bounds;
    bool strict;  /* the input compared it by < or > */
    Ranges known; /* the values that the assumptions of formula/algebra/facts.h leave it */
} Form;

typedef struct Logic {
    Arena *arena;
    Ring ring;
    bool by_cases; /* `if`, `xor` and `<->` are split into cases, not kept as unknowns */
    Interner form_keys, prop_keys;
    VEC(Form *) forms;
    VEC(PropNode *) props;
    Map read[2]; /* by truth value, from a tree to its proposition */
} Logic;

Logic *logic_new(Domain *domain, bool by_cases);

static inline PropNode *logic_node(const Logic *logic, Prop prop) {
    return logic->props.items[prop];
}

/* The form of a polynomial that is one already. */
uint32_t logic_form(Logic *logic, Polynomial polynomial);

/* That a polynomial lies in a set. */
Prop logic_literal(Logic *logic, Polynomial polynomial, Ranges values);

Prop logic_not(Logic *logic, Prop prop);
Prop logic_join(Logic *logic, PropKind kind, const Prop *parts, size_t count);
Prop logic_pair(Logic *logic, PropKind kind, Prop left, Prop right);

static inline PropKind logic_dual(PropKind kind) {
    return kind == PROP_AND ? PROP_OR : PROP_AND;
}

/* That an expression has a value, and that this value is `truth`. */
Prop logic_read(Logic *logic, const Ast *ast, bool truth);

/* The literal `E = E`, for an E of which formula/domain.h can say no more. */
Prop logic_has_value(Logic *logic, const Ast *ast);

/* A literal as an expression, which may lack a value in places. */
const Ast *logic_spell_literal(Logic *logic, Prop literal);

/* An assertion that holds exactly where the proposition does, or NULL if no order of its parts was
 * found in which each has a value where that matters. */
const Ast *logic_spell(Logic *logic, Prop prop);

/* formula_simplify inside a scope of quantified names, and without a limit on effort. */
const Ast *logic_simplify(Domain *domain, const Ast *assertion);

#endif
