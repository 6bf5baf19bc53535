#include "syntax/read/reader.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { MOST_ERRORS = 20, LONGEST_QUOTE = 48 };

Name *scope_name(Scope *scope, const char *bytes, size_t length) {
    int64_t number = interner_find(&scope->spellings, bytes, length);
    if (number >= 0)
        return scope->names.items[number];
    Name *name = NEW(scope->arena, Name);
    vec_reserve(scope->arena, &scope->names, 1);
    number = interner_add(scope->arena, &scope->spellings, bytes, length);
    name->unresolved.name = scope->spellings.keys.items[number].bytes;
    vec_push(scope->arena, &scope->names, name);
    return name;
}

size_t reader_error_count(const Reader *reader) {
    return reader->diagnostics->errors - reader->first_error;
}

bool reader_has_enough(const Reader *reader) {
    return reader_error_count(reader) >= MOST_ERRORS || reader->too_deep;
}

void reader_error(Reader *reader, Span span, const char *format, ...) {
    if (reader_has_enough(reader))
        return;
    Text message = {.arena = reader->scratch};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    const Diagnostics *list = reader->diagnostics;
    for (size_t i = reader->first_diagnostic; i < list->all.count; i++)
        if (list->all.items[i].span.begin == span.begin && !list->all.items[i].code)
            return;
    diagnostic_error(reader->diagnostics, reader->source, span, "%s", text_string(&message));
}

void reader_too_deep(Reader *reader, Span span) {
    reader_error(reader, (Span){span.begin, span.begin},
                 "this is nested too deeply: the limit on nesting is 10,000 levels");
    reader->too_deep = true;
}

const char *reader_quote(const Reader *reader, Span span) {
    const char *text = reader->source->text + span.begin;
    size_t whole = span.end - span.begin, length = 0;
    while (length < whole && length < LONGEST_QUOTE && !strchr("\r\n", text[length]))
        length++;
    while (length && length < whole && (text[length] & 0xC0) == 0x80)
        length--;
    return arena_printf(reader->scratch, "%.*s%s", (int)length, text, length < whole ? "..." : "");
}

bool reader_says(const Reader *reader, Span span, const char *word) {
    size_t length = strlen(word);
    return span.end - span.begin == length &&
           strncasecmp(reader->source->text + span.begin, word, length) == 0;
}

void *reader_doubled(Reader *reader, const void *block, size_t bytes) {
    return memcpy(arena_alloc(reader->scratch, 2, bytes), block, bytes);
}

void reader_open(Reader *reader, Span span, const char *word) {
    vec_push(reader->scratch, &reader->openings, (Opening){span, word});
}

void reader_close(Reader *reader, Span whole) {
    while (reader->openings.count && vec_last(&reader->openings).span.begin >= whole.begin)
        reader->openings.count--;
}

const char *foreign_word_hint(const char *word) {
    static const struct {
        const char *words, *hint;
    } hints[] = {
        {" done endwhile wend ", "close a loop with 'end' or 'od'"},
        {" endif ", "close an 'if' with 'end' or 'fi'"},
        {" elseif elsif ", "write 'elif'"},
        {" for ", "write the loop as 'i := 0; while i < n do ...; i := i + 1 end'"},
        {" repeat until ", "write 'repeat S until B' as 'S; while not B do S end'"},
        {" break continue goto return ", "a loop ends only through its guard"},
        {" let ", "write 'x := E' alone"},
        {" requires ", "write the precondition as '{ P }' before the first statement"},
        {" ensures ", "write the postcondition as '{ Q }' after the last statement"},
        {" variant ", "write 'decreases'"},
        {" method function procedure ", "write 'triple NAME:', 'program NAME:' or 'def'"},
    };
    size_t length = strlen(word);
    for (size_t i = 0; i < COUNT_OF(hints); i++)
        for (const char *at = hints[i].words + 1; *at; at = strchr(at, ' ') + 1)
            if (strncasecmp(at, word, length) == 0 && at[length] == ' ')
                return hints[i].hint;
    return NULL;
}
