#include "term/rewrite/knowledge.h"

#include <string.h>

enum { DEEPEST_NARROWING = 4 };

static Bounds range_of(const Knowledge *known, Cell cell) {
    const CellInfo *info = &known->terms->cells.items[cell];
    return (Bounds){info->low, info->high};
}

void knowledge_add_cells(Knowledge *known) {
    while (known->cells.count < known->terms->cells.count)
        vec_push(known->arena, &known->cells, range_of(known, (Cell)known->cells.count));
}

Knowledge knowledge_new(Arena *arena, Terms *terms) {
    Knowledge known = {.arena = arena, .terms = terms, .version = 1};
    vec_reserve(arena, &known.operands, 1);
    vec_reserve(arena, &known.operand_bounds, 1);
    knowledge_add_cells(&known);
    return known;
}

static void set_bounds(Knowledge *known, Cell cell, Bounds bounds) {
    Bounds *now = &known->cells.items[cell];
    if (bounds.low > bounds.high) {
        known->unreachable = true;
    } else if (bounds.low != now->low || bounds.high != now->high) {
        vec_push(known->arena, &known->log, (CellBounds){*now, cell});
        *now = bounds;
    }
}

static unsigned mirrored(unsigned orders) {
    return (orders & ORDER_EQUAL) | (orders & ORDER_LESS) << 2 | (orders & ORDER_GREATER) >> 2;
}

unsigned relations_orders(const Relations *relations, Expr left, Expr right) {
    unsigned orders = ORDER_ANY;
    for (size_t i = 0; i < relations->count; i++) {
        const Relation *relation = &relations->items[i];
        if (relation->left == left && relation->right == right)
            orders &= relation->orders;
        else if (relation->left == right && relation->right == left)
            orders &= mirrored(relation->orders);
    }
    return orders;
}

/* When there is no room, the oldest goes. */
static void relate(Relations *relations, Relation relation) {
    if (relations->count == MOST_RELATIONS)
        memmove(relations->items, relations->items + 1, --relations->count * sizeof relation);
    relations->items[relations->count++] = relation;
}

/* Keeps of `relations` what `others` has too. False if that is all. */
static bool weaken(Relations *relations, const Relations *others) {
    size_t kept = 0;
    bool lost = false;
    for (size_t i = 0; i < relations->count; i++) {
        Relation relation = relations->items[i];
        unsigned added = relations_orders(others, relation.left, relation.right) & ~relation.orders;
        lost |= added != 0;
        relation.orders |= added;
        if (relation.orders != ORDER_ANY)
            relations->items[kept++] = relation;
    }
    relations->count = kept;
    return lost;
}

static Bounds bounds_now(Knowledge *known, Expr expr) {
    const ExprNode *node = expr_node(known->terms, expr);
    return node->op == EXPR_CELL ? known->cells.items[node->index]
                                 : knowledge_fold(known, expr).bounds;
}

static Bounds apply(ExprOp op, Bounds a, Bounds b) {
    return bounds_of(op, (Bounds[]){a, b}, 2);
}

/* Learns that a value is within `bounds`. */
static void narrow(Knowledge *known, Expr expr, Bounds bounds, int depth) {
    const ExprNode *node = expr_node(known->terms, expr);
    if (node->op == EXPR_CELL)
        set_bounds(known, node->index, bounds_meet(bounds, known->cells.items[node->index]));
    if ((node->op != EXPR_ADD && node->op != EXPR_SUB) || depth == DEEPEST_NARROWING)
        return;
    Expr left = node->operands[0], right = node->operands[1];
    Bounds a = bounds_now(known, left), b = bounds_now(known, right);
    bool adds = node->op == EXPR_ADD;
    narrow(known, left, apply(adds ? EXPR_SUB : EXPR_ADD, bounds, b), depth + 1);
    narrow(known, right, adds ? apply(EXPR_SUB, bounds, a) : apply(EXPR_SUB, a, bounds), depth + 1);
}

/* Learns what standing in one of `orders` to `other` says of an expression. */
static void narrow_by(Knowledge *known, Expr expr, unsigned orders, Expr other) {
    Bounds own = bounds_now(known, expr), by = bounds_now(known, other);
    Wide strict = !(orders & ORDER_EQUAL);
    if (by.low <= -BOUND_INFINITE || by.high >= BOUND_INFINITE)
        return;
    if (!(orders & ORDER_GREATER))
        own.high = by.high - strict;
    if (!(orders & ORDER_LESS))
        own.low = by.low + strict;
    if (strict && by.low == by.high) {
        own.low += own.low == by.low;
        own.high -= own.high == by.high;
    }
    narrow(known, expr, own, 0);
}

static void compare(Knowledge *known, const ExprNode *node, unsigned orders) {
    Expr left = node->operands[0], right = node->operands[1];
    orders &= relations_orders(&known->relations, left, right);
    known->unreachable |= !orders;
    narrow_by(known, left, orders, right);
    narrow_by(known, right, mirrored(orders), left);
    bool interval_says_all = expr_node(known->terms, left)->op == EXPR_CELL &&
                             expr_is_const(known->terms, right) &&
                             orders != (ORDER_LESS | ORDER_GREATER);
    if (!interval_says_all)
        relate(&known->relations, (Relation){left, right, orders});
}

/* The version stays the same meanwhile: what was folded knowing less is still right. */
static void assume(Knowledge *known, Expr test, bool value) {
    const ExprNode *node = expr_node(known->terms, test);
    uint64_t *assumed_at = &knowledge_note(known, test)->assumed_at[value];
    if (known->unreachable || *assumed_at == known->version)
        return;
    *assumed_at = known->version;
    budget_spend(known->terms->budget, 3);
    if (node->op == EXPR_CONST) {
        known->unreachable = test != value;
    } else if (node->op == EXPR_NOT) {
        assume(known, node->operands[0], !value);
    } else if (node->op == (value ? EXPR_AND : EXPR_OR)) {
        for (size_t i = 0; i < node->count; i++)
            assume(known, node->operands[i], value);
    } else if (node->op == EXPR_LT || node->op == EXPR_EQ) {
        unsigned orders = node->op == EXPR_LT ? ORDER_LESS : ORDER_EQUAL;
        compare(known, node, value ? orders : ORDER_ANY & ~orders);
    } else {
        narrow(known, test, (Bounds){value, value}, 0);
    }
}

void knowledge_assume(Knowledge *known, Expr test, bool value) {
    if (test == value)
        return;
    assume(known, test, value);
    known->version++;
}

void knowledge_assign(Knowledge *known, Cell cell, Bounds bounds) {
    set_bounds(known, cell, bounds_meet(bounds, range_of(known, cell)));
    size_t kept = 0;
    for (size_t i = 0; i < known->relations.count; i++) {
        Relation relation = known->relations.items[i];
        uint64_t reads = knowledge_note(known, relation.left)->reads;
        reads |= knowledge_note(known, relation.right)->reads;
        if (!(reads >> cell % 64 & 1))
            known->relations.items[kept++] = relation;
    }
    known->relations.count = kept;
    known->version++;
}

Moment knowledge_now(const Knowledge *known) {
    return (Moment){known->log.count, known->relations, known->unreachable};
}

void knowledge_return(Knowledge *known, const Moment *moment) {
    for (; known->log.count > moment->log_length; known->log.count--)
        known->cells.items[vec_last(&known->log).cell] = vec_last(&known->log).bounds;
    known->relations = moment->relations;
    known->unreachable = moment->unreachable;
    known->version++;
}

Join join_begin(const Knowledge *known) {
    return (Join){.arena = arena_child(known->arena), .fork = knowledge_now(known)};
}

void join_add(Join *join, const Knowledge *known) {
    if (known->unreachable)
        return;
    if (join->branches++)
        weaken(&join->relations, &known->relations);
    else
        join->relations = known->relations;
    budget_spend(known->terms->budget, 4 + 2 * (known->log.count - join->fork.log_length));
    for (size_t i = join->fork.log_length; i < known->log.count; i++) {
        Cell cell = known->log.items[i].cell;
        Bounds bounds = known->cells.items[cell];
        if (!map_find(&join->position, cell)) {
            map_put(join->arena, &join->position, cell, join->cells.count);
            vec_push(join->arena, &join->cells, (JoinedCell){.bounds = bounds, .cell = cell});
        }
        JoinedCell *joined = &join->cells.items[*map_find(&join->position, cell)];
        joined->bounds = bounds_hull(joined->bounds, bounds);
        joined->branches += joined->last_branch != join->branches;
        joined->last_branch = join->branches;
    }
}

void join_cancel(Join *join, Knowledge *known) {
    knowledge_return(known, &join->fork);
    arena_free(join->arena);
}

void join_end(Join *join, Knowledge *known) {
    knowledge_return(known, &join->fork);
    known->unreachable = !join->branches;
    known->relations = join->relations;
    for (size_t i = 0; i < join->cells.count; i++) {
        JoinedCell joined = join->cells.items[i];
        if (joined.branches < join->branches)
            joined.bounds = bounds_hull(joined.bounds, known->cells.items[joined.cell]);
        set_bounds(known, joined.cell, joined.bounds);
    }
    arena_free(join->arena);
}

bool knowledge_widen(Knowledge *known, const Moment *head) {
    Join end = {.arena = arena_child(known->arena), .fork = *head};
    join_add(&end, known);
    knowledge_return(known, head);
    bool lost = end.branches && weaken(&known->relations, &end.relations);
    for (size_t i = 0; i < end.cells.count; i++) {
        const JoinedCell *later = &end.cells.items[i];
        Bounds bounds = known->cells.items[later->cell], range = range_of(known, later->cell);
        bool falls = later->bounds.low < bounds.low;
        bool rises = later->bounds.high > bounds.high;
        set_bounds(known, later->cell,
                   (Bounds){falls ? range.low : bounds.low, rises ? range.high : bounds.high});
        lost |= falls || rises;
    }
    arena_free(end.arena);
    return lost;
}
