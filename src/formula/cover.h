/* The formula that always exists: cases on the value of one cell after another. */
#ifndef KAD_FORMULA_COVER_H
#define KAD_FORMULA_COVER_H

#include "formula/search.h"

/* True on `inside` and false on `outside`, which depend on `cells` alone. NULL if it would have
 * more than `longest` tokens. */
const Ast *formula_cover(const Search *search, Arena *arena, CellList cells, Set inside,
                         Set outside, size_t longest);

#endif
