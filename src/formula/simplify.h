/* Shortens assertions by algebra alone, with no engine.
 *
 * What comes out holds in exactly the states in which the input holds, with an `int` ranging over
 * all integers and every other variable over its type. The effort is bounded and the same on every
 * run: what is too hard comes back as it is. NULL is true. */
#ifndef KAD_FORMULA_SIMPLIFY_H
#define KAD_FORMULA_SIMPLIFY_H

#include "formula/build.h"

const Ast *formula_simplify(Arena *arena, const Ast *assertion);

/* True only if `conclusion` holds wherever `premise` does. False may mean that no proof was found:
 * it knows propositional logic, polynomial identities and linear inequalities. */
bool formula_entails(Arena *arena, const Ast *premise, const Ast *conclusion);

#endif
