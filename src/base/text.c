#include "base/text.h"

#include "base/vec.h"

#include <stdio.h>
#include <string.h>

enum { LEAST_CAPACITY = 64 };

static void make_room(Text *text, size_t extra) {
    size_t needed = text->length + extra + 1;
    if (needed > text->capacity)
        text->bytes = vec_grow(text->arena, text->bytes, &text->capacity,
                               needed < LEAST_CAPACITY ? LEAST_CAPACITY : needed, 1);
}

void text_append(Text *text, const void *bytes, size_t length) {
    make_room(text, length);
    if (length)
        memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void text_add(Text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_repeat(Text *text, const char *string, size_t times) {
    while (times--)
        text_add(text, string);
}

void text_vprintf(Text *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        budget_stop(arena_budget(text->arena), STOP_MEMORY);
    make_room(text, (size_t)length);
    vsnprintf(text->bytes + text->length, (size_t)length + 1, format, arguments);
    text->length += (size_t)length;
}

void text_printf(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(text, format, arguments);
    va_end(arguments);
}

void text_truncate(Text *text, size_t length) {
    if (length < text->length) {
        text->length = length;
        text->bytes[length] = '\0';
    }
}

const char *text_string(const Text *text) {
    return text->bytes ? text->bytes : "";
}

void pack_unsigned(Text *text, uint64_t value) {
    unsigned char bytes[10];
    size_t length = 0;
    for (; value >= 0x80; value >>= 7)
        bytes[length++] = (unsigned char)(value | 0x80);
    bytes[length++] = (unsigned char)value;
    text_append(text, bytes, length);
}

void pack_signed(Text *text, int64_t value) {
    uint64_t doubled = (uint64_t)value << 1;
    pack_unsigned(text, value < 0 ? ~doubled : doubled);
}

void pack_bytes(Text *text, const void *bytes, size_t length) {
    pack_unsigned(text, length);
    text_append(text, bytes, length);
}

void pack_string(Text *text, const char *string) {
    pack_unsigned(text, string != NULL);
    if (string)
        pack_bytes(text, string, strlen(string));
}

uint64_t unpack_unsigned(Unpacker *from) {
    uint64_t value = 0;
    for (unsigned shift = 0; from->left && shift < 64; shift += 7) {
        unsigned char byte = (unsigned char)*from->next++;
        from->left--;
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return value;
    }
    from->damaged = true;
    return 0;
}

int64_t unpack_signed(Unpacker *from) {
    uint64_t zigzag = unpack_unsigned(from);
    return (int64_t)(zigzag & 1 ? ~(zigzag >> 1) : zigzag >> 1);
}

size_t unpack_count(Unpacker *from) {
    uint64_t count = unpack_unsigned(from);
    if (count <= from->left)
        return count;
    from->damaged = true;
    return 0;
}

Text unpack_bytes(Arena *arena, Unpacker *from) {
    Text text = {.arena = arena};
    size_t length = unpack_count(from);
    text_append(&text, from->next, length);
    if (length) {
        from->next += length;
        from->left -= length;
    }
    return text;
}

const char *unpack_string(Arena *arena, Unpacker *from) {
    return unpack_unsigned(from) ? unpack_bytes(arena, from).bytes : NULL;
}
