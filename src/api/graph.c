#include "kad/graph.h"

#include "api/call.h"
#include "base/process.h"
#include "hoare/verify.h"
#include "report/json.h"
#include "report/law.h"
#include "report/picture.h"

#include <string.h>

enum { READABLE_STATES = 32 };

typedef struct Drawing {
    const KadSource *source;
    const KadGraph *request;
    Call *call;
    json_t *document; /* for the format "json" */
    Text dot;
} Drawing;

static const Slot *slot_named(const Layout *layout, const char *name) {
    for (size_t i = 0; i < layout->slots.count; i++)
        if (strcmp(layout->slots.items[i].variable->name, name) == 0)
            return &layout->slots.items[i];
    return NULL;
}

/* The triple's layout with only the variables that are asked for. NULL after an error. */
static const Layout *read_variables(Call *call, const Triple *triple, const char *names) {
    if (!names)
        return triple->layout;
    Arena *arena = call->context.arena;
    Layout *shown = NEW(arena, Layout);
    while (*(names += strspn(names, ", "))) {
        const char *name = arena_string(arena, names, strcspn(names, ", "));
        const Slot *slot = slot_named(triple->layout, name);
        if (!slot) {
            call_error(call, "--vars: '%s' uses no variable '%s'", triple->item->name, name);
            return NULL;
        }
        if (!slot_named(shown, name))
            vec_push(arena, &shown->slots, *slot);
        names += strlen(name);
    }
    return shown;
}

/* False after an error. */
static bool read_starts(Call *call, const Triple *triple, const char *text, Expr *starts) {
    const Context *context = &call->context;
    const Ast *from = NULL;
    if (text && !call_read_assertion(call, "--from", text, &from))
        return false;
    const Layout *wider =
        from ? layout_new(context->arena, context->module, triple->item, (AstList){&from, 1, 1},
                          triple->layout->int_bits, context->diagnostics)
             : triple->layout;
    for (size_t i = 0; wider && i < wider->slots.count; i++) {
        const Symbol *variable = wider->slots.items[i].variable;
        if (!layout_slot(triple->layout, variable))
            call_error(call, "--from: '%s' uses no variable '%s'", triple->item->name,
                       variable->name);
    }
    if (context->diagnostics->errors)
        return false;
    *starts = lower_assertion(triple->lowering, from, NULL, OLD_IS_CURRENT);
    return true;
}

static void refuse_size(Call *call, const Item *item, const Picture *picture, size_t most) {
    enum { MOST_DIGITS = 18 };
    size_t digits = strlen(picture->too_many);
    Text *out = &call->messages;
    text_printf(out, "kad: '%s' is too large to draw: a column would have ", item->name);
    if (digits > MOST_DIGITS)
        text_printf(out, "at least 10^%zu", digits - 1);
    else
        text_add(out, picture->too_many);
    text_printf(out, " states, and the limit is %zu\n", most);
    if (picture->suggestion)
        text_printf(out, "  --vars %s would fit: it shows only those variables\n",
                    picture->suggestion);
    else
        text_add(out, "  --vars NAMES shows only those variables\n");
    text_add(out, "  --from ASSERTION shows only some start states, and --max-states N raises the "
                  "limit\n");
    call_raise(call, KAD_UNKNOWN);
}

static void draw_triple(Drawing *drawing, const Item *item) {
    Call *call = drawing->call;
    const Context *context = &call->context;
    const KadGraph *asked = drawing->request;
    PictureRequest request = {.triple = triple_new(context, item),
                              .most = asked->max_states ? asked->max_states : READABLE_STATES};
    if (!request.triple || !read_starts(call, request.triple, asked->from, &request.from))
        return;
    request.shown = read_variables(call, request.triple, asked->variables);
    if (!request.shown)
        return;
    Picture picture = picture_new(context->arena, &request);
    PictureView view = {context->arena, item,     KAD_VERDICT_UNKNOWN,
                        request.shown,  &picture, context_notation(context)};
    if (picture.too_many) {
        refuse_size(call, item, &picture, request.most);
    } else {
        const ItemResult *result = verify_item(context, item, DETAIL_VERDICT);
        view.verdict = result->verdict;
        if (result->counterexample)
            picture_mark(&picture, request.shown, result->counterexample);
        report_picture_dot(&drawing->dot, &view);
    }
    if (drawing->document)
        report_picture_json(&view, drawing->document);
}

static void draw_law(Drawing *drawing, const Item *law) {
    Call *call = drawing->call;
    Arena *arena = call->context.arena;
    const ItemResult *result = verify_item(&call->context, law, DETAIL_VERDICT);
    if (result->refused)
        return;
    const char *verdict = kad_verdict_name(result->verdict);
    if (result->law.refutation) {
        report_law_dot(&drawing->dot, law, &result->law, context_notation(&call->context));
    } else {
        text_printf(&call->messages, "kad: '%s' is %s, so there is no counter-model to draw\n",
                    law->name, verdict);
        call_raise(call, result->verdict == KAD_VERDICT_UNKNOWN ? KAD_UNKNOWN : KAD_FAILED);
    }
    if (drawing->document) {
        json_put(arena, drawing->document, "verdict", json_text(verdict));
        json_put(arena, drawing->document, "dot", json_text(drawing->dot.bytes));
    }
}

static void render_svg(Call *call, const Text *dot) {
    static const char *const command[] = {"dot", "-Tsvg", NULL};
    if (process_run(call->context.arena, command, dot, &call->output) != 0)
        call_error(call, "SVG needs the program 'dot': install Graphviz, or use --format dot");
    else if (!call->output.length)
        call_error(call, "Graphviz's 'dot' drew nothing; --format dot prints what it was given");
}

static void draw_item(void *data) {
    Drawing *drawing = data;
    Call *call = drawing->call;
    const Item *item = call_load_item(call, drawing->source);
    if (!item)
        return;
    if (call_format_is(call, "json")) {
        drawing->document = json_document(call->context.arena);
        json_put(call->context.arena, drawing->document, "name", json_text(item->name));
    }
    call_working_on(call, item->name);
    if (item->kind == ITEM_LAW)
        draw_law(drawing, item);
    else
        draw_triple(drawing, item);
    if (call->context.diagnostics->errors)
        return;
    if (drawing->document)
        json_write(&call->output, drawing->document);
    else if (drawing->dot.length && call_format_is(call, "svg"))
        render_svg(call, &drawing->dot);
    else
        text_add(&call->output, text_string(&drawing->dot));
}

static void draw(Call *call, const void *arguments) {
    Drawing drawing = *(const Drawing *)arguments;
    drawing.call = call;
    drawing.dot.arena = call->context.arena;
    call_within_limits(call, draw_item, &drawing);
}

KadResult *kad_graph(const KadOptions *options, const KadSource *source, const KadGraph *request) {
    return call_run(options, "dot svg json", draw,
                    &(Drawing){.source = source, .request = request ? request : &(KadGraph){0}});
}
