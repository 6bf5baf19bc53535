/* Finite algebras given by their tables, and the text format for them (see docs/algebras.md).
 *
 * A table need not obey any axiom; law/algebra/classify.h says which it does. */
#ifndef KAD_LAW_ALGEBRA_TABLE_H
#define KAD_LAW_ALGEBRA_TABLE_H

#include "base/diagnostic.h"
#include "law/algebra/algebra.h"

enum { TABLE_MAX_SIZE = 256 };

typedef struct Table {
    uint32_t size;
    const char *const *names;
    Element zero, one;
    ElementList tests;            /* distinct; the first is zero and the last is one */
    const uint8_t *sum, *product; /* x op y stands at x * size + y */
    const uint8_t *unary[OPERATOR_CONVERSE + 1]; /* by operator; NULL where none is given */
} Table;

/* Reads any text. NULL after an error, which has its position. */
const Table *table_parse(Arena *arena, const Source *source, Diagnostics *diagnostics);

/* The keyword of a unary operator's row. */
const char *table_row_name(Operator op);

/* The star, domain and codomain that the table does not give are the only possible ones. The
 * algebra refers to the table. */
Algebra *table_algebra(Arena *arena, const char *name, const Table *table);

static inline bool table_fits(const Algebra *algebra) {
    return algebra->exhaustive && algebra->samples.count <= TABLE_MAX_SIZE;
}

/* All tables of an algebra that fits. Its elements are numbered in the order of its samples. */
const Table *table_of_algebra(Algebra *algebra);

#endif
