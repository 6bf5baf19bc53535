#include "report/json.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

static void release(void *value) {
    json_decref(value);
}

static json_t *made(Arena *arena, json_t *value, bool failed) {
    if (!value || failed)
        budget_stop(arena_budget(arena), STOP_MEMORY);
    return value;
}

json_t *json_owned(Arena *arena, json_t *value) {
    arena_defer(arena, release, made(arena, value, false));
    return value;
}

json_t *json_put(Arena *arena, json_t *object, const char *key, json_t *value) {
    return made(arena, value, json_object_set_new_nocheck(object, key, value) != 0);
}

json_t *json_add(Arena *arena, json_t *array, json_t *value) {
    return made(arena, value, json_array_append_new(array, value) != 0);
}

json_t *json_text(const char *string) {
    if (!string)
        return json_null();
    json_t *value = json_string(string);
    char *mended = value ? NULL : strdup(string);
    if (!mended)
        return value;
    for (size_t left = strlen(mended), at = 0; at < left;) {
        utf8proc_int32_t code;
        utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)mended + at, left - at, &code);
        if (length <= 0)
            mended[at] = '?';
        at += length > 0 ? (size_t)length : 1;
    }
    value = json_string(mended);
    free(mended);
    return value;
}

static json_t *cell_value(const Type *type, int64_t value) {
    if (type->kind == TYPE_ENUM)
        return json_text(type->enumeration->members.items[value]->name);
    return type->kind == TYPE_BOOL ? json_boolean(value) : json_integer(value);
}

void json_put_state(Arena *arena, json_t *object, const char *key, const Layout *layout,
                    const int64_t *state) {
    json_t *values = json_put(arena, object, key, json_object());
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = &layout->slots.items[i];
        const Type *type = &slot->variable->type;
        json_t *value =
            json_put(arena, values, slot->variable->name,
                     type->length ? json_array() : cell_value(type, state[slot->first]));
        for (size_t k = 0; k < type->length; k++)
            json_add(arena, value, cell_value(type, state[slot->first + k]));
    }
}

void json_put_position(Arena *arena, json_t *object, const Source *source, Span span) {
    Position begin = source ? source_position(source, span.begin) : (Position){1, 1};
    Position end = source ? source_position(source, span.end) : begin;
    json_put(arena, object, "line", json_integer(begin.line));
    json_put(arena, object, "column", json_integer(begin.column));
    json_put(arena, object, "end_line", json_integer(end.line));
    json_put(arena, object, "end_column", json_integer(end.column));
}

void json_put_diagnostics(Arena *arena, json_t *object, const char *key, const Diagnostics *list,
                          bool errors) {
    json_t *array = json_object_get(object, key);
    if (!array)
        array = json_put(arena, object, key, json_array());
    for (size_t i = 0; i < list->all.count; i++) {
        const Diagnostic *diagnostic = &list->all.items[i];
        if (errors != !diagnostic->code)
            continue;
        json_t *entry = json_add(arena, array, json_object());
        if (diagnostic->code)
            json_put(arena, entry, "code", json_text(diagnostic->code));
        json_put_position(arena, entry, diagnostic->source, diagnostic->span);
        json_put(arena, entry, "message", json_text(diagnostic->message));
    }
}

json_t *json_document(Arena *arena) {
    json_t *document = json_owned(arena, json_object());
    json_put(arena, document, "version", json_integer(1));
    return document;
}

void json_write(Text *out, const json_t *document) {
    char *dumped = json_dumps(document, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
    if (!dumped)
        budget_stop(arena_budget(out->arena), STOP_MEMORY);
    arena_defer(out->arena, free, dumped);
    text_add(out, dumped);
    text_add(out, "\n");
}
