#include "report/diagnostics.h"

#include <string.h>
#include <utf8proc.h>

enum { TAB_WIDTH = 4, SHOWN_CHARACTERS = 120, SHOWN_BEFORE_CARET = 60 };

static const char CUT[] = "...";

/* Whether a terminal would act on the character, or hide it, and not show it. */
static bool is_unprintable(int32_t code) {
    utf8proc_category_t category = utf8proc_category(code);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF ||
           category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP;
}

size_t report_harmless(Text *out, const char *bytes, size_t length, size_t column) {
    for (size_t i = 0; i < length;) {
        int32_t code;
        size_t size = utf8_read(bytes + i, length - i, &code), before = out->length;
        if (code == '\t')
            text_repeat(out, " ", TAB_WIDTH - column % TAB_WIDTH);
        else if (code < 0)
            text_printf(out, "<%02X>", (unsigned)(uint8_t)bytes[i]);
        else if (is_unprintable(code))
            text_printf(out, "<U+%04X>", (unsigned)code);
        else
            text_append(out, bytes + i, size);
        column += display_width(out->bytes + before, out->length - before);
        i += size;
    }
    return column;
}

/* The part of the caret's line that is shown. */
static Span excerpt(const Source *source, Position caret) {
    Span line = source_line_span(source, caret.line);
    uint32_t length = source_position(source, line.end).column - 1, first = 1;
    if (length > SHOWN_CHARACTERS && caret.column > SHOWN_BEFORE_CARET) {
        first = caret.column - SHOWN_BEFORE_CARET;
        if (first + SHOWN_CHARACTERS > length)
            first = length + 1 - SHOWN_CHARACTERS;
    }
    return (Span){source_offset(source, (Position){caret.line, first}),
                  source_offset(source, (Position){caret.line, first + SHOWN_CHARACTERS})};
}

static uint32_t clamp(uint32_t offset, uint32_t low, uint32_t high) {
    return offset < low ? low : offset > high ? high : offset;
}

static void add_source_line(Text *out, const Source *source, Span span, bool colour) {
    Position caret = source_position(source, span.begin);
    Span line = source_line_span(source, caret.line), shown = excerpt(source, caret);
    uint32_t begin = clamp(span.begin, shown.begin, shown.end);
    uint32_t end = clamp(span.end, begin, shown.end);
    const char *lead = shown.begin > line.begin ? CUT : "";

    size_t gutter = out->length;
    text_printf(out, "%5u", caret.line);
    gutter = out->length - gutter;
    text_printf(out, " | %s", lead);
    size_t from =
        report_harmless(out, source->text + shown.begin, begin - shown.begin, strlen(lead));
    size_t to = report_harmless(out, source->text + begin, end - begin, from);
    report_harmless(out, source->text + end, shown.end - end, to);
    text_printf(out, "%s\n", shown.end < line.end ? CUT : "");

    text_repeat(out, " ", gutter);
    text_add(out, " | ");
    text_repeat(out, " ", from);
    text_add(out, colour ? "\033[1;32m^" : "^");
    text_repeat(out, "~", to > from ? to - from - 1 : 0);
    text_add(out, colour ? "\033[0m\n" : "\n");
}

void report_diagnostic(Text *out, const Diagnostic *diagnostic, bool colour) {
    const Source *source = diagnostic->source;
    text_add(out, colour ? "\033[1m" : "");
    if (source) {
        Position position = source_position(source, diagnostic->span.begin);
        report_harmless(out, source->path, strlen(source->path), 0);
        text_printf(out, ":%u:%u: ", position.line, position.column);
    } else {
        text_add(out, "kad: ");
    }
    if (colour)
        text_add(out, diagnostic->code ? "\033[1;35m" : "\033[1;31m");
    text_add(out, diagnostic->code ? "warning: " : "error: ");
    text_add(out, colour ? "\033[0;1m" : "");
    report_harmless(out, diagnostic->message, strlen(diagnostic->message), 0);
    if (diagnostic->code)
        text_printf(out, " [%s]", diagnostic->code);
    text_add(out, colour ? "\033[0m\n" : "\n");
    if (source && source->length)
        add_source_line(out, source, diagnostic->span, colour);
}
