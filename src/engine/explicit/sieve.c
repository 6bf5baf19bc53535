#include "engine/explicit/sieve.h"

#include "engine/explicit/word.h"

#include <string.h>

typedef struct Literal {
    Expr test;
    bool truth;
} Literal;

/* A node of what is left of the test after narrowing. Operands come before their users. */
typedef struct Probe {
    const ExprNode *node;
    uint32_t *operands; /* probes; for a cell, its position */
} Probe;

typedef struct Split {
    size_t position;
    Range before, second;
    bool in_second;
} Split;

typedef struct Splitter {
    Arena *arena;
    const Flow *flow;
    uint64_t grain;
    Map position; /* of a cell */
    Map assumed;  /* the literals that have been taken in */
    Map probe_of;
    VEC(SlotId) slots;
    VEC(Range) whole;
    bool *is_read;   /* by position: the program reads the cell later */
    bool *is_probed; /* by position */
    VEC(Literal) rest;
    VEC(uint32_t) roots; /* the probe of each of `rest` */
    VEC(Probe) probes;
    VEC(size_t) order; /* the positions to split, those that are read first */
    VEC(Split) splits;
    Bounds *bounds, *operand_bounds;
    size_t widest;
    Range *current;
} Splitter;

typedef enum Verdict { NOWHERE, SOMEWHERE, EVERYWHERE } Verdict;

static size_t position_of(Splitter *splitter, Cell cell) {
    if (!map_find(&splitter->position, cell)) {
        const CellInfo *info = &splitter->flow->terms->cells.items[cell];
        map_put(splitter->arena, &splitter->position, cell, splitter->slots.count);
        vec_push(splitter->arena, &splitter->slots, flow_slot(splitter->flow, cell));
        vec_push(splitter->arena, &splitter->whole, (Range){info->low, info->high});
    }
    return *map_find(&splitter->position, cell);
}

/* Keeps an expression within bounds, if it is one of the sieve's own cells. */
static bool narrow(Sieve *sieve, const ExprNode *node, Wide low, Wide high) {
    Splitter *splitter = sieve->splitter;
    const uint64_t *position =
        node->op == EXPR_CELL ? map_find(&splitter->position, node->index) : NULL;
    if (!position)
        return false;
    Range *range = &splitter->whole.items[*position];
    low = low > range->low ? low : range->low;
    high = high < range->high ? high : range->high;
    if (low > high)
        sieve->impossible = true;
    else
        *range = (Range){(int64_t)low, (int64_t)high};
    return true;
}

/* Narrows by a comparison. True if that leaves nothing of it to be tested. */
static bool narrow_by(Sieve *sieve, const ExprNode *test, bool truth) {
    const Terms *terms = sieve->splitter->flow->terms;
    if (test->op != EXPR_LT && (test->op != EXPR_EQ || !truth))
        return false;
    /* From here on it is left + gap <= right, or an equation. */
    const ExprNode *left = expr_node(terms, test->operands[!truth]);
    const ExprNode *right = expr_node(terms, test->operands[truth]);
    bool equal = test->op == EXPR_EQ;
    Wide gap = !equal && truth;
    bool on_left =
        narrow(sieve, left, equal ? right->bounds.low : INT64_MIN, right->bounds.high - gap);
    bool on_right =
        narrow(sieve, right, left->bounds.low + gap, equal ? left->bounds.high : INT64_MAX);
    return (on_left && right->op == EXPR_CONST) || (on_right && left->op == EXPR_CONST);
}

static void assume(Sieve *sieve, Expr test, bool truth) {
    Splitter *splitter = sieve->splitter;
    const ExprNode *node = expr_node(splitter->flow->terms, test);
    budget_spend(arena_budget(splitter->arena), 2);
    if (map_find(&splitter->assumed, 2 * (uint64_t)test + truth))
        return;
    map_put(splitter->arena, &splitter->assumed, 2 * (uint64_t)test + truth, 0);
    if (node->op == EXPR_NOT) {
        assume(sieve, node->operands[0], !truth);
    } else if (node->op == (truth ? EXPR_AND : EXPR_OR)) {
        for (uint32_t i = 0; i < node->count; i++)
            assume(sieve, node->operands[i], truth);
    } else if (node->op == EXPR_CONST) {
        sieve->impossible |= (test == EXPR_TRUE) != truth;
    } else if (!narrow(sieve, node, truth, truth) && !narrow_by(sieve, node, truth)) {
        vec_push(splitter->arena, &splitter->rest, (Literal){test, truth});
    }
}

static uint32_t probe_of(Sieve *sieve, Expr expr) {
    Splitter *splitter = sieve->splitter;
    budget_spend(arena_budget(splitter->arena), 2);
    const uint64_t *known = map_find(&splitter->probe_of, expr);
    if (known)
        return (uint32_t)*known;
    const ExprNode *node = expr_node(splitter->flow->terms, expr);
    Probe probe = {node, NEW_ARRAY(splitter->arena, uint32_t, node->count + 1)};
    for (uint32_t i = 0; i < node->count; i++)
        probe.operands[i] = probe_of(sieve, node->operands[i]);
    if (node->op == EXPR_CELL) {
        probe.operands[0] = (uint32_t)position_of(splitter, node->index);
        if (probe.operands[0] < sieve->count)
            splitter->is_probed[probe.operands[0]] = true;
    }
    if (node->count > splitter->widest)
        splitter->widest = node->count;
    map_put(splitter->arena, &splitter->probe_of, expr, splitter->probes.count);
    vec_push(splitter->arena, &splitter->probes, probe);
    return (uint32_t)splitter->probes.count - 1;
}

static Sieve *sieve_begin(Arena *arena, const Flow *flow, const Cell *cells, size_t count,
                          Place read_at, uint64_t grain) {
    Sieve *sieve = NEW(arena, Sieve);
    Splitter *splitter = NEW(arena, Splitter);
    *sieve = (Sieve){.count = count, .splitter = splitter};
    *splitter = (Splitter){.arena = arena,
                           .flow = flow,
                           .grain = grain,
                           .is_read = NEW_ARRAY(arena, bool, count),
                           .is_probed = NEW_ARRAY(arena, bool, count)};
    vec_reserve(arena, &splitter->whole, count + 1);
    budget_spend(arena_budget(arena), 2 * count);
    for (size_t i = 0; i < count; i++)
        splitter->is_read[position_of(splitter, cells[i])] =
            flow_is_live(flow, read_at, flow_slot(flow, cells[i]));
    return sieve;
}

static Sieve *sieve_finish(Sieve *sieve) {
    Splitter *splitter = sieve->splitter;
    Arena *arena = splitter->arena;
    for (size_t i = 0; i < splitter->rest.count; i++)
        vec_push(arena, &splitter->roots, probe_of(sieve, splitter->rest.items[i].test));
    for (int read = 1; read >= 0; read--)
        for (size_t i = 0; i < sieve->count; i++)
            if (splitter->is_probed[i] && splitter->is_read[i] == read)
                vec_push(arena, &splitter->order, i);
    sieve->known = splitter->slots.count;
    sieve->slots = splitter->slots.items;
    sieve->whole = splitter->whole.items;
    sieve->box = NEW_ARRAY(arena, Range, sieve->count);
    sieve->index = NEW_ARRAY(arena, uint64_t, sieve->count);
    splitter->current = NEW_ARRAY(arena, Range, sieve->known);
    splitter->bounds = NEW_ARRAY(arena, Bounds, splitter->probes.count);
    splitter->operand_bounds = NEW_ARRAY(arena, Bounds, splitter->widest);
    return sieve;
}

Sieve *sieve_of_starts(Arena *arena, const Flow *flow, uint64_t grain) {
    Sieve *sieve = sieve_begin(arena, flow, flow->support.cells.items, flow_slot_count(flow),
                               flow->entry, grain);
    assume(sieve, flow->pre, true);
    return sieve_finish(sieve);
}

Sieve *sieve_of_havoc(Arena *arena, const Flow *flow, Place place, uint64_t grain) {
    const FlowNode *havoc = flow_node(flow, place);
    Place after = havoc->next[0];
    while (after != PLACE_END && flow_node(flow, after)->term->op == TERM_TEST)
        after = flow_node(flow, after)->next[0];
    Sieve *sieve = sieve_begin(arena, flow, havoc->term->cells, havoc->term->count, after, grain);
    for (Place at = havoc->next[0]; at != after; at = flow_node(flow, at)->next[0])
        assume(sieve, flow_node(flow, at)->term->test, true);
    return sieve_finish(sieve);
}

static bool is_word(Bounds bounds) {
    return bounds.low == bounds.high && bounds_fit_bits(bounds, 64);
}

static Bounds probe_bounds(Splitter *splitter, const Probe *probe) {
    const ExprNode *node = probe->node;
    if (node->op == EXPR_CELL) {
        Range range = splitter->current[probe->operands[0]];
        return (Bounds){range.low, range.high};
    }
    if (!node->count || node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED)
        return node->bounds;
    Bounds *operands = splitter->operand_bounds;
    for (uint32_t i = 0; i < node->count; i++)
        operands[i] = splitter->bounds[probe->operands[i]];
    int64_t value;
    if (node->op == EXPR_MOD && is_word(operands[0]) && is_word(operands[1]) &&
        word_mod((int64_t)operands[0].low, (int64_t)operands[1].low, &value))
        return (Bounds){value, value};
    return bounds_of(node->op, operands, node->count);
}

static Verdict judge(Splitter *splitter) {
    Verdict verdict = EVERYWHERE;
    size_t done = 0;
    for (size_t i = 0; i < splitter->rest.count; i++) {
        uint32_t root = splitter->roots.items[i];
        for (; done <= root; done++) {
            budget_spend(arena_budget(splitter->arena), 1);
            splitter->bounds[done] = probe_bounds(splitter, &splitter->probes.items[done]);
        }
        Bounds bounds = splitter->bounds[root];
        if (bounds.low != bounds.high)
            verdict = SOMEWHERE;
        else if ((bounds.low != 0) != splitter->rest.items[i].truth)
            return NOWHERE;
    }
    return verdict;
}

/* Makes the current box the one that users see, and says whether it is no larger than the grain. */
static bool publish(Sieve *sieve, Verdict verdict) {
    const Splitter *splitter = sieve->splitter;
    double points = 1;
    budget_spend(arena_budget(splitter->arena), 1 + sieve->count / 4);
    for (size_t i = 0; i < sieve->count; i++) {
        Range range = splitter->current[i];
        if (!splitter->is_read[i] && (verdict == EVERYWHERE || !splitter->is_probed[i]))
            range = (Range){range_nth(range, 0), range_nth(range, 0)};
        sieve->box[i] = range;
        sieve->index[i] = 0;
        points *= (double)range_span(range) + 1;
    }
    return points <= (double)splitter->grain;
}

/* Halves the first range that can be, and turns to the half that is nearer to zero. */
static bool split(Splitter *splitter) {
    for (size_t i = 0; i < splitter->order.count; i++) {
        size_t position = splitter->order.items[i];
        Range range = splitter->current[position];
        if (range.low == range.high)
            continue;
        bool straddles = range.low < 0 && range.high >= 0;
        int64_t middle = straddles ? -1 : range.low + (int64_t)(range_span(range) / 2);
        Range lower = {range.low, middle}, upper = {middle + 1, range.high};
        vec_push(splitter->arena, &splitter->splits,
                 (Split){position, range, range.low < 0 ? lower : upper, false});
        splitter->current[position] = range.low < 0 ? upper : lower;
        return true;
    }
    return false;
}

static void undo_split(Splitter *splitter) {
    Split last = splitter->splits.items[--splitter->splits.count];
    splitter->current[last.position] = last.before;
}

static bool backtrack(Splitter *splitter) {
    while (splitter->splits.count && vec_last(&splitter->splits).in_second)
        undo_split(splitter);
    if (!splitter->splits.count)
        return false;
    Split *last = &vec_last(&splitter->splits);
    last->in_second = true;
    splitter->current[last->position] = last->second;
    return true;
}

static bool find_box(Sieve *sieve) {
    Splitter *splitter = sieve->splitter;
    for (;;) {
        Verdict verdict = judge(splitter);
        if (verdict == NOWHERE) {
            if (!backtrack(splitter))
                return false;
        } else if (publish(sieve, verdict) || verdict == EVERYWHERE || !split(splitter)) {
            /* One solution for the cells that nothing reads is enough. */
            while (verdict == EVERYWHERE && splitter->splits.count &&
                   !splitter->is_read[vec_last(&splitter->splits).position])
                undo_split(splitter);
            return true;
        }
    }
}

bool sieve_first(Sieve *sieve) {
    sieve->splitter->splits.count = 0;
    memcpy(sieve->splitter->current, sieve->whole, sieve->known * sizeof(Range));
    return !sieve->impossible && find_box(sieve);
}

bool sieve_next_box(Sieve *sieve) {
    return backtrack(sieve->splitter) && find_box(sieve);
}

bool sieve_advance(Sieve *sieve, uint64_t points) {
    for (size_t i = sieve->count; i--;) {
        uint64_t span = range_span(sieve->box[i]), room = span - sieve->index[i];
        if (points <= room) {
            sieve->index[i] += points;
            return true;
        }
        if (!span)
            continue;
        Wide past = points - room - 1, size = (Wide)span + 1;
        sieve->index[i] = past < size ? (uint64_t)past : (uint64_t)(past % size);
        points = past < size ? 1 : 1 + (uint64_t)(past / size);
    }
    return sieve_next_box(sieve);
}

uint64_t sieve_left_in_box(const Sieve *sieve, uint64_t limit) {
    Wide left = 1, stride = 1;
    for (size_t i = sieve->count; i-- && left < limit;) {
        uint64_t span = range_span(sieve->box[i]);
        left += stride * (span - sieve->index[i]);
        stride *= (Wide)span + 1;
        stride = stride < limit ? stride : limit;
    }
    return left < limit ? (uint64_t)left : limit;
}

bool sieve_skip(Sieve *sieve, uint64_t points) {
    while (points) {
        uint64_t part = sieve_left_in_box(sieve, points);
        if (!sieve_advance(sieve, part))
            return false;
        points -= part;
    }
    return true;
}

double sieve_size(const Sieve *sieve) {
    double points = !sieve->impossible;
    for (size_t i = 0; i < sieve->count && points > 0; i++)
        if (sieve->splitter->is_read[i] || sieve->splitter->is_probed[i])
            points *= (double)range_span(sieve->whole[i]) + 1;
    return points;
}

static int64_t random_value(Range range, uint64_t *seed) {
    uint64_t span = range_span(range), style = random_next(seed), offset = random_next(seed);
    if (style % 8 < 3)
        offset = offset >> (style >> 3 & 63) >> (style >> 9 & 1) * 62;
    if (offset > span)
        offset = span & (span + 1) ? offset % (span + 1) : offset & span;
    if (style % 8 == 0)
        return (int64_t)((uint64_t)range.high - offset);
    return style % 8 == 1 ? range_nth(range, offset) : (int64_t)((uint64_t)range.low + offset);
}

/* Narrows the current box to a point, as near to the sieve's box as the test allows. */
static bool descend(Sieve *sieve) {
    Splitter *splitter = sieve->splitter;
    for (size_t i = 0; i < splitter->order.count; i++) {
        size_t position = splitter->order.items[i];
        Range *range = &splitter->current[position];
        while (range->low < range->high) {
            int64_t middle = range->low + (int64_t)(range_span(*range) / 2);
            Range halves[] = {{range->low, middle}, {middle + 1, range->high}};
            bool upper = sieve->box[position].low > middle;
            *range = halves[upper];
            if (judge(splitter) == NOWHERE)
                *range = halves[!upper];
        }
        sieve->box[position] = *range;
        if (judge(splitter) == NOWHERE)
            return false;
    }
    return true;
}

bool sieve_sample(Sieve *sieve, uint64_t *seed) {
    Splitter *splitter = sieve->splitter;
    if (sieve->impossible)
        return false;
    budget_spend(arena_budget(splitter->arena), 1 + sieve->count);
    memcpy(splitter->current, sieve->whole, sieve->known * sizeof(Range));
    for (size_t i = 0; i < sieve->count; i++) {
        int64_t value = random_value(sieve->whole[i], seed);
        splitter->current[i] = sieve->box[i] = (Range){value, value};
        sieve->index[i] = 0;
    }
    if (judge(splitter) != NOWHERE)
        return true;
    memcpy(splitter->current, sieve->whole, sieve->count * sizeof(Range));
    return descend(sieve) && splitter->order.count;
}
