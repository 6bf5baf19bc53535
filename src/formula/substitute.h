/* Substitution, definedness, and with them the wlp of one simple statement.
 *
 * An assertion holds where it is defined and true, and NULL is true. Nothing here simplifies (see
 * formula/simplify.h). Quantified names are renamed where they would capture, `old(E)` is left
 * alone, and a call of a def that reads a replaced variable is unfolded. If that def is recursive
 * there is no such formula, and the result is NULL. */
#ifndef KAD_FORMULA_SUBSTITUTE_H
#define KAD_FORMULA_SUBSTITUTE_H

#include "formula/build.h"

/* `ast` read after `targets := values`, where that does not fault. An element becomes
 * `if j = i then E else a[j]` unless the two indices are plainly equal or plainly not. */
const Ast *formula_substitute(Arena *arena, const Ast *ast, AstList targets, AstList values);

/* The same for one scalar variable or bound name. */
const Ast *formula_replace(Arena *arena, const Ast *ast, const Symbol *name, const Ast *value);

/* Puts the values of `bound` in place of its names. */
const Ast *formula_bind(Arena *arena, const Ast *ast, const Binding *bound);

/* The body of the def that `call` calls, with the arguments for its parameters. */
const Ast *formula_unfold(Arena *arena, const Ast *call);

/* Reads `old(E)` as `E`. NULL stays NULL. */
const Ast *formula_without_old(Arena *arena, const Ast *ast);
bool formula_has_old(Arena *arena, const Ast *ast);

/* An assertion that holds exactly where an expression has a value; `true` if it has one
 * everywhere. It has a value everywhere itself, but for the calls of recursive definitions and the
 * like, for which it says `f(x) = f(x)`. */
const Ast *formula_defined(Arena *arena, const Ast *ast);

/* Where an assignment or a `havoc` does not fault. An `int` has no bounds here. */
const Ast *formula_safe(Arena *arena, const Stmt *stmt);

/* The wlp of `skip`, `abort`, an assignment, `havoc`, `assume`, `assert` or `{ }`. It is right for
 * all integers, but a `havoc` of an `int` ranges over the layout's window. */
const Ast *formula_wlp_simple(Arena *arena, const Layout *layout, const Stmt *stmt,
                              const Ast *post);

#endif
