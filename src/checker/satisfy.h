/* Two ways to look for values of the unknowns under which some tests are all true. Each runs until
 * it has the answer or the budget stops it. */
#ifndef KAD_CHECKER_SATISFY_H
#define KAD_CHECKER_SATISFY_H

#include "checker/value.h"

typedef struct Problem {
    ValueList tests;
    ValueList unknowns; /* all that the tests read */
    int64_t *model;     /* where there is one: a value for each of the unknowns */
} Problem;

/* Whether there is a model. `scratch` holds what the search needs. */
typedef bool Satisfier(Arena *scratch, const Problem *problem);

/* Tries the values of the unknowns in their order, and backs up as soon as a test is false. */
Satisfier satisfy_by_enumeration;

/* Builds a circuit and asks the SAT solver. */
Satisfier satisfy_by_sat;

#endif
