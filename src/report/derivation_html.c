#include "report/derivation.h"

#include "report/calculation.h"
#include "report/markup.h"

enum { PAGE_WIDTH = 125 /* characters */ };

static const char STYLE[] =
    ":root { color-scheme: light dark; --assertion: #0b57b0; --side: #17692f; --faint: #5f6670; }\n"
    "@media (prefers-color-scheme: dark) {\n"
    "  :root { --assertion: #8ab8ff; --side: #7fd394; --faint: #a3abb6; } }\n"
    "body { font: 16px/1.5 system-ui, sans-serif; max-width: 78em; margin: 1em auto;\n"
    "  padding: 0 1em; }\n"
    "h1 { font-size: 1.5em; margin: 0; } h2 { font-size: 1em; margin: 0; }\n"
    "header p, .rule, .reason { color: var(--faint); } header p { margin: 0; }\n"
    "a { color: inherit; } :target h2 { text-decoration: underline; }\n"
    "section { break-inside: avoid; margin-top: .9em; }\n"
    "@media (min-width: 60em) {\n"
    "  section { display: grid; grid-template-columns: 6em minmax(0, 1fr); } }\n"
    ".tree, dl, ol { font-family: 'STIX Two Text', Cambria, 'Times New Roman', serif; font-size: "
    "1.1em; }\n"
    ".tree { overflow-x: auto; white-space: nowrap; padding-bottom: .4em; }\n"
    ".tree > * { margin: 0 auto; width: max-content; }\n"
    ".step { display: grid; grid-template-columns: auto auto; }\n"
    ".premises { display: flex; justify-content: center; align-items: flex-end; gap: 1.4em;\n"
    "  border-bottom: 1px solid; min-height: .6em; }\n"
    ".rule { font: .68em/1 system-ui, sans-serif; align-self: end; margin: 0 0 -.45em .4em; }\n"
    ".claim { text-align: center; } .assertion { color: var(--assertion); } .side { color: "
    "var(--side); }\n"
    "dl { display: grid; grid-template-columns: max-content auto; gap: .15em .6em; margin: 0; }\n"
    "dt { text-align: right; } dd { margin: 0; overflow-wrap: anywhere; }\n"
    "dt::after { content: ' is'; color: var(--faint); }\n"
    "li { margin: .2em 0; } ol li::marker { content: '(' counter(list-item) ')  '; }\n"
    ".link { white-space: nowrap; } .reason { font: .75em system-ui, sans-serif; margin-left: "
    "1.5em; }\n";

static void put_element(Text *out, const char *tag, const char *class, const char *content) {
    text_printf(out, class ? "<%s class=\"%s\">" : "<%s>", tag, class);
    markup_escape(out, content);
    text_printf(out, "</%s>", tag);
}

static void put_reference(Text *out, const Box *box) {
    text_printf(out, "<div><a href=\"#lemma-%zu\">Lemma%s %zu</a>", box->first,
                box->last > box->first ? "s" : "", box->first);
    if (box->last > box->first)
        text_printf(out, " %s <a href=\"#lemma-%zu\">%zu</a>",
                    box->last == box->first + 1 ? "and" : "to", box->last, box->last);
    text_add(out, "</div>");
}

static void put_tree(Text *out, const Box *box) {
    Arena *arena = out->arena;
    budget_spend(arena_budget(arena), 1);
    if (box->kind == BOX_REFERENCE) {
        put_reference(out, box);
        return;
    }
    if (box->kind == BOX_SIDE) {
        put_element(out, "div", "side", box->program);
        return;
    }
    text_add(out, "<div class=\"step\"><div class=\"premises\">");
    for (size_t i = 0; i < box->premises.count; i++)
        put_tree(out, box->premises.items[i]);
    text_add(out, "</div>");
    const char *rule = rule_name(box->step->rule), *form = box->step->total ? "[%s]" : "{%s}";
    put_element(out, "div", "rule",
                box->proviso ? arena_printf(arena, "%s, %s", rule, box->proviso) : rule);
    text_add(out, "<div class=\"claim\">");
    put_element(out, "span", "assertion", arena_printf(arena, form, box->pre));
    text_add(out, " ");
    markup_escape(out, box->program);
    text_add(out, " ");
    put_element(out, "span", "assertion", arena_printf(arena, form, box->post));
    text_add(out, "</div></div>\n");
}

static void put_names(Text *out, DefinitionList names) {
    if (!names.count)
        return;
    text_add(out, "<section><h2>Names</h2>\n<dl>\n");
    for (size_t i = 0; i < names.count; i++) {
        put_element(out, "dt", NULL, names.items[i].name);
        put_element(out, "dd", NULL, names.items[i].meaning);
        text_add(out, "\n");
    }
    text_add(out, "</dl></section>\n");
}

static void put_figure(Text *out, Figure figure) {
    for (size_t i = 0; i < figure.parts.count; i++) {
        if (i)
            text_printf(out, "<section id=\"lemma-%zu\"><h2>Lemma %zu</h2>\n", i, i);
        else
            text_add(out, "<section><h2>Theorem</h2>\n");
        text_add(out, "<div class=\"tree\" tabindex=\"0\">");
        put_tree(out, figure.parts.items[i]);
        text_add(out, "</div></section>\n");
    }
    put_names(out, figure.names);
}

static void put_calculation(Text *out, Calculation calculation) {
    text_add(out, "<ol>\n");
    for (size_t i = 0; i < calculation.lines.count; i++) {
        const CalculationLine *line = &calculation.lines.items[i];
        text_add(out, "<li>");
        for (size_t k = 0; k < line->links.count; k++) {
            put_element(out, "span", "link", line->links.items[k]);
            text_add(out, " ");
        }
        put_element(out, "span", "reason", line->reason);
        text_add(out, "</li>\n");
    }
    text_add(out, "</ol>\n");
    put_names(out, calculation.names);
}

void derivation_html(Text *out, const Proof *proof, bool algebra) {
    Arena *arena = out->arena;
    text_add(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    put_element(out, "title", NULL, arena_printf(arena, "Proof of %s", proof->triple->name));
    text_printf(out, "\n<style>\n%s</style>\n</head>\n<body>\n<header>", STYLE);
    put_element(out, "h1", NULL, proof->triple->name);
    put_element(out, "p", NULL, derivation_kind_of(arena, proof));
    for (size_t i = 0; i < proof->notes.count; i++)
        put_element(out, "p", NULL, proof->notes.items[i]);
    text_add(out, "</header>\n<main>\n");
    if (algebra)
        put_calculation(out, calculation_of(arena, proof, NOTATION_UNICODE));
    else
        put_figure(out, figure_of(arena, proof, NOTATION_UNICODE, PAGE_WIDTH));
    text_add(out, "</main>\n</body>\n</html>\n");
}
