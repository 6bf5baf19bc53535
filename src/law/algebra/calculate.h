/* The value of a term, given as text, in an algebra. */
#ifndef KAD_LAW_ALGEBRA_CALCULATE_H
#define KAD_LAW_ALGEBRA_CALCULATE_H

#include "base/diagnostic.h"
#include "law/algebra/algebra.h"
#include "law/atoms.h"

/* Each binding is NAME=VALUE. A name whose value is a test is one, and a name without a binding may
 * be that of an element of a table. NO_ELEMENT after an error. */
Element calculate(Algebra *algebra, const char *term, const char *const *bindings, size_t count,
                  Diagnostics *diagnostics);

/* The operator that the atoms' law uses and the algebra lacks, or NULL. */
const char *calculate_missing_operator(const Algebra *algebra, const Atoms *atoms);

#endif
