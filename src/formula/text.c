#include "formula/text.h"

#include "syntax/parse.h"
#include "syntax/print.h"

#include <string.h>

const Ast *formula_parse(Arena *arena, const Module *module, const Binding *bound,
                         const char *text) {
    Diagnostics ignored = {.arena = arena};
    const Source *source = source_new(arena, "<formula>", text, strlen(text));
    return parse_assertion(arena, module, bound, source, &ignored);
}

void formula_pack(Text *out, const Ast *formula) {
    pack_string(out, formula ? ast_string(out->arena, formula, NOTATION_ASCII) : NULL);
}

const Ast *formula_unpack(Arena *arena, const Module *module, const Binding *bound,
                          Unpacker *from) {
    const char *text = unpack_string(arena, from);
    const Ast *formula = text ? formula_parse(arena, module, bound, text) : NULL;
    if (text && !formula)
        from->damaged = true;
    return formula;
}
