/* A derivation as a calculation in Kleene algebra with domain: each step is the line of the proof
 * of Theorem 10.1 for its rule, with the step's own tests and actions. */
#ifndef KAD_REPORT_CALCULATION_H
#define KAD_REPORT_CALCULATION_H

#include "report/figure.h"

typedef struct CalculationLine {
    VEC(const char *) links; /* a term, and then each relation with the term after it */
    const char *reason;      /* plain ASCII words */
} CalculationLine;

typedef struct Calculation {
    DefinitionList names;
    VEC(CalculationLine) lines; /* numbered from 1; the last one is the triple */
} Calculation;

Calculation calculation_of(Arena *arena, const Proof *proof, Notation notation);

#endif
