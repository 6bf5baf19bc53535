#include "grade/mark.h"

#include "hoare/solver.h"
#include "report/diagnostics.h"
#include "report/verdict.h"

#include <string.h>

enum { LONGEST_FEEDBACK = 8000, MOST_VALUES_SHOWN = 64 };

typedef struct Marking {
    Attempt attempt;
    Mark mark;
} Marking;

uint32_t attempt_line(const Attempt *attempt, Span span) {
    return source_line(attempt->context.module->source, span.begin);
}

Mark attempt_undecided(Attempt *attempt, const char *reason) {
    text_printf(&attempt->feedback, "This answer could not be checked: %s.\n", reason);
    return (Mark){.outcome = OUTCOME_UNDECIDED};
}

const ItemResult *attempt_verify(Attempt *attempt) {
    const ItemResult *result = verify_item(&attempt->context, attempt->triple, attempt->detail);
    return result->refused ? NULL : result;
}

Answer attempt_solve(Attempt *attempt, Query query) {
    return solver_solve(&(Solver){.context = &attempt->context}, &query, (Limits){0});
}

void attempt_explain(Attempt *attempt, const ItemResult *result) {
    Text text = {.arena = attempt->context.arena};
    verdict_text(&text, &attempt->context, result, false);
    const char *heading = text_string(&text) + strlen(attempt->context.module->source->path);
    for (const char *end = strchr(heading, '\n'); end && end[1];) {
        const char *line = end + 1 + (strncmp(end + 1, "  ", 2) == 0 ? 2 : 0);
        end = strchr(line, '\n');
        text_append(&attempt->feedback, line, strcspn(line, "\n"));
        text_add(&attempt->feedback, "\n");
    }
}

void attempt_show_state(Attempt *attempt, const Layout *layout, const int64_t *state,
                        const Map *hidden) {
    Text *out = &attempt->feedback;
    size_t shown = 0;
    text_add(out, "  ");
    for (size_t i = 0; i < layout->slots.count && shown < MOST_VALUES_SHOWN; i++) {
        const Slot *slot = &layout->slots.items[i];
        const Symbol *variable = slot->variable;
        if (map_find(hidden, (uintptr_t)variable))
            continue;
        text_printf(out, "%s%s = %s", shown ? ", " : "", variable->name,
                    variable->type.length ? "[" : "");
        uint32_t k = 0;
        for (; k < slot->count && shown < MOST_VALUES_SHOWN; k++, shown++) {
            text_add(out, k ? ", " : "");
            print_value(&(Printer){out, NOTATION_ASCII, NULL}, &variable->type,
                        state[slot->first + k]);
        }
        text_add(out, k < slot->count ? ", ...]" : variable->type.length ? "]" : "");
    }
    text_add(out, shown ? "\n" : "(there are no variables)\n");
}

static void judge(void *data) {
    Marking *marking = data;
    Attempt *attempt = &marking->attempt;
    ExerciseKind kind = attempt->exercise->kind;
    if (!attempt_keeps_given(attempt)) {
        marking->mark.outcome = OUTCOME_CHANGED;
        return;
    }
    Item *triple = arena_copy(attempt->context.arena, attempt->triple, 1, sizeof *triple);
    triple->kind = kind == EXERCISE_PROGRAM ? ITEM_TOTAL : attempt->exercise->triple->kind;
    attempt->triple = triple;
    marking->mark = kind == EXERCISE_ANNOTATE       ? mark_annotations(attempt)
                    : kind == EXERCISE_PRECONDITION ? mark_precondition(attempt)
                                                    : mark_program(attempt);
}

static const Item *find_triple(const Module *module, const char *name) {
    for (size_t i = 0; i < module->items.count; i++) {
        const Item *item = module->items.items[i];
        if (item->kind != ITEM_LAW && strcmp(item->name, name) == 0)
            return item;
    }
    return NULL;
}

static const char *cut_short(Text *feedback) {
    if (feedback->length > LONGEST_FEEDBACK) {
        size_t length = LONGEST_FEEDBACK;
        while ((feedback->bytes[length] & 0xC0) == 0x80 && length)
            length--;
        text_truncate(feedback, length);
        text_add(feedback, "...\n");
    }
    return text_string(feedback);
}

Mark mark_exercise(const Context *context, const Sheet *sheet, const Exercise *exercise,
                   Detail detail) {
    const char *name = exercise->triple->name;
    const Item *triple = find_triple(context->module, name);
    if (!triple)
        return (Mark){OUTCOME_MISSING, 0,
                      arena_printf(context->arena, "There is no triple '%s'.\n", name)};
    KadOptions options = *context->options;
    options.int_bits = exercise->int_bits;
    options.no_hints = true;
    options.require_invariants = exercise->kind == EXERCISE_ANNOTATE;
    options.smt = NULL;
    Diagnostics diagnostics = {.arena = context->arena};
    Marking marking = {
        .attempt = {*context, sheet, exercise, triple, detail, {.arena = context->arena}}};
    Attempt *attempt = &marking.attempt;
    attempt->context.options = &options;
    attempt->context.diagnostics = &diagnostics;

    Stop stop = budget_try(arena_budget(context->arena), context_limits(context), judge, &marking);
    Mark mark = stop == STOP_NONE ? marking.mark : attempt_undecided(attempt, stop_reason(stop));
    for (size_t i = 0; i < diagnostics.all.count; i++)
        if (!diagnostics.all.items[i].code)
            report_diagnostic(&attempt->feedback, &diagnostics.all.items[i], false);
    if (diagnostics.errors)
        mark = (Mark){.outcome = OUTCOME_ERROR};
    if (mark.outcome == OUTCOME_CORRECT)
        mark.score = exercise->points;
    if (mark.outcome == OUTCOME_PARTIAL && !mark.score)
        mark.outcome = OUTCOME_WRONG;
    mark.feedback = cut_short(&attempt->feedback);
    return mark;
}
