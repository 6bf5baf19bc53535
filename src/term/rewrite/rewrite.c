#include "term/rewrite/rewrite.h"

Rewriting rewrite(Arena *arena, const TermTriple *triple, Concern concern, bool reshape) {
    Rewriting rewriting = rewrite_copy(arena, triple);
    rewrite_propagate(&rewriting, reshape);
    rewrite_slice(&rewriting, concern);
    /* A loop may count only once its dead assignments and idle branches are gone. */
    const TermTriple *now = &rewriting.triple;
    if (rewriting.sliced && term_node(now->terms, now->program)->has & TERM_HAS_STAR) {
        rewrite_propagate(&rewriting, reshape);
        rewrite_slice(&rewriting, concern);
    }
    rewrite_narrow(&rewriting, concern);
    return rewriting;
}
