/* The words for a failed proof. */
#include "report/verdict.h"

static uint32_t line_of(const Context *context, Span span) {
    return source_line(context->module->source, span.begin);
}

static SiteRole source_role(const ItemResult *result, const Obligation *obligation) {
    return lower_site(result->triple->lowering, obligation->stretch->from)->role;
}

const char *verdict_rule(const ItemResult *result, const Obligation *obligation) {
    if (!obligation->stretch)
        return "termination";
    if (obligation->kind == OBLIGATION_NO_FAULT)
        return "definedness";
    bool from_loop = obligation->stretch->from && source_role(result, obligation) == ROLE_ENTRY;
    if (from_loop || obligation->kind == OBLIGATION_INVARIANT_KEPT ||
        obligation->kind == OBLIGATION_INVARIANT_ESTABLISHED)
        return "while";
    const TermNode *program = term_node(result->triple->terms, obligation->stretch->term);
    bool empty = obligation->stretch->term == TERM_ONE ||
                 (program->never_ends && program->size <= 3 && program->parts &&
                  program->parts[program->count - 1] == TERM_ZERO);
    return empty ? "consequence" : "composition";
}

/* "the invariant on line 7": what an obligation starts from. */
static const char *source_name(const Context *context, const ItemResult *result,
                               const Obligation *obligation) {
    if (obligation_starts_run(obligation))
        return "the precondition";
    if (obligation->loop && !obligation->loop->entry)
        return "the loop's guard, with no invariant,";
    bool invariant = obligation->loop || source_role(result, obligation) == ROLE_ENTRY;
    return arena_printf(context->arena, "the %s on line %u", invariant ? "invariant" : "assertion",
                        line_of(context, obligation_source_span(result->triple, obligation)));
}

/* "the postcondition": what it is to show. */
static const char *goal_name(const Context *context, const Obligation *obligation) {
    static const char *const goals[] = {
        [OBLIGATION_NO_FAULT] = "that no statement faults",
        [OBLIGATION_ASSERTION] = "the assertion on line",
        [OBLIGATION_INVARIANT_ESTABLISHED] = "the invariant on line",
        [OBLIGATION_INVARIANT_KEPT] = "the invariant on line",
        [OBLIGATION_POSTCONDITION] = "the postcondition",
        [OBLIGATION_MEASURE_BOUNDED] = "that the measure is not negative",
        [OBLIGATION_MEASURE_DECREASES] = "that the measure decreases",
        [OBLIGATION_TERMINATION] = "that every run ends",
    };
    return obligation->to ? arena_printf(context->arena, "%s %u", goals[obligation->kind],
                                         line_of(context, obligation->span))
                          : goals[obligation->kind];
}

static const char *falsehood(const Context *context, const Obligation *obligation) {
    Arena *arena = context->arena;
    uint32_t line = line_of(context, obligation->span);
    switch (obligation->kind) {
    case OBLIGATION_NO_FAULT:
        return "a real run faults";
    case OBLIGATION_TERMINATION:
        return "a real run never ends";
    case OBLIGATION_MEASURE_BOUNDED:
        return arena_printf(arena,
                            "the measure on line %u is wrong: on a real run it is negative "
                            "or undefined while the loop goes on",
                            line);
    case OBLIGATION_MEASURE_DECREASES:
        return arena_printf(arena,
                            "the measure on line %u is wrong: on a real run it does not "
                            "decrease",
                            line);
    default:
        return arena_printf(arena, "%s is false: a real run breaks it",
                            goal_name(context, obligation));
    }
}

const char *verdict_diagnosis(const Context *context, const ItemResult *result, size_t index) {
    const Obligation *obligation = &result->obligations.all.items[index];
    const char *source = source_name(context, result, obligation);
    const char *goal = goal_name(context, obligation);
    switch (result->results[index].diagnosis) {
    case DIAGNOSIS_FALSE:
        return falsehood(context, obligation);
    case DIAGNOSIS_NOT_INDUCTIVE:
        return arena_printf(context->arena,
                            "%s is true on every run, but not inductive: a round "
                            "of the loop does not keep it",
                            goal);
    case DIAGNOSIS_TOO_WEAK:
        return arena_printf(context->arena, "%s is too weak to show %s", source, goal);
    default:
        return arena_printf(context->arena, "%s does not show %s", source, goal);
    }
}

const char *verdict_repair(const Context *context, const Repair *repair) {
    Text text = {.arena = context->arena};
    uint32_t line = line_of(context, repair->span);
    if (repair->change == REPAIR_ADD)
        text_printf(&text, "add `%s` to the %s on line %u", repair->assertion, repair->what, line);
    else if (repair->change == REPAIR_REPLACE)
        text_printf(&text, "replace the %s on line %u by `%s`", repair->what, line,
                    repair->assertion);
    else
        text_printf(&text, "give the loop on line %u `invariant %s`", line, repair->assertion);
    if (repair->remark)
        text_printf(&text, ": %s", repair->remark);
    return text_string(&text);
}
