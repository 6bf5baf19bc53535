/* kad_check. */
#include "kad/proof.h"

#include "api/call.h"
#include "checker/checker.h"
#include "report/derivation.h"
#include "report/json.h"

#include <string.h>

typedef struct Checking {
    const KadSource *derivation, *against;
    Call *call;
} Checking;

/* The triple of the derivation's name, unless the options or the file leave no choice. */
static const Item *stated_triple(Call *call, const KadSource *source, const char *name) {
    const Module *module = call_load(call, source);
    if (!module)
        return NULL;
    const char *wanted = call->context.options->name;
    const Item *found = NULL, *last = NULL;
    size_t triples = 0;
    for (size_t i = 0; i < module->items.count; i++) {
        const Item *item = module->items.items[i];
        if (item->kind == ITEM_LAW)
            continue;
        triples++;
        last = item;
        found = strcmp(item->name, wanted ? wanted : name) == 0 ? item : found;
    }
    found = !found && !wanted && triples == 1 ? last : found;
    if (!found)
        call_error(call, "%s has no triple '%s'; name one with --name", module->source->path,
                   wanted ? wanted : name);
    return found ? call_as_asked(call, found) : NULL;
}

/* Makes the derivation invalid if it is about something else. Returns the triple's name. */
static const char *compare(Call *call, const KadSource *source, Checked *checked) {
    const Context *context = &call->context;
    const Item *triple = stated_triple(call, source, checked->triple.name);
    const Layout *layout = triple
                               ? layout_new(context->arena, context->module, triple, (AstList){0},
                                            context->options->int_bits, context->diagnostics)
                               : NULL;
    if (!layout)
        return NULL;
    const char *place =
        arena_printf(context->arena, "'%s' in %s", triple->name, context->module->source->path);
    const char *difference = checker_difference(context->arena, checked, context->module, triple,
                                                layout->has_int ? layout->int_bits : 0);
    if (difference) {
        checked->validity = VALIDITY_INVALID;
        checked->complaint = arena_printf(context->arena, "it is a derivation, but not of %s: %s",
                                          place, difference);
    }
    return place;
}

/* What was proved, from the trees that were checked and not from the document's own words. */
static const char *statement_of(Arena *arena, const Checked *checked) {
    Text text = {.arena = arena};
    Printer printer = {&text, NOTATION_ASCII, NULL};
    for (size_t i = 0; i < checked->module->symbols.count; i++)
        print_declaration(&printer, checked->module->symbols.items[i]);
    print_item(&printer, &checked->triple);
    return text_string(&text);
}

static void report_json(Call *call, const Checked *checked) {
    Arena *arena = call->context.arena;
    json_t *document = json_document(arena);
    json_put(arena, document, "valid", json_boolean(checked->validity == VALIDITY_VALID));
    if (checked->validity == VALIDITY_VALID) {
        json_put(arena, document, "name", json_text(checked->triple.name));
        json_put(arena, document, "total", json_boolean(checked->triple.kind == ITEM_TOTAL));
        json_put(arena, document, "int_bits",
                 checked->int_bits ? json_integer(checked->int_bits) : json_null());
        json_put(arena, document, "steps", json_integer((json_int_t)checked->steps));
        json_put(arena, document, "triple", json_text(statement_of(arena, checked)));
    } else {
        json_put(arena, document, "reason", json_text(checked->complaint));
    }
    json_write(&call->output, document);
}

static void check_within_limits(void *data) {
    const Checking *job = data;
    Call *call = job->call;
    Arena *arena = call->context.arena;
    const Source *source = call_read(call, job->derivation);
    if (!source)
        return;
    Checked checked = checker_check(arena, source->text, source->length);
    if (checked.validity == VALIDITY_UNREADABLE) {
        call_error(call, "%s: %s", source->path,
                   source->refusal ? source->refusal : checked.complaint);
        return;
    }
    bool valid = checked.validity == VALIDITY_VALID;
    const char *place = valid && job->against ? compare(call, job->against, &checked) : NULL;
    if (call->context.diagnostics->errors)
        return;
    call_raise(call, checked.validity == VALIDITY_VALID ? KAD_OK : KAD_FAILED);
    if (call_format_is(call, "json"))
        report_json(call, &checked);
    else if (checked.validity != VALIDITY_VALID)
        text_printf(&call->output, "invalid: %s\n", checked.complaint);
    else
        text_printf(&call->output, "valid: %s (%zu step%s)\n\n%s%s%s%s",
                    derivation_kind(arena, checked.triple.kind == ITEM_TOTAL, checked.int_bits),
                    checked.steps, checked.steps == 1 ? "" : "s", statement_of(arena, &checked),
                    place ? "\nThis is the triple " : "", place ? place : "", place ? ".\n" : "");
}

static void check(Call *call, const void *arguments) {
    Checking job = *(const Checking *)arguments;
    job.call = call;
    call_within_limits(call, check_within_limits, &job);
}

KadResult *kad_check(const KadOptions *options, const KadSource *derivation,
                     const KadSource *against) {
    KadOptions own = options ? *options : kad_default_options();
    own.no_cache = true;
    return call_run(&own, "text json", check, &(Checking){derivation, against, NULL});
}
