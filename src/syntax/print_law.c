/* The terms and formulas of laws. */
#include "syntax/print_parts.h"

/* From loosest to tightest. */
typedef enum Binds {
    BINDS_IFF,
    BINDS_IMPLIES,
    BINDS_SUM,
    BINDS_IMAGE,
    BINDS_PRODUCT,
    BINDS_POSTFIX,
    BINDS_ATOM,
} Binds;

typedef struct Form {
    Binds binds;
    const char *ascii, *unicode, *latex;
} Form;

static const Form FORMS[] = {
    [LAW_ZERO] = {BINDS_ATOM, "0", "0", "0"},
    [LAW_ONE] = {BINDS_ATOM, "1", "1", "1"},
    [LAW_NAME] = {.binds = BINDS_ATOM},
    [LAW_ASSERTION] = {.binds = BINDS_ATOM},
    [LAW_SUM] = {BINDS_SUM, " + ", " + ", " + "},
    [LAW_PRODUCT] = {BINDS_PRODUCT, " ", " ", "\\,"},
    [LAW_STAR] = {BINDS_POSTFIX, "*", "*", "{}^{*}"},
    [LAW_PLUS] = {BINDS_POSTFIX, "^+", "⁺", "{}^{+}"},
    [LAW_CONVERSE] = {BINDS_POSTFIX, "^o", "°", "{}^{\\circ}"},
    [LAW_COMPLEMENT] = {BINDS_POSTFIX, "'", "′", "{}'"},
    [LAW_IMPLIES] = {BINDS_IMPLIES, " -> ", " → ", " \\rightarrow "},
    [LAW_IFF] = {BINDS_IFF, " <-> ", " ↔ ", " \\leftrightarrow "},
    [LAW_DOMAIN] = {BINDS_ATOM, "dom", "δ", "\\delta"},
    [LAW_CODOMAIN] = {BINDS_ATOM, "cod", "ρ", "\\rho"},
    [LAW_IMAGE] = {BINDS_IMAGE, " : ", " : ", " : "},
    [LAW_PREIMAGE] = {BINDS_IMAGE, " : ", " : ", " : "},
    [LAW_WLP] = {BINDS_ATOM, "wlp", "wlp", "\\mathrm{wlp}"},
    [LAW_IF] = {.binds = BINDS_ATOM},
    [LAW_WHILE] = {.binds = BINDS_ATOM},
};

static void put_term(const Printer *printer, const LawTerm *term, Binds least);

static void put_form(const Printer *printer, const Form *form) {
    print_sign(printer, form->ascii, form->unicode, form->latex);
}

static void put_control(const Printer *printer, const LawTerm *term) {
    bool loop = term->kind == LAW_WHILE;
    print_words(printer, loop ? "while " : "if ");
    print_law_term(printer, term->operands[0]);
    print_words(printer, loop ? " do " : " then ");
    print_law_term(printer, term->operands[1]);
    if (!loop && term->operands[2]->kind != LAW_ONE) {
        print_words(printer, " else ");
        print_law_term(printer, term->operands[2]);
    }
    print_words(printer, " end");
}

static void put_atom(const Printer *printer, const LawTerm *term) {
    if (term->kind == LAW_NAME) {
        print_name(printer, term->symbol->name);
    } else if (term->kind == LAW_ASSERTION) {
        text_add(printer->out, "[");
        print_ast(printer, term->assertion);
        text_add(printer->out, "]");
    } else if (term->kind == LAW_IF || term->kind == LAW_WHILE) {
        put_control(printer, term);
    } else {
        put_form(printer, &FORMS[term->kind]);
        for (size_t i = 0; i < term->count; i++) {
            text_add(printer->out, i ? ", " : "(");
            print_law_term(printer, term->operands[i]);
        }
        text_add(printer->out, term->count ? ")" : "");
    }
}

static void put_term(const Printer *printer, const LawTerm *term, Binds least) {
    budget_spend(arena_budget(printer->out->arena), 1);
    const Form *form = &FORMS[term->kind];
    if (form->binds == BINDS_ATOM) {
        put_atom(printer, term);
        return;
    }
    size_t loose = term->kind == LAW_IMPLIES ? term->count - 1 : 0;
    text_add(printer->out, form->binds < least ? "(" : "");
    for (size_t i = 0; i < term->count; i++) {
        if (i)
            put_form(printer, form);
        put_term(printer, term->operands[i], i == loose ? form->binds : form->binds + 1);
    }
    if (form->binds == BINDS_POSTFIX)
        put_form(printer, form);
    text_add(printer->out, form->binds < least ? ")" : "");
}

void print_law_term(const Printer *printer, const LawTerm *term) {
    put_term(printer, term, BINDS_IFF);
}

static void put_braced(const Printer *printer, const LawTerm *test) {
    print_sign(printer, "{", "{", "\\{");
    print_law_term(printer, test);
    print_sign(printer, "}", "}", "\\}");
}

void print_law_formula(const Printer *printer, const LawFormula *formula) {
    static const char *const properties[] = {[FORMULA_NOETHERIAN] = "noetherian ",
                                             [FORMULA_WELLFOUNDED] = "wellfounded ",
                                             [FORMULA_LOEBIAN] = "loebian "};
    if (formula->kind == FORMULA_TRIPLE) {
        put_braced(printer, formula->terms[0]);
        print_words(printer, " ");
        print_law_term(printer, formula->terms[1]);
        print_words(printer, " ");
        put_braced(printer, formula->terms[2]);
    } else if (properties[formula->kind]) {
        print_words(printer, properties[formula->kind]);
        print_law_term(printer, formula->terms[0]);
    } else {
        print_law_term(printer, formula->terms[0]);
        if (formula->kind == FORMULA_EQUAL)
            text_add(printer->out, " = ");
        else
            print_sign(printer, " <= ", " ≤ ", " \\leq ");
        print_law_term(printer, formula->terms[1]);
    }
}
