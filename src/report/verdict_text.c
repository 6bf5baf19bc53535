#include "report/verdict.h"

#include "hoare/unbounded.h"
#include "report/law.h"

#include <inttypes.h>

enum { MOST_FAILURES_SHOWN = 5 };

static const char *colour_of(KadVerdict verdict) {
    static const char *const colours[] = {
        [KAD_VERDICT_UNKNOWN] = "\033[1;35m",  [KAD_VERDICT_REFUTED] = "\033[1;31m",
        [KAD_VERDICT_UNPROVED] = "\033[1;33m", [KAD_VERDICT_BOUNDED] = "\033[1;36m",
        [KAD_VERDICT_PROVED] = "\033[1;32m",
    };
    return colours[verdict];
}

static void add_failure(Text *out, const TraceView *view, const Failure *failure) {
    trace_text(out, view, &failure->run, failure->old, 4);
    text_add(out, "    ");
    failure_text(out, view, failure);
    text_add(out, "\n");
}

static void add_counterexample(Text *out, const Context *context, const ItemResult *result) {
    FailureKind kind = result->counterexample->kind;
    text_printf(out, "  This run meets the precondition and %s:\n",
                kind == FAILURE_FAULT        ? "faults"
                : kind == FAILURE_DIVERGENCE ? "never ends"
                                             : "breaks the postcondition");
    TraceView view = verdict_view(context, result->triple);
    add_failure(out, &view, result->counterexample);
}

static void add_failed_obligation(Text *out, const Context *context, const ItemResult *result,
                                  size_t index) {
    const ObligationResult *outcome = &result->results[index];
    const char *sentence = verdict_diagnosis(context, result, index);
    text_printf(out, "  %c%s (%s rule).\n", sentence[0] - 'a' + 'A', sentence + 1,
                verdict_rule(result, &result->obligations.all.items[index]));
    TraceView view = verdict_view(context, result->triple);
    if (outcome->real_run) {
        add_failure(out, &view, outcome->real_run);
    } else if (outcome->failure) {
        if (outcome->reachable == REACH_NO)
            text_add(out, "  No run gets to this state, but the proof does not rule it out:\n");
        add_failure(out, &view, outcome->failure);
    }
}

/* A false annotation is told of once, however many obligations it breaks. */
static bool repeats(const ItemResult *result, size_t index, const size_t *shown, size_t count) {
    const Obligation *all = result->obligations.all.items;
    for (size_t i = 0; i < count; i++)
        if (result->results[index].diagnosis == DIAGNOSIS_FALSE &&
            result->results[shown[i]].diagnosis == DIAGNOSIS_FALSE &&
            all[index].span.begin == all[shown[i]].span.begin)
            return true;
    return false;
}

static void add_failed_proof(Text *out, const Context *context, const ItemResult *result) {
    if (result->truth == STATUS_HOLDS)
        text_printf(out, "  The program is right%s, but its annotations are not a proof.\n",
                    result->triple->layout->has_int ? " inside the window" : "");
    else
        text_printf(out,
                    "  The annotations are not a proof. Whether the program is right is "
                    "open: %s.\n",
                    result->reason);
    for (size_t i = 0; i < result->bare_loops.count; i++)
        text_printf(out, "  The loop on line %u has no invariant, and one is required.\n",
                    source_line(context->module->source, result->bare_loops.items[i]->span.begin));
    size_t shown[MOST_FAILURES_SHOWN], count = 0, hidden = 0;
    for (size_t i = 0; i < result->obligations.all.count; i++) {
        if (result->results[i].answer.status != STATUS_FAILS || repeats(result, i, shown, count))
            continue;
        if (count == MOST_FAILURES_SHOWN) {
            hidden++;
            continue;
        }
        shown[count++] = i;
        add_failed_obligation(out, context, result, i);
    }
    if (hidden)
        text_printf(out, "  %zu more fail; --json lists them all.\n", hidden);
    for (size_t i = 0; i < result->repairs.count; i++)
        text_printf(out, "  %s %s\n",
                    i ? "   and:" : "Repair:", verdict_repair(context, &result->repairs.items[i]));
}

static void add_window(Text *out, const ItemResult *result) {
    int bits = result->triple->layout->int_bits;
    int64_t high = (int64_t)(((uint64_t)1 << (bits - 1)) - 1);
    text_printf(out, "  It holds with `int` in %" PRId64 "..%" PRId64, -high - 1, high);
    if (result->starts && result->leave[0] == '0')
        text_add(out, ", which no run leaves");
    else if (result->starts)
        text_printf(out, "; runs from %s of the %s start states leave that window", result->leave,
                    result->starts);
    text_add(out, ".\n");
    if (result->reason)
        text_printf(out, "  Over all integers it is open: %s.\n", result->reason);
    else if (unbounded_may_help(result->triple))
        text_add(out, "  `--smt z3` may prove it for all integers.\n");
}

void verdict_text(Text *out, const Context *context, const ItemResult *result, bool colour) {
    const Source *source = context->module->source;
    text_printf(out, "%s:%u: %s: %s%s%s%s%s%s\n", source->path,
                source_line(source, result->item->span.begin), result->item->name,
                colour ? colour_of(result->verdict) : "", kad_verdict_name(result->verdict),
                colour ? "\033[0m" : "", result->method ? " by " : "",
                result->method ? result->method : "", result->cached ? " (cached)" : "");
    if (result->verdict == KAD_VERDICT_UNKNOWN)
        text_printf(out, "  No verdict: %s.\n", result->reason);
    else if (result->item->kind == ITEM_LAW && result->verdict == KAD_VERDICT_REFUTED)
        report_law_text(out, result->item, &result->law, context_notation(context));
    else if (result->verdict == KAD_VERDICT_REFUTED)
        add_counterexample(out, context, result);
    else if (result->verdict == KAD_VERDICT_UNPROVED)
        add_failed_proof(out, context, result);
    else if (result->verdict == KAD_VERDICT_BOUNDED)
        add_window(out, result);
}
