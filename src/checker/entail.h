/* Decides side conditions: whether one test implies another for all values of the unknowns. */
#ifndef KAD_CHECKER_ENTAIL_H
#define KAD_CHECKER_ENTAIL_H

#include "checker/satisfy.h"

/* If it does not, `countermodel` has the unknowns and their values. There is no third answer: a
 * question that is too hard runs until the budget stops. */
bool entails(Values *values, const Value *premise, const Value *goal, Problem *countermodel);

#endif
