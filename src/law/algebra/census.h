/* All Kleene algebras of a size, up to isomorphism. A finite idempotent semiring has exactly one
 * star, so these are the idempotent semirings. */
#ifndef KAD_LAW_ALGEBRA_CENSUS_H
#define KAD_LAW_ALGEBRA_CENSUS_H

#include "law/algebra/table.h"

enum { CENSUS_MAX_SIZE = 8 };

/* `number` counts from 1. The table has the tests 0 and 1, and holds during the call only. Return
 * false to stop. */
typedef bool CensusVisitor(void *data, const Table *table, size_t number);

/* Visits the algebras in a fixed order, and returns how many were visited. `visit` may be NULL. */
size_t census_take(Arena *arena, size_t size, CensusVisitor *visit, void *data);

/* A copy in `arena` of the algebra with this number, or NULL. */
Table *census_find(Arena *arena, size_t size, size_t number);

/* Its name, such as "K4_7". */
const char *census_name(Arena *arena, size_t size, size_t number);

/* The algebra with the tests in the bit set `tests`, or NULL if they are no test algebra. */
Algebra *census_with_tests(Arena *arena, const Table *table, size_t number, unsigned tests);

/* The bit set of the greatest test algebra: the subidentities that have a complement. */
unsigned census_all_tests(const Table *table);

#endif
