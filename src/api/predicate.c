#include "kad/predicate.h"

#include "api/call.h"
#include "report/predicate.h"

#include <string.h>

/* In tokens. A program that reads JSON can take more than a person. */
enum { LONGEST_TEXT = 2000, LONGEST_JSON = 100000 };

typedef struct Arguments {
    const KadSource *source;
    const KadPredicate *request;
} Arguments;

static uint32_t offset_asked(const Source *source, const KadPredicate *request) {
    uint32_t offset =
        source_offset(source, (Position){request->line, request->column ? request->column : 1});
    return request->column ? offset : offset + (uint32_t)strspn(source->text + offset, " \t");
}

/* The triple that holds the position, or else the one named. */
static const Item *load_at(Call *call, const Arguments *arguments, const Stmt **at) {
    const KadPredicate *request = arguments->request;
    const Item *triple = NULL;
    if (call->context.options->name ? !(triple = call_load_triple(call, arguments->source))
                                    : !call_load(call, arguments->source))
        return NULL;
    const Module *module = call->context.module;
    uint32_t offset = offset_asked(module->source, request);
    for (size_t i = 0; i < module->items.count && !call->context.options->name; i++) {
        const Item *item = module->items.items[i];
        if (item->kind != ITEM_LAW && item->span.begin <= offset)
            triple = call_as_asked(call, item);
    }
    if (request->line > module->source->line_starts.count) {
        call_error(call, "%s has no line %u", module->source->path, request->line);
        return NULL;
    }
    *at = triple && triple->span.begin <= offset ? predicate_statement(triple, offset) : NULL;
    if (!*at)
        diagnostic_error(call->context.diagnostics, module->source, (Span){offset, offset},
                         "no statement of %s stands here",
                         call->context.options->name ? "that triple" : "a triple");
    return *at ? triple : NULL;
}

static void stop_if_cut_short(Call *call, Stop stop, const Item *triple) {
    if (stop == STOP_UNFOLDING)
        diagnostic_error(call->context.diagnostics, call->context.module->source, triple->name_span,
                         "'%s' unfolds to more than the limit of 10 million nodes", triple->name);
    else
        call_raise(call, stop == STOP_NONE ? KAD_OK : KAD_UNKNOWN);
}

static void answer(Call *call, const void *data) {
    static const Transformer transformers[] = {
        [KAD_WLP] = TRANSFORMER_WLP, [KAD_WP] = TRANSFORMER_WP, [KAD_SP] = TRANSFORMER_SP};
    const Arguments *arguments = data;
    const KadPredicate *request = arguments->request;
    if ((size_t)request->transformer >= COUNT_OF(transformers)) {
        call_error(call, "the transformer must be KAD_WLP, KAD_WP or KAD_SP");
        return;
    }
    bool json = call_format_is(call, "json");
    PredicateQuestion question = {transformers[request->transformer], .steps = request->steps,
                                  .longest = request->full ? 0
                                             : json        ? LONGEST_JSON
                                                           : LONGEST_TEXT};
    question.triple = request->line ? load_at(call, arguments, &question.at)
                                    : call_load_triple(call, arguments->source);
    const Ast *proposed = NULL;
    if (!question.triple ||
        !call_read_assertion(call, request->transformer == KAD_SP ? "--pre" : "--post",
                             request->given, &question.given) ||
        !call_read_assertion(call, "--compare", request->compare, &proposed))
        return;
    PredicateView view = {&call->output, &call->messages,     call->context.module->source,
                          &question,     call_notation(call), json};
    call_working_on(call, question.triple->name);
    if (proposed) {
        Comparison comparison = predicate_compare(&call->context, &question, proposed);
        stop_if_cut_short(call, comparison.stop, question.triple);
        if (call->context.diagnostics->errors)
            return;
        report_comparison(&view, &comparison);
        call_raise(call, comparison.fitness > FITNESS_EXACT ? KAD_FAILED
                         : comparison.partly_undecided      ? KAD_UNKNOWN
                                                            : KAD_OK);
        return;
    }
    Predicate predicate = predicate_compute(&call->context, &question);
    stop_if_cut_short(call, predicate.stop, question.triple);
    if (call->context.diagnostics->errors)
        return;
    report_predicate(&view, &predicate);
    call_raise(call, predicate.too_long || predicate.partly_undecided ? KAD_UNKNOWN : KAD_OK);
}

KadResult *kad_predicate(const KadOptions *options, const KadSource *source,
                         const KadPredicate *request) {
    return call_run(options, "text json latex", answer, &(Arguments){source, request});
}
