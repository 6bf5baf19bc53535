/* The term is read as the left side of a law, after declarations of its names. */
#include "law/algebra/calculate.h"

#include "law/algebra/interpret.h"
#include "syntax/parse.h"

#include <ctype.h>
#include <string.h>

typedef struct Calculation {
    Arena *arena;
    Algebra *algebra;
    Diagnostics *diagnostics;
    Interner names;
    ElementList values; /* by name */
    Text text;
} Calculation;

static size_t name_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_' || text[length] & 0x80)
        length++;
    return isdigit((unsigned char)*text) ? 0 : length;
}

/* False if the name has a value already. */
static bool declare(Calculation *work, const char *name, size_t length, Element value) {
    if (interner_add(work->arena, &work->names, name, length) < work->values.count)
        return false;
    vec_push(work->arena, &work->values, value);
    text_printf(&work->text, "%s %.*s\n", algebra_is_test(work->algebra, value) ? "test" : "action",
                (int)length, name);
    return true;
}

static bool bind(Calculation *work, const char *binding) {
    size_t length = name_length(binding);
    bool named = length && binding[length] == '=';
    Element value = named ? algebra_read(work->algebra, binding + length + 1) : NO_ELEMENT;
    if (value != NO_ELEMENT && declare(work, binding, length, value))
        return true;
    const char *fault = "gives a name its second value";
    if (value == NO_ELEMENT)
        fault = arena_printf(work->arena, "is not NAME=VALUE with an element of %s, as in a=%s",
                             work->algebra->name, work->algebra->example);
    diagnostic_error(work->diagnostics, NULL, (Span){0}, "'%s' %s", binding, fault);
    return false;
}

static void declare_elements(Calculation *work, const char *term) {
    for (size_t length; *term; term += length ? length : 1) {
        length = name_length(term);
        const char *name = arena_string(work->arena, term, length);
        Element value = length ? algebra_read(work->algebra, name) : NO_ELEMENT;
        if (value != NO_ELEMENT)
            declare(work, name, length, value);
    }
}

static uint32_t shifted(uint32_t offset, size_t start, size_t length) {
    return offset < start ? 0 : offset - start < length ? offset - start : length;
}

static const Item *parse_term(Calculation *work, const Source *term) {
    /* With no declaration at all, an unknown name would become a variable. */
    text_add(&work->text, "var no_such_variable : bool law term: ");
    size_t start = work->text.length;
    text_printf(&work->text, "%s\n<= 0", term->text);
    Diagnostics found = {.arena = work->arena};
    const Module *module = parse_module(
        work->arena, source_new(work->arena, "", work->text.bytes, work->text.length), &found);
    const Item *law = module && module->items.count == 1 ? module->items.items[0] : NULL;
    if (law && !law->concrete && !law->hypotheses.count)
        return law;
    Span span = {0, term->length};
    const char *message = "this is not a whole term over names with values";
    for (size_t i = found.all.count; i-- > 0;) {
        Diagnostic error = found.all.items[i];
        if (error.code || error.span.begin >= start + term->length)
            continue;
        span = (Span){shifted(error.span.begin, start, term->length),
                      shifted(error.span.end, start, term->length)};
        message = error.message;
    }
    diagnostic_error(work->diagnostics, term, span, "%s", message);
    return NULL;
}

const char *calculate_missing_operator(const Algebra *algebra, const Atoms *atoms) {
    if (atoms->converse && !algebra->has_converse)
        return "converse";
    return atoms->iterates && !algebra->has_star ? "star" : NULL;
}

Element calculate(Algebra *algebra, const char *term, const char *const *bindings, size_t count,
                  Diagnostics *diagnostics) {
    Arena *arena = algebra->arena;
    Calculation work = {arena, algebra, diagnostics, .text = {.arena = arena}};
    for (size_t i = 0; i < count; i++)
        if (!bind(&work, bindings[i]))
            return NO_ELEMENT;
    if (algebra->table)
        declare_elements(&work, term);
    const Item *law = parse_term(&work, source_new(arena, "<term>", term, strlen(term)));
    if (!law)
        return NO_ELEMENT;
    const Atoms *atoms = atoms_of_law(arena, law);
    const char *missing = calculate_missing_operator(algebra, atoms);
    if (missing) {
        diagnostic_error(diagnostics, NULL, (Span){0}, "%s has no %s", algebra->name, missing);
        return NO_ELEMENT;
    }
    Interpretation meaning = interpretation_new(arena, algebra, atoms);
    for (size_t atom = 0; atom < atoms->first.count; atom++) {
        const char *name = atoms->first.items[atom]->symbol->name;
        int64_t number = interner_find(&work.names, name, strlen(name));
        if (number < 0) {
            diagnostic_error(diagnostics, NULL, (Span){0}, "'%s' has no value", name);
            return NO_ELEMENT;
        }
        meaning.values[atom] = work.values.items[number];
    }
    return interpret_term(&meaning, law->conclusion.terms[0]);
}
