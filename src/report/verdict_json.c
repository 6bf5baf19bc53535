#include "report/verdict.h"

#include "hoare/solver.h"
#include "report/json.h"
#include "report/law.h"

enum { OBLIGATION_TEXT_LIMIT = 4000 };

static void put_failure(const Context *context, json_t *object, const ItemResult *result,
                        size_t index) {
    static const char *const diagnoses[] = {
        [DIAGNOSIS_NONE] = NULL,
        [DIAGNOSIS_FALSE] = "false",
        [DIAGNOSIS_NOT_INDUCTIVE] = "not-inductive",
        [DIAGNOSIS_TOO_WEAK] = "too-weak",
    };
    Arena *arena = context->arena;
    const ObligationResult *outcome = &result->results[index];
    TraceView view = verdict_view(context, result->triple);
    if (outcome->failure)
        json_put_state(arena, object, "witness", result->triple->layout,
                       outcome->failure->run.start);
    json_put(arena, object, "reachable",
             outcome->reachable == REACH_UNKNOWN ? json_null()
                                                 : json_boolean(outcome->reachable == REACH_YES));
    json_put(arena, object, "diagnosis", json_text(diagnoses[outcome->diagnosis]));
    json_put(arena, object, "message", json_text(verdict_diagnosis(context, result, index)));
    const Failure *shown = outcome->real_run ? outcome->real_run : outcome->failure;
    if (shown)
        failure_json(&view, json_put(arena, object, "run", json_object()), shown);
}

static void add_obligation(const Context *context, json_t *list, const ItemResult *result,
                           size_t index) {
    Arena *arena = context->arena;
    const Source *source = context->module->source;
    const Obligation *obligation = &result->obligations.all.items[index];
    const ObligationResult *outcome = &result->results[index];
    json_t *object = json_add(arena, list, json_object());
    json_put(arena, object, "kind", json_text(obligation_kind_name(obligation->kind)));
    bool faults = obligation->kind == OBLIGATION_NO_FAULT && outcome->failure;
    json_put_position(arena, object, source, faults ? outcome->failure->span : obligation->span);
    json_put(arena, object, "from",
             json_integer(
                 source_line(source, obligation_source_span(result->triple, obligation).begin)));
    json_put(arena, object, "rule", json_text(verdict_rule(result, obligation)));
    json_put(arena, object, "status", json_text(status_name(outcome->answer.status)));
    json_put(arena, object, "cached", json_boolean(outcome->cached));
    json_put(arena, object, "text",
             json_text(obligation_text(arena, result->triple, obligation, context_notation(context),
                                       OBLIGATION_TEXT_LIMIT)));
    if (outcome->answer.status == STATUS_FAILS)
        put_failure(context, object, result, index);
}

static void put_repairs(const Context *context, json_t *item, const ItemResult *result) {
    Arena *arena = context->arena;
    const Source *source = context->module->source;
    /* "repair" can only change what is there, so one with a new invariant has edits alone. */
    bool in_place = true;
    for (size_t i = 0; i < result->repairs.count; i++)
        in_place &= result->repairs.items[i].change != REPAIR_NEW_INVARIANT;
    json_t *changes = in_place ? json_put(arena, item, "repair", json_array()) : NULL;
    json_t *edits = json_put(arena, item, "edits", json_array());
    for (size_t i = 0; i < result->repairs.count; i++) {
        const Repair *repair = &result->repairs.items[i];
        json_t *edit = json_add(arena, edits, json_object());
        json_put_position(arena, edit, source, repair->edit_span);
        json_put(arena, edit, "text", json_text(repair->edit));
        json_put(arena, edit, "message", json_text(verdict_repair(context, repair)));
        if (!changes)
            continue;
        json_t *change = json_add(arena, changes, json_object());
        json_put_position(arena, change, source, repair->span);
        json_put(arena, change, "assertion", json_text(repair->assertion));
        if (repair->change == REPAIR_REPLACE)
            json_put(arena, change, "replace", json_true());
    }
}

static void put_triple(const Context *context, json_t *item, const ItemResult *result) {
    Arena *arena = context->arena;
    json_put(arena, item, "truth", json_text(status_name(result->truth)));
    if (result->verdict == KAD_VERDICT_UNPROVED && result->triple->layout->has_int)
        json_put(arena, item, "truth_in_window", json_true());
    if (result->verdict == KAD_VERDICT_REFUTED) {
        TraceView view = verdict_view(context, result->triple);
        failure_json(&view, json_put(arena, item, "counterexample", json_object()),
                     result->counterexample);
    }
    if (result->verdict == KAD_VERDICT_BOUNDED) {
        json_t *window = json_put(arena, item, "window", json_object());
        json_put(arena, window, "bits", json_integer(result->triple->layout->int_bits));
        json_put(arena, window, "starts", json_text(result->starts));
        json_put(arena, window, "leave", json_text(result->leave));
    }
    json_t *bare =
        result->bare_loops.count ? json_put(arena, item, "missing_invariants", json_array()) : NULL;
    for (size_t i = 0; i < result->bare_loops.count; i++)
        json_put_position(arena, json_add(arena, bare, json_object()), context->module->source,
                          result->bare_loops.items[i]->branches.items[0].span);
    if (result->repairs.count)
        put_repairs(context, item, result);
}

void verdict_json(const Context *context, json_t *item, const ItemResult *result) {
    static const char *const kinds[] = {
        [ITEM_TRIPLE] = "triple", [ITEM_TOTAL] = "total", [ITEM_LAW] = "law"};
    Arena *arena = context->arena;
    json_put(arena, item, "name", json_text(result->item->name));
    json_put(arena, item, "kind", json_text(kinds[result->item->kind]));
    json_put_position(arena, item, context->module->source, result->item->span);
    json_put(arena, item, "verdict", json_text(kad_verdict_name(result->verdict)));
    json_put(arena, item, "cached", json_boolean(result->cached));
    if (result->reason)
        json_put(arena, item, "reason", json_text(result->reason));
    if (result->method)
        json_put(arena, item, "solver", json_text(result->method));
    json_put(arena, item, "warnings", json_array());
    json_t *obligations = json_put(arena, item, "obligations", json_array());
    for (size_t i = 0; i < result->obligations.all.count; i++)
        add_obligation(context, obligations, result, i);
    if (result->item->kind != ITEM_LAW)
        put_triple(context, item, result);
    else if (result->verdict == KAD_VERDICT_REFUTED)
        report_law_json(arena, item, result->item, &result->law);
}
