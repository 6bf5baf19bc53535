/* What is worth saying about a triple beside its verdict. Each has a small budget of its own, and
 * says nothing where that is not enough. */
#ifndef KAD_HOARE_WARNINGS_H
#define KAD_HOARE_WARNINGS_H

#include "hoare/result.h"
#include "hoare/solver.h"

/* `undefined`: the precondition has no value in some state. */
void warn_undefined(Solver *solver, ItemResult *result);

/* `vacuous`: no state meets the precondition, or no run from it ends or faults. */
void warn_vacuous(Solver *solver, ItemResult *result);

/* `unreachable`: no run from the precondition gets to a statement. */
void warn_unreachable(Solver *solver, ItemResult *result);

/* `range`: an obligation holds only because a variable's type stops where it does. */
void warn_range(Solver *solver, ItemResult *result);

/* Counts the start states of a `bounded` triple, and those with a run that leaves the window. */
void count_window(Solver *solver, ItemResult *result);

#endif
