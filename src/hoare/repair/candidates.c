/* Conjuncts and measures from the triple's own text. These cost the same at any width. */
#include "formula/substitute.h"
#include "formula/vocabulary.h"
#include "hoare/repair/draft.h"

enum { MOST_ATOMS = 40, MOST_VARIABLES = 12 };

static bool is_scalar_number(const Slot *slot) {
    const Type *type = &slot->variable->type;
    return !type->length && (type->kind == TYPE_INT || type->kind == TYPE_RANGE);
}

/* An atom, and what is near it: a loop that runs while i < n keeps i <= n. */
static void offer_near(Draft *draft, Point *point, const Ast *atom) {
    draft_offer(draft, point, atom);
    if (!formula_is_comparison(atom) || atom->operands[0]->sort != TYPE_INT) {
        if (!formula_is_quantifier(atom))
            draft_offer(draft, point, formula_not(draft->arena, atom));
        return;
    }
    for (AstKind kind = AST_EQ; kind <= AST_GE; kind++)
        if (kind != AST_NE)
            draft_offer(draft, point,
                        formula_binary(draft->arena, kind, atom->operands[0], atom->operands[1]));
}

static void offer_conjuncts(Draft *draft, Point *point, const Ast *assertion) {
    AstList conjuncts = {0};
    formula_conjuncts(draft->arena, assertion, &conjuncts);
    for (size_t i = 0; i < conjuncts.count; i++)
        draft_offer(draft, point, conjuncts.items[i]);
}

static void offer_of_variables(Draft *draft, Point *point) {
    Arena *arena = draft->arena;
    const Lowering *lowering = draft->triple->lowering;
    const Layout *layout = draft->triple->layout;
    for (size_t i = 0; i < layout->slots.count && i < MOST_VARIABLES; i++) {
        const Slot *slot = &layout->slots.items[i];
        const Ast *name = formula_name(arena, slot->variable);
        if (is_scalar_number(slot) && slot->low < 0)
            draft_offer(draft, point,
                        formula_binary(arena, AST_GE, name, formula_number(arena, 0)));
        else if (slot->variable->type.kind == TYPE_BOOL && !slot->variable->type.length)
            offer_near(draft, point, name);
    }
    for (size_t i = 0; i < lowering->old_cells.count && i < MOST_VARIABLES; i++) {
        Cell cell = lowering->terms->cells.items[lowering->old_cells.items[i]].original;
        const Ast *now = formula_cell(arena, layout, cell);
        draft_offer(draft, point,
                    formula_binary(arena, AST_EQ, now, formula_unary(arena, AST_OLD, now)));
    }
}

static bool is_chosen(const Ast *node, const void *data) {
    (void)data;
    return node->symbol && node->symbol->kind == SYMBOL_CHOSEN;
}

/* What the author says at the points nearby is often what is missing here. */
static void offer_of_neighbours(Draft *draft, Point *point) {
    enum { REACH = 4 };
    size_t own = (size_t)(point - draft->points.items);
    for (size_t i = own < REACH ? 0 : own - REACH; i < draft->points.count && i <= own + REACH; i++)
        for (size_t k = 0; k < draft->points.items[i].conjuncts.count; k++) {
            Conjunct other = draft->points.items[i].conjuncts.items[k];
            if (other.author && i == own)
                offer_near(draft, point, other.ast);
            else if (other.author && !formula_any(draft->arena, other.ast, false, is_chosen, NULL))
                draft_offer(draft, point, other.ast);
        }
}

void offer_from_text(Draft *draft, bool everywhere) {
    const Item *item = draft->triple->item;
    AstList atoms =
        vocabulary_new(draft->arena, draft->context.module, draft->triple->layout, item)->atoms;
    for (size_t i = 0; i < draft->points.count; i++) {
        Point *point = &draft->points.items[i];
        if (!everywhere && !point->suspect)
            continue;
        offer_conjuncts(draft, point, formula_without_old(draft->arena, item->pre));
        for (size_t k = 0; k < point->stmt->branches.count; k++)
            if (point->stmt->branches.items[k].guard &&
                formula_is_comparison(point->stmt->branches.items[k].guard))
                offer_near(draft, point, point->stmt->branches.items[k].guard);
        offer_of_neighbours(draft, point);
        offer_conjuncts(draft, point, item->post);
        offer_of_variables(draft, point);
        for (size_t k = 0; k < atoms.count && k < MOST_ATOMS; k++)
            offer_near(draft, point, atoms.items[k]);
    }
}

/* What a guard keeps positive: n - i for i < n. */
static void add_gaps(Arena *arena, const Ast *guard, AstList *gaps) {
    for (size_t i = 0; guard && guard->kind == AST_AND && i < guard->count; i++)
        add_gaps(arena, guard->operands[i], gaps);
    if (!guard || !formula_is_comparison(guard) || guard->operands[0]->sort != TYPE_INT)
        return;
    for (size_t upper = 0; upper < 2; upper++) {
        const Ast *high = guard->operands[upper], *low = guard->operands[!upper];
        bool zero = low->kind == AST_NUMBER && int_is(low->value, 0);
        if (guard->kind == AST_NE || upper == (guard->kind == AST_LT || guard->kind == AST_LE))
            vec_push(arena, gaps, zero ? high : formula_binary(arena, AST_SUB, high, low));
    }
}

AstList measure_candidates(const Draft *draft, const Stmt *loop) {
    Arena *arena = draft->arena;
    const Layout *layout = draft->triple->layout;
    AstList candidates = {0}, names = {0};
    for (size_t i = 0; i < loop->branches.count; i++)
        add_gaps(arena, loop->branches.items[i].guard, &candidates);
    for (size_t i = 0; i < layout->slots.count && names.count < MOST_VARIABLES / 2; i++)
        if (is_scalar_number(&layout->slots.items[i]))
            vec_push(arena, &names, formula_name(arena, layout->slots.items[i].variable));
    for (size_t i = 0; i < names.count; i++)
        vec_push(arena, &candidates, names.items[i]);
    vec_push(arena, &candidates,
             formula_binary(arena, AST_ADD, loop->decreases, formula_number(arena, 1)));
    for (size_t i = 0; i < names.count; i++)
        for (size_t k = 0; k < names.count; k++)
            if (i != k)
                vec_push(arena, &candidates,
                         formula_binary(arena, AST_SUB, names.items[i], names.items[k]));
    for (size_t i = 0; i < names.count; i++)
        for (size_t k = i + 1; k < names.count; k++)
            vec_push(arena, &candidates,
                     formula_binary(arena, AST_ADD, names.items[i], names.items[k]));
    return candidates;
}
