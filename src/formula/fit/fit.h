/* Finds a cheap formula that is true on the samples inside and false on those outside. */
#ifndef KAD_FORMULA_FIT_FIT_H
#define KAD_FORMULA_FIT_FIT_H

#include "formula/fit/clues.h"

/* A formula in the bank's arena, or NULL. */
typedef struct Fit {
    const Ast *ast;
    int cost;
} Fit;

/* The cheapest conjunction of clues that was found below `bound`. `wanted` is not empty. */
Fit fit_conjunction(Bank *bank, Tier tier, Mask wanted, Mask unwanted, int bound);

/* Which formulas to look among. */
typedef struct Plan {
    Tier case_tier, last_tier; /* for the cases that are split off, and for what remains */
    unsigned cases;            /* how many may be split off */
    unsigned tries;            /* how many choices of a case are followed up */
    int bound;
} Plan;

Fit fit_formula(Bank *bank, const Plan *plan);

#endif
