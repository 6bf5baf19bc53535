#include "report/picture.h"

#include "report/dot.h"
#include "report/json.h"

#include <string.h>

enum { CAPTION_WIDTH = 32, CAPTION_LINES = 4 };

static const char *label_of(const PictureView *view, const PictureNode *node) {
    if (node->kind == NODE_FAULT)
        return "a fault";
    if (node->kind == NODE_DIVERGES)
        return "never ends";
    if (node->kind == NODE_LEAVES)
        return "leaves the window";
    Text label = {.arena = view->arena};
    Printer printer = {&label, view->notation, NULL};
    for (size_t i = 0; i < view->shown->slots.count; i++) {
        const Slot *slot = &view->shown->slots.items[i];
        const Type *type = &slot->variable->type;
        text_printf(&label, "%s%s = %s", i ? ", " : "", slot->variable->name,
                    type->length ? "[" : "");
        for (uint32_t k = 0; k < slot->count; k++) {
            text_add(&label, k ? ", " : "");
            print_value(&printer, type, node->state[slot->first + k]);
        }
        text_add(&label, type->length ? "]" : "");
    }
    return label.length ? text_string(&label) : "any state";
}

static const char *assertion_text(const PictureView *view, const Ast *assertion) {
    return assertion ? ast_string(view->arena, assertion, view->notation) : "true";
}

/* "p: " and the assertion, broken at spaces into a few lines. */
static const char *caption_of(const PictureView *view, const char *name, const Ast *assertion) {
    Text caption = {.arena = view->arena};
    text_printf(&caption, "%s:", name);
    size_t line_start = 0, lines = 1;
    for (const char *word = assertion_text(view, assertion); *word;) {
        size_t length = strcspn(word, " ");
        bool breaks = caption.length - line_start + length > CAPTION_WIDTH;
        if (breaks && lines++ == CAPTION_LINES) {
            text_add(&caption, " ...");
            break;
        }
        text_add(&caption, breaks ? "\n" : " ");
        line_start = breaks ? caption.length : line_start;
        text_append(&caption, word, length);
        word += length + (word[length] == ' ');
    }
    return text_string(&caption);
}

static const char *node_style(const PictureView *view, const PictureNode *node) {
    if (node->kind == NODE_START ? !node->inside : !node->reached)
        return ", color=gray60, fontcolor=gray40";
    if (node->kind == NODE_START)
        return "";
    bool wrong = node->kind == NODE_FAULT || (node->kind == NODE_END && !node->inside) ||
                 (node->kind == NODE_DIVERGES && view->item->kind == ITEM_TOTAL);
    if (node->kind == NODE_END)
        return wrong ? ", fillcolor=\"#ffe08a\", color=\"#c62828\", penwidth=2"
                     : ", fillcolor=\"#ffe08a\"";
    return wrong ? ", shape=ellipse, color=\"#c62828\", penwidth=2" : ", shape=ellipse";
}

/* The nodes of one column that are inside its assertion, in a frame, or the others. */
static void add_nodes(Text *out, const PictureView *view, bool starts, bool inside) {
    if (inside) {
        text_printf(out, "  subgraph cluster_%s {\n    label=", starts ? "p" : "q");
        dot_quote(out, starts ? caption_of(view, "p", view->item->pre)
                              : caption_of(view, "q", view->item->post));
        text_printf(out, "; labelloc=t; style=\"rounded,filled\"; %s;\n",
                    starts ? "color=\"#1565c0\"; fillcolor=\"#e8f1fc\""
                           : "color=\"#2e7d32\"; fillcolor=\"#e9f6ea\"");
    }
    for (size_t i = 0; i < view->picture->nodes.count; i++) {
        const PictureNode *node = &view->picture->nodes.items[i];
        if ((node->kind == NODE_START) != starts || node->inside != inside)
            continue;
        text_printf(out, "%sn%zu [label=", inside ? "    " : "  ", i);
        dot_quote(out, label_of(view, node));
        text_printf(out, "%s];\n", node_style(view, node));
    }
    text_add(out, inside ? "  }\n" : "");
}

static const char *edge_style(const Picture *picture, const PictureEdge *edge) {
    if (edge->counterexample)
        return " [color=\"#c62828\", penwidth=3]";
    if (edge->bad)
        return " [color=\"#c62828\"]";
    return picture->nodes.items[edge->from].inside ? "" : " [color=gray70, style=dashed]";
}

void report_picture_dot(Text *out, const PictureView *view) {
    const Picture *picture = view->picture;
    text_add(out, "digraph ");
    dot_quote(out, view->item->name);
    text_add(out, " {\n  graph [rankdir=LR, ranksep=1.6, nodesep=0.12, splines=line, pad=0.2, "
                  "fontname=Helvetica];\n"
                  "  node [shape=box, style=\"rounded,filled\", fillcolor=white, height=0.32, "
                  "fontname=Helvetica];\n"
                  "  edge [tailport=e, headport=w, arrowsize=0.7];\n");
    for (size_t part = 0; part < 4; part++)
        add_nodes(out, view, part < 2, part % 2 == 0);
    bool has_counterexample = false;
    for (size_t i = 0; i < picture->edges.count; i++) {
        const PictureEdge *edge = &picture->edges.items[i];
        text_printf(out, "  n%zu -> n%zu%s;\n", edge->from, edge->to, edge_style(picture, edge));
        has_counterexample |= edge->counterexample;
    }
    text_add(out, "  label=");
    dot_quote(out, arena_printf(view->arena, "\n%s: %s\nThe yellow states are the image p:a.%s%s",
                                view->item->name, kad_verdict_name(view->verdict),
                                has_counterexample ? " The thick arrow is the counterexample." : "",
                                picture->only_pre ? "\nStart states outside p are left out." : ""));
    text_add(out, ";\n}\n");
}

static void add_json_node(const PictureView *view, json_t *nodes, size_t number) {
    static const char *const kinds[] = {"start", "end", "fault", "diverges", "leaves-window"};
    Arena *arena = view->arena;
    const PictureNode *node = &view->picture->nodes.items[number];
    json_t *json = json_add(arena, nodes, json_object());
    json_put(arena, json, "id", json_integer((json_int_t)number));
    json_put(arena, json, "kind", json_text(kinds[node->kind]));
    json_put(arena, json, "label", json_text(label_of(view, node)));
    if (!node->state)
        return;
    json_put_state(arena, json, "state", view->shown, node->state);
    json_put(arena, json, node->kind == NODE_START ? "in_pre" : "in_post",
             json_boolean(node->inside));
    if (node->kind == NODE_END)
        json_put(arena, json, "in_image", json_boolean(node->reached));
}

void report_picture_json(const PictureView *view, json_t *document) {
    Arena *arena = view->arena;
    const Picture *picture = view->picture;
    json_put(arena, document, "pre", json_text(assertion_text(view, view->item->pre)));
    json_put(arena, document, "post", json_text(assertion_text(view, view->item->post)));
    json_t *variables = json_put(arena, document, "variables", json_array());
    for (size_t i = 0; i < view->shown->slots.count; i++)
        json_add(arena, variables, json_text(view->shown->slots.items[i].variable->name));
    json_put(arena, document, "too_large", json_boolean(picture->too_many));
    if (picture->too_many) {
        json_put(arena, document, "states", json_text(picture->too_many));
        json_put(arena, document, "suggested_variables", json_text(picture->suggestion));
        return;
    }
    json_put(arena, document, "verdict", json_text(kad_verdict_name(view->verdict)));
    json_put(arena, document, "only_pre", json_boolean(picture->only_pre));
    json_t *nodes = json_put(arena, document, "nodes", json_array());
    for (size_t i = 0; i < picture->nodes.count; i++)
        add_json_node(view, nodes, i);
    json_t *edges = json_put(arena, document, "edges", json_array());
    for (size_t i = 0; i < picture->edges.count; i++) {
        const PictureEdge *edge = &picture->edges.items[i];
        json_t *json = json_add(arena, edges, json_object());
        json_put(arena, json, "from", json_integer((json_int_t)edge->from));
        json_put(arena, json, "to", json_integer((json_int_t)edge->to));
        json_put(arena, json, "from_pre", json_boolean(picture->nodes.items[edge->from].inside));
        json_put(arena, json, "bad", json_boolean(edge->bad));
        json_put(arena, json, "counterexample", json_boolean(edge->counterexample));
    }
}
