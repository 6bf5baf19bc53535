#include "report/derivation.h"

#include "report/calculation.h"

#include <stdio.h>
#include <string.h>

/* Indentation stops growing, or deep nesting would take quadratic space. */
enum { DEEPEST_BRANCH = 40, LINE_WIDTH = 100 };

const char *derivation_kind(Arena *arena, bool total, int int_bits) {
    const char *kind = total ? "total correctness" : "partial correctness";
    if (!int_bits)
        return kind;
    long long high = (long long)((UINT64_C(1) << (int_bits - 1)) - 1);
    return arena_printf(arena, "%s, only for runs that keep each int within %lld..%lld", kind,
                        -high - 1, high);
}

typedef struct Drawing {
    Text *out;
    Notation notation;
    Text margin;
} Drawing;

static void draw(Drawing *drawing, const Box *box, size_t depth) {
    static const char *const strokes[2][4] = {{"|- ", "`- ", "|  ", "   "},
                                              {"├─ ", "└─ ", "│  ", "   "}};
    const char *const *stroke = strokes[drawing->notation == NOTATION_UNICODE];
    Text *out = drawing->out;
    budget_spend(arena_budget(out->arena), 1);
    if (box->kind == BOX_STEP)
        text_printf(out, "%s%s%s: ", rule_name(box->step->rule), box->proviso ? ", for each " : "",
                    box->proviso ? box->proviso : "");
    text_printf(out, "%s\n", figure_claim(out->arena, box, drawing->notation));
    size_t outer = drawing->margin.length;
    for (size_t i = 0; i < box->premises.count; i++) {
        bool last = i + 1 == box->premises.count;
        text_printf(out, "%s%s", text_string(&drawing->margin), stroke[last]);
        text_add(&drawing->margin, depth < DEEPEST_BRANCH ? stroke[2 + last] : "");
        draw(drawing, box->premises.items[i], depth + 1);
        text_truncate(&drawing->margin, outer);
    }
}

static void put_names(Text *out, DefinitionList names) {
    text_add(out, names.count ? "\nwhere\n" : "");
    for (size_t i = 0; i < names.count; i++)
        text_printf(out, "  %s is %s\n", names.items[i].name, names.items[i].meaning);
}

static void put_calculation(Text *out, Calculation calculation) {
    int digits = snprintf(NULL, 0, "(%zu)", calculation.lines.count);
    for (size_t i = 0; i < calculation.lines.count; i++) {
        const CalculationLine *line = &calculation.lines.items[i];
        text_printf(out, "%*s", digits, arena_printf(out->arena, "(%zu)", i + 1));
        size_t column = (size_t)digits;
        for (size_t k = 0; k < line->links.count; k++) {
            const char *link = line->links.items[k];
            size_t width = display_width(link, strlen(link)) + 1;
            if (k && column + width > LINE_WIDTH) {
                text_printf(out, "\n%*s", digits + 2, "");
                column = (size_t)digits + 2;
            }
            text_printf(out, " %s", link);
            column += width;
        }
        text_printf(out, "   { %s }\n", line->reason);
    }
    put_names(out, calculation.names);
}

void derivation_text(Text *out, const Proof *proof, Notation notation, bool algebra) {
    text_printf(out, "%s: %s\n", proof->triple->name, derivation_kind_of(out->arena, proof));
    for (size_t i = 0; i < proof->notes.count; i++)
        text_printf(out, "  %s\n", proof->notes.items[i]);
    text_add(out, "\n");
    if (algebra) {
        put_calculation(out, calculation_of(out->arena, proof, notation));
        return;
    }
    Figure figure = figure_of(out->arena, proof, notation, 0);
    draw(&(Drawing){out, notation, {.arena = out->arena}}, figure.parts.items[0], 0);
    put_names(out, figure.names);
}

void derivation_outline(Text *out, const Proof *proof) {
    Arena *arena = out->arena;
    const Item *outline = proof_outline(arena, proof);
    for (size_t i = 0; i < proof->notes.count; i++)
        text_printf(out, "// %s\n", proof->notes.items[i]);
    /* The constants of the new assertions count towards the window. */
    const Layout *layout =
        layout_new(arena, proof->module, outline, (AstList){0}, 0, &(Diagnostics){.arena = arena});
    if (proof->layout->has_int && (!layout || layout->int_bits != proof->layout->int_bits))
        text_printf(out, "// proved with --int-bits %d\n", proof->layout->int_bits);
    const char *declarations = proof_declarations(arena, proof, false);
    text_printf(out, "%s%s", declarations, *declarations ? "\n" : "");
    print_item(&(Printer){out, NOTATION_ASCII, NULL}, outline);
}
