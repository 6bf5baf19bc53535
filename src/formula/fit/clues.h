/* Clues: single comparisons and atoms that are true on some samples and false on some others.
 * Their constants and coefficients are fitted to the samples. */
#ifndef KAD_FORMULA_FIT_CLUES_H
#define KAD_FORMULA_FIT_CLUES_H

#include "formula/fit/bank.h"

typedef enum ClueKind {
    CLUE_HOLDS,     /* ast */
    CLUE_FAILS,     /* not ast */
    CLUE_EQUAL,     /* ast = a */
    CLUE_UNEQUAL,   /* ast != a */
    CLUE_AT_LEAST,  /* ast >= a */
    CLUE_AT_MOST,   /* ast <= b */
    CLUE_BETWEEN,   /* a <= ast <= b */
    CLUE_CONGRUENT, /* ast % b = a */
    CLUE_DIVIDES,   /* a % ast = 0 */
} ClueKind;

typedef struct Clue {
    ClueKind kind;
    const Ast *ast;
    int64_t a, b;
    int cost;
    size_t place;     /* in the order in which clues are found */
    bool far_fetched; /* a bound or a congruence on arithmetic that the program does not have */
    Mask excludes;    /* the unwanted samples on which it is false */
    Mask lacking;     /* those on which it has no value */
} Clue;

/* Set the fields down to `all` and call clues_find. */
typedef struct Clues {
    Arena *arena;
    Bank *bank;
    Tier tier;
    Mask wanted, unwanted;
    int bound; /* on costs; unless `all`, it falls when one clue excludes all that is unwanted */
    bool all;
    Members wanted_members, unwanted_members;
    VEC(const Symbol *) varying; /* the integer variables on which the wanted samples differ */
    VEC(Clue *) found;           /* the cheapest first */
} Clues;

void clues_find(Clues *clues);

/* The clue as a formula in the bank's arena. */
const Ast *clue_spell(const Bank *bank, const Clue *clue);

/* For the parts of the search: offers a proposition that is meant to be true on what is wanted. */
void clues_offer(Clues *clues, const Proposition *proposition);
void clues_add_equations(Clues *clues);

#endif
