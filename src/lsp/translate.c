#include "lsp/translate.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum Severity { SEVERITY_ERROR = 1, SEVERITY_WARNING, SEVERITY_INFORMATION } Severity;

enum { MOST_DIAGNOSTICS = 500, MOST_VALUES_SHOWN = 24 };

typedef struct Findings {
    const Lines *lines;
    json_t *list;
} Findings;

/* A string that is written as a stream. */
typedef struct Draft {
    char *bytes;
    size_t length;
    FILE *out;
} Draft;

static bool draft_open(Draft *draft) {
    *draft = (Draft){0};
    draft->out = open_memstream(&draft->bytes, &draft->length);
    return draft->out;
}

static json_t *draft_close(Draft *draft) {
    json_t *string = fclose(draft->out) == 0 ? json_string(draft->bytes) : NULL;
    free(draft->bytes);
    return string;
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static json_int_t number_at(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

static bool has(const json_t *object, const char *key, const char *value) {
    return strcmp(text_at(object, key), value) == 0;
}

/* Takes over `message`. */
static void add(const Findings *findings, const json_t *place, Severity severity, const char *code,
                json_t *message) {
    if (json_array_size(findings->list) == MOST_DIAGNOSTICS) {
        json_decref(message);
        return;
    }
    json_array_append_new(findings->list, json_pack("{so si ss ss* so}", "range",
                                                    lines_range(findings->lines, place, true),
                                                    "severity", severity, "source", "kad", "code",
                                                    *code ? code : NULL, "message", message));
}

static void add_all(const Findings *findings, const json_t *list, Severity severity) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *entry = json_array_get(list, i);
        add(findings, entry, severity, text_at(entry, "code"),
            json_string(text_at(entry, "message")));
    }
}

static void put_value(FILE *out, const json_t *value, size_t *room) {
    if (json_is_array(value)) {
        size_t i = 0;
        for (; i < json_array_size(value) && *room; i++) {
            fputs(i ? ", " : "[", out);
            put_value(out, json_array_get(value, i), room);
        }
        fputs(i < json_array_size(value) ? ", ...]" : "]", out);
        return;
    }
    --*room;
    if (json_is_string(value))
        fputs(json_string_value(value), out);
    else
        json_dumpf(value, out, JSON_ENCODE_ANY);
}

static void put_state(FILE *out, const char *label, json_t *state) {
    size_t room = MOST_VALUES_SHOWN;
    for (void *entry = json_object_iter(state); entry;
         entry = json_object_iter_next(state, entry)) {
        if (!room) {
            fputs(", ...", out);
            return;
        }
        fprintf(out, "%s%s = ", room == MOST_VALUES_SHOWN ? label : ", ",
                json_object_iter_key(entry));
        put_value(out, json_object_iter_value(entry), &room);
    }
}

static void add_run(const Findings *findings, const json_t *place, const char *code,
                    const char *heading, const json_t *run) {
    Draft draft;
    if (!draft_open(&draft))
        return;
    json_t *start = json_object_get(run, "start"), *end = json_object_get(run, "end");
    fprintf(draft.out, "%s%s%s", heading, *heading && run ? "\n" : "", text_at(run, "message"));
    put_state(draft.out, "\nfrom ", start);
    if (!json_equal(start, end))
        put_state(draft.out, "\nto ", end);
    add(findings, place, SEVERITY_ERROR, code, draft_close(&draft));
}

/* A false annotation breaks several obligations, all with the same words. */
static bool repeats(const json_t *obligation, const json_t *earlier) {
    return has(earlier, "message", text_at(obligation, "message")) &&
           number_at(earlier, "line") == number_at(obligation, "line") &&
           number_at(earlier, "column") == number_at(obligation, "column");
}

static void add_failed_proof(const Findings *findings, const json_t *item) {
    const json_t *obligations = json_object_get(item, "obligations"), *earlier = NULL;
    for (size_t i = 0; i < json_array_size(obligations); i++) {
        const json_t *obligation = json_array_get(obligations, i);
        if (!has(obligation, "status", "fails") || repeats(obligation, earlier))
            continue;
        add_run(findings, obligation, text_at(obligation, "kind"), text_at(obligation, "message"),
                json_object_get(obligation, "run"));
        earlier = obligation;
    }
    const json_t *loops = json_object_get(item, "missing_invariants");
    for (size_t i = 0; i < json_array_size(loops); i++)
        add(findings, json_array_get(loops, i), SEVERITY_ERROR, "unproved",
            json_string("this loop has no invariant, and one is required"));
}

static void add_item(const Findings *findings, const json_t *item, bool provisional) {
    const json_t *run = json_object_get(item, "counterexample");
    const char *name = text_at(item, "name");
    if (run)
        add_run(findings, run, "refuted", "", run);
    else if (has(item, "verdict", "refuted"))
        add(findings, item, SEVERITY_ERROR, "refuted",
            json_sprintf("'%s' is refuted; `kad verify` shows the counter-model", name));
    else if (has(item, "verdict", "unproved"))
        add_failed_proof(findings, item);
    else if (has(item, "verdict", "unknown") && provisional)
        add(findings, item, SEVERITY_INFORMATION, "working",
            json_sprintf("still verifying '%s'", name));
    else if (has(item, "verdict", "unknown"))
        add(findings, item, SEVERITY_WARNING, "unknown",
            json_sprintf("no verdict on '%s': %s", name, text_at(item, "reason")));
    else if (has(item, "verdict", "bounded"))
        add(findings, item, SEVERITY_INFORMATION, "bounded",
            json_sprintf("'%s' holds with `int` in a window of %d bits", name,
                         (int)number_at(json_object_get(item, "window"), "bits")));
    add_all(findings, json_object_get(item, "warnings"), SEVERITY_WARNING);
}

json_t *translate_diagnostics(const Lines *lines, const json_t *report, bool provisional) {
    Findings findings = {lines, json_array()};
    add_all(&findings, json_object_get(report, "errors"), SEVERITY_ERROR);
    const json_t *items = json_object_get(report, "items");
    for (size_t i = 0; i < json_array_size(items); i++)
        add_item(&findings, json_array_get(items, i), provisional);
    add_all(&findings, json_object_get(report, "warnings"), SEVERITY_WARNING);
    return findings.list;
}

/* The edits of an item make its proof go through only together, so they are one action. */
static json_t *action_of(const Lines *lines, const json_t *edits, const char *uri) {
    Draft title;
    if (!draft_open(&title))
        return NULL;
    json_t *changes = json_array();
    for (size_t i = 0; i < json_array_size(edits); i++) {
        const json_t *edit = json_array_get(edits, i);
        fprintf(title.out, "%s%s", i ? ", and " : "Repair: ", text_at(edit, "message"));
        json_array_append_new(changes,
                              json_pack("{so ss}", "range", lines_range(lines, edit, false),
                                        "newText", text_at(edit, "text")));
    }
    return json_pack("{so ss sb s{s{so}}}", "title", draft_close(&title), "kind", "quickfix",
                     "isPreferred", true, "edit", "changes", uri, changes);
}

json_t *translate_actions(const Lines *lines, const json_t *report, const char *uri,
                          const json_t *range) {
    unsigned first = lines_to_kad(lines, json_object_get(range, "start")).line;
    unsigned last = lines_to_kad(lines, json_object_get(range, "end")).line;
    json_t *actions = json_array();
    const json_t *items = json_object_get(report, "items");
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i), *edits = json_object_get(item, "edits");
        if (json_array_size(edits) && number_at(item, "line") <= last &&
            first <= number_at(item, "end_line"))
            json_array_append_new(actions, action_of(lines, edits, uri));
    }
    return actions;
}

json_t *translate_hover(const Lines *lines, const json_t *answer) {
    const json_t *predicate = json_object_get(answer, "predicate");
    const char *declaration = text_at(json_object_get(answer, "declaration"), "text");
    Draft draft;
    if ((!predicate && !*declaration) || !draft_open(&draft))
        return json_null();
    if (*declaration)
        fprintf(draft.out, "```kad\n%s\n```\n", declaration);
    if (predicate)
        fprintf(draft.out, "%s before line %d:", text_at(predicate, "transformer"),
                (int)number_at(predicate, "line"));
    if (json_object_get(predicate, "formula"))
        fprintf(draft.out, "\n```kad\n%s\n```\n", text_at(predicate, "formula"));
    else if (predicate)
        fprintf(draft.out, " %s\n", text_at(predicate, "reason"));
    if (json_is_true(json_object_get(predicate, "undecided")))
        fputs("The window of `int` leaves some states undecided.\n", draft.out);
    return json_pack("{s{ss so} so*}", "contents", "kind", "markdown", "value", draft_close(&draft),
                     "range",
                     predicate && !*declaration ? lines_range(lines, predicate, true) : NULL);
}

json_t *translate_definition(const Lines *lines, const json_t *answer, const char *uri) {
    const json_t *declaration = json_object_get(answer, "declaration");
    if (!declaration)
        return json_null();
    return json_pack("{ss so}", "uri", uri, "range", lines_range(lines, declaration, true));
}
