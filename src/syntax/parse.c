#include "syntax/parse.h"

#include "syntax/check/checker.h"
#include "syntax/read/complain.h"

#include <stdlib.h>
#include <string.h>

static Reader reader_of(Arena *arena, Scope *scope, const Source *source,
                        Diagnostics *diagnostics) {
    Reader reader = {.arena = arena,
                     .scratch = arena_child(arena),
                     .source = source,
                     .diagnostics = diagnostics,
                     .first_diagnostic = diagnostics->all.count,
                     .first_error = diagnostics->errors,
                     .scope = scope};
    return reader;
}

static bool start_reading(Reader *reader) {
    const Source *source = reader->source;
    if (source->refusal)
        reader_error(reader, (Span){source->refusal_offset, source->refusal_offset}, "%s",
                     source->refusal);
    else
        scanner_open(reader);
    return !source->refusal;
}

static bool run_grammar(Reader *reader, int start) {
    token_put_back(reader, (Token){.kind = start});
    return kad_yyparse(reader) == 0;
}

static int by_position(const void *left, const void *right) {
    const Diagnostic *a = left, *b = right;
    if (a->span.begin != b->span.begin)
        return a->span.begin < b->span.begin ? -1 : 1;
    return strcmp(a->message, b->message);
}

static void finish_reading(Reader *reader) {
    size_t count = reader->diagnostics->all.count - reader->first_diagnostic;
    if (count > 1)
        qsort(reader->diagnostics->all.items + reader->first_diagnostic, count, sizeof(Diagnostic),
              by_position);
    arena_free(reader->scratch);
}

/* Reads on after each syntax error. Whether what was read is worth checking: after a declaration
 * that was lost, its names would all be reported too. */
static bool read_sections(Reader *reader) {
    while (!run_grammar(reader, TOKEN_START_FILE) && !reader->too_deep) {
        const Item *last = reader->sections.count ? vec_last(&reader->sections).item : NULL;
        if (last && last->span.end == reader->recent[1].span.end)
            reader->sections.count--; /* the error cut it short */
        if (!resume_after_error(reader))
            break;
    }
    size_t kept = 0;
    const Symbol *previous = NULL;
    for (size_t i = 0; i < reader->sections.count; i++) {
        const Symbol *symbol = reader->sections.items[i].symbol;
        kept += symbol && (!previous || previous->whole.begin != symbol->whole.begin);
        previous = symbol;
    }
    return kept == reader->declarations && !reader->too_deep;
}

const Module *parse_module(Arena *arena, const Source *source, Diagnostics *diagnostics) {
    Module *module = NEW(arena, Module);
    module->source = source;
    module->scope = NEW(arena, Scope);
    *module->scope = (Scope){.arena = arena, .module = module};
    Reader reader = reader_of(arena, module->scope, source, diagnostics);
    bool sound = start_reading(&reader) && read_sections(&reader) && check_module(&reader);
    if (sound && reader.comments.count) {
        module->comments.count = module->comments.capacity = reader.comments.count;
        module->comments.items =
            arena_copy(arena, reader.comments.items, reader.comments.count, sizeof(Span));
    }
    finish_reading(&reader);
    return sound ? module : NULL;
}

const Ast *parse_assertion(Arena *arena, const Module *module, const Binding *bound,
                           const Source *source, Diagnostics *diagnostics) {
    Reader reader = reader_of(arena, module->scope, source, diagnostics);
    bool sound = start_reading(&reader) && run_grammar(&reader, TOKEN_START_ASSERTION) &&
                 !reader_error_count(&reader) && check_assertion(&reader, bound);
    finish_reading(&reader);
    return sound ? &reader.answer->ast : NULL;
}

const Symbol *module_find(const Module *module, const char *name) {
    int64_t number = interner_find(&module->scope->spellings, name, strlen(name));
    return number < 0 ? NULL : module->scope->names.items[number]->meaning;
}

void module_declare(const Module *module, Symbol *variable) {
    scope_name(module->scope, variable->name, strlen(variable->name))->meaning = variable;
}
