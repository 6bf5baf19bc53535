/* The tables of a finite algebra. */
#ifndef KAD_REPORT_TABLE_H
#define KAD_REPORT_TABLE_H

#include "law/algebra/table.h"

#include <jansson.h>

/* Whole lines, which table_parse reads back. */
void table_print(Text *out, const Table *table, size_t indent);

/* Sets "elements", "zero", "one", "tests", "sum", "product" and the rows that it has. Entries are
 * names. */
void table_json(Arena *arena, json_t *object, const Table *table);

#endif
