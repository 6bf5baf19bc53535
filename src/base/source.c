#include "base/source.h"

#include "base/text.h"

#include <string.h>
#include <utf8proc.h>

enum { MARK_STEP = 128, LONGEST_CHARACTER = 4, REPLACEMENT = 0xFFFD };

size_t utf8_read(const char *bytes, size_t length, int32_t *code) {
    *code = (uint8_t)bytes[0];
    if (*code < 0x80)
        return 1;
    utf8proc_ssize_t size =
        utf8proc_iterate((const uint8_t *)bytes, (utf8proc_ssize_t)length, code);
    if (size > 0)
        return (size_t)size;
    *code = -1;
    return 1;
}

size_t display_width(const char *bytes, size_t length) {
    size_t width = 0;
    for (size_t i = 0; i < length;) {
        int32_t code;
        i += utf8_read(bytes + i, length - i, &code);
        width += code < 0x7F ? 1 : (size_t)utf8proc_charwidth(code);
    }
    return width;
}

static void refuse(Source *source, size_t offset, const char *why) {
    if (source->refusal)
        return;
    source->refusal = why;
    source->refusal_offset = (uint32_t)offset;
}

static int32_t unit_at(const uint8_t *bytes, bool big_endian) {
    return bytes[!big_endian] << 8 | bytes[big_endian];
}

static void decode_utf16(Arena *arena, Source *source, const uint8_t *bytes, size_t length) {
    bool big_endian = bytes[0] == 0xFE;
    Text text = {.arena = arena};
    for (size_t i = 2; i + 1 < length; i += 2) {
        int32_t code = unit_at(bytes + i, big_endian);
        int32_t next = i + 3 < length ? unit_at(bytes + i + 2, big_endian) : 0;
        if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10) + (next & 0x3FF);
            i += 2;
        } else if ((code & 0xF800) == 0xD800) {
            code = REPLACEMENT;
        }
        uint8_t encoded[LONGEST_CHARACTER];
        text_append(&text, encoded, (size_t)utf8proc_encode_char(code, encoded));
    }
    if (length % 2)
        refuse(source, text.length, "this UTF-16 file ends in the middle of a character");
    source->text = text_string(&text);
    source->length = text.length;
}

static bool starts_with(const char *bytes, size_t length, const char *mark) {
    return length >= strlen(mark) && memcmp(bytes, mark, strlen(mark)) == 0;
}

/* Mostly ASCII text in UTF-16 has a NUL in every other byte, and none in between. */
static bool looks_like_utf16(const Source *source) {
    size_t sample = source->length < MARK_STEP ? source->length : MARK_STEP, zeros[2] = {0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += !source->text[i];
    return (!zeros[0] || !zeros[1]) && 4 * (zeros[0] + zeros[1]) > sample;
}

static void decode(Arena *arena, Source *source, const char *bytes, size_t length) {
    if (starts_with(bytes, length, "\xFF\xFE") || starts_with(bytes, length, "\xFE\xFF")) {
        decode_utf16(arena, source, (const uint8_t *)bytes, length);
    } else if (length) {
        size_t mark = starts_with(bytes, length, "\xEF\xBB\xBF") ? 3 : 0;
        source->length = length - mark;
        source->text = arena_string(arena, bytes + mark, source->length);
    }
    const char *zero = memchr(source->text, 0, source->length);
    if (zero)
        refuse(source, (size_t)(zero - source->text),
               looks_like_utf16(source)
                   ? "this looks like UTF-16 without a byte order mark; save the file as UTF-8"
                   : "a NUL byte: this is a binary file, not text in UTF-8 or UTF-16");
}

static bool starts_character(const Source *source, size_t offset) {
    if (((uint8_t)source->text[offset] & 0xC0) != 0x80)
        return true;
    for (size_t back = 1; back < LONGEST_CHARACTER && back <= offset; back++) {
        int32_t code;
        if (utf8_read(source->text + offset - back, source->length - offset + back, &code) > back)
            return false;
    }
    return true;
}

static void build_index(Arena *arena, Source *source) {
    uint32_t *marks = NEW_ARRAY(arena, uint32_t, source->length / MARK_STEP + 1);
    uint32_t characters = 0;
    vec_push(arena, &source->line_starts, 0);
    for (uint32_t i = 0; i < source->length; i++) {
        char byte = source->text[i];
        characters += (uint8_t)byte < 0x80 || starts_character(source, i);
        if ((i + 1) % MARK_STEP == 0)
            marks[(i + 1) / MARK_STEP] = characters;
        if (byte == '\n' || (byte == '\r' && source->text[i + 1] != '\n'))
            vec_push(arena, &source->line_starts, i + 1);
    }
    source->marks = marks;
}

const Source *source_new(Arena *arena, const char *path, const char *bytes, size_t length) {
    Source *source = NEW(arena, Source);
    source->path = path ? arena_string(arena, path, strlen(path)) : "";
    source->text = "";
    if (length > SOURCE_MAX_BYTES)
        refuse(source, 0, "the file is larger than the limit of 64 MiB");
    else
        decode(arena, source, bytes, length);
    build_index(arena, source);
    return source;
}

/* How many of the sorted `values` are at most `bound`. */
static size_t count_up_to(const uint32_t *values, size_t count, size_t bound) {
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (values[middle] <= bound)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

uint32_t source_line(const Source *source, uint32_t offset) {
    return (uint32_t)count_up_to(source->line_starts.items, source->line_starts.count, offset);
}

static uint32_t characters_before(const Source *source, uint32_t offset) {
    uint32_t count = source->marks[offset / MARK_STEP];
    for (uint32_t i = offset - offset % MARK_STEP; i < offset; i++)
        count += starts_character(source, i);
    return count;
}

Position source_position(const Source *source, uint32_t offset) {
    if (offset > source->length)
        offset = (uint32_t)source->length;
    uint32_t line = source_line(source, offset), start = source->line_starts.items[line - 1];
    return (Position){line,
                      characters_before(source, offset) - characters_before(source, start) + 1};
}

uint32_t source_offset(const Source *source, Position position) {
    if (position.line > source->line_starts.count)
        return (uint32_t)source->length;
    Span line = source_line_span(source, position.line);
    if (!position.line || position.column <= 1)
        return line.begin;
    size_t wanted = (size_t)characters_before(source, line.begin) + position.column - 1;
    size_t mark = count_up_to(source->marks, source->length / MARK_STEP + 1, wanted) - 1;
    size_t seen = source->marks[mark];
    for (size_t i = mark * MARK_STEP; i < line.end; i++)
        if (starts_character(source, i) && seen++ == wanted)
            return (uint32_t)i;
    return line.end;
}

Span source_line_span(const Source *source, uint32_t line) {
    size_t count = source->line_starts.count;
    if (!line)
        line = 1;
    if (line > count)
        return (Span){(uint32_t)source->length, (uint32_t)source->length};
    Span span = {source->line_starts.items[line - 1],
                 line < count ? source->line_starts.items[line] : (uint32_t)source->length};
    while (span.end > span.begin &&
           (source->text[span.end - 1] == '\n' || source->text[span.end - 1] == '\r'))
        span.end--;
    return span;
}
