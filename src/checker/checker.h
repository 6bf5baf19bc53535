/* Checks a derivation, given in the JSON that docs/proofs.md defines.
 *
 * It trusts the parser, the printer, exact integers, the arithmetic circuits and the SAT solver,
 * and nothing else of kad: not the lowering to terms, the obligations, the engines or the store.
 * Any bytes may be given to it. A limit stops the budget, so it is never taken for an answer. */
#ifndef KAD_CHECKER_CHECKER_H
#define KAD_CHECKER_CHECKER_H

#include "syntax/tree.h"

typedef enum Validity { VALIDITY_UNREADABLE, VALIDITY_INVALID, VALIDITY_VALID } Validity;

typedef struct Checked {
    Validity validity;
    const char *complaint; /* why it is not valid */

    /* The rest is for a valid derivation. */
    const Module *module; /* its declarations */
    Item triple;          /* what it proves */
    int int_bits;         /* the window that it holds in; 0 if it has no `int` */
    size_t steps;
} Checked;

Checked checker_check(Arena *arena, const char *json, size_t length);

/* How the triple of a valid derivation falls short of one in a file, or NULL if it is that triple.
 * `int_bits` is the window that the file's triple is read in. */
const char *checker_difference(Arena *arena, const Checked *checked, const Module *module,
                               const Item *triple, int int_bits);

#endif
