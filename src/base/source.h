/* A source text, decoded to UTF-8, and positions in it. */
#ifndef KAD_BASE_SOURCE_H
#define KAD_BASE_SOURCE_H

#include "base/vec.h"

enum { SOURCE_MAX_BYTES = 64 << 20 };

/* Byte offsets into Source.text; `end` is exclusive. */
typedef struct Span {
    uint32_t begin, end;
} Span;

/* Both count from 1, the column in code points. */
typedef struct Position {
    uint32_t line, column;
} Position;

typedef struct Source {
    const char *path;
    const char *text; /* without a byte order mark; stray bytes that are not UTF-8 are kept */
    size_t length;
    VEC(uint32_t) line_starts;
    const uint32_t *marks; /* counts of code points at even steps, for columns in long lines */
    const char *refusal;   /* why the bytes cannot be a program at all, or NULL */
    uint32_t refusal_offset;
} Source;

/* Decodes UTF-8, or UTF-16 with a byte order mark. The source keeps copies of its arguments. */
const Source *source_new(Arena *arena, const char *path, const char *bytes, size_t length);

uint32_t source_line(const Source *source, uint32_t offset);
Position source_position(const Source *source, uint32_t offset);

/* The offset of a position, or of the nearest place to it that exists. */
uint32_t source_offset(const Source *source, Position position);

/* A line without its line end. */
Span source_line_span(const Source *source, uint32_t line);

/* Reads the first character of `length` > 0 bytes and returns its size. A byte that is not UTF-8
 * is one character, with the code -1. */
size_t utf8_read(const char *bytes, size_t length, int32_t *code);

/* How many columns of a terminal a UTF-8 string takes. */
size_t display_width(const char *bytes, size_t length);

#endif
