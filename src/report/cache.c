#include "report/cache.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

enum { SHORT_KEY = 6 }; /* bytes */

static const char *results(int64_t count) {
    return count == 1 ? "result" : "results";
}

static void put_count(Arena *arena, json_t *object, const char *name, int64_t count) {
    json_put(arena, object, name, json_integer(count));
}

static void put_seconds(Arena *arena, json_t *object, double seconds) {
    json_put(arena, object, "seconds", isfinite(seconds) ? json_real(seconds) : json_null());
}

/* A store may come from anywhere, so its text must not steer the terminal or break a line. */
static void add_plain(Text *out, const char *string, size_t width) {
    size_t length = strlen(string), start = out->length;
    text_add(out, string);
    for (size_t i = start; i < out->length; i++)
        if ((unsigned char)out->bytes[i] < ' ' || out->bytes[i] == '\x7F')
            out->bytes[i] = ' ';
    text_repeat(out, " ", width > length ? width - length : 0);
}

static void add_labels(Text *out, const char *kind, const char *result, const char *engine) {
    const char *labels[] = {kind, result, engine};
    const size_t widths[] = {10, 7, 18};
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        add_plain(out, labels[i], widths[i]);
        text_add(out, "  ");
    }
}

static void put_labels(Arena *arena, json_t *object, const char *kind, const char *result,
                       const char *engine) {
    json_put(arena, object, "kind", json_text(kind));
    json_put(arena, object, "result", json_text(result));
    json_put(arena, object, "engine", json_text(engine));
}

static void add_key(Text *out, const Key *key, size_t bytes) {
    for (size_t i = 0; i < bytes; i++)
        text_printf(out, "%02x", key->bytes[i]);
}

void report_census(Text *out, const Database *database, const Census *census) {
    text_printf(out, "%s: %" PRId64 " %s, %" PRId64 " KiB, format %d\n", database->path,
                census->count, results(census->count), census->bytes / 1024,
                database->schema.format);
    if (census->damaged)
        text_printf(out, "%" PRId64 " damaged %s, which `kad cache prune` removes\n",
                    census->damaged, results(census->damaged));
    if (!census->count)
        return;
    add_labels(out, "kind", "result", "engine");
    text_printf(out, "%8s  %9s\n", "count", "seconds");
    for (size_t i = 0; i < census->tallies.count; i++) {
        const Tally *tally = &census->tallies.items[i];
        add_labels(out, tally->kind, tally->result, tally->engine);
        text_printf(out, "%8" PRId64 "  %9.3f\n", tally->count, tally->seconds);
    }
}

void report_census_json(Arena *arena, json_t *document, const Database *database,
                        const Census *census) {
    put_count(arena, document, "format", database->schema.format);
    put_count(arena, document, "bytes", census->bytes);
    put_count(arena, document, "results", census->count);
    put_count(arena, document, "damaged", census->damaged);
    put_seconds(arena, document, census->seconds);
    json_t *groups = json_put(arena, document, "groups", json_array());
    for (size_t i = 0; i < census->tallies.count; i++) {
        const Tally *tally = &census->tallies.items[i];
        json_t *group = json_add(arena, groups, json_object());
        put_labels(arena, group, tally->kind, tally->result, tally->engine);
        put_count(arena, group, "results", tally->count);
        put_seconds(arena, group, tally->seconds);
    }
}

static void add_date(Text *out, int64_t used) {
    char date[sizeof "2000-01-01"];
    struct tm parts;
    bool known = gmtime_r(&(time_t){used}, &parts) && strftime(date, sizeof date, "%F", &parts);
    add_plain(out, known ? date : "?", sizeof date - 1);
}

void report_rows(Text *out, const RowList *rows) {
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->items[i];
        add_key(out, &row->key, SHORT_KEY);
        text_add(out, "  ");
        add_date(out, row->used);
        text_add(out, "  ");
        add_labels(out, row->record.kind, row->record.result, row->record.engine);
        text_printf(out, "%8.3f s  ", row->record.seconds);
        add_plain(out, row->record.text, 0);
        text_add(out, "\n");
    }
}

void report_rows_json(Arena *arena, json_t *object, const char *name, const RowList *rows) {
    json_t *array = json_put(arena, object, name, json_array());
    Text key = {.arena = arena};
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->items[i];
        json_t *entry = json_add(arena, array, json_object());
        text_truncate(&key, 0);
        add_key(&key, &row->key, sizeof row->key.bytes);
        json_put(arena, entry, "key", json_text(text_string(&key)));
        put_labels(arena, entry, row->record.kind, row->record.result, row->record.engine);
        put_seconds(arena, entry, row->record.seconds);
        put_count(arena, entry, "used", row->used);
        json_put(arena, entry, "text", json_text(row->record.text));
    }
}

void report_pruning(Text *out, const Pruning *pruning) {
    text_printf(out, "removed %" PRId64 " %s, kept %" PRId64 "\n", pruning->removed,
                results(pruning->removed), pruning->left);
}

void report_pruning_json(Arena *arena, json_t *document, const Pruning *pruning) {
    put_count(arena, document, "removed", pruning->removed);
    put_count(arena, document, "kept", pruning->left);
}

void report_merging(Text *out, const char *source, const Merging *merging) {
    text_printf(out, "%s: %" PRId64 " added, %" PRId64 " already there", source, merging->added,
                merging->known);
    if (merging->damaged)
        text_printf(out, ", %" PRId64 " damaged and left out", merging->damaged);
    if (merging->conflicts.count)
        text_printf(out, ", %zu contradicted and removed:", merging->conflicts.count);
    text_add(out, "\n");
    report_rows(out, &merging->conflicts);
}

void report_merging_json(Arena *arena, json_t *array, const char *source, const Merging *merging) {
    json_t *entry = json_add(arena, array, json_object());
    json_put(arena, entry, "path", json_text(source));
    put_count(arena, entry, "added", merging->added);
    put_count(arena, entry, "known", merging->known);
    put_count(arena, entry, "damaged", merging->damaged);
    report_rows_json(arena, entry, "conflicts", &merging->conflicts);
}
