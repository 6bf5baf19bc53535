/* Counter-models by SAT. An element of a finite model is a row of wires, and a claim a circuit. */
#ifndef KAD_LAW_SEARCH_ENCODING_H
#define KAD_LAW_SEARCH_ENCODING_H

#include "law/algebra/interpret.h"
#include "law/claim.h"
#include "law/decide/net.h"
#include "law/relation/kripke.h"

/* A counter-model in `arena` among the relations on this many states, or NULL. `blocks` is as in a
 * Kripke; its numbers ascend from 0 without a gap. */
Kripke *encoding_refute_in_relations(Arena *arena, const Claim *claim, uint32_t states,
                                     const uint32_t *blocks);

/* Whether some values refute the claim in an algebra that has a table; they are then filled in. */
bool encoding_refute_in_table(Arena *arena, const Interpretation *meaning, const Claim *claim);

/* The rest is what those two share. */

typedef const Wire *Row;
typedef struct Encoding Encoding;

struct Encoding {
    Net *net;
    const void *model;
    size_t test_count;
    Row (*unknown)(Encoding *encoding, bool is_test);
    Row (*test)(Encoding *encoding, size_t index); /* the first is 0 and the last is 1 */
    Row (*apply)(Encoding *encoding, Operator op, Row x, Row y);
    Wire (*below)(Encoding *encoding, Row x, Row y);
};

/* The rows of the atoms, if the claim can fail, or else NULL; an atom that does not matter has
 * none. net_needs then gives the values of their leaves. */
const Row *encoding_solve(Encoding *encoding, const Claim *claim);

#endif
