#include "lsp/lines.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A distance into a line, in both measures. */
typedef struct Distance {
    size_t points, units;
} Distance;

static bool ends_line(const char *text) {
    return *text == '\n' || (*text == '\r' && text[1] != '\n');
}

Lines lines_of(const json_t *text) {
    Lines lines = {json_string_value(text), json_string_length(text), NULL, 0};
    size_t count = 1;
    for (size_t i = 0; i < lines.length; i++)
        count += ends_line(lines.text + i);
    lines.starts = malloc(count * sizeof *lines.starts);
    if (!lines.starts)
        return lines;
    lines.starts[lines.count++] = 0;
    for (size_t i = 0; i < lines.length; i++)
        if (ends_line(lines.text + i))
            lines.starts[lines.count++] = i + 1;
    return lines;
}

void lines_free(Lines *lines) {
    free(lines->starts);
}

/* Goes along a line, from 0, until its end or until either measure reaches its limit. */
static Distance walk(const Lines *lines, size_t line, Distance limit) {
    Distance done = {0};
    for (size_t at = line < lines->count ? lines->starts[line] : lines->length;
         at < lines->length;) {
        unsigned char lead = (unsigned char)lines->text[at];
        if (lead == '\n' || lead == '\r' || done.points >= limit.points ||
            done.units >= limit.units)
            break;
        done.points += at || strncmp(lines->text, "\xEF\xBB\xBF", 3) != 0; /* kad drops that mark */
        done.units += lead >= 0xF0 ? 2 : 1;
        at += lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    }
    return done;
}

static size_t number(const json_t *object, const char *key, json_int_t least) {
    json_int_t value = json_integer_value(json_object_get(object, key));
    return (size_t)(value < least ? least : value > INT_MAX ? INT_MAX : value);
}

KadPosition lines_to_kad(const Lines *lines, const json_t *position) {
    size_t line = number(position, "line", 0);
    Distance distance = walk(lines, line, (Distance){SIZE_MAX, number(position, "character", 0)});
    return (KadPosition){(unsigned)line + 1, (unsigned)distance.points + 1};
}

static json_t *position_of(const Lines *lines, size_t line, size_t column) {
    Distance distance = walk(lines, line - 1, (Distance){column - 1, SIZE_MAX});
    return json_pack("{sI sI}", "line", (json_int_t)line - 1, "character",
                     (json_int_t)distance.units);
}

json_t *lines_range(const Lines *lines, const json_t *object, bool one_line) {
    size_t line = number(object, "line", 1),
           end_line = number(object, "end_line", (json_int_t)line);
    bool cut = one_line && end_line > line;
    return json_pack("{so so}", "start", position_of(lines, line, number(object, "column", 1)),
                     "end",
                     position_of(lines, cut ? line : end_line,
                                 cut ? SIZE_MAX : number(object, "end_column", 1)));
}
