#include "kad/grade.h"

#include "api/call.h"
#include "grade/script.h"
#include "report/grade.h"

typedef struct Request {
    const KadSource *solution;
    const KadGrading *grading;
} Request;

typedef struct Grader {
    Call *call;
    const Request *request;
    const Sheet *sheet;
} Grader;

static void read_sheet(void *data) {
    Grader *grader = data;
    if (call_load(grader->call, grader->request->solution))
        grader->sheet = sheet_read(&grader->call->context);
}

/* The solution is marked too, after the submissions. */
static const Source *read_script(void *data, size_t index, Diagnostics *diagnostics) {
    const Grader *grader = data;
    const KadGrading *grading = grader->request->grading;
    if (index == grading->count)
        return grader->sheet->module->source;
    Call call = *grader->call;
    call.context.arena = diagnostics->arena;
    call.context.diagnostics = diagnostics;
    return call_read(&call, &grading->submissions[index]);
}

static void check_solution(Call *call, const Sheet *sheet, const Script *own) {
    for (size_t i = 0; i < sheet->exercises.count; i++) {
        const Item *triple = sheet->exercises.items[i].triple;
        if (own->marks[i].outcome != OUTCOME_CORRECT)
            diagnostic_warning(call->context.diagnostics, sheet->module->source, triple->name_span,
                               "solution",
                               "the solution's own answer would not get full points; "
                               "mark the solution as a submission to see why");
    }
}

static void alert_teacher(Call *call, const Gradebook *book) {
    for (const Script *script = book->scripts; script < book->scripts + book->count; script++) {
        if (script->unreadable) {
            text_add(&call->messages, script->errors);
            call_raise(call, KAD_BAD_INPUT);
        }
        for (size_t i = 0; i < book->sheet->exercises.count; i++)
            if (script->marks[i].outcome == OUTCOME_UNDECIDED)
                diagnostic_warning(call->context.diagnostics, NULL, (Span){0}, "undecided",
                                   "%s: '%s' was not decided within the limits", script->path,
                                   book->sheet->exercises.items[i].triple->name);
    }
}

static void report(Call *call, const Gradebook *book, bool feedback) {
    Text *out = &call->output;
    if (call_format_is(call, "json")) {
        grade_json(out, book);
    } else if (call_format_is(call, "csv")) {
        grade_csv(out, book);
    } else if (call_format_is(call, "junit")) {
        grade_junit(out, book);
    } else if (call_format_is(call, "gradescope")) {
        grade_gradescope(out, book->sheet, book->scripts);
    } else {
        for (size_t i = 0; feedback && i < book->count; i++) {
            grade_feedback(out, book->sheet, &book->scripts[i]);
            text_add(out, book->count > 1 ? "\n" : "");
        }
        if (book->count > 1)
            grade_table(out, book);
    }
}

static void grade(Call *call, const void *arguments) {
    Grader grader = {call, arguments, NULL};
    const KadGrading *grading = grader.request->grading;
    size_t count = grading->count;
    if (!count)
        call_error(call, "there is no submission to mark");
    else if (count > 1 && call_format_is(call, "gradescope"))
        call_error(call, "the format gradescope is for one submission, and there are %zu", count);
    else
        call_within_limits(call, read_sheet, &grader);
    if (!grader.sheet)
        return;

    Script *scripts = NEW_ARRAY(call->context.arena, Script, count + 1);
    for (size_t i = 0; i < count; i++)
        scripts[i].path = grading->submissions[i].path ? grading->submissions[i].path : "<text>";
    bool feedback = !call_format_is(call, "csv") &&
                    (grading->feedback || count == 1 || !call_format_is(call, "text"));
    call_working_on(call, "marking");
    batch_mark(&call->context, &(Batch){grader.sheet, feedback ? DETAIL_FULL : DETAIL_VERDICT,
                                        scripts, count + 1, read_script, &grader});
    call_working_on(call, NULL);
    Gradebook book = {grader.sheet, scripts, count};
    check_solution(call, grader.sheet, &scripts[count]);
    alert_teacher(call, &book);
    report(call, &book, feedback);
}

static void hand_out(Call *call, const void *arguments) {
    Grader grader = {call, arguments, NULL};
    if (call->context.options->name)
        call_error(call, "a handout of one exercise would keep the answers of the others");
    else
        call_within_limits(call, read_sheet, &grader);
    if (grader.sheet)
        sheet_handout(&call->output, &call->context, grader.sheet);
}

static KadResult *run_without_store(const KadOptions *options, const char *formats,
                                    Operation *operation, Request request) {
    KadOptions own = options ? *options : kad_default_options();
    own.no_cache = true;
    return call_run(&own, formats, operation, &request);
}

KadResult *kad_grade(const KadOptions *options, const KadSource *solution,
                     const KadGrading *request) {
    return run_without_store(options, "text json csv gradescope junit", grade,
                             (Request){solution, request});
}

KadResult *kad_handout(const KadOptions *options, const KadSource *solution) {
    return run_without_store(options, "text", hand_out, (Request){solution, NULL});
}
