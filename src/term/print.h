/* Lowered terms in the paper's notation, with the source's own words for the atoms: `[b]` is a
 * test and `(x := e)` an action. The checks that stand for an action's faults are not shown. */
#ifndef KAD_TERM_PRINT_H
#define KAD_TERM_PRINT_H

#include "syntax/print.h"
#include "term/lower.h"

typedef struct TermPrinter {
    Text *out;
    const Lowering *lowering;
    Notation notation; /* not LaTeX */
    size_t limit;      /* past this length of `out`, the rest is an ellipsis */
} TermPrinter;

/* Both print a product, so a sum gets brackets. */
void print_term(const TermPrinter *printer, Term term);

/* The runs of a term up to any of its checks. */
void print_arrivals(const TermPrinter *printer, Term term);

/* `[assertion]`, or 1 for NULL. */
void print_test(const TermPrinter *printer, const Ast *assertion, const Binding *bound);

#endif
