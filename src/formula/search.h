/* From sets of states to short formulas. Like the sets themselves, it is for workers only.
 *
 * Candidates are fitted to sample states and confirmed with the sets, so whatever is returned is
 * exact. The effort is counted, not timed: the answer is the same on every run. Using it up never
 * stops the budget. Sets that are made on the way are released, and no cell is made. */
#ifndef KAD_FORMULA_SEARCH_H
#define KAD_FORMULA_SEARCH_H

#include "engine/sets.h"
#include "formula/vocabulary.h"
#include "term/lower.h"

/* In steps of the budget. Easy sets use little of it. */
enum {
    EFFORT_GLANCE = 2000000, /* some 20 ms */
    EFFORT_USUAL = 30000000,
    EFFORT_THOROUGH = 300000000,
};

typedef struct Search {
    Arena *arena; /* for what is returned */
    Space *space;
    Lowering *lowering; /* `old(x)` may be used for each of its old cells that the sets depend on */
    const Vocabulary *vocabulary;
    uint64_t effort;     /* 0 is EFFORT_USUAL */
    bool conjuncts_only; /* only a conjunction of comparisons and of the vocabulary's atoms */
    bool readable_only;  /* at most FORMULA_READABLE tokens: no long list of cases */
    size_t longest;      /* give up past so many tokens; 0 for no such limit */
    AstList results;     /* what the program is thought to compute: tried early, however long */
} Search;

enum { FORMULA_READABLE = 60 };

/* The shortest formula found that is true on `inside` and false on `outside`, and so has a value
 * on both. They must be disjoint; other states do not matter. Its printed text has been parsed
 * again and confirmed. NULL only under `conjuncts_only`, `readable_only` or `longest`. */
const Ast *formula_separate(const Search *search, Set inside, Set outside);

/* Up to `most` comparisons and atoms of the vocabulary, the simplest first, that hold on all of
 * `inside` and fail somewhere in `among`: candidates for the conjuncts of an invariant. */
AstList formula_facts(const Search *search, Set inside, Set among, size_t most);

/* The states of `within` in which an assertion holds, with `old(x)` a cell of its own. */
Set formula_states(const Search *search, Set within, const Ast *assertion);

#endif
