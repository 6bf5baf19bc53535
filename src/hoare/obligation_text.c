/* Obligations in the paper's notation. */
#include "hoare/obligation.h"

#include "term/print.h"

static void print_cut(const TermPrinter *printer, const Triple *triple, Site site) {
    AstList assertions = cut_assertions(triple, site);
    for (size_t i = 0; i < assertions.count; i++) {
        text_add(printer->out, i ? " " : "");
        print_test(printer, assertions.items[i], lower_site(triple->lowering, site)->bound);
    }
}

static const char *below(const TermPrinter *printer) {
    return printer->notation == NOTATION_UNICODE ? " ≤ " : " <= ";
}

static void print_stretch(const TermPrinter *printer, const Triple *triple,
                          const Obligation *obligation) {
    Text *out = printer->out;
    if (obligation->stretch->from == SITE_NONE)
        print_test(printer, triple->item->pre, NULL);
    else
        print_cut(printer, triple, obligation->stretch->from);
    text_add(out, " : ");
    if (obligation->kind == OBLIGATION_NO_FAULT) {
        text_add(out, "f(");
        print_term(printer, obligation->query.program);
        text_printf(out, ")%s0", below(printer));
    } else if (obligation->kind == OBLIGATION_POSTCONDITION) {
        print_term(printer, obligation->query.program);
        text_add(out, below(printer));
        print_test(printer, triple->item->post, NULL);
    } else {
        print_arrivals(printer, obligation_arrivals(triple, obligation));
        text_add(out, below(printer));
        print_cut(printer, triple, obligation->to);
    }
}

/* Opens the test `[E`, for the loop's measure E. */
static void open_measure(const TermPrinter *printer, const LoweredLoop *loop) {
    bool reaches_right = loop->stmt->decreases->kind == AST_IF;
    text_add(printer->out, reaches_right ? "[(" : "[");
    print_ast(&(Printer){printer->out, printer->notation, loop->bound}, loop->stmt->decreases);
    text_add(printer->out, reaches_right ? ")" : "");
}

static void print_measure(const TermPrinter *printer, const Triple *triple,
                          const Obligation *obligation) {
    Text *out = printer->out;
    const LoweredLoop *loop = obligation->loop;
    bool unicode = printer->notation == NOTATION_UNICODE;
    if (loop->entry) {
        print_cut(printer, triple, loop->entry);
        text_add(out, " ");
    }
    size_t guards = loop->stmt->branches.count;
    for (size_t i = 0; i < guards; i++) {
        text_add(out, i ? " + " : guards > 1 ? "(" : "");
        print_test(printer, loop->stmt->branches.items[i].guard, loop->bound);
    }
    text_add(out, guards > 1 ? ")" : "");
    if (obligation->kind == OBLIGATION_MEASURE_BOUNDED) {
        text_printf(out, " : 1%s", below(printer));
        open_measure(printer, loop);
        text_add(out, unicode ? " ≥ 0]" : " >= 0]");
        return;
    }
    const char *earlier = unicode ? "‹before›" : "<before>";
    text_add(out, " ");
    open_measure(printer, loop);
    text_printf(out, " = %s] : ", earlier);
    print_term(printer, obligation->query.program);
    text_add(out, below(printer));
    open_measure(printer, loop);
    text_printf(out, " < %s]", earlier);
}

const char *obligation_text(Arena *arena, const Triple *triple, const Obligation *obligation,
                            Notation notation, size_t limit) {
    Text text = {.arena = arena};
    TermPrinter printer = {&text, triple->lowering, notation, limit};
    if (obligation->stretch) {
        print_stretch(&printer, triple, obligation);
    } else if (obligation->loop) {
        print_measure(&printer, triple, obligation);
    } else {
        print_term(&printer, obligation->query.program);
        text_add(&text, " is Noetherian from ");
        print_test(&printer, triple->item->pre, NULL);
    }
    return text_string(&text);
}
