/* Errors and warnings about a source text. They are collected as data; src/report shows them. */
#ifndef KAD_BASE_DIAGNOSTIC_H
#define KAD_BASE_DIAGNOSTIC_H

#include "base/source.h"

typedef struct Diagnostic {
    const Source *source;
    Span span;
    const char *code; /* a warning's name, such as "lone-name"; NULL in an error */
    const char *message;
} Diagnostic;

/* Start one as `Diagnostics list = {.arena = arena}`. */
typedef struct Diagnostics {
    Arena *arena;
    VEC(Diagnostic) all;
    size_t errors;
} Diagnostics;

void diagnostic_error(Diagnostics *list, const Source *source, Span span, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

void diagnostic_warning(Diagnostics *list, const Source *source, Span span, const char *code,
                        const char *format, ...) __attribute__((format(printf, 5, 6)));

#endif
