#include "report/grade.h"
#include "report/json.h"
#include "report/junit.h"

static void put_scores(Arena *arena, json_t *object, Points score, Points most) {
    const char *const keys[] = {"score", "max_score"};
    const Points values[] = {score, most};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        json_put(arena, object, keys[i],
                 values[i] % ONE_POINT ? json_real((double)values[i] / ONE_POINT)
                                       : json_integer(values[i] / ONE_POINT));
}

static json_t *add_mark(Arena *arena, json_t *list, const Exercise *exercise, const Mark *mark) {
    json_t *entry = json_add(arena, list, json_object());
    json_put(arena, entry, "name", json_text(exercise->triple->name));
    put_scores(arena, entry, mark->score, exercise->points);
    return entry;
}

static void put_output(Arena *arena, json_t *object, const char *text) {
    json_put(arena, object, "output", json_text(text));
    json_put(arena, object, "output_format", json_text("text"));
}

void grade_gradescope(Text *out, const Sheet *sheet, const Script *script) {
    Arena *arena = out->arena;
    json_t *results = json_owned(arena, json_object());
    put_scores(arena, results, script_score(sheet, script), sheet->points);
    json_object_del(results, "max_score");
    put_output(arena, results, script->errors);
    json_t *tests = json_put(arena, results, "tests", json_array());
    for (size_t i = 0; i < sheet->exercises.count; i++) {
        const Mark *mark = &script->marks[i];
        bool correct = mark->outcome == OUTCOME_CORRECT;
        json_t *test = add_mark(arena, tests, &sheet->exercises.items[i], mark);
        json_put(arena, test, "status", json_text(correct ? "passed" : "failed"));
        put_output(arena, test, correct ? "Correct.\n" : mark->feedback);
    }
    json_write(out, results);
}

void grade_json(Text *out, const Gradebook *book) {
    Arena *arena = out->arena;
    const Sheet *sheet = book->sheet;
    json_t *document = json_document(arena);
    json_t *submissions = json_put(arena, document, "submissions", json_array());
    for (const Script *script = book->scripts; script < book->scripts + book->count; script++) {
        json_t *submission = json_add(arena, submissions, json_object());
        json_put(arena, submission, "path", json_text(script->path));
        put_scores(arena, submission, script_score(sheet, script), sheet->points);
        json_put(arena, submission, "messages", json_text(script->errors));
        json_t *marks = json_put(arena, submission, "exercises", json_array());
        for (size_t i = 0; i < sheet->exercises.count; i++) {
            const Exercise *exercise = &sheet->exercises.items[i];
            json_t *entry = add_mark(arena, marks, exercise, &script->marks[i]);
            json_put(arena, entry, "kind", json_text(exercise_kind_name(exercise->kind)));
            json_put(arena, entry, "outcome", json_text(outcome_name(script->marks[i].outcome)));
            json_put(arena, entry, "feedback", json_text(script->marks[i].feedback));
        }
    }
    json_write(out, document);
}

static void add_case(Junit *junit, const Script *script, const Exercise *exercise,
                     const Mark *mark) {
    Arena *arena = junit->cases.arena;
    bool unmarked = mark->outcome == OUTCOME_ERROR || mark->outcome == OUTCOME_UNDECIDED;
    junit_add(junit, script->path, exercise->triple->name,
              mark->outcome == OUTCOME_CORRECT ? JUNIT_PASSED
              : unmarked                       ? JUNIT_ERROR
                                               : JUNIT_FAILURE,
              arena_printf(arena, "%s: %s of %s points", outcome_name(mark->outcome),
                           points_text(arena, mark->score), points_text(arena, exercise->points)),
              arena_printf(arena, "%s%s", mark->feedback, unmarked ? script->errors : ""), 0);
}

void grade_junit(Text *out, const Gradebook *book) {
    Junit junit = {.cases = {.arena = out->arena}};
    for (const Script *script = book->scripts; script < book->scripts + book->count; script++)
        for (size_t i = 0; i < book->sheet->exercises.count; i++)
            add_case(&junit, script, &book->sheet->exercises.items[i], &script->marks[i]);
    junit_write(out, &junit, "kad grade");
}
