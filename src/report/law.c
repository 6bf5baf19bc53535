#include "report/law.h"

/* No law is refuted yet, so there is nothing to show. */
void report_law_text(Text *out, const Item *law, const LawResult *result, Notation notation) {
    (void)out, (void)law, (void)result, (void)notation;
}

void report_law_json(Arena *arena, json_t *item, const Item *law, const LawResult *result) {
    (void)arena, (void)item, (void)law, (void)result;
}
