/* A relation on n states is its n by n matrix. */
#include "law/search/encoding.h"

enum { MOST_STATES = 16 };

static const Kripke *frame_of(const Encoding *encoding) {
    return encoding->model;
}

static uint32_t block_of(const Kripke *frame, uint32_t state) {
    return frame->blocks ? frame->blocks[state] : state;
}

static Wire *empty(Encoding *encoding) {
    size_t cells = (size_t)frame_of(encoding)->states * frame_of(encoding)->states;
    budget_spend(arena_budget(encoding->net->arena), 1 + cells / 4);
    Wire *row = NEW_ARRAY(encoding->net->arena, Wire, cells);
    for (size_t i = 0; i < cells; i++)
        row[i] = WIRE_FALSE;
    return row;
}

static Row diagonal(Encoding *encoding, const Wire *by_block) {
    const Kripke *frame = frame_of(encoding);
    Wire *row = empty(encoding);
    for (uint32_t state = 0; state < frame->states; state++)
        row[state * (frame->states + 1)] = by_block[block_of(frame, state)];
    return row;
}

static Row unknown(Encoding *encoding, bool is_test) {
    uint32_t n = frame_of(encoding)->states;
    Wire *row = empty(encoding);
    for (size_t i = 0; i < (is_test ? n : n * n); i++)
        row[i] = net_leaf(encoding->net, 0, 1, 0);
    return is_test ? diagonal(encoding, row) : row;
}

static Row test(Encoding *encoding, size_t index) {
    Wire by_block[MOST_STATES];
    for (size_t block = 0; block < MOST_STATES; block++)
        by_block[block] = index >> block & 1 ? WIRE_TRUE : WIRE_FALSE;
    return diagonal(encoding, by_block);
}

static Row least_test(Encoding *encoding, Row x, bool of_rows) {
    const Kripke *frame = frame_of(encoding);
    Wire by_block[MOST_STATES];
    for (size_t block = 0; block < MOST_STATES; block++)
        by_block[block] = WIRE_FALSE;
    for (uint32_t i = 0; i < frame->states * frame->states; i++) {
        Wire *wire = &by_block[block_of(frame, of_rows ? i / frame->states : i % frame->states)];
        *wire = net_or(encoding->net, *wire, x[i]);
    }
    return diagonal(encoding, by_block);
}

/* Warshall's algorithm. */
static Row closure(Encoding *encoding, Row x) {
    Net *net = encoding->net;
    uint32_t n = frame_of(encoding)->states;
    Wire *row = empty(encoding);
    for (uint32_t i = 0; i < n * n; i++)
        row[i] = i / n == i % n ? WIRE_TRUE : x[i];
    for (uint32_t via = 0; via < n; via++)
        for (uint32_t i = 0; i < n * n; i++)
            row[i] = net_or(net, row[i], net_and(net, row[i / n * n + via], row[via * n + i % n]));
    return row;
}

static Wire entry(Net *net, uint32_t n, Operator op, Row x, Row y, uint32_t from, uint32_t to) {
    if (op == OPERATOR_SUM)
        return net_or(net, x[from * n + to], y[from * n + to]);
    if (op == OPERATOR_CONVERSE)
        return x[to * n + from];
    if (op == OPERATOR_COMPLEMENT)
        return from == to ? wire_not(x[from * n + to]) : WIRE_FALSE;
    Wire ways[MOST_STATES];
    for (uint32_t via = 0; via < n; via++)
        ways[via] = net_and(net, x[from * n + via], y[via * n + to]);
    return net_any(net, ways, n);
}

static Row apply(Encoding *encoding, Operator op, Row x, Row y) {
    if (op == OPERATOR_STAR)
        return closure(encoding, x);
    if (op == OPERATOR_DOMAIN || op == OPERATOR_CODOMAIN)
        return least_test(encoding, x, op == OPERATOR_DOMAIN);
    uint32_t n = frame_of(encoding)->states;
    Wire *row = empty(encoding);
    for (uint32_t i = 0; i < n * n; i++)
        // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): i < n * n
        row[i] = entry(encoding->net, n, op, x, y, i / n, i % n);
    return row;
}

static Wire below(Encoding *encoding, Row x, Row y) {
    uint32_t n = frame_of(encoding)->states;
    Wire *kept = empty(encoding);
    for (uint32_t i = 0; i < n * n; i++)
        kept[i] = net_or(encoding->net, wire_not(x[i]), y[i]);
    return net_all(encoding->net, kept, (size_t)n * n);
}

Kripke *encoding_refute_in_relations(Arena *arena, const Claim *claim, uint32_t states,
                                     const uint32_t *blocks) {
    Kripke *model = kripke_new(arena, claim->atoms->first.count, states);
    model->blocks = blocks;
    Arena *scratch = arena_child(arena);
    size_t tests = (size_t)2 << block_of(model, states - 1);
    Encoding encoding = {net_new(scratch), model, tests, unknown, test, apply, below};
    const Row *rows = encoding_solve(&encoding, claim);
    for (size_t atom = 0; rows && atom < model->atom_count; atom++)
        for (uint32_t i = 0; rows[atom] && i < states * states; i++)
            if (rows[atom][i] != WIRE_FALSE && net_needs(encoding.net, rows[atom][i]))
                kripke_relate(arena, model, atom, i / states, i % states);
    arena_free(scratch);
    return rows ? model : NULL;
}
