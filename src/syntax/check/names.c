#include "syntax/check/checker.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_COMPARED = 64 };

Name *names_of_symbol(const Checker *checker, const Symbol *symbol) {
    return scope_name(checker->scope, symbol->name, strlen(symbol->name));
}

const char *symbol_kind_phrase(const Symbol *symbol) {
    static const char *const phrases[] = {
        [SYMBOL_CONST] = "a constant",
        [SYMBOL_ENUM] = "a type",
        [SYMBOL_ENUM_VALUE] = "a value of an enum",
        [SYMBOL_VAR] = "a variable",
        [SYMBOL_DEF] = "a definition",
        [SYMBOL_PROGRAM] = "a program",
        [SYMBOL_ACTION] = "an abstract action",
        [SYMBOL_TEST] = "an abstract test",
        [SYMBOL_BOUND] = "a parameter or quantified name",
        [SYMBOL_CHOSEN] = "the constant of a 'choose'",
    };
    return phrases[symbol->kind];
}

/* The fewest insertions, deletions, changes and swaps that make `a` into `b`, in any case. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
    uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            size_t best = i + j;
            if (i && j) {
                bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
                size_t skip = cost[i - 1][j] < cost[i][j - 1] ? cost[i - 1][j] : cost[i][j - 1];
                best = cost[i - 1][j - 1] + !same;
                best = skip + 1 < best ? skip + 1 : best;
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] &&
                cost[i - 2][j - 2] + 1u < best)
                best = cost[i - 2][j - 2] + 1u;
            cost[i][j] = (uint8_t)best;
        }
    return cost[m][n];
}

static const char *nearest_name(const Scope *scope, const char *text) {
    size_t length = strlen(text), least = length / 2 + 2;
    const char *nearest = NULL;
    for (size_t i = 0; length <= LONGEST_COMPARED && i < scope->names.count; i++) {
        const InternedKey *key = &scope->spellings.keys.items[i];
        if (!scope->names.items[i]->meaning || key->length > LONGEST_COMPARED ||
            key->length >= length + least)
            continue;
        size_t distance = edit_distance(text, length, key->bytes, key->length);
        if (distance < least) {
            least = distance;
            nearest = key->bytes;
        }
    }
    return nearest;
}

void names_unknown(Checker *checker, Name *name, Span span, const char *role) {
    Reader *reader = checker->reader;
    bool in_file = reader->source == checker->scope->module->source;
    if ((name->reported && in_file) || reader_has_enough(reader))
        return;
    name->reported = true;
    const char *text = name->unresolved.name, *hint = foreign_word_hint(text);
    const char *nearest = nearest_name(checker->scope, text);
    span.end = span.begin + strlen(text) < span.end ? span.begin + strlen(text) : span.end;
    if (name->later && in_file)
        reader_error(reader, span, "'%s' is used before its declaration on line %u; move that up",
                     text, source_line(reader->source, name->later->span.begin));
    else if (hint && strcmp(role, "program") == 0)
        reader_error(reader, span, "'%s' is not a keyword here; %s", text, hint);
    else if (nearest)
        reader_error(reader, span, "unknown %s '%s'; did you mean '%s'?", role, text, nearest);
    else
        reader_error(reader, span, "unknown %s '%s'; declare it before its use", role, text);
}

Symbol *names_bind(Checker *checker, const Symbol *symbol) {
    Name *name = names_of_symbol(checker, symbol);
    Symbol *hidden = name->meaning;
    name->meaning = (Symbol *)symbol;
    return hidden;
}

void names_unbind(Checker *checker, const Symbol *symbol, Symbol *hidden) {
    names_of_symbol(checker, symbol)->meaning = hidden;
}

void names_declare(Checker *checker, Symbol *symbol) {
    Reader *reader = checker->reader;
    Name *name = names_of_symbol(checker, symbol);
    if (name->meaning) {
        reader_error(reader, symbol->span, "'%s' is already %s, declared on line %u", symbol->name,
                     symbol_kind_phrase(name->meaning),
                     source_line(reader->source, name->meaning->span.begin));
        return;
    }
    if (name->built_in)
        reader_error(reader, name->built_in->span,
                     "'%s' is not the built-in function here, since the file uses the name for %s",
                     symbol->name, symbol_kind_phrase(symbol));
    name->meaning = symbol;
    vec_push(checker->scope->arena, &checker->scope->module->symbols, symbol);
}

static Symbol *new_variable(Checker *checker, Name *name, Span span) {
    Symbol *symbol = NEW(checker->scope->arena, Symbol);
    *symbol = (Symbol){SYMBOL_VAR, name->unresolved.name, span, span, .implicit = true};
    facts_new(checker, symbol);
    vec_push(checker->reader->scratch, &checker->new_variables, symbol);
    names_declare(checker, symbol);
    return symbol;
}

static Symbol *bound_around(const Checker *checker, const Name *name) {
    for (const Binding *binding = checker->bound; binding; binding = binding->outer)
        if (strcmp(binding->symbol->name, name->unresolved.name) == 0)
            return (Symbol *)binding->symbol;
    return NULL;
}

Symbol *names_resolve(Checker *checker, const Symbol *unresolved, Span span) {
    Name *name = name_of(unresolved);
    Symbol *symbol = name->meaning;
    Symbol *around = symbol && symbol->kind == SYMBOL_BOUND ? NULL : bound_around(checker, name);
    if (around)
        return around;
    if (!symbol && checker->scope->implicit && !name->later)
        symbol = new_variable(checker, name, span);
    if (!symbol)
        names_unknown(checker, name, span, "name");
    Facts *facts = symbol && symbol->implicit ? facts_of(checker, symbol) : NULL;
    if (facts)
        facts->uses++;
    return symbol;
}
