#include "term/rewrite/rewrite.h"

Rewriting rewrite(Arena *arena, const Triple *triple, Concern concern) {
    Rewriting rewriting = rewrite_copy(arena, triple);
    rewrite_propagate(&rewriting, true);
    rewrite_slice(&rewriting, concern);
    /* A loop may count only once its dead assignments and idle branches are gone. */
    const Triple *now = &rewriting.triple;
    if (rewriting.sliced && term_node(now->terms, now->program)->has & TERM_HAS_STAR) {
        rewrite_propagate(&rewriting, true);
        rewrite_slice(&rewriting, concern);
    }
    return rewriting;
}
