/* What a report says of a refuted law, below its verdict. */
#ifndef KAD_REPORT_LAW_H
#define KAD_REPORT_LAW_H

#include "law/law.h"
#include "syntax/print.h"

#include <jansson.h>

/* Whole lines, each indented by two spaces or more. */
void report_law_text(Text *out, const Item *law, const LawResult *result, Notation notation);

/* Adds "model" or "counterexample" to the item's object. */
void report_law_json(Arena *arena, json_t *item, const Item *law, const LawResult *result);

#endif
