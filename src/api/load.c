/* From a caller's source to its module and items. */
#include "api/call.h"

#include "syntax/parse.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_READ = 1 << 16, MOST_NAMES_LISTED = 12 };

typedef VEC(char) Bytes;

static void close_file(void *descriptor) {
    if (*(int *)descriptor >= 0)
        close(*(int *)descriptor);
}

/* Stops one byte past the limit on a file's size, which is enough to refuse it. 0 or an errno. */
static int read_file(Arena *arena, const char *path, Bytes *bytes) {
    int *file = NEW(arena, int);
    *file = open(path, O_RDONLY | O_CLOEXEC);
    int failure = *file < 0 ? errno : 0;
    arena_defer(arena, close_file, file);
    struct stat status;
    if (failure || fstat(*file, &status) != 0)
        return failure ? failure : errno;
    size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : FIRST_READ;
    vec_reserve(arena, bytes, (expected < SOURCE_MAX_BYTES ? expected : SOURCE_MAX_BYTES) + 1);
    while (bytes->count <= SOURCE_MAX_BYTES) {
        vec_reserve(arena, bytes, 1);
        ssize_t got = read(*file, bytes->items + bytes->count, bytes->capacity - bytes->count);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return errno;
        bytes->count += got > 0 ? (size_t)got : 0;
        budget_check(arena_budget(arena));
    }
    return 0;
}

const Source *call_read(Call *call, const KadSource *source) {
    Arena *arena = call->context.arena;
    const char *path = source->path ? source->path : "<text>";
    if (source->text)
        return source_new(arena, path, source->text, source->length);
    Arena *scratch = arena_child(arena);
    Bytes bytes = {0};
    int failure = read_file(scratch, path, &bytes);
    const Source *result = failure ? NULL : source_new(arena, path, bytes.items, bytes.count);
    arena_free(scratch);
    char buffer[128];
    if (failure)
        call_error(call, "cannot read %s: %s", path, strerror_r(failure, buffer, sizeof buffer));
    return result;
}

const Module *call_load(Call *call, const KadSource *source) {
    double began = budget_now();
    const Source *text = call_read(call, source);
    call->context.module =
        text ? parse_module(call->context.arena, text, call->context.diagnostics) : NULL;
    call_note_time(call, "reading", budget_now() - began);
    return call->context.module;
}

const Item *call_as_asked(Call *call, const Item *item) {
    if (!call->context.options->total || item->kind != ITEM_TRIPLE)
        return item;
    Item *total = arena_copy(call->context.arena, item, 1, sizeof *item);
    total->kind = ITEM_TOTAL;
    return total;
}

static const char *item_names(Arena *arena, const Module *module) {
    Text names = {.arena = arena};
    for (size_t i = 0; i < module->items.count && i < MOST_NAMES_LISTED; i++)
        text_printf(&names, "%s%s", i ? ", " : "", module->items.items[i]->name);
    text_add(&names, module->items.count > MOST_NAMES_LISTED ? ", ..." : "");
    return text_string(&names);
}

static const Item *load_item(Call *call, const KadSource *source, bool triples_only) {
    const Module *module = call_load(call, source);
    if (!module)
        return NULL;
    const char *name = call->context.options->name, *path = module->source->path;
    const Item *found = NULL;
    size_t candidates = 0;
    for (size_t i = 0; i < module->items.count; i++) {
        const Item *item = module->items.items[i];
        if (name ? strcmp(item->name, name) == 0 : !triples_only || item->kind != ITEM_LAW) {
            found = item;
            candidates++;
        }
    }
    if (candidates == 1 && triples_only && found->kind == ITEM_LAW)
        call_error(call, "'%s' is a law, and this needs a triple", name);
    else if (candidates == 1)
        return call_as_asked(call, found);
    else if (candidates)
        call_error(call, "%s has several items; choose one with --name: %s", path,
                   item_names(call->context.arena, module));
    else if (name && module->items.count)
        call_error(call, "%s has no item '%s'; it has: %s", path, name,
                   item_names(call->context.arena, module));
    else
        call_error(call, "%s has no %s", path, triples_only ? "triple" : "triple and no law");
    return NULL;
}

const Item *call_load_item(Call *call, const KadSource *source) {
    return load_item(call, source, false);
}

const Item *call_load_triple(Call *call, const KadSource *source) {
    return load_item(call, source, true);
}

bool call_read_assertion(Call *call, const char *option, const char *text, const Ast **ast) {
    const Context *context = &call->context;
    if (text)
        *ast = parse_assertion(context->arena, context->module, NULL,
                               source_new(context->arena, option, text, strlen(text)),
                               context->diagnostics);
    return !text || *ast;
}
