/* What a report says of a refuted law, below its verdict. */
#ifndef KAD_REPORT_LAW_H
#define KAD_REPORT_LAW_H

#include "law/law.h"
#include "syntax/print.h"

#include <jansson.h>

enum { REPORT_LAW_MOST_NODES = 300 };

/* Whole lines, each indented by two spaces or more. */
void report_law_text(Text *out, const Item *law, const LawResult *result, Notation notation);

/* Adds "model", "algebra" or "counterexample" to the item's object. */
void report_law_json(Arena *arena, json_t *item, const Item *law, const LawResult *result);

/* A whole Graphviz digraph: the relations, the order of a finite algebra, or the states of a
 * concrete law. Of a model with more than REPORT_LAW_MOST_NODES states it shows the first, and says
 * so. */
void report_law_dot(Text *out, const Item *law, const LawResult *result, Notation notation);

#endif
