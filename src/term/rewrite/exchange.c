#include "term/rewrite/exchange.h"

enum { LARGEST_EXCHANGE = 12 }; /* nodes; a swap through a third cell has 6 */

/* What a branch does: the values of the cells that it writes, from the state before it. */
typedef struct Effect {
    Terms *terms;
    Support *written; /* by either branch */
    Expr *values;
} Effect;

/* False unless the term is a row of assignments that copy cells, and cannot block. */
static bool execute(const Effect *effect, Term term) {
    const TermNode *node = term_node(effect->terms, term);
    for (size_t i = 0; node->op == TERM_PRODUCT && i < node->count; i++)
        if (!execute(effect, node->parts[i]))
            return false;
    if (node->op != TERM_ASSIGN)
        return node->op == TERM_PRODUCT || term == TERM_ONE;
    Expr *copied = NEW_ARRAY(effect->written->arena, Expr, node->count);
    for (size_t i = 0; i < node->count; i++) {
        const ExprNode *value = expr_node(effect->terms, node->values[i]);
        const CellInfo *target = &effect->terms->cells.items[node->cells[i]];
        if (value->op != EXPR_CELL || value->bounds.low < target->low ||
            value->bounds.high > target->high)
            return false;
        const uint64_t *place = map_find(&effect->written->position, value->index);
        copied[i] = place ? effect->values[*place] : node->values[i];
    }
    for (size_t i = 0; i < node->count; i++)
        effect->values[*map_find(&effect->written->position, node->cells[i])] = copied[i];
    return true;
}

static const Expr *values_after(Terms *terms, Support *written, Term branch) {
    Effect effect = {terms, written, NEW_ARRAY(written->arena, Expr, written->cells.count)};
    for (size_t i = 0; i < written->cells.count; i++)
        effect.values[i] = expr_cell(terms, written->cells.items[i]);
    return execute(&effect, branch) ? effect.values : NULL;
}

bool exchange_of(Arena *arena, Terms *terms, Term sum, const uint64_t *live, Term *action) {
    const TermNode *node = term_node(terms, sum);
    const ExprNode *guard = expr_node(terms, node->test);
    bool negated = guard->op == EXPR_NOT;
    guard = negated ? expr_node(terms, guard->operands[0]) : guard;
    if (guard->op != EXPR_LT || node->has || node->size > LARGEST_EXCHANGE)
        return false;
    Expr left = guard->operands[0], right = guard->operands[1];
    if (expr_node(terms, left)->op != EXPR_CELL || expr_node(terms, right)->op != EXPR_CELL)
        return false;
    Support written = {.arena = arena};
    support_add_written(&written, terms, sum);
    const Expr *if_less = values_after(terms, &written, node->parts[negated]);
    const Expr *if_not = values_after(terms, &written, node->parts[!negated]);
    if (!if_less || !if_not)
        return false;
    CellList cells = {0};
    ExprList values = {0};
    for (size_t i = 0; i < written.cells.count; i++) {
        Cell cell = written.cells.items[i];
        bool least = if_less[i] == left && if_not[i] == right;
        if (!cell_set_has(live, cell))
            continue;
        if (!least && !(if_less[i] == right && if_not[i] == left))
            return false;
        vec_push(arena, &cells, cell);
        vec_push(arena, &values, expr_binary(terms, least ? EXPR_MIN : EXPR_MAX, left, right));
    }
    *action = term_assign(terms, cells.items, values.items, cells.count, SITE_NONE);
    return true;
}
