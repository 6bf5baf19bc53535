#include "report/trace.h"

#include "report/json.h"
#include "syntax/eval.h"

#include <inttypes.h>
#include <string.h>

enum {
    WIDEST_TABLE = 100, /* wider than this, the changes share one column */
    LONGEST_STEP = 44,  /* in characters */
    LONGEST_ARRAY = 64, /* in elements */
    MOST_CHANGES = 64,  /* in one row of the shared column */
};

typedef struct Row {
    uint32_t line; /* 0 in the first row and in a remark */
    const char *step;
    const char **values; /* for each variable its new value, or NULL; NULL in a remark */
    const char *changes; /* the same as one list */
} Row;

typedef struct Table {
    const TraceView *view;
    VEC(Row) rows;
} Table;

static uint32_t line_of(const TraceView *view, Site site) {
    const SiteInfo *info = lower_site(view->lowering, site);
    return source_line(view->source, (info->branch ? info->branch->span : info->stmt->span).begin);
}

static void print_guard(const Printer *printer, const SiteInfo *site, int64_t taken) {
    const Stmt *stmt = site->stmt;
    bool first = site->branch == stmt->branches.items;
    text_add(printer->out, stmt->kind == STMT_WHILE        ? "while "
                           : stmt->kind == STMT_GUARDED_DO ? "do "
                           : first                         ? "if "
                                                           : "elif ");
    if (site->branch->guard) {
        print_ast(printer, site->branch->guard);
        text_add(printer->out, taken ? ": true" : ": false");
    } else if (stmt->kind == STMT_WHILE) {
        text_add(printer->out, taken ? "*: go on" : "*: stop");
    } else {
        text_add(printer->out, taken ? "*: else" : "*: then");
    }
}

/* What a step does, or NULL if the step after it says it all. */
static const char *step_text(const TraceView *view, const RunStep *step, uint32_t *line) {
    const SiteInfo *site = lower_site(view->lowering, step->site);
    const Stmt *stmt = site->stmt;
    Text text = {.arena = view->arena};
    Printer printer = {&text, view->notation, site->bound};
    *line = line_of(view, step->site);
    if (site->role == ROLE_ABORT) {
        text_add(&text, "abort");
    } else if (stmt->kind == STMT_CHOOSE) {
        Valuation constants = {.bound = site->bound};
        Int low = ast_eval(view->arena, stmt->low, &constants).value;
        text_printf(&text, "choose %s = %s", stmt->symbol->name,
                    int_string(view->arena, int_add(view->arena, low, int_of(step->taken))));
    } else if (!stmt->branches.count) {
        print_stmt(&printer, stmt, false);
    } else if (site->branch && stmt->kind != STMT_IF && stmt->branches.count > 1) {
        print_ast(&printer, site->branch->guard);
        text_add(&text, view->notation == NOTATION_UNICODE ? " →" : " ->");
    } else if (site->branch) {
        print_guard(&printer, site, step->taken);
    } else if (site->role != ROLE_COMMAND && !step->taken) {
        text_add(&text, "no guard is true");
    }
    return text.bytes;
}

static const char *clipped(const TraceView *view, const char *string) {
    if (display_width(string, strlen(string)) <= LONGEST_STEP)
        return string;
    const char *outcome = strrchr(string, ':');
    outcome = outcome && outcome[1] == ' ' && strlen(outcome) <= strlen(": false") ? outcome : "";
    size_t cut = LONGEST_STEP - strlen("...") - strlen(outcome);
    while ((string[cut] & 0xC0) == 0x80)
        cut--;
    return arena_printf(view->arena, "%.*s...%s", (int)cut, string, outcome);
}

static void add_value(Text *out, const Slot *slot, int64_t value) {
    print_value(&(Printer){.out = out}, &slot->variable->type, value);
}

static const char *slot_text(Arena *arena, const Slot *slot, const int64_t *state) {
    Text text = {.arena = arena};
    bool array = slot->variable->type.length;
    for (size_t k = 0; k < slot->count && k < LONGEST_ARRAY; k++) {
        text_add(&text, k ? ", " : array ? "[" : "");
        add_value(&text, slot, state[slot->first + k]);
    }
    text_add(&text, slot->count > LONGEST_ARRAY ? ", ...]" : array ? "]" : "");
    return text_string(&text);
}

static void begin_change(Text *changes, size_t *count, const char *name) {
    text_printf(changes, "%s%s", (*count)++ ? ", " : "", name);
}

static void list_changes(Text *changes, size_t *count, const Slot *slot, const int64_t *before,
                         const int64_t *after) {
    if (!before || !slot->variable->type.length) {
        begin_change(changes, count, slot->variable->name);
        text_printf(changes, " = %s", slot_text(changes->arena, slot, after));
        return;
    }
    for (uint32_t k = 0; k < slot->count && *count < MOST_CHANGES; k++) {
        if (before[slot->first + k] == after[slot->first + k])
            continue;
        begin_change(changes, count, slot->variable->name);
        text_printf(changes, "[%u] = ", k);
        add_value(changes, slot, after[slot->first + k]);
    }
}

static bool assigns(const Stmt *stmt, const Symbol *variable) {
    for (size_t i = 0; stmt && i < stmt->targets.count; i++)
        if (stmt->targets.items[i]->symbol == variable)
            return true;
    return false;
}

/* Shows the variables that differ from `before` (all, if that is NULL) or that `stmt` assigns. */
static void add_row(Table *table, Row row, const Stmt *stmt, const int64_t *before,
                    const int64_t *after) {
    Arena *arena = table->view->arena;
    const Layout *layout = table->view->lowering->layout;
    Text changes = {.arena = arena};
    size_t count = 0;
    row.values = NEW_ARRAY(arena, const char *, layout->slots.count);
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = &layout->slots.items[i];
        if (before && !assigns(stmt, slot->variable) &&
            memcmp(before + slot->first, after + slot->first, slot->count * sizeof *after) == 0)
            continue;
        row.values[i] = slot_text(arena, slot, after);
        if (count < MOST_CHANGES)
            list_changes(&changes, &count, slot, before, after);
    }
    text_add(&changes, count >= MOST_CHANGES ? ", ..." : "");
    row.changes = text_string(&changes);
    vec_push(arena, &table->rows, row);
}

static void add_remark(Table *table, const char *remark) {
    vec_push(table->view->arena, &table->rows, (Row){.step = remark});
}

static void add_steps(Table *table, const Run *run) {
    const TraceView *view = table->view;
    const int64_t *before = run->start;
    uint64_t next = 0;
    for (const RunStep *step = run->steps.items; step < run->steps.items + run->steps.count;
         step++) {
        if (step->number > next) {
            add_remark(table, arena_printf(view->arena, "... %" PRIu64 " more steps ...",
                                           step->number - next));
            before = NULL;
        }
        next = step->number + 1;
        if (run->outcome == RUN_DIVERGES && step->number == run->cycle_start)
            add_remark(table, "these steps repeat for ever:");
        Row row = {0};
        const char *text = step_text(view, step, &row.line);
        if (!text)
            continue;
        row.step = clipped(view, text);
        add_row(table, row, lower_site(view->lowering, step->site)->stmt, before, step->state);
        before = step->state;
    }
}

static size_t width_of(const char *string) {
    return string ? display_width(string, strlen(string)) : 0;
}

static size_t wider(size_t width, const char *string) {
    return width_of(string) > width ? width_of(string) : width;
}

static void add_padded(Text *out, const char *string, size_t width, bool to_right) {
    size_t padding = width - width_of(string);
    text_repeat(out, " ", 2 + (to_right ? padding : 0));
    text_add(out, string ? string : "");
    text_repeat(out, " ", to_right ? 0 : padding);
}

static void write_table(Text *out, const Table *table, size_t indent) {
    size_t variables = table->view->lowering->layout->slots.count;
    size_t *widths = NEW_ARRAY(table->view->arena, size_t, variables);
    size_t step_width = 0;
    const Row *rows = table->rows.items, *end = rows + table->rows.count;
    for (const Row *row = rows; row < end; row++) {
        step_width = row->values ? wider(step_width, row->step) : step_width;
        for (size_t i = 0; row->values && i < variables; i++)
            widths[i] = wider(widths[i], row->values[i]);
    }
    size_t total = indent + strlen("line  ") + step_width;
    for (size_t i = 0; i < variables; i++)
        total += 2 + widths[i];
    for (const Row *row = rows; row < end; row++) {
        text_repeat(out, " ", indent);
        if (row->line)
            text_printf(out, "%4u", row->line);
        else
            text_add(out, row == rows ? "line" : "    ");
        add_padded(out, row->step, row->values ? step_width : width_of(row->step), false);
        for (size_t i = 0; row->values && total <= WIDEST_TABLE && i < variables; i++)
            add_padded(out, row->values[i], widths[i], true);
        if (row->values && total > WIDEST_TABLE)
            text_printf(out, "  %s", row->changes);
        while (out->bytes[out->length - 1] == ' ')
            text_truncate(out, out->length - 1);
        text_add(out, "\n");
    }
}

void trace_text(Text *out, const TraceView *view, const Run *run, const int64_t *old,
                size_t indent) {
    const Layout *layout = view->lowering->layout;
    Table table = {.view = view};
    Row head = {0, "step", NEW_ARRAY(view->arena, const char *, layout->slots.count), "changes"};
    for (size_t i = 0; i < layout->slots.count; i++)
        head.values[i] = layout->slots.items[i].variable->name;
    vec_push(view->arena, &table.rows, head);
    if (old && memcmp(old, run->start, layout->cell_count * sizeof *old) != 0)
        add_row(&table, (Row){.step = "old"}, NULL, run->start, old);
    add_row(&table, (Row){.step = "start"}, NULL, NULL, run->start);
    add_steps(&table, run);
    write_table(out, &table, indent);
}

void trace_json(const TraceView *view, json_t *object, const Run *run) {
    Arena *arena = view->arena;
    const Layout *layout = view->lowering->layout;
    json_put_state(arena, object, "start", layout, run->start);
    json_put_state(arena, object, "end", layout, run->end);
    json_put(arena, object, "steps", json_integer((json_int_t)run->length));
    if (run->outcome == RUN_DIVERGES)
        json_put(arena, object, "cycle", json_integer((json_int_t)run->cycle_start));
    json_t *trace = json_put(arena, object, "trace", json_array());
    for (const RunStep *step = run->steps.items; step < run->steps.items + run->steps.count;
         step++) {
        uint32_t line;
        const char *text = step_text(view, step, &line);
        if (!text)
            continue;
        json_t *entry = json_add(arena, trace, json_object());
        json_put(arena, entry, "line", json_integer(line));
        json_put(arena, entry, "step", json_integer((json_int_t)step->number));
        json_put(arena, entry, "text", json_text(text));
        json_put_state(arena, entry, "state", layout, step->state);
    }
}

void failure_text(Text *out, const TraceView *view, const Failure *failure) {
    const Explanation *why = &failure->explanation;
    text_printf(out, "line %u: ", source_line(view->source, failure->span.begin));
    if (failure->kind == FAILURE_DIVERGENCE) {
        bool aborts = lower_site(view->lowering, failure->run.site)->role == ROLE_ABORT;
        text_add(out, aborts ? "the program aborts, which never ends" : "the loop never ends");
    } else if (failure->kind == FAILURE_MEASURE) {
        text_printf(out, "decreases %s: %s", why->claim, why->cause);
    } else if (why->cause) {
        text_printf(out, "%s %s: %s", why->claim,
                    failure->kind == FAILURE_FAULT ? "faults" : "is undefined", why->cause);
    } else {
        text_printf(out, "%s is false%s%s", why->claim, why->values ? ": " : "",
                    why->values ? why->values : "");
    }
}

void failure_json(const TraceView *view, json_t *object, const Failure *failure) {
    static const char *const reasons[] = {
        [FAILURE_POSTCONDITION] = "postcondition",
        [FAILURE_FAULT] = "fault",
        [FAILURE_DIVERGENCE] = "divergence",
        [FAILURE_ANNOTATION] = "annotation",
        [FAILURE_MEASURE] = "measure",
    };
    Arena *arena = view->arena;
    Text message = {.arena = arena};
    failure_text(&message, view, failure);
    json_put(arena, object, "reason", json_text(reasons[failure->kind]));
    json_put_position(arena, object, view->source, failure->span);
    json_put(arena, object, "message", json_text(text_string(&message)));
    json_put(arena, object, "conjunct", json_text(failure->explanation.claim));
    if (failure->old)
        json_put_state(arena, object, "old", view->lowering->layout, failure->old);
    trace_json(view, object, &failure->run);
}
