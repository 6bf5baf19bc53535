/* A predicate, its calculation and the judgement of a proposed one, as text, LaTeX or JSON. */
#ifndef KAD_REPORT_PREDICATE_H
#define KAD_REPORT_PREDICATE_H

#include "formula/predicate.h"

typedef struct PredicateView {
    Text *out;
    Text *notes; /* for what is no part of the answer; JSON has none */
    const Source *source;
    const PredicateQuestion *question;
    Notation notation;
    bool json;
} PredicateView;

void report_predicate(const PredicateView *view, const Predicate *predicate);
void report_comparison(const PredicateView *view, const Comparison *comparison);

/* The steps, and then the answer if there is one: as lines, or as LaTeX's align*. */
void report_predicate_steps(const PredicateView *view, const Predicate *predicate);

/* A statement without what it encloses: `x := 1`, `while x > 0`. */
const char *predicate_statement_text(Arena *arena, const Stmt *stmt, Notation notation);

#endif
