#include "formula/text.h"

#include "formula/build.h"
#include "syntax/parse.h"
#include "syntax/print.h"

#include <string.h>

/* The text is gone once it is read, so no span may point into it. */
static bool clear_span(const Ast *node, const void *data) {
    (void)data;
    ((Ast *)node)->span = (Span){0};
    return false;
}

const Ast *formula_parse(Arena *arena, const Module *module, const Binding *bound,
                         const char *text) {
    Diagnostics ignored = {.arena = arena};
    const Source *source = source_new(arena, "<formula>", text, strlen(text));
    const Ast *ast = parse_assertion(arena, module, bound, source, &ignored);
    formula_any(arena, ast, false, clear_span, NULL);
    return ast;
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

void formula_pack_state(Text *out, const Layout *layout, const int64_t *state) {
    for (size_t i = 0; i < layout->cell_count; i++)
        pack_signed(out, state[i]);
}

const int64_t *formula_unpack_state(Arena *arena, Unpacker *from, const Layout *layout) {
    int64_t *state = NEW_ARRAY(arena, int64_t, layout->cell_count);
    for (uint32_t cell = 0; cell < layout->cell_count; cell++) {
        const Slot *slot = layout_slot_of_cell(layout, cell);
        state[cell] = unpack_signed(from);
        from->damaged |= state[cell] < slot->low || state[cell] > slot->high;
    }
    return state;
}
