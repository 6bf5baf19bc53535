/* One walk over an item, through the programs and definitions that it uses, for what its layout
 * depends on: the variables that it mentions and the size of its constant expressions. */
#ifndef KAD_SYNTAX_SURVEY_H
#define KAD_SYNTAX_SURVEY_H

#include "syntax/tree.h"

typedef struct Survey {
    SymbolList variables;
    size_t constant_bits; /* of the largest absolute value */
    const char *error;    /* why the item is refused, or NULL */
    Span error_span;
} Survey;

/* `item` may be NULL. A fault in `extra`, whose source is another, is placed at the item's name. */
Survey survey_item(Arena *arena, const Item *item, AstList extra);

#endif
