#include "engine/explicit/flow.h"

#include <string.h>

typedef struct Builder {
    Flow *flow;
    Map built; /* from a term and the place after it to the place before it */
} Builder;

static Place add_node(Flow *flow, const TermNode *term, uint32_t next_count, Place first_next) {
    FlowNode node = {term, NEW_ARRAY(flow->arena, Place, next_count), next_count};
    if (next_count)
        node.next[0] = first_next;
    vec_push(flow->arena, &flow->nodes, node);
    return (Place)flow->nodes.count - 1;
}

static Place add_atom(Flow *flow, TermOp op, Expr test, Place next) {
    TermNode *term = NEW(flow->arena, TermNode);
    *term = (TermNode){.op = op, .test = test};
    return add_node(flow, term, 1, next);
}

static Place build(Builder *builder, Term term, Place next);

static Place build_sum(Builder *builder, const TermNode *term, Place next) {
    Flow *flow = builder->flow;
    Place *parts = NEW_ARRAY(flow->arena, Place, term->count);
    for (uint32_t i = 0; i < term->count; i++)
        parts[term->op == TERM_SUM ? i : 1 - i] = build(builder, term->parts[i], next);
    vec_push(flow->arena, &flow->nodes, (FlowNode){term, parts, term->count});
    return (Place)flow->nodes.count - 1;
}

static Place build_node(Builder *builder, const TermNode *term, Place next) {
    switch (term->op) {
    case TERM_PRODUCT:
        for (uint32_t i = term->count; i--;)
            next = build(builder, term->parts[i], next);
        return next;
    case TERM_SUM:
    case TERM_GUARDED_SUM:
        return build_sum(builder, term, next);
    case TERM_STAR:
    case TERM_GUARDED_STAR: {
        Place head = add_node(builder->flow, term, 2, next);
        Place body = build(builder, term->parts[0], head);
        flow_node(builder->flow, head)->next[1] = body;
        return head;
    }
    default:
        return add_node(builder->flow, term, 1, next);
    }
}

static Place build(Builder *builder, Term term, Place next) {
    Flow *flow = builder->flow;
    budget_spend(arena_budget(flow->arena), 4);
    if (term == TERM_ONE)
        return next;
    uint64_t key = (uint64_t)term << 32 | next;
    const uint64_t *known = map_find(&builder->built, key);
    if (known)
        return (Place)*known;
    Place place = build_node(builder, term_node(flow->terms, term), next);
    map_put(flow->arena, &builder->built, key, place);
    return place;
}

Flow *flow_new(Arena *arena, const Query *query) {
    Flow *flow = NEW(arena, Flow);
    *flow = (Flow){.arena = arena,
                   .terms = query->terms,
                   .pre = query->pre,
                   .checks_fault = query->kind == QUERY_IMAGE,
                   .support = query_support(arena, query)};
    flow->set_words = flow_slot_count(flow) / 64 + 1;
    add_node(flow, term_node(query->terms, TERM_ONE), 0, PLACE_END);
    flow->finish =
        add_atom(flow, TERM_CHECK, flow->checks_fault ? query->post : EXPR_TRUE, PLACE_END);
    Builder builder = {.flow = flow};
    flow->entry =
        add_atom(flow, TERM_TEST, query->pre, build(&builder, query->program, flow->finish));
    return flow;
}

typedef struct Liveness {
    Flow *flow;
    Arena *scratch;
    Map seen; /* from an expression to the last visit that added its cells */
    uint64_t visit;
    uint64_t *after, *before;
} Liveness;

static void add_reads(Liveness *liveness, Expr expr) {
    const ExprNode *node = expr_node(liveness->flow->terms, expr);
    budget_spend(arena_budget(liveness->scratch), 1);
    if (node->op == EXPR_CELL) {
        SlotId slot = flow_slot(liveness->flow, node->index);
        liveness->before[slot / 64] |= (uint64_t)1 << slot % 64;
    }
    const uint64_t *seen = node->count ? map_find(&liveness->seen, expr) : &liveness->visit;
    if (seen && *seen == liveness->visit)
        return;
    map_put(liveness->scratch, &liveness->seen, expr, liveness->visit);
    for (uint32_t i = 0; i < node->count; i++)
        add_reads(liveness, node->operands[i]);
}

/* Turns the cells that are live after a node into those that are live before it. */
static void step_back(Liveness *liveness, const TermNode *term) {
    const Flow *flow = liveness->flow;
    if (term->op == TERM_SUM || term->op == TERM_STAR)
        return;
    if (term->op != TERM_ASSIGN && term->op != TERM_HAVOC) {
        add_reads(liveness, term->test);
        return;
    }
    for (uint32_t i = 0; i < term->count; i++) {
        SlotId slot = flow_slot(flow, term->cells[i]);
        liveness->before[slot / 64] &= ~((uint64_t)1 << slot % 64);
    }
    for (uint32_t i = 0; term->op == TERM_ASSIGN && i < term->count; i++) {
        SlotId slot = flow_slot(flow, term->cells[i]);
        if (liveness->after[slot / 64] >> slot % 64 & 1 || !assignment_fits(flow->terms, term, i))
            add_reads(liveness, term->values[i]);
    }
}

static bool update_place(Liveness *liveness, Place place) {
    Flow *flow = liveness->flow;
    const FlowNode *node = flow_node(flow, place);
    size_t words = flow->set_words, bytes = words * sizeof(uint64_t);
    budget_spend(arena_budget(flow->arena), 1 + node->next_count * words / 8);
    memset(liveness->after, 0, bytes);
    for (uint32_t i = 0; i < node->next_count; i++)
        for (size_t word = 0; word < words; word++)
            liveness->after[word] |= flow->live[node->next[i] * words + word];
    memcpy(liveness->before, liveness->after, bytes);
    liveness->visit++;
    if (place != flow->entry)
        step_back(liveness, node->term);
    bool changed = memcmp(&flow->live[place * words], liveness->before, bytes) != 0;
    memcpy(&flow->live[place * words], liveness->before, bytes);
    return changed;
}

void flow_find_live(Flow *flow) {
    Arena *scratch = arena_child(flow->arena);
    Liveness liveness = {.flow = flow,
                         .scratch = scratch,
                         .after = NEW_ARRAY(scratch, uint64_t, flow->set_words),
                         .before = NEW_ARRAY(scratch, uint64_t, flow->set_words)};
    budget_spend(arena_budget(scratch), flow->nodes.count * flow->set_words / 8);
    flow->live = NEW_ARRAY(flow->arena, uint64_t, flow->nodes.count * flow->set_words);
    for (bool again = true; again;) {
        bool changed = false, loops = false;
        for (Place place = PLACE_END + 1; place < flow->nodes.count; place++) {
            changed |= update_place(&liveness, place);
            loops |= term_op_is_loop(flow_node(flow, place)->term->op);
        }
        again = changed && loops;
    }
    arena_free(scratch);
}

bool flow_havoc_is_read(const Flow *flow, const FlowNode *havoc) {
    for (uint32_t i = 0; i < havoc->term->count; i++)
        if (flow_is_live(flow, havoc->next[0], flow_slot(flow, havoc->term->cells[i])))
            return true;
    return false;
}

bool flow_is_linear(const Flow *flow) {
    bool *only_tests = NEW_ARRAY(flow->arena, bool, flow->nodes.count);
    only_tests[PLACE_END] = true;
    for (Place place = PLACE_END + 1; place < flow->nodes.count; place++) {
        const FlowNode *node = flow_node(flow, place);
        TermOp op = node->term->op;
        if (op == TERM_SUM || (op == TERM_HAVOC && flow_havoc_is_read(flow, node)) ||
            (op == TERM_STAR && !only_tests[node->next[0]]))
            return false;
        if (op == TERM_TEST || op == TERM_CHECK || op == TERM_GUARDED_SUM)
            only_tests[place] =
                only_tests[node->next[0]] && only_tests[node->next[node->next_count - 1]];
    }
    return true;
}
