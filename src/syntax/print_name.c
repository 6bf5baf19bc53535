/* Names, keywords and values in each notation. */
#include "syntax/print_parts.h"

#include <string.h>

enum { SMALL_ALPHA = 0x3B1, CAPITAL_ALPHA = 0x391, SUBSCRIPT_ZERO = 0x2080 };

void print_sign(const Printer *printer, const char *ascii, const char *unicode, const char *latex) {
    text_add(printer->out, printer->notation == NOTATION_ASCII     ? ascii
                           : printer->notation == NOTATION_UNICODE ? unicode
                                                                   : latex);
}

void print_words(const Printer *printer, const char *words) {
    if (printer->notation != NOTATION_LATEX) {
        text_add(printer->out, words);
        return;
    }
    while (*words) {
        size_t length = strcspn(words, " ");
        if (length)
            text_printf(printer->out, "\\mathbf{%.*s}", (int)length, words);
        else
            text_add(printer->out, "\\ ");
        words += length ? length : 1;
    }
}

/* NULL where the letter is not Greek, or looks like a Latin one. */
static const char *greek_command(int32_t code) {
    static const char *const small[] = {
        "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta", "eta",  "theta", "iota",
        "kappa", "lambda", "mu",      "nu",    "xi",      NULL,   "pi",   "rho",   "varsigma",
        "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",  "omega"};
    static const char *const capital[] = {
        [2] = "Gamma", [3] = "Delta", [7] = "Theta",  [10] = "Lambda",
        [13] = "Xi",   [15] = "Pi",   [18] = "Sigma", [20] = "Upsilon",
        [21] = "Phi",  [23] = "Psi",  [24] = "Omega"};
    if (code >= SMALL_ALPHA && code < SMALL_ALPHA + (int32_t)COUNT_OF(small))
        return small[code - SMALL_ALPHA];
    if (code >= CAPITAL_ALPHA && code < CAPITAL_ALPHA + (int32_t)COUNT_OF(capital))
        return capital[code - CAPITAL_ALPHA];
    return NULL;
}

/* The letters of Latin-1 that LaTeX's default fonts have: all but eth and thorn. */
static bool is_accented(int32_t code) {
    return code >= 0xC0 && code <= 0xFF && (code | 0x20) != 0xF0 && (code | 0x20) != 0xFE;
}

static bool is_plain(int32_t code) {
    return (code >= '0' && code <= '9') || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
}

static bool is_subscript(int32_t code) {
    return code >= SUBSCRIPT_ZERO && code <= SUBSCRIPT_ZERO + 9;
}

static void add_latex_letter(Text *out, const char *bytes, size_t size, int32_t code) {
    if (is_plain(code))
        text_append(out, bytes, size);
    else if (code == '_')
        text_add(out, "\\_");
    else if (is_subscript(code))
        text_printf(out, "{}_{\\mathrm{%d}}", code - SUBSCRIPT_ZERO);
    else if (greek_command(code))
        text_printf(out, "{\\%s}", greek_command(code));
    else if (is_accented(code))
        text_printf(out, "\\textit{%.*s}", (int)size, bytes);
    else
        text_printf(out, "\\langle\\mathrm{%04X}\\rangle ", (unsigned)code);
}

/* The subscript digits at the end of a name, as plain ones. `length` loses their bytes. */
static const char *take_index(Arena *arena, const char *name, size_t *length) {
    Text digits = {.arena = arena};
    size_t stem = 0;
    for (size_t i = 0; i < *length;) {
        int32_t code;
        i += utf8_read(name + i, *length - i, &code);
        if (is_subscript(code)) {
            text_printf(&digits, "%d", code - SUBSCRIPT_ZERO);
        } else {
            text_truncate(&digits, 0);
            stem = i;
        }
    }
    *length = stem;
    return text_string(&digits);
}

void print_name(const Printer *printer, const char *name) {
    size_t length = strlen(name);
    if (printer->notation != NOTATION_LATEX || (length == 1 && is_plain(*name))) {
        text_add(printer->out, name);
        return;
    }
    const char *index = take_index(printer->out->arena, name, &length);
    text_add(printer->out, "\\mathit{");
    for (size_t i = 0; i < length;) {
        int32_t code;
        size_t size = utf8_read(name + i, length - i, &code);
        add_latex_letter(printer->out, name + i, size, code);
        i += size;
    }
    text_add(printer->out, "}");
    if (*index)
        text_printf(printer->out, "_{%s}", index);
}

void print_value(const Printer *printer, const Type *type, int64_t value) {
    if (type->kind == TYPE_BOOL)
        print_words(printer, value ? "true" : "false");
    else if (type->kind == TYPE_ENUM && (uint64_t)value < type->enumeration->members.count)
        print_name(printer, type->enumeration->members.items[value]->name);
    else
        text_printf(printer->out, "%lld", (long long)value);
}

void print_int(const Printer *printer, const Type *type, Int value) {
    if (int_is_small(value))
        print_value(printer, type, value.small);
    else
        text_add(printer->out, int_string(printer->out->arena, value));
}
