/* The paper's models, and the matrices over an algebra. */
#ifndef KAD_LAW_ALGEBRA_MODELS_H
#define KAD_LAW_ALGEBRA_MODELS_H

#include "law/algebra/algebra.h"
#include "syntax/tree.h"

enum { MATRICES_MOST_TESTS = 4096 };

/* For MODELS_A2 and those after it. */
Algebra *models_of_paper(Arena *arena, LawModels models);

/* One of those by its name in the language, or one of the census with all its tests. Or NULL. */
Algebra *models_by_name(Arena *arena, const char *name);

/* Examples 2.13 and 2.14, as MODELS_TROPICAL or MODELS_MAXPLUS says. */
Algebra *models_numbers(Arena *arena, LawModels models);

/* The regular part of Examples 2.9 and 2.10, as MODELS_LANGUAGE or MODELS_PATH says: over the
 * letters x, y and z, or the nodes 1, 2 and 3. */
Algebra *models_words(Arena *arena, LawModels models);

/* Example 2.8. The tests are the diagonal matrices of tests; NULL if those are too many. */
Algebra *models_matrices(Algebra *entries, size_t order);

#endif
