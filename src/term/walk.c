/* Walks over expressions and terms that visit a shared node once. */
#include "term/term.h"

enum { FEW_PARTS = 4 };

/* Whether an operand's new value makes those after it needless. */
static bool settles(ExprOp op, Expr operand) {
    return (op == EXPR_AND && operand == EXPR_FALSE) || (op == EXPR_OR && operand == EXPR_TRUE);
}

/* The operand that a constant first operand picks, or 0. */
static size_t picked_operand(const Terms *terms, const ExprNode *node, Expr first) {
    if ((node->op != EXPR_ITE && node->op != EXPR_SELECT) || !expr_is_const(terms, first))
        return 0;
    if (node->op == EXPR_ITE)
        return first == EXPR_FALSE ? 2 : 1;
    Wide index = expr_node(terms, first)->bounds.low;
    return index >= 0 && index < node->count - 1 ? (size_t)index + 1 : node->count - 1;
}

static Expr substitute_operand(Terms *terms, Arena *arena, Map *done, const ExprNode *node,
                               size_t index) {
    Expr operand = expr_substitute(terms, arena, done, node->operands[index]);
    bool logical =
        (node->op >= EXPR_NOT && node->op <= EXPR_XOR) || (node->op == EXPR_ITE && !index);
    return logical ? expr_as_test(terms, operand) : operand;
}

static Expr substitute_operands(Terms *terms, Arena *arena, Map *done, Expr expr) {
    const ExprNode *node = expr_node(terms, expr);
    Expr first = substitute_operand(terms, arena, done, node, 0);
    size_t picked = picked_operand(terms, node, first);
    if (picked)
        return expr_substitute(terms, arena, done, node->operands[picked]);
    Expr few[FEW_PARTS];
    Expr *operands = node->count <= FEW_PARTS ? few : NEW_ARRAY(arena, Expr, node->count);
    bool changed = false;
    for (size_t i = 0; i < node->count; i++) {
        operands[i] = i ? substitute_operand(terms, arena, done, node, i) : first;
        if (settles(node->op, operands[i]))
            return operands[i];
        changed |= operands[i] != node->operands[i];
    }
    return changed ? expr_make(terms, node->op, node->index, operands, node->count) : expr;
}

Expr expr_substitute(Terms *terms, Arena *arena, Map *done, Expr expr) {
    const uint64_t *known = map_find(done, expr);
    if (known)
        return (Expr)*known;
    if (!expr_node(terms, expr)->count)
        return expr;
    budget_spend(terms->budget, expr_node(terms, expr)->count);
    Expr result = substitute_operands(terms, arena, done, expr);
    map_put(arena, done, expr, result);
    return result;
}

typedef struct Replacement {
    Terms *terms;
    Arena *arena;
    CheckReplacer *replace;
    void *data;
    Map done;
} Replacement;

static Term replace_checks(Replacement *walk, Term term) {
    const TermNode *node = term_node(walk->terms, term);
    if (!(node->has & TERM_HAS_CHECK))
        return term;
    if (node->op == TERM_CHECK)
        return walk->replace(walk->terms, term, walk->data);
    const uint64_t *known = map_find(&walk->done, term);
    if (known)
        return (Term)*known;
    budget_spend(walk->terms->budget, node->count);
    Term *parts = NEW_ARRAY(walk->arena, Term, node->count);
    for (size_t i = 0; i < node->count; i++)
        parts[i] = replace_checks(walk, node->parts[i]);
    Term result = term_rebuild(walk->terms, node, node->test, parts);
    map_put(walk->arena, &walk->done, term, result);
    return result;
}

Term term_replace_checks(Terms *terms, Term term, CheckReplacer *replace, void *data) {
    if (!(term_node(terms, term)->has & TERM_HAS_CHECK))
        return term;
    Replacement walk = {terms, arena_child(terms->arena), replace, data, {0}};
    Term result = replace_checks(&walk, term);
    arena_free(walk.arena);
    return result;
}

static Term check_as_test(Terms *terms, Term check, void *data) {
    (void)data;
    const TermNode *node = term_node(terms, check);
    return term_test(terms, node->test, node->site);
}

Term term_without_faults(Terms *terms, Term term) {
    return term_replace_checks(terms, term, check_as_test, NULL);
}

void support_add_cell(Support *support, Cell cell) {
    if (map_find(&support->position, cell))
        return;
    vec_reserve(support->arena, &support->cells, 1);
    map_put(support->arena, &support->position, cell, support->cells.count);
    vec_push(support->arena, &support->cells, cell);
}

static bool first_visit(Support *support, uint32_t handle, bool is_term) {
    uint64_t key = (uint64_t)is_term << 32 | handle;
    if (map_find(&support->seen, key))
        return false;
    budget_spend(arena_budget(support->arena), 2);
    map_put(support->arena, &support->seen, key, 0);
    return true;
}

void support_add_expr(Support *support, const Terms *terms, Expr expr) {
    const ExprNode *node = expr_node(terms, expr);
    if (node->op == EXPR_CELL)
        support_add_cell(support, node->index);
    if (node->count && first_visit(support, expr, false))
        for (size_t i = 0; i < node->count; i++)
            support_add_expr(support, terms, node->operands[i]);
}

static void add_term(Support *support, const Terms *terms, Term term, bool with_reads) {
    const TermNode *node = term_node(terms, term);
    if (node->parts && !first_visit(support, term, true))
        return;
    if (with_reads)
        support_add_expr(support, terms, node->test);
    for (size_t i = 0; i < node->count; i++) {
        if (node->parts)
            add_term(support, terms, node->parts[i], with_reads);
        if (node->values && with_reads)
            support_add_expr(support, terms, node->values[i]);
        if (node->cells)
            support_add_cell(support, node->cells[i]);
    }
}

void support_add_term(Support *support, const Terms *terms, Term term) {
    add_term(support, terms, term, true);
}

void support_add_written(Support *support, const Terms *terms, Term term) {
    add_term(support, terms, term, false);
}
