#include "hoare/picture.h"

#include "base/worker.h"
#include "engine/sets.h"

#include <string.h>

typedef struct Painter {
    Arena *arena;
    const PictureRequest *request;
    Space *space;
    Query truth;
    Set pre, faulting, diverging, leaving;
    Picture picture;
} Painter;

/* The sets behind the two columns, inside and outside p and q. */
typedef struct Columns {
    Set starts[2], ends[2];
} Columns;

static bool agree(const Layout *shown, const int64_t *left, const int64_t *right) {
    for (size_t i = 0; i < shown->slots.count; i++) {
        const Slot *slot = &shown->slots.items[i];
        if (memcmp(left + slot->first, right + slot->first, slot->count * sizeof *left) != 0)
            return false;
    }
    return true;
}

static CellList cells_of(Arena *arena, const Layout *shown) {
    CellList cells = {0};
    for (size_t i = 0; i < shown->slots.count; i++)
        for (uint32_t k = 0; k < shown->slots.items[i].count; k++)
            vec_push(arena, &cells, shown->slots.items[i].first + k);
    return cells;
}

static Columns columns_from(Painter *painter, Set starts) {
    Space *space = painter->space;
    Set image = set_image(space, starts, painter->truth.program);
    Set good = set_where(space, image, painter->truth.post);
    return (Columns){{set_and(space, starts, painter->pre), set_minus(space, starts, painter->pre)},
                     {good, set_minus(space, image, good)}};
}

static Int longer_column(Painter *painter, const Columns *columns, const Layout *shown) {
    Arena *arena = painter->arena;
    CellList cells = cells_of(arena, shown);
    Int lengths[2] = {0};
    for (size_t column = 0; column < 2; column++) {
        const Set *sets = column ? columns->ends : columns->starts;
        Int inside = set_count(painter->space, arena, sets[0], cells.items, cells.count);
        Int outside = set_count(painter->space, arena, sets[1], cells.items, cells.count);
        bool summable = int_bits(inside) < INT_MAX_BITS && int_bits(outside) < INT_MAX_BITS;
        lengths[column] = summable                           ? int_add(arena, inside, outside)
                          : int_compare(inside, outside) > 0 ? inside
                                                             : outside;
    }
    return lengths[int_compare(lengths[1], lengths[0]) > 0];
}

static bool fits(Painter *painter, const Columns *columns, const Layout *shown) {
    Int most = int_of((int64_t)painter->request->most);
    return int_compare(longer_column(painter, columns, shown), most) <= 0;
}

/* Takes each variable that still fits, those of the postcondition first. */
static const char *suggest(Painter *painter, const Columns *columns) {
    enum { MOST_TRIED = 64 };
    const Layout *shown = painter->request->shown;
    Support post = {.arena = painter->arena};
    support_add_expr(&post, painter->truth.terms, painter->truth.post);
    Layout fewer = {0};
    Text names = {.arena = painter->arena};
    size_t tried = 0, count = shown->slots.count;
    for (size_t i = 0; i < 2 * count && tried < MOST_TRIED; i++) {
        const Slot *slot = &shown->slots.items[i < count ? i : i - count];
        if ((map_find(&post.position, slot->first) != NULL) != (i < count))
            continue;
        tried++;
        vec_push(painter->arena, &fewer.slots, *slot);
        if (fits(painter, columns, &fewer))
            text_printf(&names, "%s%s", names.length ? "," : "", slot->variable->name);
        else
            fewer.slots.count--;
    }
    return names.length ? text_string(&names) : NULL;
}

/* Takes out of `*set` the states that agree with its least one, and gives them. */
static Set take_class(Painter *painter, Set *set, int64_t **state) {
    Terms *terms = painter->truth.terms;
    CellList cells = cells_of(painter->arena, painter->request->shown);
    *state = terms_default_state(painter->arena, terms);
    Set alike = *set;
    for (size_t i = 0; i < cells.count; i++) {
        Cell cell = cells.items[i];
        (*state)[cell] = (int64_t)set_bounds(painter->space, alike, cell).low;
        Expr value = expr_number(terms, (*state)[cell]);
        alike = set_where(painter->space, alike,
                          expr_binary(terms, EXPR_EQ, expr_cell(terms, cell), value));
    }
    *set = set_minus(painter->space, *set, alike);
    return alike;
}

static size_t find_node(const Picture *picture, const Layout *shown, PictureNode wanted) {
    size_t i = 0;
    for (; i < picture->nodes.count; i++) {
        const PictureNode *node = &picture->nodes.items[i];
        if (node->kind == wanted.kind && node->inside == wanted.inside &&
            (!wanted.state || agree(shown, node->state, wanted.state)))
            break;
    }
    return i;
}

static size_t node_for(Painter *painter, PictureNode node) {
    size_t number = find_node(&painter->picture, painter->request->shown, node);
    if (!painter->picture.nodes.items || number == painter->picture.nodes.count)
        vec_push(painter->arena, &painter->picture.nodes, node);
    return number;
}

static void connect(Painter *painter, size_t from, PictureNode target) {
    Picture *picture = &painter->picture;
    size_t to = node_for(painter, target);
    bool from_pre = picture->nodes.items[from].inside;
    bool total = painter->request->triple->item->kind == ITEM_TOTAL;
    bool wrong = target.kind == NODE_FAULT || (target.kind == NODE_END && !target.inside) ||
                 (target.kind == NODE_DIVERGES && total);
    picture->nodes.items[to].reached |= from_pre;
    vec_push(painter->arena, &picture->edges, (PictureEdge){from, to, from_pre && wrong, false});
}

static void draw_from(Painter *painter, size_t from, Set starts) {
    Columns columns = columns_from(painter, starts);
    for (size_t side = 0; side < 2; side++) {
        while (columns.ends[side] != SET_EMPTY) {
            int64_t *state;
            take_class(painter, &columns.ends[side], &state);
            connect(painter, from, (PictureNode){NODE_END, side == 0, false, state});
        }
    }
    const Set troubles[] = {painter->faulting, painter->diverging, painter->leaving};
    for (size_t i = 0; i < COUNT_OF(troubles); i++)
        if (set_and(painter->space, starts, troubles[i]) != SET_EMPTY)
            connect(painter, from, (PictureNode){.kind = (NodeKind)(NODE_FAULT + i)});
}

static void draw(Painter *painter, Columns columns) {
    for (size_t side = 0; side < 2; side++) {
        while (columns.starts[side] != SET_EMPTY) {
            int64_t *state;
            Set starts = take_class(painter, &columns.starts[side], &state);
            size_t node = node_for(painter, (PictureNode){NODE_START, side == 0, false, state});
            draw_from(painter, node, starts);
        }
    }
}

static void pack_picture(Text *out, const Picture *picture, size_t cell_count) {
    pack_string(out, picture->too_many);
    pack_string(out, picture->suggestion);
    pack_unsigned(out, picture->only_pre);
    pack_unsigned(out, picture->nodes.count);
    for (size_t i = 0; i < picture->nodes.count; i++) {
        const PictureNode *node = &picture->nodes.items[i];
        pack_unsigned(out, node->kind);
        pack_unsigned(out, node->inside);
        pack_unsigned(out, node->reached);
        for (size_t cell = 0; node->state && cell < cell_count; cell++)
            pack_signed(out, node->state[cell]);
    }
    pack_unsigned(out, picture->edges.count);
    for (size_t i = 0; i < picture->edges.count; i++) {
        pack_unsigned(out, picture->edges.items[i].from);
        pack_unsigned(out, picture->edges.items[i].to);
        pack_unsigned(out, picture->edges.items[i].bad);
    }
}

static Picture unpack_picture(Arena *arena, Unpacker *from, size_t cell_count) {
    Picture picture = {0};
    picture.too_many = unpack_string(arena, from);
    picture.suggestion = unpack_string(arena, from);
    picture.only_pre = unpack_unsigned(from);
    for (size_t left = unpack_count(from); left; left--) {
        PictureNode node = {.kind = (NodeKind)unpack_unsigned(from)};
        node.inside = unpack_unsigned(from);
        node.reached = unpack_unsigned(from);
        int64_t *state = node.kind <= NODE_END ? NEW_ARRAY(arena, int64_t, cell_count + 1) : NULL;
        for (size_t cell = 0; state && cell < cell_count; cell++)
            state[cell] = unpack_signed(from);
        node.state = state;
        vec_push(arena, &picture.nodes, node);
    }
    for (size_t left = unpack_count(from); left; left--) {
        PictureEdge edge = {.from = unpack_unsigned(from)};
        edge.to = unpack_unsigned(from);
        edge.bad = unpack_unsigned(from);
        vec_push(arena, &picture.edges, edge);
    }
    return picture;
}

static void paint(void *data, Text *reply) {
    const PictureRequest *request = data;
    const Triple *triple = request->triple;
    Painter painter = {reply->arena, request, .truth = triple_truth(triple)};
    Term endless = triple_termination(triple).program;
    Term window = triple_stays_in_window(triple).program;
    Space *space = painter.space = space_open(reply->arena, triple->terms, painter.truth.program);
    Set starts = set_where(space, set_all(space), request->from);
    painter.pre = set_where(space, starts, triple->pre);

    Columns columns = columns_from(&painter, painter.pre);
    if (fits(&painter, &columns, request->shown)) {
        columns.starts[1] = set_minus(space, starts, painter.pre);
        Columns whole =
            fits(&painter, &columns, request->shown) ? columns_from(&painter, starts) : columns;
        painter.picture.only_pre = !fits(&painter, &whole, request->shown);
        if (painter.picture.only_pre)
            columns.starts[1] = SET_EMPTY;
        painter.faulting = set_faulting(space, painter.truth.program);
        painter.diverging = set_diverging(space, endless);
        painter.leaving = set_faulting(space, window);
        draw(&painter, columns);
    } else {
        Int length = longer_column(&painter, &columns, request->shown);
        painter.picture.too_many = int_string(reply->arena, length);
        painter.picture.suggestion = suggest(&painter, &columns);
    }
    pack_picture(reply, &painter.picture, triple->layout->cell_count);
}

Picture picture_new(Arena *arena, const PictureRequest *request) {
    PictureRequest asked = *request;
    Text reply = {.arena = arena};
    Stop stop = worker_call(arena, (Limits){0}, paint, &asked, &reply);
    if (stop != STOP_NONE)
        budget_stop(arena_budget(arena), stop);
    Unpacker from = unpacker_of(&reply);
    return unpack_picture(arena, &from, request->triple->layout->cell_count);
}

void picture_mark(Picture *picture, const Layout *shown, const Failure *failure) {
    PictureNode start = {NODE_START, .inside = true, .state = failure->run.start};
    PictureNode end = {.kind = failure->kind == FAILURE_FAULT ? NODE_FAULT : NODE_DIVERGES};
    if (failure->kind == FAILURE_POSTCONDITION)
        end = (PictureNode){NODE_END, .state = failure->run.end};
    size_t from = find_node(picture, shown, start), to = find_node(picture, shown, end);
    for (size_t i = 0; i < picture->edges.count; i++) {
        PictureEdge *edge = &picture->edges.items[i];
        edge->counterexample = edge->from == from && edge->to == to;
    }
}
