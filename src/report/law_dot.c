/* A counter-model as a picture. What shows the law to fail is red. */
#include "report/dot.h"
#include "report/law.h"
#include "report/law_words.h"

enum { LARGEST_ORDER_DRAWN = 64 };

static void add_node(Text *out, size_t number, const char *label, bool marked) {
    text_printf(out, "  n%zu [label=", number);
    dot_quote(out, label);
    text_add(out, marked ? ", color=red];\n" : "];\n");
}

static void add_edge(Text *out, size_t from, size_t to, const char *label) {
    text_printf(out, "  n%zu -> n%zu [label=", from, to);
    dot_quote(out, label);
    text_add(out, "];\n");
}

static void draw_relations(Text *out, const LawView *view, Text *caption) {
    const LawRefutation *refutation = view->refutation;
    const Kripke *model = refutation->model;
    size_t drawn = model->states < REPORT_LAW_MOST_NODES ? model->states : REPORT_LAW_MOST_NODES;
    Text *labels = NEW_ARRAY(view->arena, Text, drawn);
    for (size_t state = 0; state < drawn; state++) {
        labels[state].arena = view->arena;
        text_printf(&labels[state], "%zu", state);
        if (model->blocks)
            text_printf(&labels[state], " (block %u)", model->blocks[state]);
    }
    for (size_t atom = 0; atom < model->atom_count; atom++) {
        for (size_t i = 0; i < model->relations[atom].count; i++) {
            StatePair pair = model->relations[atom].items[i];
            if (pair.from >= drawn || pair.to >= drawn)
                continue;
            if (atoms_is_test(refutation->atoms, atom))
                text_printf(&labels[pair.from], "\n%s", law_words_atom(view, atom));
            else
                add_edge(out, pair.from, pair.to, law_words_atom(view, atom));
        }
    }
    for (size_t state = 0; state < drawn; state++) {
        bool marked = false;
        for (size_t i = 0; i < refutation->breach.states.count; i++)
            marked |= refutation->breach.states.items[i] == state;
        add_node(out, state, text_string(&labels[state]), marked);
    }
    if (drawn < model->states)
        text_printf(caption, "\nThese are the first %zu of %u states.", drawn, model->states);
}

static bool covers(Algebra *algebra, ElementList all, Element lower, Element upper) {
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i] != lower && all.items[i] != upper &&
            algebra_below(algebra, lower, all.items[i]) &&
            algebra_below(algebra, all.items[i], upper))
            return false;
    return lower != upper && algebra_below(algebra, lower, upper);
}

static void include(Arena *arena, ElementList *list, Element element) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == element)
            return;
    if (list->count < LARGEST_ORDER_DRAWN)
        vec_push(arena, list, element);
}

/* The natural order on the values that matter, and on all others if they are few. */
static void draw_order(Text *out, const LawView *view) {
    const Interpretation *meaning = &view->refutation->meaning;
    Algebra *algebra = meaning->algebra;
    Mismatch mismatch = view->refutation->mismatch;
    ElementList all = {0};
    include(view->arena, &all, mismatch.left);
    include(view->arena, &all, mismatch.right);
    for (size_t atom = 0; atom < meaning->atoms->first.count; atom++)
        include(view->arena, &all, meaning->values[atom]);
    for (size_t i = 0; algebra->table && i < algebra->samples.count; i++)
        include(view->arena, &all, algebra->samples.items[i]);
    text_add(out, "  rankdir=BT;\n  edge [arrowhead=none];\n");
    for (size_t i = 0; i < all.count; i++) {
        Text label = {.arena = view->arena};
        text_add(&label, algebra_text(algebra, all.items[i]));
        for (size_t atom = 0; atom < meaning->atoms->first.count; atom++)
            if (meaning->values[atom] == all.items[i])
                text_printf(&label, "\nvalue of %s", law_words_atom(view, atom));
        add_node(out, i, text_string(&label),
                 all.items[i] == mismatch.left || all.items[i] == mismatch.right);
        for (size_t j = 0; j < all.count; j++)
            if (covers(algebra, all, all.items[i], all.items[j]))
                add_edge(out, i, j, "");
    }
}

static void draw_states(Text *out, const LawView *view) {
    const StateBreach *breach = &view->refutation->state_breach;
    size_t count = breach->states.count;
    bool closed = breach->kind == BREACH_CYCLE && !breach->cut_short;
    for (size_t i = 0; i < count && i < REPORT_LAW_MOST_NODES; i++) {
        add_node(out, i, law_words_state(view, breach->states.items[i]), true);
        if (i + 1 < count ? i + 1 < REPORT_LAW_MOST_NODES : closed)
            add_edge(out, i, (i + 1) % count, "");
    }
}

void report_law_dot(Text *out, const Item *law, const LawResult *result, Notation notation) {
    LawView view = {arena_child(out->arena), law, result->refutation, notation};
    Text caption = {.arena = view.arena};
    text_add(&caption, law_words_breach(&view));
    text_add(out, "digraph ");
    dot_quote(out, law->name);
    text_add(out, " {\n  node [shape=box, style=rounded];\n");
    if (view.refutation->kind == REFUTED_IN_RELATIONS)
        draw_relations(out, &view, &caption);
    else if (view.refutation->kind == REFUTED_IN_ALGEBRA)
        draw_order(out, &view);
    else
        draw_states(out, &view);
    text_add(out, "  label=");
    dot_quote(out, text_string(&caption));
    text_add(out, ";\n}\n");
    arena_free(view.arena);
}
