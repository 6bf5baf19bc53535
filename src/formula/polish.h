/* The last touches to a formula that has been found. */
#ifndef KAD_FORMULA_POLISH_H
#define KAD_FORMULA_POLISH_H

#include "formula/build.h"

/* The same assertion as a person would write it: `i = 5` for `i >= 5` where the type ends at 5,
 * and `0 <= r < y` for `r >= 0 and y > r`. */
const Ast *formula_polish(Arena *arena, const Ast *ast);

#endif
