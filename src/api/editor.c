#include "kad/editor.h"

#include "api/call.h"
#include "formula/predicate.h"
#include "report/json.h"
#include "syntax/parse.h"
#include "syntax/visit.h"

#include <string.h>
#include <utf8proc.h>

enum { LONGEST_FORMULA = 400, LONGEST_DECLARATION = 2000 };

typedef struct Request {
    const KadSource *source;
    KadPosition position;
    bool predicate;
} Request;

typedef struct Lookup {
    const char *word;
    uint32_t offset;
    const Symbol *found;
} Lookup;

static bool holds(Span span, uint32_t offset) {
    return span.begin <= offset && offset < span.end;
}

static bool is_name_character(int32_t code) {
    utf8proc_category_t category = utf8proc_category(code);
    return code == '_' || (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO);
}

/* The name that the cursor is on or just after; it may be empty. */
static Span word_at(const Source *source, uint32_t offset) {
    Span line = source_line_span(source, source_line(source, offset));
    Span word = {line.begin, line.begin};
    while (word.end < line.end) {
        int32_t code;
        uint32_t size = (uint32_t)utf8_read(source->text + word.end, line.end - word.end, &code);
        if (!is_name_character(code) && word.end >= offset)
            break;
        word.end += size;
        if (!is_name_character(code))
            word.begin = word.end;
    }
    return word;
}

/* Parents come first, so the innermost use is the one that stays. */
static void consider(void *data, const Symbol *symbol, Span span) {
    Lookup *lookup = data;
    if (holds(span, lookup->offset) && strcmp(symbol->name, lookup->word) == 0)
        lookup->found = symbol;
}

static const Symbol *symbol_at(Arena *arena, const Module *module, uint32_t offset) {
    Span word = word_at(module->source, offset);
    Lookup lookup = {arena_string(arena, module->source->text + word.begin, word.end - word.begin),
                     word.begin, NULL};
    for (size_t i = 0; i < module->comments.count; i++)
        if (holds(module->comments.items[i], word.begin))
            return NULL;
    lookup.found = module_find(module, lookup.word); /* types keep no trees */
    Visitor visitor = {arena_budget(arena), consider, NULL, &lookup, true};
    for (size_t i = 0; i < module->symbols.count; i++) {
        const Symbol *symbol = module->symbols.items[i];
        for (size_t k = 0; k < symbol->members.count; k++)
            consider(&lookup, symbol->members.items[k], symbol->members.items[k]->span);
        visit_declaration(&visitor, symbol);
    }
    for (size_t i = 0; i < module->items.count; i++)
        visit_item(&visitor, module->items.items[i]);
    return lookup.found;
}

static void put_declaration(Call *call, json_t *document, const Symbol *symbol) {
    Arena *arena = call->context.arena;
    json_t *declaration = json_put(arena, document, "declaration", json_object());
    json_put_position(arena, declaration, call->context.module->source, symbol->span);
    Text text = {.arena = arena};
    print_declaration(&(Printer){&text, NOTATION_ASCII, NULL},
                      symbol->kind == SYMBOL_ENUM_VALUE ? symbol->type.enumeration : symbol);
    if (text.length && text.length <= LONGEST_DECLARATION) {
        text_truncate(&text, text.length - 1);
        json_put(arena, declaration, "text", json_text(text_string(&text)));
    }
}

static void put_predicate(Call *call, json_t *document, const Item *triple, uint32_t offset) {
    Arena *arena = call->context.arena;
    const Stmt *stmt = predicate_statement(triple, offset);
    if (!stmt)
        return;
    bool total = triple->kind == ITEM_TOTAL;
    PredicateQuestion question = {total ? TRANSFORMER_WP : TRANSFORMER_WLP, triple, .at = stmt,
                                  .longest = LONGEST_FORMULA};
    Predicate predicate = predicate_compute(&call->context, &question);
    json_t *object = json_put(arena, document, "predicate", json_object());
    json_put_position(arena, object, call->context.module->source, stmt->span);
    json_put(arena, object, "transformer", json_text(total ? "wp" : "wlp"));
    if (!predicate.formula) {
        json_put(arena, object, "reason",
                 json_text(predicate.too_long            ? "the formula is too long to show"
                           : predicate.stop != STOP_NONE ? stop_reason(predicate.stop)
                                                         : "the triple has an error"));
        return;
    }
    Text formula = {.arena = arena};
    Printer printer = {&formula, NOTATION_ASCII, NULL};
    for (size_t i = 0; i < predicate.names.count; i++)
        print_declaration(&printer, predicate.names.items[i]);
    print_ast(&printer, predicate.formula);
    json_put(arena, object, "formula", json_text(text_string(&formula)));
    json_put(arena, object, "undecided", json_boolean(predicate.partly_undecided));
}

static void look(Call *call, const void *arguments) {
    const Request *request = arguments;
    const Module *module = call_load(call, request->source);
    if (!module)
        return;
    uint32_t offset =
        source_offset(module->source, (Position){request->position.line, request->position.column});
    json_t *document = json_document(call->context.arena);
    const Symbol *symbol = symbol_at(call->context.arena, module, offset);
    if (symbol)
        put_declaration(call, document, symbol);
    for (size_t i = 0; request->predicate && i < module->items.count; i++) {
        const Item *item = module->items.items[i];
        if (item->kind != ITEM_LAW && holds(item->span, offset))
            put_predicate(call, document, call_as_asked(call, item), offset);
    }
    json_write(&call->output, document);
}

KadResult *kad_definition(const KadOptions *options, const KadSource *source,
                          KadPosition position) {
    return call_run(options, "json", look, &(Request){source, position, false});
}

KadResult *kad_hover(const KadOptions *options, const KadSource *source, KadPosition position) {
    return call_run(options, "json", look, &(Request){source, position, true});
}
