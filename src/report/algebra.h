/* What `kad algebra` says of one algebra. */
#ifndef KAD_REPORT_ALGEBRA_H
#define KAD_REPORT_ALGEBRA_H

#include "law/algebra/classify.h"

#include <jansson.h>

/* A comment with its name, and its tables if it has few enough elements, or else its tests. */
void report_algebra_text(Text *out, Algebra *algebra);
void report_algebra_json(Arena *arena, json_t *object, Algebra *algebra);

void report_classes_text(Text *out, const Classification *found);
void report_classes_json(Arena *arena, json_t *object, const Classification *found);

/* As in "a + a = a fails at a := 2". */
const char *report_violation(Arena *arena, const Violation *violation);

#endif
