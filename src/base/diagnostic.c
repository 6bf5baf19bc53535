#include "base/diagnostic.h"

#include "base/text.h"

static void add(Diagnostics *list, Diagnostic diagnostic, const char *format, va_list arguments) {
    Text message = {.arena = list->arena};
    text_vprintf(&message, format, arguments);
    diagnostic.message = text_string(&message);
    vec_push(list->arena, &list->all, diagnostic);
    list->errors += !diagnostic.code;
}

void diagnostic_error(Diagnostics *list, const Source *source, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(list, (Diagnostic){.source = source, .span = span}, format, arguments);
    va_end(arguments);
}

void diagnostic_warning(Diagnostics *list, const Source *source, Span span, const char *code,
                        const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(list, (Diagnostic){.source = source, .span = span, .code = code}, format, arguments);
    va_end(arguments);
}
