#include "api/start.h"

#include "syntax/parse.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef VEC(const char *) Words;

static const char *trimmed(Arena *arena, const char *text, size_t length) {
    for (; length && *text == ' '; length--)
        text++;
    while (length && text[length - 1] == ' ')
        length--;
    return arena_string(arena, text, length);
}

static Words split_at_commas(Arena *arena, const char *text) {
    Words words = {0};
    do {
        size_t length = strcspn(text, ",");
        vec_push(arena, &words, trimmed(arena, text, length));
        text += length;
    } while (*text++);
    return words;
}

static bool read_number(const char *word, int64_t *value) {
    char *end;
    errno = 0;
    *value = strtoll(word, &end, 10);
    return *word && !*end && !errno;
}

static bool read_scalar(const Module *module, const Type *type, const char *word, int64_t *value) {
    if (type->kind == TYPE_BOOL) {
        *value = strcasecmp(word, "true") == 0 || strcmp(word, "1") == 0;
        return *value || strcasecmp(word, "false") == 0 || strcmp(word, "0") == 0;
    }
    if (type->kind != TYPE_ENUM)
        return read_number(word, value);
    const Symbol *symbol = module_find(module, word);
    *value = symbol ? symbol->value.small : 0;
    return symbol && symbol->kind == SYMBOL_ENUM_VALUE &&
           symbol->type.enumeration == type->enumeration;
}

static const char *values_of(Arena *arena, const Slot *slot) {
    const Type *type = &slot->variable->type;
    if (type->kind == TYPE_BOOL)
        return "true or false";
    if (type->kind == TYPE_ENUM)
        return arena_printf(arena, "a value of %s", type->enumeration->name);
    return arena_printf(arena, "a number in %" PRId64 "..%" PRId64, slot->low, slot->high);
}

static bool read_cells(Call *call, const Slot *slot, const char *text, Witness *witness) {
    Arena *arena = call->context.arena;
    const Symbol *variable = slot->variable;
    size_t length = strlen(text);
    bool bracketed = length >= 2 && text[0] == '[' && text[length - 1] == ']';
    Words words = split_at_commas(arena, bracketed ? trimmed(arena, text + 1, length - 2) : text);
    if (words.count != slot->count || bracketed != (variable->type.length > 0)) {
        call_error(call, "'%s' takes %u value%s, as in %s=%s", variable->name, slot->count,
                   slot->count == 1 ? "" : "s", variable->name,
                   variable->type.length ? "[1,2,...]" : "1");
        return false;
    }
    for (size_t i = 0; i < words.count; i++) {
        int64_t value;
        if (!read_scalar(call->context.module, &variable->type, words.items[i], &value) ||
            value < slot->low || value > slot->high) {
            call_error(call, "'%s' cannot hold '%s': it takes %s", variable->name, words.items[i],
                       values_of(arena, slot));
            return false;
        }
        vec_push(arena, &witness->start, (CellValue){slot->first + (Cell)i, value});
    }
    return true;
}

bool start_read_value(Call *call, const Layout *layout, const char *text, Witness *witness) {
    Arena *arena = call->context.arena;
    const char *sign = strchr(text, '=');
    if (!sign) {
        call_error(call, "'%s' gives no value; write NAME=VALUE, as in x=3 or a=[1,2]", text);
        return false;
    }
    const char *name = trimmed(arena, text, (size_t)(sign - text));
    const Symbol *symbol = module_find(call->context.module, name);
    if (!symbol || symbol->kind != SYMBOL_VAR) {
        call_error(call, "%s has no variable '%s'", call->context.module->source->path, name);
        return false;
    }
    const Slot *slot = layout_slot(layout, symbol);
    return !slot || read_cells(call, slot, trimmed(arena, sign + 1, strlen(sign + 1)), witness);
}

bool start_read_choices(Call *call, const char *text, Witness *witness) {
    Words words = split_at_commas(call->context.arena, text);
    for (size_t i = 0; i < words.count; i++) {
        int64_t value;
        if (!read_number(words.items[i], &value)) {
            call_error(call, "a choice is a number, not '%s'", words.items[i]);
            return false;
        }
        witness_choose(call->context.arena, witness, value, false);
    }
    return true;
}
