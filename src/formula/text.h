/* Formulas as text, which is how they leave a worker and how the store keeps them. */
#ifndef KAD_FORMULA_TEXT_H
#define KAD_FORMULA_TEXT_H

#include "base/text.h"
#include "syntax/layout.h"

/* Reads an assertion in the scope of the module and of `bound`. NULL if it is none. */
const Ast *formula_parse(Arena *arena, const Module *module, const Binding *bound,
                         const char *text);

/* Appends a formula, which may be NULL. */
void formula_pack(Text *out, const Ast *formula);

/* NULL if NULL was packed. Text that does not parse also sets `from->damaged`. */
const Ast *formula_unpack(Arena *arena, const Module *module, const Binding *bound, Unpacker *from);

/* The same for a state. */
void formula_pack_state(Text *out, const Layout *layout, const int64_t *state);
const int64_t *formula_unpack_state(Arena *arena, Unpacker *from, const Layout *layout);

#endif
