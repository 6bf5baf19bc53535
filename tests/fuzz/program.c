/* Programs and laws. A text is refused with a message, or it has terms and reads back as printed.
 */
#include "fuzz/fuzz.h"
#include "kad/inspect.h"
#include "report/diagnostics.h"
#include "syntax/parse.h"
#include "syntax/print.h"

#include <string.h>

typedef struct Reading {
    Budget budget;
    Arena *arena;
    KadSource source;
    bool accepted;
} Reading;

/* NULL if the text is refused. */
static const char *reprinted(Arena *arena, const char *bytes, size_t length, Text *messages) {
    Diagnostics diagnostics = {.arena = arena};
    const Module *module =
        parse_module(arena, source_new(arena, "input", bytes, length), &diagnostics);
    for (size_t i = 0; i < diagnostics.all.count; i++)
        report_diagnostic(messages, &diagnostics.all.items[i], false);
    if (!module != (diagnostics.errors > 0))
        fuzz_fail("a text is refused exactly if it has an error", text_string(messages));
    if (!module)
        return NULL;
    Text text = {.arena = arena};
    Printer printer = {&text, NOTATION_ASCII, NULL};
    for (size_t i = 0; i < module->symbols.count; i++)
        print_declaration(&printer, module->symbols.items[i]);
    for (size_t i = 0; i < module->items.count; i++)
        print_item(&printer, module->items.items[i]);
    return text_string(&text);
}

static void read_twice(void *data) {
    Reading *reading = data;
    Arena *arena = reading->arena = arena_new(&reading->budget);
    Text messages = {.arena = arena};
    const char *first = reprinted(arena, reading->source.text, reading->source.length, &messages);
    if (!first)
        return;
    reading->accepted = true;
    const char *second = reprinted(arena, first, strlen(first), &messages);
    if (!second || strcmp(first, second) != 0)
        fuzz_fail("a printed text reads back as itself",
                  arena_printf(arena, "%s\n%s", first, second ? second : text_string(&messages)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Reading reading = {budget_unlimited(), .source = fuzz_source(data, size)};
    budget_try(&reading.budget, (Limits){.steps = 1 << 20, .bytes = 1 << 27}, read_twice, &reading);
    arena_free(reading.arena);
    KadOptions options = fuzz_options("json");
    if (reading.accepted)
        fuzz_finish(&options, kad_obligations(&options, &reading.source));
    return 0;
}
