#include "syntax/read/construct.h"

#include <string.h>

void construct_deepen(Reader *reader, Span span, uint32_t *depth, uint32_t below) {
    if (below < *depth)
        return;
    *depth = below + 1;
    if (below == MAX_NESTING)
        reader_too_deep(reader, span);
}

void *construct_room(Reader *reader, const void *pointers, uint32_t count) {
    if (count & (count - 1))
        return (void *)pointers;
    size_t bytes = count * sizeof pointers;
    return memcpy(arena_alloc(reader->arena, 2, bytes), pointers, bytes);
}

static Node *node_new(Reader *reader, Span span, AstKind kind, Node *const *operands,
                      size_t count) {
    Node *node = arena_alloc(reader->arena, 1, sizeof(Node) + count * sizeof(Ast *));
    const Ast **own = (const Ast **)(node + 1);
    node->ast = (Ast){.kind = kind, .span = span, .count = (uint32_t)count, .operands = own};
    for (size_t i = 0; i < count; i++) {
        own[i] = &operands[i]->ast;
        construct_deepen(reader, span, &node->depth, operands[i]->depth);
    }
    return node;
}

Node *construct_number(Reader *reader, Span span) {
    Node *node = node_new(reader, span, AST_NUMBER, NULL, 0);
    if (!int_parse(reader->arena, reader->source->text + span.begin, span.end - span.begin,
                   &node->ast.value))
        reader_error(reader, span, "this number is too large: the limit is 65,536 bits");
    return node;
}

Node *construct_boolean(Reader *reader, Span span, bool value) {
    Node *node = node_new(reader, span, AST_BOOLEAN, NULL, 0);
    node->ast.value = int_of(value);
    return node;
}

static Node *named(Node *node, Name *name) {
    node->ast.symbol = &name->unresolved;
    return node;
}

Node *construct_name(Reader *reader, Span span, Name *name) {
    return named(node_new(reader, span, AST_NAME, NULL, 0), name);
}

Node *construct_element(Reader *reader, Span span, Name *array, Node *index) {
    return named(node_new(reader, span, AST_ELEMENT, &index, 1), array);
}

Node *construct_old_element(Reader *reader, Span span, Node *array, Node *index) {
    if (array->ast.kind != AST_NAME) {
        reader_error(reader, array->ast.span, "in 'old(a)[i]', 'a' must be an array's name");
        return index;
    }
    Node *node = construct_element(reader, span, name_of(array->ast.symbol), index);
    node->ast.old_array = true;
    return node;
}

Node *construct_call(Reader *reader, Span span, Name *name, const Nodes *arguments) {
    Node *const *operands = arguments ? (Node *const *)arguments->items : NULL;
    return named(node_new(reader, span, AST_CALL, operands, arguments ? arguments->count : 0),
                 name);
}

Node *construct_unary(Reader *reader, Span span, AstKind kind, Node *operand) {
    reader->has_factorial |= kind == AST_FACTORIAL;
    return node_new(reader, span, kind, &operand, 1);
}

Node *construct_ternary(Reader *reader, Span span, AstKind kind, Symbol *bound, Node *first,
                        Node *second, Node *third) {
    Node *node = node_new(reader, span, kind, (Node *[]){first, second, third}, 3);
    node->ast.symbol = bound;
    return node;
}

Node *construct_comparison(Reader *reader, AstKind kind, Node *left, Node *right) {
    return node_new(reader, SPAN(left->ast.span, right->ast.span), kind, (Node *[]){left, right},
                    2);
}

static Node *extend(Reader *reader, Node *chain, Node *last) {
    const Ast **operands = construct_room(reader, chain->ast.operands, chain->ast.count);
    operands[chain->ast.count++] = &last->ast;
    chain->ast.operands = operands;
    chain->ast.span.end = last->ast.span.end;
    construct_deepen(reader, chain->ast.span, &chain->depth, last->depth);
    return chain;
}

Node *construct_infix(Reader *reader, AstKind kind, Node *left, Node *right) {
    if (left->ast.kind == kind && !left->bracketed && !left->ast.chained)
        return extend(reader, left, right);
    return construct_comparison(reader, kind, left, right);
}

Node *construct_chain(Reader *reader, AstKind kind, Node *chain, Node *right) {
    const Ast *last = chain->ast.chained ? chain->ast.operands[chain->ast.count - 1] : &chain->ast;
    Node *link = construct_comparison(reader, kind, (Node *)last->operands[1], right);
    if (chain->ast.chained)
        return extend(reader, chain, link);
    Node *both = construct_comparison(reader, AST_AND, chain, link);
    both->ast.chained = true;
    return both;
}

/* Brackets around an operation add no level to that of the operation. */
Node *construct_brackets(Reader *reader, Span span, Node *inner) {
    if (inner->bracketed || !inner->ast.count)
        construct_deepen(reader, span, &inner->depth, inner->depth);
    inner->bracketed = true;
    inner->ast.span = span;
    return inner;
}

Nodes *construct_list(Reader *reader, Nodes *list, Node *node) {
    if (!list) {
        list = arena_alloc(reader->arena, 1, sizeof(Nodes) + sizeof(Ast *));
        list->items = (const Ast **)(list + 1);
    } else {
        list->items = construct_room(reader, list->items, (uint32_t)list->count);
    }
    list->items[list->count++] = &node->ast;
    list->capacity = list->count;
    return list;
}
