/* The state of one item: the variables that it mentions, laid out as cells, and its window.
 *
 * A cell holds one scalar or one element of an array. A state is an array of int64_t, a value for
 * each cell. */
#ifndef KAD_SYNTAX_LAYOUT_H
#define KAD_SYNTAX_LAYOUT_H

#include "base/diagnostic.h"
#include "base/map.h"
#include "syntax/tree.h"

typedef struct Slot {
    const Symbol *variable;
    uint32_t first, count; /* its cells */
    int64_t low, high;     /* of each; for an `int`, the window */
} Slot;

typedef struct Layout {
    VEC(Slot) slots; /* in the order of declaration */
    uint32_t cell_count;
    bool has_int;
    int int_bits; /* the window */
    Map slot_of_symbol;
} Layout;

/* Lays out what `item` mentions, through the programs and definitions that it uses, and what the
 * `extra` expressions do. `int_bits` is 0 to choose the window by the language's rule. NULL, with
 * an error, past the limits on propositional variables, on unfolding or on a constant's size. */
const Layout *layout_new(Arena *arena, const Module *module, const Item *item, AstList extra,
                         int int_bits, Diagnostics *diagnostics);

/* NULL if the item does not mention the variable. */
const Slot *layout_slot(const Layout *layout, const Symbol *variable);

const Slot *layout_slot_of_cell(const Layout *layout, uint32_t cell);

#endif
