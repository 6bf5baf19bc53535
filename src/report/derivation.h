/* A derivation for a reader. With `algebra` it is shown as a calculation, and otherwise as a tree.
 */
#ifndef KAD_REPORT_DERIVATION_H
#define KAD_REPORT_DERIVATION_H

#include "proof/proof.h"

void derivation_text(Text *out, const Proof *proof, Notation notation, bool algebra);

/* A whole document for pdflatex, with the package ebproof. */
void derivation_latex(Text *out, const Proof *proof, bool algebra);

/* A whole page, which has no script and loads nothing. */
void derivation_html(Text *out, const Proof *proof, bool algebra);

/* A source file with the fully annotated triple. */
void derivation_outline(Text *out, const Proof *proof);

/* What kind of correctness is proved, and in which window: one plain ASCII phrase. */
const char *derivation_kind(Arena *arena, bool total, int int_bits);

static inline const char *derivation_kind_of(Arena *arena, const Proof *proof) {
    return derivation_kind(arena, proof->root->total,
                           proof->layout->has_int ? proof->layout->int_bits : 0);
}

#endif
