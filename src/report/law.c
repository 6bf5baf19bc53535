#include "report/law.h"

#include "report/json.h"
#include "report/law_words.h"
#include "report/table.h"

enum { MOST_SYMBOLS_SHOWN = 24, MOST_PAIRS_SHOWN = 16 };

/* Returns whether it left something out. */
static bool add_relation(Text *out, Relation relation, bool is_test) {
    text_add(out, "{");
    for (size_t i = 0; i < relation.count && i < MOST_PAIRS_SHOWN; i++)
        text_printf(out, is_test ? "%s%u" : "%s(%u, %u)", i ? ", " : "", relation.items[i].from,
                    relation.items[i].to);
    text_add(out, relation.count > MOST_PAIRS_SHOWN ? ", ...}\n" : "}\n");
    return relation.count > MOST_PAIRS_SHOWN;
}

static void add_blocks(Text *out, const Kripke *model) {
    text_add(out, ", whose only tests are the unions of");
    for (uint32_t block = 0; block < model->states; block++) {
        size_t members = 0;
        for (uint32_t state = 0; state < model->states; state++)
            if (model->blocks[state] == block)
                text_printf(out, members++ ? ", %u" : " {%u", state);
        text_add(out, members ? "}" : "");
    }
}

static void add_model(Text *out, const LawView *view) {
    const Kripke *model = view->refutation->model;
    if (model->states == 1)
        text_add(out, "  Counter-model on the one state 0");
    else
        text_printf(out, "  Counter-model on the states 0 %s %u", model->states == 2 ? "and" : "to",
                    model->states - 1);
    if (model->blocks)
        add_blocks(out, model);
    text_add(out, ":\n");
    bool many = model->atom_count > MOST_SYMBOLS_SHOWN, partial = false;
    for (size_t atom = 0, shown = 0; atom < model->atom_count; atom++) {
        if (many && !model->relations[atom].count)
            continue;
        partial |= shown == MOST_SYMBOLS_SHOWN;
        if (shown++ >= MOST_SYMBOLS_SHOWN)
            break;
        text_printf(out, "    %s = ", law_words_atom(view, atom));
        partial |=
            add_relation(out, model->relations[atom], atoms_is_test(view->refutation->atoms, atom));
    }
    if (partial || many)
        text_add(out, partial ? "    --json gives the whole model.\n"
                              : "    All other symbols are empty.\n");
}

static void add_values(Text *out, const LawView *view) {
    const Interpretation *meaning = &view->refutation->meaning;
    text_printf(out, "  Counter-model in %s:\n", meaning->algebra->name);
    if (view->refutation->from_census)
        table_print(out, table_of_algebra(meaning->algebra), 6);
    for (size_t atom = 0; atom < meaning->atoms->first.count; atom++)
        text_printf(out, "    %s := %s\n", law_words_atom(view, atom),
                    algebra_text(meaning->algebra, meaning->values[atom]));
}

void report_law_text(Text *out, const Item *law, const LawResult *result, Notation notation) {
    LawView view = {arena_child(out->arena), law, result->refutation, notation};
    if (view.refutation->kind == REFUTED_IN_RELATIONS)
        add_model(out, &view);
    else if (view.refutation->kind == REFUTED_IN_ALGEBRA)
        add_values(out, &view);
    text_printf(out, "  %s\n", law_words_breach(&view));
    arena_free(view.arena);
}

static const char *reason_of(BreachKind kind) {
    static const char *const reasons[] = {
        [BREACH_ONLY_LEFT] = "only-left",       [BREACH_ONLY_RIGHT] = "only-right",
        [BREACH_TRIPLE] = "postcondition",      [BREACH_CYCLE] = "cycle",
        [BREACH_INTRANSITIVE] = "intransitive", [BREACH_TEST] = "test",
    };
    return reasons[kind];
}

static void put_relation(Arena *arena, json_t *list, Relation relation, bool is_test) {
    budget_spend(arena_budget(arena), 10 * relation.count);
    for (size_t i = 0; i < relation.count; i++) {
        json_t *pair = is_test ? list : json_add(arena, list, json_array());
        json_add(arena, pair, json_integer(relation.items[i].from));
        if (!is_test)
            json_add(arena, pair, json_integer(relation.items[i].to));
    }
}

static void put_model(const LawView *view, json_t *item, json_t *why) {
    Arena *arena = view->arena;
    const LawRefutation *refutation = view->refutation;
    const Kripke *model = refutation->model;
    json_t *object = json_put(arena, item, "model", json_object());
    json_put(arena, object, "states", json_integer(model->states));
    json_t *actions = json_put(arena, object, "actions", json_object());
    json_t *tests = json_put(arena, object, "tests", json_object());
    for (size_t atom = 0; atom < model->atom_count; atom++) {
        bool is_test = atoms_is_test(refutation->atoms, atom);
        json_t *list =
            json_put(arena, is_test ? tests : actions, law_words_atom(view, atom), json_array());
        put_relation(arena, list, model->relations[atom], is_test);
    }
    json_t *blocks = model->blocks ? json_put(arena, object, "blocks", json_array()) : NULL;
    for (uint32_t state = 0; blocks && state < model->states; state++)
        json_add(arena, blocks, json_integer(model->blocks[state]));
    json_put(arena, why, "reason", json_text(reason_of(refutation->breach.kind)));
    json_t *states = json_put(arena, why, "states", json_array());
    for (size_t i = 0; i < refutation->breach.states.count; i++)
        json_add(arena, states, json_integer(refutation->breach.states.items[i]));
}

static void put_values(const LawView *view, json_t *item, json_t *why) {
    Arena *arena = view->arena;
    const Interpretation *meaning = &view->refutation->meaning;
    Algebra *algebra = meaning->algebra;
    json_t *object = json_put(arena, item, "algebra", json_object());
    json_put(arena, object, "name", json_text(algebra->name));
    if (view->refutation->from_census)
        table_json(arena, object, table_of_algebra(algebra));
    json_t *values = json_put(arena, object, "values", json_object());
    for (size_t atom = 0; atom < meaning->atoms->first.count; atom++)
        json_put(arena, values, law_words_atom(view, atom),
                 json_text(algebra_text(algebra, meaning->values[atom])));
    Mismatch mismatch = view->refutation->mismatch;
    json_put(arena, why, "reason", json_text(mismatch.test == NO_ELEMENT ? "values" : "test"));
    json_put(arena, why, "left", json_text(algebra_text(algebra, mismatch.left)));
    json_put(arena, why, "right", json_text(algebra_text(algebra, mismatch.right)));
    if (mismatch.test != NO_ELEMENT)
        json_put(arena, why, "test", json_text(algebra_text(algebra, mismatch.test)));
}

static void put_states(const LawView *view, json_t *why) {
    Arena *arena = view->arena;
    const Layout *layout = view->refutation->layout;
    const StateBreach *breach = &view->refutation->state_breach;
    json_put(arena, why, "reason",
             json_text(breach->cut_short ? "chain" : reason_of(breach->kind)));
    json_put_state(arena, why, "start", layout, breach->states.items[0]);
    json_put_state(arena, why, "end", layout, vec_last(&breach->states));
    json_t *trace =
        breach->kind == BREACH_CYCLE ? json_put(arena, why, "trace", json_array()) : NULL;
    for (size_t i = 0; trace && i < breach->states.count; i++)
        json_put_state(arena, json_add(arena, trace, json_object()), "state", layout,
                       breach->states.items[i]);
}

void report_law_json(Arena *arena, json_t *item, const Item *law, const LawResult *result) {
    LawView view = {arena, law, result->refutation, NOTATION_ASCII};
    bool concrete = view.refutation->kind == REFUTED_IN_STATES;
    json_t *why = json_put(arena, item, concrete ? "counterexample" : "witness", json_object());
    if (concrete)
        put_states(&view, why);
    else if (view.refutation->kind == REFUTED_IN_RELATIONS)
        put_model(&view, item, why);
    else
        put_values(&view, item, why);
    json_put(arena, why, "message", json_text(law_words_breach(&view)));
}
