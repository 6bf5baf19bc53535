#include "api/call.h"

#include "hoare/verify.h"
#include "report/json.h"
#include "report/junit.h"
#include "report/verdict.h"

#include <stdlib.h>
#include <string.h>

typedef struct Sources {
    const KadSource *items;
    size_t count;
} Sources;

typedef struct Tally {
    Call *call;
    json_t *files;
    Junit junit;
    size_t matching; /* the items that have the name asked for, in any shard */
    size_t verdicts[KAD_VERDICT_PROVED + 1];
    bool interrupted;
} Tally;

/* The report on one source. */
typedef struct FileReport {
    const KadSource *source;
    json_t *json;
    Diagnostics warnings; /* from reading it; each goes to the item in which it stands */
    size_t next_warning;
} FileReport;

static KadStatus status_of(const KadOptions *options, KadVerdict verdict) {
    if (verdict == KAD_VERDICT_REFUTED || verdict == KAD_VERDICT_UNPROVED)
        return KAD_FAILED;
    bool open =
        verdict == KAD_VERDICT_UNKNOWN || (verdict == KAD_VERDICT_BOUNDED && options->strict);
    return open ? KAD_UNKNOWN : KAD_OK;
}

static void report_errors(Tally *tally, const FileReport *file, const Diagnostics *diagnostics) {
    if (file->json)
        json_put_diagnostics(tally->call->context.arena, file->json, "errors", diagnostics, true);
    if (call_format_is(tally->call, "junit") && diagnostics->errors)
        junit_add_errors(&tally->junit, file->source->path, diagnostics);
    call_report(tally->call, diagnostics);
}

/* Moves the file's warnings that begin before `offset` to the "warnings" of `owner`. */
static void hand_out_warnings(Arena *arena, FileReport *file, uint32_t offset, json_t *owner) {
    Diagnostics share = {.all.items = file->warnings.all.items + file->next_warning};
    while (file->next_warning < file->warnings.all.count &&
           file->warnings.all.items[file->next_warning].span.begin < offset) {
        file->next_warning++;
        share.all.count++;
    }
    json_put_diagnostics(arena, owner, "warnings", &share, false);
}

static void report_item(Tally *tally, FileReport *file, const Context *context,
                        const ItemResult *result, double seconds) {
    Call *call = tally->call;
    if (file->json) {
        json_t *item =
            json_add(context->arena, json_object_get(file->json, "items"), json_object());
        verdict_json(context, item, result);
        hand_out_warnings(context->arena, file, result->item->span.begin, file->json);
        hand_out_warnings(context->arena, file, result->item->span.end, item);
        json_put_diagnostics(context->arena, item, "warnings", context->diagnostics, false);
    } else if (call_format_is(call, "junit")) {
        Text details = {.arena = context->arena};
        verdict_text(&details, context, result, false);
        KadStatus status = status_of(context->options, result->verdict);
        junit_add(&tally->junit, file->source->path, result->item->name,
                  status == KAD_OK       ? JUNIT_PASSED
                  : status == KAD_FAILED ? JUNIT_FAILURE
                                         : JUNIT_ERROR,
                  kad_verdict_name(result->verdict), text_string(&details), seconds);
    } else {
        verdict_text(&call->output, context, result, context->options->colour_output);
    }
}

static void verify_one(Tally *tally, FileReport *file, const Item *item) {
    Call *call = tally->call;
    Context context = call->context;
    context.arena = arena_child(call->context.arena);
    Diagnostics diagnostics = {.arena = context.arena};
    context.diagnostics = &diagnostics;
    Budget *budget = arena_budget(context.arena);
    double began = budget_now();
    call_working_on(call, item->name);
    budget->interrupt = context.options->interrupt;
    const ItemResult *result = verify_item(&context, call_as_asked(call, item), DETAIL_FULL);
    budget->interrupt = NULL;
    call_working_on(call, NULL);
    report_errors(tally, file, &diagnostics);
    if (!result->refused) {
        report_item(tally, file, &context, result, budget_now() - began);
        tally->verdicts[result->verdict]++;
        call_add_item(call, item->name, result->verdict);
        call_raise(call, status_of(context.options, result->verdict));
    }
    arena_free(context.arena);
    call_flush(call);
}

static bool is_wanted(Tally *tally, const Item *item) {
    const KadOptions *options = tally->call->context.options;
    if (options->name && strcmp(options->name, item->name) != 0)
        return false;
    size_t number = tally->matching++;
    return !options->shards || number % (size_t)options->shards == (size_t)options->shard - 1;
}

static bool is_interrupted(Tally *tally) {
    const KadOptions *options = tally->call->context.options;
    tally->interrupted |= options->interrupt && *options->interrupt;
    return tally->interrupted;
}

static int by_position(const void *left, const void *right) {
    uint32_t a = ((const Diagnostic *)left)->span.begin,
             b = ((const Diagnostic *)right)->span.begin;
    return (a > b) - (a < b);
}

typedef struct Loading {
    Call *call;
    const KadSource *source;
} Loading;

static void load(void *data) {
    const Loading *loading = data;
    call_load(loading->call, loading->source);
}

static void verify_file(Tally *tally, const KadSource *source) {
    Call *call = tally->call;
    Arena *arena = call->context.arena;
    Budget *budget = arena_budget(arena);
    FileReport file = {source, .warnings = {.arena = arena}};
    if (tally->files) {
        file.json = json_add(arena, tally->files, json_object());
        json_put(arena, file.json, "path", json_text(source->path));
        json_put(arena, file.json, "errors", json_array());
        json_put(arena, file.json, "warnings", json_array());
        json_put(arena, file.json, "items", json_array());
    }
    call->context.diagnostics = &file.warnings;
    call->context.module = NULL;
    budget->interrupt = call->context.options->interrupt;
    Limits limits = {.bytes = context_limits(&call->context).bytes};
    Stop stop = budget_try(budget, limits, load, &(Loading){call, source});
    budget->interrupt = NULL;
    if (stop != STOP_NONE && stop != STOP_INTERRUPT)
        call_error(call, "cannot read %s: %s", source->path, stop_reason(stop));
    report_errors(tally, &file, &file.warnings);
    if (file.warnings.all.count)
        qsort(file.warnings.all.items, file.warnings.all.count, sizeof(Diagnostic), by_position);
    const Module *module = call->context.module;
    for (size_t i = 0; module && i < module->items.count && !is_interrupted(tally); i++)
        if (is_wanted(tally, module->items.items[i]))
            verify_one(tally, &file, module->items.items[i]);
    if (file.json)
        hand_out_warnings(arena, &file, UINT32_MAX, file.json);
}

typedef struct FileJob {
    Tally *tally;
    const KadSource *source;
} FileJob;

static void run_file(void *data) {
    const FileJob *job = data;
    verify_file(job->tally, job->source);
}

/* Gives the file an arena of its own, and the call its context back however the work ends. */
static void verify_in_arena(Tally *tally, const KadSource *source) {
    Context outer = tally->call->context;
    Arena *arena = arena_child(outer.arena);
    tally->call->context.arena = arena;
    Stop stop = budget_try(arena_budget(arena), (Limits){0}, run_file, &(FileJob){tally, source});
    tally->call->context = outer;
    arena_free(arena);
    if (stop != STOP_NONE)
        budget_stop(arena_budget(outer.arena), stop);
}

static void summarise(const Tally *tally) {
    Text *out = &tally->call->output;
    size_t total = 0, listed = 0;
    for (size_t i = 0; i < COUNT_OF(tally->verdicts); i++)
        total += tally->verdicts[i];
    for (size_t i = COUNT_OF(tally->verdicts); total > 1 && i--;)
        if (tally->verdicts[i])
            text_printf(out, "%s%zu %s", listed++ ? ", " : "", tally->verdicts[i],
                        kad_verdict_name((KadVerdict)i));
    text_add(out, listed ? "\n" : "");
}

static void require_items(const Tally *tally, const Sources *sources) {
    Call *call = tally->call;
    const char *where = sources->count == 1 ? sources->items[0].path : "the input";
    if (tally->matching || call->status != KAD_OK)
        return;
    if (call->context.options->name)
        call_error(call, "%s has no item '%s'", where, call->context.options->name);
    else
        call_error(call, "%s has no triple and no law", where);
    if (json_array_size(tally->files))
        json_put_diagnostics(call->context.arena, json_array_get(tally->files, 0), "errors",
                             call->context.diagnostics, true);
}

static void verify(Call *call, const void *arguments) {
    const Sources *sources = arguments;
    Arena *arena = call->context.arena;
    Tally tally = {call, .junit = {.cases = {.arena = arena}}};
    json_t *document = call_format_is(call, "json") ? json_document(arena) : NULL;
    if (document)
        tally.files = json_put(arena, document, "files", json_array());
    for (size_t i = 0; i < sources->count && !is_interrupted(&tally); i++) {
        KadSource source = sources->items[i];
        source.path = source.path ? source.path : "<text>";
        verify_in_arena(&tally, &source);
    }
    if (is_interrupted(&tally)) {
        text_add(&call->messages, "kad: interrupted; the finished results are kept\n");
        call_raise(call, KAD_UNKNOWN);
    }
    require_items(&tally, sources);
    if (document)
        json_write(&call->output, document);
    else if (call_format_is(call, "junit"))
        junit_write(&call->output, &tally.junit, "kad verify");
    else
        summarise(&tally);
}

KadResult *kad_verify(const KadOptions *options, const KadSource *sources, size_t count) {
    return call_run(options, "text json junit", verify, &(Sources){sources, count});
}

const char *kad_verdict_name(KadVerdict verdict) {
    static const char *const names[] = {
        [KAD_VERDICT_UNKNOWN] = "unknown",   [KAD_VERDICT_REFUTED] = "refuted",
        [KAD_VERDICT_UNPROVED] = "unproved", [KAD_VERDICT_BOUNDED] = "bounded",
        [KAD_VERDICT_PROVED] = "proved",
    };
    return (size_t)verdict < COUNT_OF(names) ? names[verdict] : names[KAD_VERDICT_UNKNOWN];
}
