#include "grade/sheet.h"

#include "syntax/layout.h"

#include <string.h>
#include <strings.h>

enum { MOST_POINTS = 1000000 };

static const char LABEL[] = "exercise", BLANKS[] = " \t";

const char *exercise_kind_name(ExerciseKind kind) {
    static const char *const names[] = {"annotate", "precondition", "program"};
    return names[kind];
}

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

/* A number with at most two decimals. */
static bool read_points(const char *text, Points *points) {
    const char *start = text;
    for (*points = 0; is_digit(*text) && *points <= MOST_POINTS; text++)
        *points = 10 * *points + *text - '0';
    if (text == start || *points > MOST_POINTS)
        return false;
    *points *= ONE_POINT;
    if (*text == '.')
        text++;
    for (Points unit = ONE_POINT / 10; unit && is_digit(*text); unit /= 10)
        *points += unit * (*text++ - '0');
    return !*text || strchr(" \t\r\n*", *text);
}

static bool read_kind(const char **text, ExerciseKind *kind) {
    size_t length = strcspn(*text, " \t\r\n");
    for (*kind = EXERCISE_ANNOTATE; *kind <= EXERCISE_PROGRAM; ++*kind) {
        const char *name = exercise_kind_name(*kind);
        if (strlen(name) == length && strncasecmp(*text, name, length) == 0) {
            *text += length + strspn(*text + length, BLANKS);
            return true;
        }
    }
    return false;
}

/* Whether a comment makes an exercise. One that starts `Exercise:` may be prose instead. */
static bool read_comment(const Context *context, Span span, Exercise *exercise) {
    const Source *source = context->module->source;
    const char *label = source->text + span.begin + 2;
    label += strspn(label, "/ \t");
    if (strncasecmp(label, LABEL, strlen(LABEL)) != 0)
        return false;
    const char *text = label + strlen(LABEL);
    text += strspn(text, BLANKS);
    if (*text++ != ':')
        return false;
    text += strspn(text, BLANKS);
    bool has_kind = read_kind(&text, &exercise->kind);
    if (has_kind && read_points(text, &exercise->points))
        return true;
    if (has_kind)
        diagnostic_error(context->diagnostics, source, span,
                         "the points must follow the kind, as in `// exercise: %s 2.5`",
                         exercise_kind_name(exercise->kind));
    else if (*label == *LABEL)
        diagnostic_error(context->diagnostics, source, span,
                         "an exercise's kind is annotate, precondition or program, as in "
                         "`// exercise: annotate 3`");
    return false;
}

static void add_exercise(const Context *context, Sheet *sheet, Exercise exercise) {
    const KadOptions *options = context->options;
    if (options->name && strcmp(options->name, exercise.triple->name) != 0)
        return;
    if (options->total) {
        Item *total = arena_copy(context->arena, exercise.triple, 1, sizeof *total);
        total->kind = ITEM_TOTAL;
        exercise.triple = total;
    }
    const Layout *layout = layout_new(context->arena, context->module, exercise.triple,
                                      (AstList){0}, options->int_bits, context->diagnostics);
    if (!layout)
        return;
    exercise.int_bits = layout->int_bits;
    sheet->points += exercise.points;
    vec_push(context->arena, &sheet->exercises, exercise);
}

const Sheet *sheet_read(const Context *context) {
    const Module *module = context->module;
    Sheet *sheet = NEW(context->arena, Sheet);
    sheet->module = module;
    const Item *taken = NULL;
    for (size_t i = 0, next = 0; i < module->comments.count; i++) {
        Span span = module->comments.items[i];
        Exercise exercise = {0};
        if (!read_comment(context, span, &exercise))
            continue;
        while (next < module->items.count && module->items.items[next]->span.end <= span.begin)
            next++;
        const Item *item = next < module->items.count ? module->items.items[next] : NULL;
        if (!item || item->kind == ITEM_LAW || item->span.begin < span.begin) {
            diagnostic_error(context->diagnostics, module->source, span,
                             "this comment must stand before a triple");
        } else if (item == taken) {
            diagnostic_error(context->diagnostics, module->source, span,
                             "'%s' is an exercise already", item->name);
        } else {
            exercise.triple = taken = item;
            add_exercise(context, sheet, exercise);
        }
    }
    if (context->diagnostics->errors)
        return NULL;
    if (sheet->exercises.count)
        return sheet;
    if (context->options->name)
        diagnostic_error(context->diagnostics, NULL, (Span){0}, "%s has no exercise '%s'",
                         module->source->path, context->options->name);
    else
        diagnostic_error(context->diagnostics, NULL, (Span){0},
                         "%s has no exercise; put `// exercise: KIND POINTS` before a triple",
                         module->source->path);
    return NULL;
}
