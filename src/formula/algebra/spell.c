/* From propositions back to expressions. */
#include "formula/algebra/facts.h"

typedef struct Spelling {
    Logic *logic;
    const Form *form;
    const Unknown *unknown; /* if the form is just that */
} Spelling;

static const Ast *spell_value(const Spelling *spelling, Wide value) {
    Arena *arena = spelling->logic->arena;
    const Ast *ast = spelling->unknown ? spelling->unknown->ast : NULL;
    if (ast && ast->sort == TYPE_ENUM)
        return formula_name(arena, ast->enumeration->members.items[value]);
    return formula_int(arena, int_of_wide(arena, value));
}

/* The form compared with a value, with no minus sign where the other side can take the summand. */
static const Ast *spell_comparison(const Spelling *spelling, AstKind kind, Wide value) {
    Ring *ring = &spelling->logic->ring;
    Polynomial whole = spelling->form->polynomial, left = {0};
    for (size_t i = 0; i < whole.summands.count; i++) {
        if (whole.summands.items[i].coefficient > 0)
            vec_push(ring->arena, &left.summands, whole.summands.items[i]);
    }
    Polynomial right = polynomial_add(ring, left, -1, whole);
    if (!right.summands.count)
        return formula_binary(ring->arena, kind, polynomial_spell(ring, left),
                              spell_value(spelling, value));
    if (value < 0)
        left.constant = -value;
    else
        right.constant = value;
    return formula_binary(ring->arena, kind, polynomial_spell(ring, left),
                          polynomial_spell(ring, right));
}

/* `side` is 1 for an upper bound and -1 for a lower one. A comparison with 0 reads best. */
static const Ast *spell_bound(const Spelling *spelling, int side, Wide bound) {
    if (bound + side == 0 || (spelling->form->strict && bound != 0))
        return spell_comparison(spelling, side > 0 ? AST_LT : AST_GT, bound + side);
    return spell_comparison(spelling, side > 0 ? AST_LE : AST_GE, bound);
}

static const Ast *spell_interval(const Spelling *spelling, Bounds piece) {
    Arena *arena = spelling->logic->arena;
    Bounds bounds = spelling->form->bounds;
    bool from = piece.low > bounds.low, to = piece.high < bounds.high;
    if (!from && !to)
        return formula_truth(arena, true);
    if ((from ? piece.low : bounds.low) == (to ? piece.high : bounds.high))
        return spell_comparison(spelling, AST_EQ, from ? piece.low : bounds.low);
    if (from != to)
        return from ? spell_bound(spelling, -1, piece.low) : spell_bound(spelling, 1, piece.high);
    return formula_between(arena, spell_value(spelling, piece.low),
                           polynomial_spell(&spelling->logic->ring, spelling->form->polynomial),
                           spell_value(spelling, piece.high));
}

static const Ast *spell_pieces(const Spelling *spelling, Ranges values) {
    Arena *arena = spelling->logic->arena;
    AstList cases = {0};
    for (size_t i = 0; i < values.count; i++)
        vec_push(arena, &cases, spell_interval(spelling, values.items[i]));
    return formula_join(arena, AST_OR, cases.items, cases.count);
}

static const Ast *spell_hull_and_holes(const Spelling *spelling, Ranges values) {
    Arena *arena = spelling->logic->arena;
    AstList parts = {0};
    vec_push(arena, &parts,
             spell_interval(spelling, (Bounds){values.items[0].low, vec_last(&values).high}));
    for (size_t i = 1; i < values.count; i++) {
        Bounds hole = {values.items[i - 1].high + 1, values.items[i].low - 1};
        vec_push(arena, &parts, formula_not(arena, spell_interval(spelling, hole)));
    }
    return formula_join(arena, AST_AND, parts.items, parts.count);
}

/* Single values at equal distances, as an interval and a congruence; otherwise as cases. */
static const Ast *spell_progression(const Spelling *spelling, Ranges values) {
    Arena *arena = spelling->logic->arena;
    Wide first = values.items[0].low;
    Wide step = values.count < 4 ? 0 : values.items[1].low - first;
    for (size_t i = 0; i < values.count && step; i++) {
        Bounds piece = values.items[i];
        if (piece.low != piece.high || (i && piece.low - values.items[i - 1].low != step))
            step = 0;
    }
    if (!step)
        return spell_pieces(spelling, values);
    const Ast *rest = formula_binary(
        arena, AST_MOD, polynomial_spell(&spelling->logic->ring, spelling->form->polynomial),
        spell_value(spelling, step));
    return formula_and(
        arena, spell_interval(spelling, (Bounds){first, vec_last(&values).high}),
        formula_binary(arena, AST_EQ, rest, spell_value(spelling, (first % step + step) % step)));
}

/* Each of the values of an enum that lie in the set: as `=` in a disjunction, or as `!=`. */
static const Ast *spell_members(const Spelling *spelling, Ranges values, AstKind kind) {
    Arena *arena = spelling->logic->arena;
    Bounds bounds = spelling->form->bounds;
    AstList parts = {0};
    values = ranges_meet(arena, values, ranges_of(arena, bounds.low, bounds.high));
    for (size_t i = 0; i < values.count; i++) {
        for (Wide value = values.items[i].low; value <= values.items[i].high; value++)
            vec_push(arena, &parts, spell_comparison(spelling, kind, value));
    }
    return formula_join(arena, kind == AST_EQ ? AST_OR : AST_AND, parts.items, parts.count);
}

static const Ast *shorter(Arena *arena, const Ast *first, const Ast *second) {
    if (!first)
        return second;
    return formula_length(arena, second) < formula_length(arena, first) ? second : first;
}

static const Unknown *sole_unknown(const Logic *logic, const PropNode *literal) {
    Polynomial polynomial = logic->forms.items[literal->form]->polynomial;
    Monomial monomial = ring_monomial(&logic->ring, polynomial.summands.items[0].monomial);
    bool alone = polynomial.summands.count == 1 && monomial.degree == 1;
    return alone ? &logic->ring.unknowns.items[monomial.unknowns[0]] : NULL;
}

const Ast *logic_spell_literal(Logic *logic, Prop literal) {
    Arena *arena = logic->arena;
    const PropNode *node = logic_node(logic, literal);
    Spelling spelling = {logic, logic->forms.items[node->form], sole_unknown(logic, node)};
    TypeKind sort = spelling.unknown ? spelling.unknown->ast->sort : TYPE_INT;
    if (sort == TYPE_BOOL) {
        const Ast *atom = spelling.unknown->ast;
        return node->values.items[0].high > 0 ? atom : formula_not(arena, atom);
    }
    const Ast *normal =
        sort == TYPE_ENUM
            ? shorter(arena, spell_members(&spelling, node->values, AST_EQ),
                      spell_members(&spelling, ranges_complement(arena, node->values), AST_NE))
            : shorter(arena, spell_hull_and_holes(&spelling, node->values),
                      spell_progression(&spelling, node->values));
    return shorter(arena, node->spelling, normal);
}

typedef struct Speller {
    Logic *logic;
    Facts facts; /* what the parts to the left have shown */
    Prop whole;
    Map literals;
    bool unsafe;
} Speller;

static const Ast *literal_text(Speller *speller, Prop literal) {
    const void *key = logic_node(speller->logic, literal);
    const Ast *known = formula_recall(&speller->literals, key);
    return known ? known
                 : formula_note(speller->logic->arena, &speller->literals, key,
                                logic_spell_literal(speller->logic, literal));
}

/* Where a literal, as it is spelt, has a value. */
static Prop literal_needs(Speller *speller, Prop literal) {
    Logic *logic = speller->logic;
    return logic_read(logic, domain_defined(logic->ring.domain, literal_text(speller, literal)),
                      true);
}

static bool is_total(Speller *speller, Prop prop) {
    const PropNode *node = logic_node(speller->logic, prop);
    budget_spend(arena_budget(speller->logic->arena), 2);
    if (node->kind == PROP_LITERAL)
        return literal_needs(speller, prop) == PROP_TRUE;
    for (size_t i = 0; i < node->parts.count; i++) {
        if (!is_total(speller, node->parts.items[i]))
            return false;
    }
    return true;
}

static bool requires_part(const Logic *logic, Prop whole, Prop part) {
    const PropNode *node = logic_node(logic, whole);
    for (size_t i = 0; node->kind == PROP_AND && i < node->parts.count; i++) {
        if (node->parts.items[i] == part)
            return true;
    }
    return whole == part;
}

/* `f(x) = f(x)` goes without saying beside a conjunct that fails where f(x) has no value. */
static bool goes_without_saying(Speller *speller, const PropNode *junction, Prop part) {
    Logic *logic = speller->logic;
    if (junction->kind != PROP_AND || logic_node(logic, part)->kind != PROP_LITERAL)
        return false;
    const Ast *text = literal_text(speller, part);
    if (text->kind != AST_EQ || text->operands[0] != text->operands[1])
        return false;
    for (size_t i = 0; i < junction->parts.count; i++) {
        Prop other = junction->parts.items[i];
        if (other != part && logic_node(logic, other)->kind == PROP_LITERAL &&
            requires_part(logic, literal_needs(speller, other), part))
            return true;
    }
    return false;
}

static const Ast *spell(Speller *speller, Prop prop);

/* The parts that always have a value come first, as they guard the others. */
static const Ast *spell_junction(Speller *speller, const PropNode *node) {
    Logic *logic = speller->logic;
    size_t height = speller->facts.stack.count;
    AstList operands = {0};
    for (int total = 1; total >= 0; total--) {
        for (size_t i = 0; i < node->parts.count; i++) {
            Prop part = node->parts.items[i];
            if (is_total(speller, part) != total || goes_without_saying(speller, node, part))
                continue;
            vec_push(logic->arena, &operands, spell(speller, part));
            facts_assume(&speller->facts, node->kind == PROP_AND ? part : logic_not(logic, part));
        }
    }
    facts_undo(&speller->facts, height);
    return formula_join(logic->arena, node->kind == PROP_AND ? AST_AND : AST_OR, operands.items,
                        operands.count);
}

/* Reaching a literal that has no value makes the assertion fail, so the whole must be false
 * there. */
static bool is_safe(Speller *speller, Prop literal) {
    Logic *logic = speller->logic;
    Prop lacking = logic_not(logic, literal_needs(speller, literal));
    lacking = facts_reduce(&speller->facts, lacking);
    if (lacking == PROP_FALSE)
        return true;
    Prop harm = facts_reduce(&speller->facts, logic_pair(logic, PROP_AND, lacking, speller->whole));
    return facts_refute(&speller->facts, harm);
}

static const Ast *spell(Speller *speller, Prop prop) {
    const PropNode *node = logic_node(speller->logic, prop);
    budget_spend(arena_budget(speller->logic->arena), 4);
    if (node->kind == PROP_CONSTANT)
        return formula_truth(speller->logic->arena, prop);
    if (node->kind != PROP_LITERAL)
        return spell_junction(speller, node);
    speller->unsafe = speller->unsafe || !is_safe(speller, prop);
    return literal_text(speller, prop);
}

const Ast *logic_spell(Logic *logic, Prop prop) {
    Speller speller = {.logic = logic, .facts.logic = logic, .whole = prop};
    const Ast *ast = spell(&speller, prop);
    return speller.unsafe ? NULL : ast;
}
