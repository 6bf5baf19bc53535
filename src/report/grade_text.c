#include "report/diagnostics.h"
#include "report/grade.h"

#include <string.h>

typedef VEC(const char *) Cells;

const char *outcome_name(Outcome outcome) {
    static const char *const names[] = {"undecided", "correct", "partial", "wrong",
                                        "changed",   "missing", "error"};
    return names[outcome];
}

const char *points_text(Arena *arena, Points points) {
    long long whole = points / ONE_POINT, cents = points % ONE_POINT;
    if (!cents)
        return arena_printf(arena, "%lld", whole);
    return cents % 10 ? arena_printf(arena, "%lld.%02lld", whole, cents)
                      : arena_printf(arena, "%lld.%lld", whole, cents / 10);
}

Points script_score(const Sheet *sheet, const Script *script) {
    Points score = 0;
    for (size_t i = 0; i < sheet->exercises.count; i++)
        score += script->marks[i].score;
    return score;
}

static const char *harmless(Arena *arena, const char *string) {
    Text text = {.arena = arena};
    report_harmless(&text, string, strlen(string), 0);
    return text_string(&text);
}

static void add_lines(Text *out, const char *lines, size_t indent) {
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        text_repeat(out, " ", indent);
        report_harmless(out, lines, length, 0);
        text_add(out, "\n");
        lines += length + (lines[length] != '\0');
    }
}

void grade_feedback(Text *out, const Sheet *sheet, const Script *script) {
    Arena *arena = out->arena;
    text_printf(out, "%s: %s of %s points\n", harmless(arena, script->path),
                points_text(arena, script_score(sheet, script)), points_text(arena, sheet->points));
    add_lines(out, script->errors, 2);
    for (size_t i = 0; i < sheet->exercises.count; i++) {
        const Exercise *exercise = &sheet->exercises.items[i];
        const Mark *mark = &script->marks[i];
        text_printf(out, "  %s: %s of %s, %s\n", exercise->triple->name,
                    points_text(arena, mark->score), points_text(arena, exercise->points),
                    outcome_name(mark->outcome));
        add_lines(out, mark->feedback, 4);
    }
}

static size_t column_count(const Gradebook *book) {
    return book->sheet->exercises.count + 3;
}

static const char *remark(Arena *arena, const Sheet *sheet, const Script *script) {
    Text text = {.arena = arena};
    for (Outcome outcome = OUTCOME_UNDECIDED; outcome <= OUTCOME_ERROR; outcome++) {
        if (outcome >= OUTCOME_CORRECT && outcome <= OUTCOME_WRONG)
            continue;
        size_t count = 0;
        for (size_t i = 0; i < sheet->exercises.count; i++)
            count += script->marks[i].outcome == outcome;
        if (count)
            text_printf(&text, "%s%s: %zu", text.length ? ", " : "", outcome_name(outcome), count);
    }
    return text_string(&text);
}

/* The heading, then the rows. */
static Cells cells_of(Arena *arena, const Gradebook *book) {
    const Sheet *sheet = book->sheet;
    Cells cells = {0};
    vec_push(arena, &cells, "submission");
    for (size_t i = 0; i < sheet->exercises.count; i++)
        vec_push(arena, &cells, sheet->exercises.items[i].triple->name);
    vec_push(arena, &cells, "total");
    vec_push(arena, &cells, "remarks");
    for (const Script *script = book->scripts; script < book->scripts + book->count; script++) {
        vec_push(arena, &cells, harmless(arena, script->path));
        for (size_t i = 0; i < sheet->exercises.count; i++)
            vec_push(arena, &cells, points_text(arena, script->marks[i].score));
        vec_push(arena, &cells, points_text(arena, script_score(sheet, script)));
        vec_push(arena, &cells, remark(arena, sheet, script));
    }
    return cells;
}

static size_t width_of(const char *cell) {
    return display_width(cell, strlen(cell));
}

void grade_table(Text *out, const Gradebook *book) {
    Arena *arena = out->arena;
    const Sheet *sheet = book->sheet;
    Cells cells = cells_of(arena, book);
    vec_push(arena, &cells, "out of");
    for (size_t i = 0; i < sheet->exercises.count; i++)
        vec_push(arena, &cells, points_text(arena, sheet->exercises.items[i].points));
    vec_push(arena, &cells, points_text(arena, sheet->points));
    vec_push(arena, &cells, "");

    size_t columns = column_count(book), *widths = NEW_ARRAY(arena, size_t, columns);
    for (size_t i = 0; i < cells.count; i++)
        if (width_of(cells.items[i]) > widths[i % columns])
            widths[i % columns] = width_of(cells.items[i]);
    for (size_t i = 0; i < cells.count; i++) {
        const char *cell = cells.items[i];
        size_t column = i % columns, padding = widths[column] - width_of(cell);
        if (column + 1 == columns) {
            text_printf(out, "%s%s\n", *cell ? "  " : "", cell);
            continue;
        }
        text_repeat(out, " ", column ? padding + 2 : 0);
        text_add(out, cell);
        text_repeat(out, " ", column ? 0 : padding);
    }
}

/* A spreadsheet runs a cell that starts like a formula, even in quotes, unless `'` comes first.
 * One that splits at `;` sees a new cell there. */
static void add_csv_cell(Text *out, const char *cell) {
    bool quoted = cell[strcspn(cell, ",;\" ")];
    text_add(out, quoted ? "\"" : "");
    for (const char *next = cell; *next; next++) {
        if ((next == cell || next[-1] == ';') && strspn(next + strspn(next, " \""), "=+-@"))
            text_add(out, "'");
        text_append(out, next, 1);
        text_add(out, *next == '"' ? "\"" : "");
    }
    text_add(out, quoted ? "\"" : "");
}

void grade_csv(Text *out, const Gradebook *book) {
    Cells cells = cells_of(out->arena, book);
    for (size_t i = 0; i < cells.count; i++) {
        add_csv_cell(out, cells.items[i]);
        text_add(out, (i + 1) % column_count(book) ? "," : "\n");
    }
}
