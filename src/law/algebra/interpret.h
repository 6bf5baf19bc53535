/* Evaluates a law's syntax tree in an algebra, as it is written: no axiom is assumed. */
#ifndef KAD_LAW_ALGEBRA_INTERPRET_H
#define KAD_LAW_ALGEBRA_INTERPRET_H

#include "law/algebra/algebra.h"
#include "law/atoms.h"

typedef struct Interpretation {
    Algebra *algebra;
    const Atoms *atoms;
    Element *values; /* by atom */
} Interpretation;

/* Why a formula is false: the values of its two sides. For a triple those are p:t and q, and for
 * (73), (74) and (76) the sides of that inequation at `test`. */
typedef struct Mismatch {
    Element left, right, test;
} Mismatch;

/* All values start as zero. */
Interpretation interpretation_new(Arena *arena, Algebra *algebra, const Atoms *atoms);

/* The values to try for an atom. */
static inline ElementList interpretation_range(const Interpretation *meaning, size_t atom) {
    const Algebra *algebra = meaning->algebra;
    return atoms_is_test(meaning->atoms, atom) ? algebra->tests : algebra->samples;
}

Element interpret_term(const Interpretation *meaning, const LawTerm *term);
bool interpret_holds(const Interpretation *meaning, const LawFormula *formula, Mismatch *mismatch);

/* Whether the hypotheses hold and the conclusion does not. */
bool interpret_refutes(const Interpretation *meaning, const Item *law, Mismatch *mismatch);

#endif
