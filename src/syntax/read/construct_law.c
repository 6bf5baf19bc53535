#include "syntax/read/construct.h"

#include <string.h>
#include <strings.h>

LawNode *construct_term(Reader *reader, Span span, LawTermKind kind, LawNode *first,
                        LawNode *second, LawNode *third) {
    LawNode *parts[] = {first, second, third};
    uint32_t count = third ? 3 : second ? 2 : first != NULL;
    LawNode *node = arena_alloc(reader->arena, 1, sizeof(LawNode) + count * sizeof(LawTerm *));
    const LawTerm **operands = (const LawTerm **)(node + 1);
    node->term = (LawTerm){.kind = kind, .span = span, .count = count, .operands = operands};
    for (size_t i = 0; i < count; i++) {
        operands[i] = &parts[i]->term;
        construct_deepen(reader, span, &node->depth, parts[i]->depth);
    }
    return node;
}

LawNode *construct_term_control(Reader *reader, Span span, LawTermKind kind, LawNode *guard,
                                LawNode *body, LawNode *otherwise) {
    reader_close(reader, span);
    if (kind == LAW_IF && !otherwise)
        otherwise = construct_term(reader, (Span){0, 0}, LAW_ONE, NULL, NULL, NULL);
    return construct_term(reader, span, kind, guard, body, otherwise);
}

/* A chain of `->` or `<->` is one node too, until the checker splits it. */
LawNode *construct_term_chain(Reader *reader, LawTermKind kind, bool of_tests, LawNode *left,
                              LawNode *right) {
    Span span = SPAN(left->term.span, right->term.span);
    if (left->term.kind != kind || left->bracketed || (left->of_tests != of_tests)) {
        LawNode *node = construct_term(reader, span, kind, left, right, NULL);
        node->of_tests = of_tests;
        return node;
    }
    const LawTerm **operands = construct_room(reader, left->term.operands, left->term.count);
    operands[left->term.count++] = &right->term;
    left->term.operands = operands;
    left->term.span = span;
    construct_deepen(reader, span, &left->depth, right->depth);
    return left;
}

LawNode *construct_term_difference(Reader *reader, LawNode *left, LawNode *right) {
    LawNode *rest = construct_term(reader, right->term.span, LAW_COMPLEMENT, right, NULL, NULL);
    return construct_term_chain(reader, LAW_PRODUCT, true, left, rest);
}

LawNode *construct_term_number(Reader *reader, Span span) {
    bool one = reader_says(reader, span, "1");
    if (!one && !reader_says(reader, span, "0"))
        reader_error(reader, span,
                     "the only numbers in a term are 0 and 1; put a comparison in '[ ]'");
    return construct_term(reader, span, one ? LAW_ONE : LAW_ZERO, NULL, NULL, NULL);
}

LawNode *construct_term_name(Reader *reader, Span span, Name *name) {
    LawNode *node = construct_term(reader, span, LAW_NAME, NULL, NULL, NULL);
    node->term.symbol = &name->unresolved;
    return node;
}

LawNode *construct_term_assertion(Reader *reader, Span span, Node *assertion) {
    LawNode *node = construct_term(reader, span, LAW_ASSERTION, NULL, NULL, NULL);
    node->term.assertion = &assertion->ast;
    return node;
}

LawNode *construct_term_brackets(Reader *reader, Span span, LawNode *inner) {
    if (inner->bracketed || !inner->term.count)
        construct_deepen(reader, span, &inner->depth, inner->depth);
    inner->bracketed = true;
    inner->term.span = span;
    return inner;
}

LawFormula *construct_formula(Reader *reader, Span span, LawFormulaKind kind, LawNode *first,
                              LawNode *second, LawNode *third) {
    LawFormula *formula = NEW(reader->scratch, LawFormula);
    *formula = (LawFormula){kind, span, {&first->term, (LawTerm *)second, (LawTerm *)third}};
    return formula;
}

Item *construct_law_head(Reader *reader, const Symbol *name, const Symbol *models) {
    static const char *const names[] = {"rel",  "kad",  "kap",      "A2",   "A3_1",     "A3_2",
                                        "A3_3", "A4_1", "language", "path", "tropical", "maxplus"};
    Item *law = NEW(reader->arena, Item);
    *law = (Item){.kind = ITEM_LAW, .name = name->name, .name_span = name->span};
    if (!models)
        return law;
    law->models_span = models->span;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(names[i], models->name) == 0) {
            law->models = (LawModels)i;
            return law;
        }
    reader_error(
        reader, models->span,
        "there are no models called '%s'; write rel, kad, kap, A2, A3_1, A3_2, A3_3, A4_1, "
        "language, path, tropical or maxplus",
        reader_quote(reader, models->span));
    return law;
}

Item *construct_hypothesis(Reader *reader, Item *law, const LawFormula *formula) {
    vec_push(reader->arena, &law->hypotheses, *formula);
    return law;
}

void construct_law(Reader *reader, Span span, Item *law, const LawFormula *conclusion) {
    law->span = span;
    law->conclusion = *conclusion;
    reader->in_remainder = false;
    vec_push(reader->scratch, &reader->sections, (Section){.item = law});
}
