/* The phrases that the reports on a refuted law share. They live in the view's arena. */
#ifndef KAD_REPORT_LAW_WORDS_H
#define KAD_REPORT_LAW_WORDS_H

#include "law/refutation.h"
#include "syntax/print.h"

typedef struct LawView {
    Arena *arena;
    const Item *law;
    const LawRefutation *refutation;
    Notation notation;
} LawView;

/* Why the conclusion fails, as a sentence. */
const char *law_words_breach(const LawView *view);

/* A state of a concrete law, as "x = 1, a = [0, 1]". */
const char *law_words_state(const LawView *view, const int64_t *state);

static inline const char *law_words_atom(const LawView *view, size_t atom) {
    return view->refutation->atoms->first.items[atom]->symbol->name;
}

#endif
