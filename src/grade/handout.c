/* An exercise is printed anew from its tree, so that no comment in it gives the answer away. The
 * rest of the file is copied. */
#include "grade/parts.h"

#include <stdlib.h>

typedef struct Replacement {
    Span span;
    const char *text;
} Replacement;

typedef struct Handout {
    const Context *context;
    VEC(Replacement) replacements;
    Map replaced; /* programs */
    Map given;    /* the symbols that some given part uses */
} Handout;

static const char *condition_text(Arena *arena, const Ast *condition) {
    return condition ? ast_string(arena, condition, NOTATION_ASCII) : "true";
}

static const char *exercise_text(Arena *arena, const Exercise *exercise, const Item *given) {
    Text text = {.arena = arena};
    text_printf(&text, "%striple %s:\n", given->kind == ITEM_TOTAL ? "total " : "", given->name);
    if (exercise->kind == EXERCISE_PRECONDITION)
        text_add(&text, "  { false } // replace this\n");
    else
        text_printf(&text, "  { %s }\n", condition_text(arena, given->pre));
    if (exercise->kind == EXERCISE_PROGRAM) {
        Uses uses = uses_of(arena, exercise->triple, false);
        text_printf(&text, "  skip // replace this; variables that you may change: %s\n",
                    symbol_names(arena, &uses.assigned));
    }
    print_block(&(Printer){&text, NOTATION_ASCII, NULL}, given->body, 2);
    text_printf(&text, "  { %s }", condition_text(arena, given->post));
    return text_string(&text);
}

static void strip_program(Handout *handout, const Symbol *program) {
    Arena *arena = handout->context->arena;
    if (map_find(&handout->replaced, (uintptr_t)program))
        return;
    map_put(arena, &handout->replaced, (uintptr_t)program, 0);
    if (uses_of(arena, &(Item){.body = program->block}, true).annotated)
        vec_push(arena, &handout->replacements,
                 (Replacement){program->whole, declaration_text(arena, program, NOTATION_ASCII)});
}

static void strip_exercise(Handout *handout, const Exercise *exercise) {
    Arena *arena = handout->context->arena;
    Item given = given_part(arena, exercise->triple, exercise->kind);
    vec_push(arena, &handout->replacements,
             (Replacement){given.span, exercise_text(arena, exercise, &given)});
    SymbolList used = uses_of(arena, &given, false).declared.list;
    for (size_t i = 0; i < used.count; i++) {
        map_put(arena, &handout->given, (uintptr_t)used.items[i], 0);
        if (used.items[i]->kind == SYMBOL_PROGRAM)
            strip_program(handout, used.items[i]);
    }
}

static void warn_of_hints(Handout *handout, const Exercise *exercise) {
    const Context *context = handout->context;
    SymbolList used = uses_of(context->arena, exercise->triple, true).declared.list;
    for (size_t i = 0; i < used.count; i++) {
        const Symbol *symbol = used.items[i];
        if ((symbol->kind != SYMBOL_DEF && symbol->kind != SYMBOL_PROGRAM) ||
            map_find(&handout->given, (uintptr_t)symbol))
            continue;
        map_put(context->arena, &handout->given, (uintptr_t)symbol, 0);
        diagnostic_warning(context->diagnostics, context->module->source, symbol->span, "handout",
                           "only an answer uses '%s', and it stays in the handout", symbol->name);
    }
}

static int by_position(const void *left, const void *right) {
    uint32_t a = ((const Replacement *)left)->span.begin;
    uint32_t b = ((const Replacement *)right)->span.begin;
    return (a > b) - (a < b);
}

void sheet_handout(Text *out, const Context *context, const Sheet *sheet) {
    Handout handout = {.context = context};
    vec_reserve(context->arena, &handout.replacements, sheet->exercises.count);
    for (size_t i = 0; i < sheet->exercises.count; i++)
        strip_exercise(&handout, &sheet->exercises.items[i]);
    for (size_t i = 0; i < sheet->exercises.count; i++)
        warn_of_hints(&handout, &sheet->exercises.items[i]);
    qsort(handout.replacements.items, handout.replacements.count, sizeof(Replacement), by_position);
    const Source *source = sheet->module->source;
    uint32_t copied = 0;
    for (size_t i = 0; i < handout.replacements.count; i++) {
        Replacement replacement = handout.replacements.items[i];
        text_append(out, source->text + copied, replacement.span.begin - copied);
        text_add(out, replacement.text);
        copied = replacement.span.end;
    }
    text_append(out, source->text + copied, source->length - copied);
}
