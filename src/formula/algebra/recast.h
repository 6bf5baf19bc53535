/* Other ways to put an expression, with the same value and the same places where there is none.
 * They are often longer, but show the simplifier what it would not see. */
#ifndef KAD_FORMULA_ALGEBRA_RECAST_H
#define KAD_FORMULA_ALGEBRA_RECAST_H

#include "formula/build.h"

/* Solves `(x + 1) % 2 = 0` and `x / 2 > 3` for x, and splits off the end of a quantifier's range
 * where the body singles it out, as it does after an assignment to an element. */
const Ast *recast_solved(Arena *arena, const Ast *ast);

/* Writes abs, min and max as `if`. */
const Ast *recast_by_cases(Arena *arena, const Ast *ast);

#endif
