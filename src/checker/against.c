/* Whether a derivation is about a given triple. Equal text means the same where every name in it
 * is declared alike, so both are compared as the printer spells them. */
#include "checker/document.h"

#include "syntax/parse.h"
#include "syntax/print.h"

#include <string.h>

static bool same_assertion(Arena *arena, const Ast *proved, const Ast *stated) {
    return strcmp(ast_string(arena, proved, NOTATION_ASCII),
                  stated ? ast_string(arena, stated, NOTATION_ASCII) : "true") == 0;
}

/* Annotations play no part in whether a triple is true. */
static const char *declaration_text(Arena *arena, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_PROGRAM)
        return block_text(arena, symbol->block);
    Text text = {.arena = arena};
    print_declaration(&(Printer){&text, NOTATION_ASCII, NULL}, symbol);
    return text_string(&text);
}

static const char *other_declaration(Arena *arena, const Module *proved, const Module *module) {
    for (size_t i = 0; i < proved->symbols.count; i++) {
        const Symbol *own = proved->symbols.items[i], *stated = module_find(module, own->name);
        if (!stated || stated->kind != own->kind ||
            strcmp(declaration_text(arena, own), declaration_text(arena, stated)) != 0)
            return own->name;
    }
    /* These mean something even where they are not declared. */
    static const char *const built_in[] = {"abs", "min", "max", "gcd"};
    for (size_t i = 0; i < COUNT_OF(built_in); i++)
        if (module_find(module, built_in[i]) && !module_find(proved, built_in[i]))
            return built_in[i];
    return NULL;
}

const char *checker_difference(Arena *arena, const Checked *checked, const Module *module,
                               const Item *triple, int int_bits) {
    const Item *proved = &checked->triple;
    const char *name = other_declaration(arena, checked->module, module);
    if (!same_assertion(arena, proved->pre, triple->pre))
        return "the preconditions differ";
    if (strcmp(block_text(arena, proved->body), block_text(arena, triple->body)) != 0)
        return "the programs differ";
    if (!same_assertion(arena, proved->post, triple->post))
        return "the postconditions differ";
    if (name)
        return arena_printf(arena, "'%s' is not declared alike", name);
    if (triple->kind == ITEM_TOTAL && proved->kind != ITEM_TOTAL)
        return "that triple is total, and only partial correctness is proved";
    if (checked->int_bits && checked->int_bits < int_bits)
        return arena_printf(arena, "that triple's window has %d bits, and the derivation's only %d",
                            int_bits, checked->int_bits);
    return NULL;
}
