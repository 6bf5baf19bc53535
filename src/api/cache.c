#include "kad/cache.h"

#include "api/call.h"
#include "report/cache.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

/* The store that a call works on, and its report if that is JSON. */
typedef struct Upkeep {
    Call *call;
    Arena *arena;
    Database *database;
    json_t *document;
} Upkeep;

/* False if the store has a fault. */
typedef bool Task(const Upkeep *upkeep, const void *arguments);

typedef struct Request {
    Task *task;
    const void *arguments;
} Request;

static void run_task(Call *call, const void *arguments) {
    const Request *request = arguments;
    const KadOptions *options = call->context.options;
    if (options->no_cache) {
        call_error(call, "there is no store to look after with --no-cache");
        return;
    }
    Arena *arena = call->context.arena;
    Upkeep upkeep = {call, arena, database_new(arena, options->cache), NULL};
    upkeep.database->durable = true;
    if (call_format_is(call, "json")) {
        upkeep.document = json_owned(arena, json_object());
        json_put(arena, upkeep.document, "version", json_integer(1));
        json_put(arena, upkeep.document, "path", json_text(upkeep.database->path));
    }
    if (!request->task(&upkeep, request->arguments))
        call_error(call, "%s", upkeep.database->problem);
    else if (upkeep.document)
        json_write(&call->output, upkeep.document);
}

static KadResult *run(const KadOptions *options, Task *task, const void *arguments) {
    return call_run(options, "text json", run_task, &(Request){task, arguments});
}

static bool stats(const Upkeep *upkeep, const void *arguments) {
    (void)arguments;
    Census census;
    if (!upkeep_census(upkeep->database, upkeep->arena, &census))
        return false;
    if (upkeep->document)
        report_census_json(upkeep->arena, upkeep->document, upkeep->database, &census);
    else
        report_census(&upkeep->call->output, upkeep->database, &census);
    return true;
}

KadResult *kad_cache_stats(const KadOptions *options) {
    return run(options, stats, NULL);
}

static bool list(const Upkeep *upkeep, const void *limit) {
    RowList rows;
    if (!upkeep_list(upkeep->database, upkeep->arena, *(const size_t *)limit, &rows))
        return false;
    if (upkeep->document)
        report_rows_json(upkeep->arena, upkeep->document, "results", &rows);
    else
        report_rows(&upkeep->call->output, &rows);
    return true;
}

KadResult *kad_cache_list(const KadOptions *options, size_t limit) {
    return run(options, list, &limit);
}

static bool prune(const Upkeep *upkeep, const void *rules) {
    Pruning pruning = *(const Pruning *)rules;
    if (!upkeep_prune(upkeep->database, &pruning))
        return false;
    if (upkeep->document)
        report_pruning_json(upkeep->arena, upkeep->document, &pruning);
    else
        report_pruning(&upkeep->call->output, &pruning);
    return true;
}

KadResult *kad_cache_prune(const KadOptions *options, long days, long keep) {
    Pruning rules = {.used_before = INT64_MIN, .keep = keep};
    int64_t now = time(NULL);
    if (days >= 0 && days <= now / SECONDS_A_DAY)
        rules.used_before = now - days * SECONDS_A_DAY + 1;
    return run(options, prune, &rules);
}

static bool clear(const Upkeep *upkeep, const void *arguments) {
    (void)arguments;
    if (!database_reset(upkeep->database))
        return false;
    if (!upkeep->document)
        text_printf(&upkeep->call->output, "%s is empty\n", upkeep->database->path);
    return true;
}

KadResult *kad_cache_clear(const KadOptions *options) {
    return run(options, clear, NULL);
}

typedef struct Sources {
    const char *const *paths;
    size_t count;
} Sources;

/* A store cannot be read and written through two connections at once, and need not be. */
static bool is_target(const Database *target, const struct stat *file) {
    struct stat own;
    return target->path && stat(target->path, &own) == 0 && own.st_dev == file->st_dev &&
           own.st_ino == file->st_ino;
}

static void merge_source(const Upkeep *upkeep, const char *path, json_t *reports,
                         KeySet *disputed) {
    struct stat file;
    if (stat(path, &file) != 0) {
        char buffer[128];
        call_error(upkeep->call, "cannot read %s: %s", path,
                   strerror_r(errno, buffer, sizeof buffer));
        return;
    }
    if (is_target(upkeep->database, &file))
        return;
    Arena *arena = arena_child(upkeep->arena);
    Database *source = database_new(arena, path);
    Merging merging;
    if (!upkeep_merge(upkeep->database, source, upkeep->arena, disputed, &merging)) {
        if (source->fault)
            call_error(upkeep->call, "%s", source->problem);
    } else {
        if (reports)
            report_merging_json(upkeep->arena, reports, path, &merging);
        else
            report_merging(&upkeep->call->output, path, &merging);
        call_raise(upkeep->call, merging.conflicts.count ? KAD_FAILED : KAD_OK);
    }
    arena_free(arena);
}

static bool merge(const Upkeep *upkeep, const void *arguments) {
    const Sources *sources = arguments;
    json_t *reports = upkeep->document
                          ? json_put(upkeep->arena, upkeep->document, "sources", json_array())
                          : NULL;
    KeySet disputed = {0};
    for (size_t i = 0; i < sources->count && !upkeep->database->fault; i++)
        merge_source(upkeep, sources->paths[i], reports, &disputed);
    return !upkeep->database->fault;
}

KadResult *kad_cache_merge(const KadOptions *options, const char *const *paths, size_t count) {
    return run(options, merge, &(Sources){paths, count});
}
