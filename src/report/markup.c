#include "report/markup.h"

#include <string.h>
#include <utf8proc.h>

static const char *escape_of(utf8proc_int32_t code) {
    switch (code) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    case '\t':
    case '\n':
        return NULL;
    default:
        return code < ' ' || code == 0xFFFE || code == 0xFFFF ? "\uFFFD" : NULL;
    }
}

void markup_escape(Text *out, const char *string) {
    for (size_t left = strlen(string); left;) {
        utf8proc_int32_t code;
        utf8proc_ssize_t read = utf8proc_iterate((const uint8_t *)string, left, &code);
        size_t length = read > 0 ? (size_t)read : 1;
        const char *escape = escape_of(read > 0 ? code : 0);
        text_append(out, escape ? escape : string, escape ? strlen(escape) : length);
        string += length;
        left -= length;
    }
}
