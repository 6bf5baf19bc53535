/* The result of one item, for a person or as JSON. */
#ifndef KAD_REPORT_VERDICT_H
#define KAD_REPORT_VERDICT_H

#include "report/trace.h"

/* The verdict's line, and under it the counterexample, the diagnosis or the limit. */
void verdict_text(Text *out, const Context *context, const ItemResult *result, bool colour);

/* Every field of an item but its warnings. */
void verdict_json(const Context *context, json_t *item, const ItemResult *result);

/* The rule of Hoare logic that an obligation belongs to: "while", "consequence", … */
const char *verdict_rule(const ItemResult *result, const Obligation *obligation);

/* What is wrong with a failed obligation, as a sentence. */
const char *verdict_diagnosis(const Context *context, const ItemResult *result, size_t index);

/* A repair as a sentence: "add `i <= 10` to the invariant on line 7". */
const char *verdict_repair(const Context *context, const Repair *repair);

static inline TraceView verdict_view(const Context *context, const Triple *triple) {
    return (TraceView){context->arena, context->module->source, triple->lowering,
                       context_notation(context)};
}

#endif
