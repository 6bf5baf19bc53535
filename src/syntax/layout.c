#include "syntax/layout.h"

#include "syntax/survey.h"

#include <stdlib.h>
#include <string.h>

enum { NARROWEST_WINDOW = 6, WIDEST_WINDOW = 64 };

static size_t bit_length(uint64_t value) {
    return value ? 64 - (size_t)__builtin_clzll(value) : 0;
}

static size_t signed_bits(int64_t value) {
    return bit_length((uint64_t)(value < 0 ? ~value : value)) + 1;
}

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static int choose_window(const Survey *survey) {
    /* Doubling a constant takes one more bit, and the sign another. */
    size_t bits = larger(NARROWEST_WINDOW, survey->constant_bits + 2);
    for (size_t i = 0; i < survey->variables.count; i++) {
        const Type *type = &survey->variables.items[i]->type;
        if (type->kind == TYPE_RANGE)
            bits = larger(bits, larger(signed_bits(type->low), signed_bits(type->high)));
    }
    return bits < WIDEST_WINDOW ? (int)bits : WIDEST_WINDOW;
}

static int by_declaration(const void *left, const void *right) {
    const Symbol *a = *(const Symbol *const *)left, *b = *(const Symbol *const *)right;
    if (a->span.begin != b->span.begin)
        return a->span.begin < b->span.begin ? -1 : 1;
    return strcmp(a->name, b->name);
}

/* False if the variable takes the count of propositional variables past the limit. */
static bool add_slot(Arena *arena, Layout *layout, const Symbol *variable, Wide *propositions) {
    const Type *type = &variable->type;
    Slot slot = {variable, layout->cell_count, 0, type->low, type->high};
    if (type->kind == TYPE_INT) {
        layout->has_int = true;
        slot.high = INT64_MAX >> (WIDEST_WINDOW - layout->int_bits);
        slot.low = -slot.high - 1;
    }
    size_t cells = larger(type->length, 1);
    *propositions += (Wide)cells * larger(bit_length((uint64_t)slot.high - (uint64_t)slot.low), 1);
    if (*propositions > MAX_PROPOSITIONS)
        return false;
    slot.count = (uint32_t)cells;
    layout->cell_count += slot.count;
    map_put(arena, &layout->slot_of_symbol, (uintptr_t)variable, layout->slots.count);
    vec_push(arena, &layout->slots, slot);
    return true;
}

const Layout *layout_new(Arena *arena, const Module *module, const Item *item, AstList extra,
                         int int_bits, Diagnostics *diagnostics) {
    Arena *scratch = arena_child(arena);
    Survey survey = survey_item(scratch, item, extra);
    Layout *layout = NEW(arena, Layout);
    layout->int_bits = int_bits ? int_bits : choose_window(&survey);
    if (survey.error) {
        diagnostic_error(diagnostics, module->source, survey.error_span, "%s", survey.error);
        layout = NULL;
    }
    if (survey.variables.count)
        qsort((void *)survey.variables.items, survey.variables.count, sizeof(const Symbol *),
              by_declaration);
    Wide propositions = 0;
    for (size_t i = 0; layout && i < survey.variables.count; i++) {
        const Symbol *variable = survey.variables.items[i];
        if (add_slot(arena, layout, variable, &propositions))
            continue;
        diagnostic_error(diagnostics, module->source, item ? item->name_span : variable->span,
                         "with '%s', this item needs more than the limit of 100,000 propositional "
                         "variables; use shorter arrays or smaller ranges",
                         variable->name);
        layout = NULL;
    }
    arena_free(scratch);
    return layout;
}

const Slot *layout_slot(const Layout *layout, const Symbol *variable) {
    const uint64_t *index = map_find(&layout->slot_of_symbol, (uintptr_t)variable);
    return index ? &layout->slots.items[*index] : NULL;
}

const Slot *layout_slot_of_cell(const Layout *layout, uint32_t cell) {
    size_t low = 0, high = layout->slots.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (layout->slots.items[middle].first <= cell)
            low = middle;
        else
            high = middle;
    }
    return &layout->slots.items[low];
}
