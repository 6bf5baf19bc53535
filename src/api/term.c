/* kad_term and kad_obligations. */
#include "kad/inspect.h"

#include "api/call.h"
#include "hoare/obligation.h"
#include "report/json.h"
#include "term/print.h"

enum { LONGEST_TERM = 1 << 24 };

/* Shows one triple, as text or, if `json` is set, there. */
typedef void Show(Call *call, const Context *context, const Triple *triple, json_t *json);

typedef struct Showing {
    const KadSource *source;
    Show *show;
    Call *call;
} Showing;

static void show_term(Call *call, const Context *context, const Triple *triple, json_t *json) {
    Text term = {.arena = context->arena}, claim = {.arena = context->arena};
    TermPrinter printer = {&term, triple->lowering, context_notation(context), LONGEST_TERM};
    print_term(&printer, lower_select(triple->lowering, triple->body, SELECT_FAULTS));
    printer.out = &claim;
    print_test(&printer, triple->item->pre, NULL);
    text_printf(&claim, " : %s %s ", text_string(&term), context->options->ascii ? "<=" : "≤");
    print_test(&printer, triple->item->post, NULL);
    if (!json) {
        text_printf(&call->output, "%s: %s\n", triple->item->name, text_string(&claim));
        return;
    }
    json_put(context->arena, json, "term", json_text(text_string(&term)));
    json_put(context->arena, json, "claim", json_text(text_string(&claim)));
}

static void show_obligations(Call *call, const Context *context, const Triple *triple,
                             json_t *json) {
    Arena *arena = context->arena;
    const Source *source = context->module->source;
    Obligations obligations = obligations_of(arena, triple);
    json_t *list = json ? json_put(arena, json, "obligations", json_array()) : NULL;
    if (!json)
        text_printf(&call->output, "%s:\n", triple->item->name);
    for (size_t i = 0; i < obligations.all.count; i++) {
        const Obligation *obligation = &obligations.all.items[i];
        const char *kind = obligation_kind_name(obligation->kind);
        const char *text =
            obligation_text(arena, triple, obligation, context_notation(context), LONGEST_TERM);
        if (!json) {
            text_printf(&call->output, "  %s, line %u\n    %s\n", kind,
                        source_line(source, obligation->span.begin), text);
            continue;
        }
        json_t *entry = json_add(arena, list, json_object());
        json_put(arena, entry, "kind", json_text(kind));
        json_put_position(arena, entry, source, obligation->span);
        json_put(arena, entry, "text", json_text(text));
    }
}

static void show_law(Call *call, const Item *law, json_t *json) {
    Text text = {.arena = call->context.arena};
    Printer printer = {&text, call_notation(call), NULL};
    for (size_t i = 0; i < law->hypotheses.count; i++) {
        print_law_formula(&printer, &law->hypotheses.items[i]);
        text_add(&text, i + 1 < law->hypotheses.count ? ", " : " ==> ");
    }
    print_law_formula(&printer, &law->conclusion);
    if (json)
        json_put(text.arena, json, "claim", json_text(text_string(&text)));
    else
        text_printf(&call->output, "%s: %s\n", law->name, text_string(&text));
}

static void show_item(const Showing *showing, const Item *item, json_t *items) {
    Call *call = showing->call;
    Context context = call->context;
    context.arena = arena_child(context.arena);
    json_t *json = items ? json_add(context.arena, items, json_object()) : NULL;
    if (json)
        json_put(context.arena, json, "name", json_text(item->name));
    const Triple *triple = item->kind == ITEM_LAW ? NULL : triple_new(&context, item);
    if (triple)
        showing->show(call, &context, triple, json);
    else if (item->kind == ITEM_LAW)
        show_law(call, item, json);
    arena_free(context.arena);
}

static void show_items(void *data) {
    const Showing *showing = data;
    Call *call = showing->call;
    Arena *arena = call->context.arena;
    json_t *document = call_format_is(call, "json") ? json_document(arena) : NULL;
    json_t *items = document ? json_put(arena, document, "items", json_array()) : NULL;
    if (call->context.options->name) {
        const Item *item = call_load_item(call, showing->source);
        if (item)
            show_item(showing, item, items);
    } else if (call_load(call, showing->source)) {
        const Module *module = call->context.module;
        for (size_t i = 0; i < module->items.count; i++)
            show_item(showing, call_as_asked(call, module->items.items[i]), items);
        if (!module->items.count)
            call_error(call, "%s has no triple and no law", module->source->path);
    }
    if (document && !call->context.diagnostics->errors)
        json_write(&call->output, document);
}

static void show(Call *call, const void *arguments) {
    Showing showing = *(const Showing *)arguments;
    showing.call = call;
    call_within_limits(call, show_items, &showing);
}

KadResult *kad_term(const KadOptions *options, const KadSource *source) {
    return call_run(options, "text json", show, &(Showing){source, show_term, NULL});
}

KadResult *kad_obligations(const KadOptions *options, const KadSource *source) {
    return call_run(options, "text json", show, &(Showing){source, show_obligations, NULL});
}
