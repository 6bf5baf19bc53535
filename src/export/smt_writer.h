/* Expressions as the text of SMT-LIB 2.6, over its exact integers.
 *
 * A cell from 0 to 1 is a Bool and any other an Int. Shared expressions are bound by `let`, so the
 * text is linear in the expressions. */
#ifndef KAD_EXPORT_SMT_WRITER_H
#define KAD_EXPORT_SMT_WRITER_H

#include "base/text.h"
#include "term/lower.h"

/* Start one by setting the first three members. It serves one script, up to a `(reset)`. */
typedef struct SmtWriter {
    Arena *arena;
    const Lowering *lowering;
    Text *out;
    Map defined;       /* the operations and functions that the script has a definition of */
    Map readers;       /* how many read each expression of the formula at hand */
    CellList cells;    /* that it reads */
    ExprList compound; /* its other expressions, operands first */
    size_t function;   /* one more than the number of the function being written, or 0 */
} SmtWriter;

/* A relation of Horn clauses, applied to a value for each of its columns. */
typedef struct SmtAtom {
    const char *relation;
    CellList columns; /* they give the sorts */
    const Expr *values;
} SmtAtom;

/* Declares the cells that the test reads and asserts it. They are left in writer->cells. */
void smt_assert(SmtWriter *writer, Expr test);

void smt_declare_relation(SmtWriter *writer, const char *relation, CellList columns);

/* For all values of the cells, the premise (NULL for true) and the test imply the head (NULL for
 * false). */
void smt_clause(SmtWriter *writer, const SmtAtom *premise, Expr test, const SmtAtom *head);

void smt_write_cell(const SmtWriter *writer, Cell cell);

#endif
