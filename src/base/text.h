/* A growable string in an arena, and a compact binary format for workers and the store. */
#ifndef KAD_BASE_TEXT_H
#define KAD_BASE_TEXT_H

#include "base/arena.h"

#include <stdarg.h>

/* Start one as `Text text = {.arena = arena}`. It may hold NUL bytes, and one follows its end. */
typedef struct Text {
    Arena *arena;
    char *bytes;
    size_t length, capacity;
} Text;

void text_append(Text *text, const void *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_repeat(Text *text, const char *string, size_t times);
void text_printf(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_vprintf(Text *text, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void text_truncate(Text *text, size_t length);

/* Never NULL. It holds until the text next grows. */
const char *text_string(const Text *text);

/* A number is packed as LEB128, a signed one after zigzag; bytes follow their count. */
void pack_unsigned(Text *text, uint64_t value);
void pack_signed(Text *text, int64_t value);
void pack_bytes(Text *text, const void *bytes, size_t length);
void pack_string(Text *text, const char *string); /* may be NULL */

/* Reading past the end sets `damaged` and gives zeros. */
typedef struct Unpacker {
    const char *next;
    size_t left;
    bool damaged;
} Unpacker;

static inline Unpacker unpacker_of(const Text *text) {
    return (Unpacker){text->bytes, text->length, false};
}

uint64_t unpack_unsigned(Unpacker *from);
int64_t unpack_signed(Unpacker *from);

/* A count of things that follow, each of a byte or more: never more than the bytes left. */
size_t unpack_count(Unpacker *from);

Text unpack_bytes(Arena *arena, Unpacker *from);
const char *unpack_string(Arena *arena, Unpacker *from);

#endif
