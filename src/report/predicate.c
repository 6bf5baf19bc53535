#include "report/predicate.h"

#include "formula/build.h"
#include "report/json.h"

enum { MOST_CELLS_SHOWN = 64 };

static json_t *json_formula(Arena *arena, const Ast *formula) {
    return json_text(formula ? ast_string(arena, formula, NOTATION_ASCII) : NULL);
}

static void steps_json(const PredicateView *view, json_t *list, PredicateStepList steps) {
    static const char *const kinds[] = {[PREDICATE_GIVEN] = "given",
                                        [PREDICATE_STATEMENT] = "statement",
                                        [PREDICATE_ITERATE] = "iterate",
                                        [PREDICATE_FIXED] = "fixed-point"};
    Arena *arena = view->out->arena;
    for (size_t i = 0; i < steps.count; i++) {
        const PredicateStep *step = &steps.items[i];
        json_t *entry = json_add(arena, list, json_object());
        json_put(arena, entry, "kind", json_text(kinds[step->kind]));
        if (step->stmt) {
            json_put_position(arena, entry, view->source, step->stmt->span);
            json_put(arena, entry, "statement",
                     json_text(predicate_statement_text(arena, step->stmt, NOTATION_ASCII)));
        }
        json_put(arena, entry, "depth", json_integer(step->depth));
        if (step->kind == PREDICATE_ITERATE)
            json_put(arena, entry, "round", json_integer(step->round));
        json_put(arena, entry, "substituted", json_formula(arena, step->substituted));
        json_put(arena, entry, "formula", json_formula(arena, step->formula));
        json_put(arena, entry, "states", json_text(step->states));
    }
}

/* What a predicate's document and a comparison's have in common. */
static void finish_json(const PredicateView *view, json_t *document, Stop stop, int window) {
    Arena *arena = view->out->arena;
    if (view->question->at)
        json_put_position(arena, json_put(arena, document, "at", json_object()), view->source,
                          view->question->at->span);
    if (window)
        json_put(arena, json_put(arena, document, "window", json_object()), "bits",
                 json_integer(window));
    if (stop != STOP_NONE)
        json_put(arena, document, "reason", json_text(stop_reason(stop)));
    json_write(view->out, document);
}

/* The bits of the window, if the answer depends on it. */
static int window_of(const Predicate *predicate) {
    const Layout *layout = predicate->layout;
    return layout && layout->has_int && !predicate->all_integers ? layout->int_bits : 0;
}

static void predicate_json(const PredicateView *view, const Predicate *predicate) {
    Arena *arena = view->out->arena;
    json_t *document = json_document(arena);
    json_put(arena, document, "formula", json_formula(arena, predicate->formula));
    json_put(arena, document, "states", json_text(predicate->states));
    json_put(arena, document, "of", json_text(predicate->of));
    json_put(arena, document, "undecided", json_formula(arena, predicate->undecided));
    json_put(arena, document, "cached", json_boolean(predicate->cached));
    json_t *list =
        predicate->names.count ? json_put(arena, document, "definitions", json_array()) : NULL;
    for (size_t i = 0; i < predicate->names.count; i++) {
        Text text = {.arena = arena};
        print_declaration(&(Printer){&text, NOTATION_ASCII, NULL}, predicate->names.items[i]);
        text_truncate(&text, text.length - 1);
        json_add(arena, list, json_text(text_string(&text)));
    }
    list = predicate->examples.count ? json_put(arena, document, "examples", json_array()) : NULL;
    for (size_t i = 0; i < predicate->examples.count; i++)
        json_put_state(arena, json_add(arena, list, json_object()), "state", predicate->layout,
                       predicate->examples.items[i]);
    if (view->question->steps)
        steps_json(view, json_put(arena, document, "steps", json_array()), predicate->steps);
    if (predicate->too_long || (predicate->partly_undecided && !predicate->undecided))
        json_put(arena, document, "too_long", json_true());
    finish_json(view, document, predicate->stop, window_of(predicate));
}

/* As `kad run` takes it. */
static void add_state(Text *out, const Layout *layout, const int64_t *state) {
    Printer printer = {out, NOTATION_ASCII, NULL};
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = &layout->slots.items[i];
        const Type *type = &slot->variable->type;
        if (slot->first >= MOST_CELLS_SHOWN) {
            text_add(out, " ...");
            break;
        }
        text_printf(out, "%s%s=%s", i ? " " : "", slot->variable->name, type->length ? "[" : "");
        for (size_t j = 0; j < slot->count && j < MOST_CELLS_SHOWN; j++) {
            text_add(out, j ? "," : "");
            print_value(&printer, type, state[slot->first + j]);
        }
        text_add(out, slot->count > MOST_CELLS_SHOWN ? ",...]" : type->length ? "]" : "");
    }
    text_add(out, layout->slots.count ? "" : "the only state");
}

static const char *window_text(Arena *arena, int bits) {
    int64_t high = (int64_t)(((uint64_t)1 << (bits - 1)) - 1);
    return arena_printf(arena, "the window %lld..%lld", (long long)(-high - 1), (long long)high);
}

static void add_notes(const PredicateView *view, const Predicate *predicate) {
    Text *notes = view->notes;
    if (predicate->too_long)
        text_printf(notes, "kad: the formula has more than %zu symbols; --full prints it\n",
                    view->question->longest);
    if (predicate->examples.count)
        text_printf(notes, "kad: it holds in %s of %s states, such as\n", predicate->states,
                    predicate->of);
    for (size_t i = 0; i < predicate->examples.count; i++) {
        text_add(notes, "  ");
        add_state(notes, predicate->layout, predicate->examples.items[i]);
        text_add(notes, "\n");
    }
    if (!window_of(predicate))
        return;
    const char *window = window_text(notes->arena, window_of(predicate));
    Notation notation = view->notation == NOTATION_LATEX ? NOTATION_ASCII : view->notation;
    if (predicate->undecided)
        text_printf(notes, "kad: undecided, as a run leaves %s, where %s\n", window,
                    ast_string(notes->arena, predicate->undecided, notation));
    else if (predicate->partly_undecided)
        text_printf(notes, "kad: undecided where a run leaves %s; --full says where\n", window);
    else
        text_printf(notes, "kad: `int` was explored in %s\n", window);
}

static void add_definition(const PredicateView *view, const Symbol *def) {
    Printer printer = {view->out, view->notation, NULL};
    if (view->notation != NOTATION_LATEX) {
        print_declaration(&printer, def);
        return;
    }
    Arena *arena = view->out->arena;
    AstList parameters = {0};
    for (size_t i = 0; i < def->members.count; i++)
        vec_push(arena, &parameters, formula_name(arena, def->members.items[i]));
    text_printf(view->out, "\\[ %s \\equiv %s \\]\n",
                ast_string(arena, formula_call(arena, def, parameters.items, parameters.count),
                           NOTATION_LATEX),
                ast_string(arena, def->body, NOTATION_LATEX));
}

void report_predicate(const PredicateView *view, const Predicate *predicate) {
    if (view->json) {
        predicate_json(view, predicate);
        return;
    }
    if (predicate->stop != STOP_NONE) {
        text_printf(view->notes, "kad: no answer: %s\n", stop_reason(predicate->stop));
        return;
    }
    for (size_t i = 0; i < predicate->names.count; i++)
        add_definition(view, predicate->names.items[i]);
    if (view->question->steps)
        report_predicate_steps(view, predicate);
    else if (predicate->formula)
        text_printf(view->out, view->notation == NOTATION_LATEX ? "\\[ %s \\]\n" : "%s\n",
                    ast_string(view->out->arena, predicate->formula, view->notation));
    add_notes(view, predicate);
}

typedef struct Wording {
    const char *code, *verdict, *evidence;
} Wording;

static Wording wording_of(Transformer transformer, Fitness fitness) {
    static const Wording backward[] = {
        [FITNESS_UNKNOWN] = {"unknown", NULL, NULL},
        [FITNESS_EXACT] = {"weakest", "the weakest precondition", NULL},
        [FITNESS_LOOSE] = {"too-strong", "sufficient, but too strong",
                           "it rules out a state from which nothing goes wrong"},
        [FITNESS_WRONG] = {"not-sufficient", "not sufficient",
                           "it allows a state from which a run goes wrong"},
    };
    static const Wording forward[] = {
        [FITNESS_UNKNOWN] = {"unknown", NULL, NULL},
        [FITNESS_EXACT] = {"strongest", "the strongest postcondition", NULL},
        [FITNESS_LOOSE] = {"too-weak", "valid, but too weak",
                           "it allows a state that no run reaches"},
        [FITNESS_WRONG] = {"not-valid", "not valid", "it rules out a state that a run reaches"},
    };
    return (transformer == TRANSFORMER_SP ? forward : backward)[fitness];
}

static void comparison_json(const PredicateView *view, const Comparison *comparison,
                            const char *code) {
    Arena *arena = view->out->arena;
    json_t *document = json_document(arena);
    json_put(arena, document, "comparison", json_text(code));
    if (comparison->state)
        json_put_state(arena, document, "state", comparison->layout, comparison->state);
    if (comparison->old)
        json_put_state(arena, document, "old", comparison->layout, comparison->old);
    json_put(arena, document, "partly_undecided", json_boolean(comparison->partly_undecided));
    finish_json(view, document, comparison->stop,
                comparison->bounded ? comparison->layout->int_bits : 0);
}

void report_comparison(const PredicateView *view, const Comparison *comparison) {
    Wording wording = wording_of(view->question->transformer, comparison->fitness);
    Text *out = view->out;
    if (view->json) {
        comparison_json(view, comparison, wording.code);
        return;
    }
    if (!wording.verdict) {
        text_printf(view->notes, "kad: no answer: %s\n", stop_reason(comparison->stop));
        return;
    }
    bool latex = view->notation == NOTATION_LATEX;
    text_printf(out, "%s\n", wording.verdict);
    if (comparison->state) {
        text_printf(out, "%s  %s: ", latex ? "\\begin{verbatim}\n" : "", wording.evidence);
        add_state(out, comparison->layout, comparison->state);
        if (comparison->old) {
            text_add(out, "\n  where `old` reads ");
            add_state(out, comparison->layout, comparison->old);
        }
        text_add(out, latex ? "\n\\end{verbatim}\n" : "\n");
    }
    if (comparison->bounded && comparison->fitness != FITNESS_WRONG)
        text_printf(view->notes, "kad: `int` was explored in %s%s\n",
                    window_text(out->arena, comparison->layout->int_bits),
                    comparison->partly_undecided ? ", which leaves some states undecided" : "");
}
