/* What the files of this folder share. */
#ifndef KAD_LAW_CONCRETE_PARTS_H
#define KAD_LAW_CONCRETE_PARTS_H

#include "law/concrete/concrete.h"
#include "term/lower.h"

/* Stands for a term or a test with a domain, a codomain or a converse, which engines do not know.
 */
#define NOT_PLAIN UINT32_MAX

struct Concrete {
    const Context *context;
    const Item *law;
    const Atoms *atoms;
    const Layout *layout;
    Lowering *lowering;
    Terms *terms;
    uint32_t *meanings; /* by atom: a test's Expr, or a program's Term with its faults as checks */
    Map plain;
    const Kripke *graph; /* once it has been built */
};

/* terms.c */

Expr concrete_test(Concrete *concrete, const LawTerm *test);
Term concrete_term(Concrete *concrete, const LawTerm *term);

/* On finitely many states a term is Noetherian, and well-founded, when it has no cycle. This is the
 * term without the outer operators that do not bear on that; `reversed` counts the converses. */
const LawTerm *concrete_step(const LawTerm *term, bool *reversed);

/* Both say whether a formula holds, and if not fill in `breach`, in the context's arena. */

/* explicit.c: by listing all states, of which there are concrete_count. */
bool concrete_holds_by_listing(Concrete *concrete, Arena *scratch, const LawFormula *formula,
                               StateBreach *breach);

/* symbolic.c: with BDDs, so only in a worker. */
bool concrete_holds_by_sets(Concrete *concrete, const LawFormula *formula, StateBreach *breach);

/* How many states there are, or SIZE_MAX if more than `most`. */
size_t concrete_count(const Concrete *concrete, size_t most);

/* evidence.c */

void concrete_pack_breach(Text *out, const Concrete *concrete, const StateBreach *breach);
bool concrete_unpack_breach(const Concrete *concrete, Unpacker *from, StateBreach *breach);

#endif
