/* The atoms of a law: its symbols and its `[EXPR]`s, numbered as they are met. A model gives a
 * meaning to each number, so it does not depend on names. */
#ifndef KAD_LAW_ATOMS_H
#define KAD_LAW_ATOMS_H

#include "base/map.h"
#include "syntax/tree.h"

typedef struct Atoms {
    VEC(const LawTerm *) first; /* the first occurrence of each */
    Map numbers;
    bool iterates; /* it has a star, a plus or a `while` */
    bool converse;
} Atoms;

const Atoms *atoms_of_law(Arena *arena, const Item *law);

/* The number of a LAW_NAME or LAW_ASSERTION of the law. */
uint32_t atoms_number(const Atoms *atoms, const LawTerm *atom);

static inline bool atoms_is_test(const Atoms *atoms, size_t number) {
    return atoms->first.items[number]->is_test;
}

static inline size_t law_formula_arity(const LawFormula *formula) {
    if (formula->kind == FORMULA_TRIPLE)
        return 3;
    return formula->kind == FORMULA_BELOW || formula->kind == FORMULA_EQUAL ? 2 : 1;
}

#endif
