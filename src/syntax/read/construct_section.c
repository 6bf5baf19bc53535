#include "syntax/read/construct.h"

Symbol *construct_binder(Reader *reader, Span span, const Name *name) {
    Symbol *symbol = NEW(reader->arena, Symbol);
    *symbol = (Symbol){SYMBOL_BOUND, name->unresolved.name, span, span, .type.kind = TYPE_INT};
    return symbol;
}

Binders *construct_binders(Reader *reader, Binders *list, Symbol *binder) {
    if (!list)
        list = NEW(reader->scratch, Binders);
    vec_push(reader->arena, list, binder);
    return list;
}

TypeSyntax *construct_type(Reader *reader, Span span, TypeKind kind, Name *name) {
    TypeSyntax *type = NEW(reader->scratch, TypeSyntax);
    *type = (TypeSyntax){.kind = kind, .span = span, .name = name};
    return type;
}

TypeSyntax *construct_range(Reader *reader, Span span, Node *low, Node *high) {
    TypeSyntax *type = construct_type(reader, span, TYPE_RANGE, NULL);
    type->low = low;
    type->high = high;
    return type;
}

TypeSyntax *construct_array(Reader *reader, Span span, Node *length, Span of, TypeSyntax *element) {
    if (!reader_says(reader, of, "of"))
        reader_error(reader, of, "expected 'of', as in 'array[N] of T'");
    if (element->length)
        reader_error(reader, span,
                     "an array's elements cannot be arrays; use one array and 'a[i * N + j]'");
    element->length = length;
    return element;
}

static void declare(Reader *reader, Span span, SymbolKind kind, const Symbol *name, Section rest) {
    rest.symbol = (Symbol *)name;
    rest.symbol->kind = kind;
    rest.symbol->whole = span;
    reader->in_remainder = false;
    vec_push(reader->scratch, &reader->sections, rest);
}

void construct_const(Reader *reader, Span span, Symbol *name, Node *value) {
    declare(reader, span, SYMBOL_CONST, name, (Section){.value = value});
}

void construct_enum(Reader *reader, Span span, Symbol *name, const Binders *values) {
    name->members = *values;
    name->type = (Type){TYPE_ENUM, 0, (int64_t)values->count - 1, name, 0};
    declare(reader, span, SYMBOL_ENUM, name, (Section){0});
    for (size_t i = 0; i < values->count; i++) {
        Symbol *value = (Symbol *)values->items[i];
        value->type = name->type;
        value->value = int_of((int64_t)i);
        declare(reader, span, SYMBOL_ENUM_VALUE, value, (Section){0});
    }
}

void construct_var(Reader *reader, Span span, const Binders *names, TypeSyntax *type) {
    for (size_t i = 0; i < names->count; i++)
        declare(reader, span, SYMBOL_VAR, names->items[i], (Section){.type = type});
}

void construct_def(Reader *reader, Span span, Symbol *name, const Binders *parameters, Node *body) {
    if (parameters)
        name->members = *parameters;
    name->body = &body->ast;
    declare(reader, span, SYMBOL_DEF, name, (Section){0});
}

void construct_program(Reader *reader, Span span, Symbol *name, const Statements *body) {
    reader_close(reader, span);
    name->block = construct_block(reader, body);
    declare(reader, span, SYMBOL_PROGRAM, name, (Section){0});
}

void construct_letters(Reader *reader, Span span, SymbolKind kind, const Binders *names) {
    for (size_t i = 0; i < names->count; i++)
        declare(reader, span, kind, names->items[i], (Section){0});
}

static Item *add_triple(Reader *reader, Item head, Block body) {
    Item *item = NEW(reader->arena, Item);
    *item = head;
    if (body.count && body.items[0]->kind == STMT_ASSERTION) {
        item->pre = body.items[0]->condition;
        body.items++;
        body.count--;
    }
    if (body.count && vec_last(&body)->kind == STMT_ASSERTION)
        item->post = body.items[--body.count]->condition;
    item->body = (Block){body.items, body.count, body.count};
    vec_push(reader->scratch, &reader->sections, (Section){.item = item});
    return item;
}

void construct_triple(Reader *reader, Span span, ItemKind kind, const Symbol *name,
                      const Statements *body) {
    reader->in_remainder = false;
    add_triple(reader,
               (Item){.kind = kind, .name = name->name, .span = span, .name_span = name->span},
               construct_block(reader, body));
}

void construct_main(Reader *reader, const Statements *body) {
    Block block = construct_block(reader, body);
    if (!block.count || reader->in_remainder)
        return;
    Span first = block.items[0]->span;
    if (reader->main) {
        reader_error(reader, first,
                     "a declaration has ended the triple above; move declarations before it, or "
                     "start each triple with 'triple NAME:'");
        return;
    }
    Item head = {ITEM_TRIPLE, "main", SPAN(first, vec_last(&block)->span),
                 .name_span = {first.begin, first.begin + 1}};
    while ((reader->source->text[head.name_span.end] & 0xC0) == 0x80)
        head.name_span.end++;
    reader->main = add_triple(reader, head, block);
}

void construct_answer(Reader *reader, Node *assertion) {
    reader->answer = assertion;
}
