/* Triples are found in text that does not parse by the keywords that begin lines. A wrong guess is
 * harmless: what is left is marked as any other submission is. */
#include "grade/script.h"
#include "report/diagnostics.h"
#include "syntax/parse.h"

#include <string.h>
#include <strings.h>

static const char BLANKS[] = " \t";

/* What follows `word` and its blanks, or NULL if the text does not start with that word. */
static const char *after(const char *text, const char *word) {
    text += strspn(text, BLANKS);
    size_t length = strlen(word);
    if (strncasecmp(text, word, length) != 0 || !strspn(text + length, BLANKS))
        return NULL;
    return text + length + strspn(text + length, BLANKS);
}

static const char *line_text(const Source *source, uint32_t line) {
    return source->text + source->line_starts.items[line - 1];
}

/* The name after `triple` or `total triple`, or NULL. */
static const char *triple_name(const char *line) {
    const char *rest = after(line, "total");
    return after(rest ? rest : line, "triple");
}

static bool begins_part(const char *line) {
    static const char *const keywords[] = {"const",   "enum",   "var",  "def",
                                           "program", "action", "test", "law"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (after(line, keywords[i]))
            return true;
    return triple_name(line);
}

/* The source with the triple around `offset` blanked out, or NULL if no triple is there. */
static const Source *without_triple(Arena *arena, const Source *source, uint32_t offset,
                                    Interner *dropped) {
    uint32_t first = source_line(source, offset);
    const char *at = source->text + offset, *start = line_text(source, first);
    /* An error at the keyword of the next part is that something before it is not closed. */
    if (first > 1 && at == start + strspn(start, BLANKS) && begins_part(start))
        first--;
    uint32_t last = first;
    while (first > 1 && !begins_part(line_text(source, first)))
        first--;
    const char *name = triple_name(line_text(source, first));
    if (!name)
        return NULL;
    interner_add(arena, dropped, name, strcspn(name, ": \t\r\n"));
    while (last < source->line_starts.count && !begins_part(line_text(source, last + 1)))
        last++;
    char *text = arena_string(arena, source->text, source->length);
    for (uint32_t i = source_line_span(source, first).begin,
                  end = source_line_span(source, last).end;
         i < end; i++)
        if (text[i] != '\n' && text[i] != '\r')
            text[i] = ' ';
    const Source *rest = source_new(arena, source->path, text, source->length);
    arena_release(arena, text, source->length + 1);
    return rest;
}

const Module *script_parse(Arena *arena, const Source *source, size_t most_dropped, Text *errors,
                           Interner *dropped) {
    for (size_t round = 0; source && round <= most_dropped; round++) {
        Arena *trees = arena_child(arena);
        Diagnostics diagnostics = {.arena = trees};
        const Module *module = parse_module(trees, source, &diagnostics);
        if (module)
            return module;
        const Diagnostic *error = diagnostics.all.items;
        while (error->code)
            error++;
        report_diagnostic(errors, error, false);
        uint32_t offset = error->span.begin;
        arena_free(trees);
        source = source->refusal ? NULL : without_triple(arena, source, offset, dropped);
    }
    return NULL;
}
