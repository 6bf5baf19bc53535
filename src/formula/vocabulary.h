/* What a triple talks about: the material from which formulas for it are made. */
#ifndef KAD_FORMULA_VOCABULARY_H
#define KAD_FORMULA_VOCABULARY_H

#include "formula/build.h"

typedef struct Vocabulary {
    Arena *arena;
    const Module *module;
    const Layout *layout;
    AstList atoms;      /* propositions, the likeliest first */
    AstList terms;      /* integer expressions other than variables and constants */
    AstList constants;  /* numbers and named constants, one for each value */
    AstList patterns;   /* the atoms that the text itself has, for the bodies of quantifiers */
    uint64_t operators; /* bit k is set if an AstKind k occurs */
    Shapes shapes;
    Map seen;
} Vocabulary;

/* Gathers the guards, assertions and assigned values of a triple, what its assignments make of
 * them, and calls of the module's definitions. It needs no worker. */
Vocabulary *vocabulary_new(Arena *arena, const Module *module, const Layout *layout,
                           const Item *triple);

/* Adds an expression and its parts, but none that names something outside the layout. */
void vocabulary_add(Vocabulary *vocabulary, const Ast *ast);

#endif
