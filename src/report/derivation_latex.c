#include "report/derivation.h"

#include "report/calculation.h"

#include <string.h>

enum {
    PAGE_WIDTH = 125,        /* in characters of mathematics */
    SOURCE_WIDTH = 100,      /* TeX cannot read a line of any length */
    LONGEST_FORMULA = 20000, /* in bytes; nor can it hold a paragraph of any length */
};

static const char PREAMBLE[] =
    "\\documentclass[11pt]{article}\n"
    "\\usepackage[a4paper,landscape,margin=18mm]{geometry}\n"
    "\\usepackage{amsmath,amssymb,graphicx,ebproof}\n"
    "\\setlength{\\parindent}{0pt}\n"
    "\\setlength{\\parskip}{1.5ex}\n"
    "\\raggedright\n"
    "\\ebproofset{separation=1.5em,right label template=\\scriptsize\\textsf{\\inserttext}}\n"
    "% A heading over a tree, which shrinks if it is wider than the page.\n"
    "\\newsavebox{\\kadtree}\n"
    "\\newenvironment{kadpart}[1]{\\par\\begin{minipage}{\\linewidth}\\textbf{#1}\\par\\smallskip\n"
    "  \\centering\\begin{lrbox}{\\kadtree}}{\\end{lrbox}%\n"
    "  \\ifdim\\wd\\kadtree>\\linewidth\\resizebox{\\linewidth}{!}{\\usebox{\\kadtree}}%\n"
    "  \\else\\usebox{\\kadtree}\\fi\\end{minipage}\\par\\medskip}\n"
    "\\newcommand{\\kadline}[1]{\\par{\\parskip=.4ex\\hangindent=3.5em\\makebox[3em][r]{#1}"
    "\\hspace{.5em}}}\n"
    "\\begin{document}\n";

/* Mathematics, with line ends in place of some of its spaces. */
static void put_math(Text *out, const char *math) {
    size_t column = 0;
    for (const char *at = math; *at; at++, column++) {
        bool breaks =
            *at == ' ' && column > SOURCE_WIDTH && at[-1] != '\\' && at[1] && at[1] != ' ';
        text_append(out, breaks ? "\n" : at, 1);
        column = breaks ? 0 : column;
    }
}

static void put_tree(Text *out, const Box *box) {
    budget_spend(arena_budget(out->arena), 1);
    for (size_t i = 0; i < box->premises.count; i++)
        put_tree(out, box->premises.items[i]);
    if (box->kind == BOX_REFERENCE) {
        if (box->first == box->last)
            text_printf(out, "  \\hypo{\\text{Lemma %zu}}\n", box->first);
        else
            text_printf(out, "  \\hypo{\\text{Lemmas %zu%s%zu}}\n", box->first,
                        box->last == box->first + 1 ? " and " : " to ", box->last);
        return;
    }
    if (box->kind == BOX_SIDE)
        text_add(out, "  \\hypo{");
    else if (box->proviso)
        text_printf(out, "  \\infer{%zu}[{%s, $%s$}]{", box->premises.count,
                    rule_name(box->step->rule), box->proviso);
    else
        text_printf(out, "  \\infer{%zu}[%s]{", box->premises.count, rule_name(box->step->rule));
    put_math(out, figure_claim(out->arena, box, NOTATION_LATEX));
    text_add(out, "}\n");
}

static void put_names(Text *out, DefinitionList names) {
    text_add(out, names.count ? "\\textbf{Names}\\nopagebreak\n" : "");
    for (size_t i = 0; i < names.count; i++) {
        text_printf(out, "\\kadline{$%s$}is\\enspace ", names.items[i].name);
        if (strlen(names.items[i].meaning) > LONGEST_FORMULA) {
            text_add(out, "too long for this page; the text format has it.\n");
            continue;
        }
        text_add(out, "$");
        put_math(out, names.items[i].meaning);
        text_add(out, "$\n");
    }
}

static void put_figure(Text *out, Figure figure) {
    for (size_t i = 0; i < figure.parts.count; i++) {
        if (i)
            text_printf(out, "\\begin{kadpart}{Lemma %zu}\\begin{prooftree}\n", i);
        else
            text_add(out, "\\begin{kadpart}{Theorem}\\begin{prooftree}\n");
        put_tree(out, figure.parts.items[i]);
        text_add(out, "\\end{prooftree}\\end{kadpart}\n\n");
    }
    put_names(out, figure.names);
}

static void put_calculation(Text *out, Calculation calculation) {
    for (size_t i = 0; i < calculation.lines.count; i++) {
        const CalculationLine *line = &calculation.lines.items[i];
        text_printf(out, "\\kadline{(%zu)}$", i + 1);
        for (size_t k = 0; k < line->links.count; k++) {
            text_add(out, k ? "\n  " : "");
            put_math(out, line->links.items[k]);
        }
        text_printf(out, "$\\qquad{\\small\\textsf{%s}}\n", line->reason);
    }
    text_add(out, "\n");
    put_names(out, calculation.names);
}

void derivation_latex(Text *out, const Proof *proof, bool algebra) {
    Arena *arena = out->arena;
    for (size_t i = 0; i < proof->notes.count; i++)
        text_printf(out, "%% %s\n", proof->notes.items[i]);
    text_printf(out, "%s{\\Large $%s$}\\quad %s\n\n", PREAMBLE,
                figure_spelling(arena, proof->triple->name, NOTATION_LATEX),
                derivation_kind_of(arena, proof));
    if (algebra)
        put_calculation(out, calculation_of(arena, proof, NOTATION_LATEX));
    else
        put_figure(out, figure_of(arena, proof, NOTATION_LATEX, PAGE_WIDTH));
    text_add(out, "\\end{document}\n");
}
