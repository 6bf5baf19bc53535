#include "support/parsed.h"

#include "support/check.h"
#include "syntax/parse.h"

#include <string.h>

const Module *parsed(Arena *arena, const char *text) {
    Diagnostics diagnostics = {.arena = arena};
    const Module *module =
        parse_module(arena, source_new(arena, "test.kad", text, strlen(text)), &diagnostics);
    if (!module)
        fail_msg("%s in:\n%s", vec_last(&diagnostics.all).message, text);
    return module;
}
