#include "term/rewrite/rewrite.h"

#include <stdlib.h>

typedef struct Copier {
    Arena *arena;
    const Terms *from;
    Terms *to;
    Map cells, exprs, terms, functions;
    ExprList stack; /* the operands and parts of the nodes that are being copied */
} Copier;

static Expr copy_expr(Copier *copier, Expr expr);

static Cell copy_cell(const Copier *copier, Cell cell) {
    return (Cell)*map_find(&copier->cells, cell);
}

static uint32_t copy_function(Copier *copier, uint32_t index) {
    const uint64_t *known = map_find(&copier->functions, index);
    if (known)
        return (uint32_t)*known;
    Function function = copier->from->functions.items[index];
    uint32_t copy = (uint32_t)copier->to->functions.count;
    vec_push(copier->to->arena, &copier->to->functions, function);
    map_put(copier->arena, &copier->functions, index, copy);
    function.defined = copy_expr(copier, function.defined);
    function.value = copy_expr(copier, function.value);
    copier->to->functions.items[copy] = function;
    return copy;
}

static Expr copy_node(Copier *copier, const ExprNode *node) {
    if (node->op == EXPR_CONST)
        return expr_const(copier->to, node->value);
    if (node->op == EXPR_CELL)
        return expr_cell(copier->to, copy_cell(copier, node->index));
    if (node->op == EXPR_PARAM)
        return expr_param(copier->to, node->index, node->bounds);
    bool is_call = node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED;
    uint32_t index = is_call ? copy_function(copier, node->index) : 0;
    size_t base = copier->stack.count;
    for (size_t i = 0; i < node->count; i++)
        vec_push(copier->arena, &copier->stack, copy_expr(copier, node->operands[i]));
    copier->stack.count = base;
    return expr_make(copier->to, node->op, index, copier->stack.items + base, node->count);
}

static Expr copy_expr(Copier *copier, Expr expr) {
    const uint64_t *known = map_find(&copier->exprs, expr);
    if (known)
        return (Expr)*known;
    budget_spend(copier->to->budget, 2);
    Expr copy = copy_node(copier, expr_node(copier->from, expr));
    map_put(copier->arena, &copier->exprs, expr, copy);
    return copy;
}

static Term copy_action(Copier *copier, const TermNode *node) {
    size_t base = copier->stack.count;
    for (size_t i = 0; i < node->count; i++)
        vec_push(copier->arena, &copier->stack, copy_cell(copier, node->cells[i]));
    for (size_t i = 0; node->values && i < node->count; i++)
        vec_push(copier->arena, &copier->stack, copy_expr(copier, node->values[i]));
    copier->stack.count = base;
    const Cell *cells = copier->stack.items + base;
    if (node->op == TERM_HAVOC)
        return term_havoc(copier->to, cells, node->count, SITE_NONE);
    return term_assign(copier->to, cells, cells + node->count, node->count, SITE_NONE);
}

static Term copy_term(Copier *copier, Term term) {
    const TermNode *node = term_node(copier->from, term);
    if (node->cells)
        return copy_action(copier, node);
    Expr test = copy_expr(copier, node->test);
    if (!node->parts)
        return (node->op == TERM_TEST ? term_test : term_check)(copier->to, test, SITE_NONE);
    const uint64_t *known = map_find(&copier->terms, term);
    if (known)
        return (Term)*known;
    budget_spend(copier->to->budget, 2);
    size_t base = copier->stack.count;
    for (size_t i = 0; i < node->count; i++)
        vec_push(copier->arena, &copier->stack, copy_term(copier, node->parts[i]));
    copier->stack.count = base;
    TermNode plain = *node;
    plain.site = SITE_NONE;
    Term copy = term_rebuild(copier->to, &plain, test, copier->stack.items + base);
    map_put(copier->arena, &copier->terms, term, copy);
    return copy;
}

static int compare_cells(const void *a, const void *b) {
    Cell left = *(const Cell *)a, right = *(const Cell *)b;
    return (left > right) - (left < right);
}

static CellList copy_cells(Arena *arena, Copier *copier, const TermTriple *triple) {
    Support support = {.arena = copier->arena};
    support_add_expr(&support, triple->terms, triple->pre);
    support_add_term(&support, triple->terms, triple->program);
    support_add_expr(&support, triple->terms, triple->post);
    size_t count = support.cells.count;
    CellList origin = {arena_copy(arena, support.cells.items, count, sizeof(Cell)), count, count};
    qsort(origin.items, count, sizeof(Cell), compare_cells);
    for (size_t i = 0; i < count; i++)
        map_put(copier->arena, &copier->cells, origin.items[i], i);
    for (size_t i = 0; i < count; i++) {
        CellInfo info = triple->terms->cells.items[origin.items[i]];
        info.original =
            map_find(&copier->cells, info.original) ? copy_cell(copier, info.original) : (Cell)i;
        vec_push(copier->to->arena, &copier->to->cells, info);
    }
    return origin;
}

static Copier copier_new(Arena *arena, const TermTriple *triple) {
    Copier copier = {.arena = arena_child(arena), .from = triple->terms, .to = terms_new(arena)};
    vec_reserve(copier.arena, &copier.stack, 1);
    return copier;
}

/* Ends the copier, whose cells have been made. */
static TermTriple copy_triple(Copier *copier, const TermTriple *triple) {
    TermTriple copy = {.terms = copier->to, .pre = copy_expr(copier, triple->pre)};
    copy.program = copy_term(copier, triple->program);
    copy.post = copy_expr(copier, triple->post);
    arena_free(copier->arena);
    return copy;
}

Rewriting rewrite_copy(Arena *arena, const TermTriple *triple) {
    Copier copier = copier_new(arena, triple);
    Rewriting copy = {.origin = copy_cells(arena, &copier, triple)};
    copy.triple = copy_triple(&copier, triple);
    return copy;
}

TermTriple rewrite_with_cells(const TermTriple *triple, const CellInfo *cells) {
    Copier copier = copier_new(triple->terms->arena, triple);
    for (Cell cell = 0; cell < triple->terms->cells.count; cell++) {
        map_put(copier.arena, &copier.cells, cell, cell);
        vec_push(copier.to->arena, &copier.to->cells, cells[cell]);
    }
    return copy_triple(&copier, triple);
}
