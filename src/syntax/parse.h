/* From text to a checked syntax tree. Trees live in the arena given; faults in the text go to
 * `diagnostics`. */
#ifndef KAD_SYNTAX_PARSE_H
#define KAD_SYNTAX_PARSE_H

#include "base/diagnostic.h"
#include "syntax/tree.h"

/* NULL if the source has an error. */
const Module *parse_module(Arena *arena, const Source *source, Diagnostics *diagnostics);

/* Reads a whole source as an assertion in the module's scope, and in that of `bound` (may be
 * NULL). In a module without declarations a new name is a new variable, which joins the module.
 * NULL on an error. */
const Ast *parse_assertion(Arena *arena, const Module *module, const Binding *bound,
                           const Source *source, Diagnostics *diagnostics);

/* The symbol of that name in the file's own scope, or NULL. */
const Symbol *module_find(const Module *module, const char *name);

/* Lets parse_assertion read a variable that the file does not declare. */
void module_declare(const Module *module, Symbol *variable);

#endif
