#include "engine/sat/words/skeleton.h"

#include "engine/circuit/word.h"

enum { MOST_SIBLINGS = 64 };

Skeleton *skeleton_new(Arena *arena, const Terms *terms) {
    Skeleton *skeleton = NEW(arena, Skeleton);
    *skeleton = (Skeleton){.arena = arena, .terms = terms, .key = {.arena = arena}};
    skeleton->ring = ring_new(arena);
    skeleton->aig = aig_new(arena);
    return skeleton;
}

Poly skeleton_unknown(Skeleton *skeleton, Bounds bounds) {
    vec_push(skeleton->arena, &skeleton->unknowns, (Unknown){bounds, BIT_TRUE});
    return poly_variable(&skeleton->ring, (Variable)skeleton->unknowns.count - 1);
}

static Unknown *unknown_of(const Skeleton *skeleton, Poly variable) {
    Factors factors = monomial_factors(&skeleton->ring, variable.summands[0].monomial);
    return &skeleton->unknowns.items[factors.variables[0]];
}

void skeleton_define(Skeleton *skeleton, Poly variable, Bit condition, Bit consequence) {
    Unknown *unknown = unknown_of(skeleton, variable);
    unknown->definition = aig_and(skeleton->aig, unknown->definition,
                                  aig_or(skeleton->aig, aig_not(condition), consequence));
}

static Bit atom_of(Skeleton *skeleton, Poly form, Int bound) {
    if (form.count == 1 && poly_degree(&skeleton->ring, form) == 1) {
        Bounds range = unknown_of(skeleton, form)->bounds;
        Wide least = int_clamp(bound, BOUND_INFINITE);
        if (least > range.high && range.high < BOUND_INFINITE)
            return BIT_FALSE;
        if (least <= range.low && range.low > -BOUND_INFINITE && least < BOUND_INFINITE)
            return BIT_TRUE;
    }
    text_truncate(&skeleton->key, 0);
    poly_pack(&skeleton->key, form);
    uint32_t number =
        interner_add(skeleton->arena, &skeleton->forms, skeleton->key.bytes, skeleton->key.length);
    if (number == skeleton->last_atom.count)
        vec_push(skeleton->arena, &skeleton->last_atom, 0);
    uint32_t *last = &skeleton->last_atom.items[number];
    /* Bounds on one form tend to come in order, so a short search finds most that recur. */
    for (uint32_t next = *last, tries = 0; next && tries < MOST_SIBLINGS; tries++) {
        const Atom *atom = &skeleton->atoms.items[next - 1];
        budget_spend(skeleton->ring.budget, 1);
        if (int_compare(atom->bound, bound) == 0)
            return atom->bit;
        next = atom->sibling;
    }
    vec_push(skeleton->arena, &skeleton->atoms,
             (Atom){form, bound, aig_input(skeleton->aig), *last});
    *last = (uint32_t)skeleton->atoms.count;
    return vec_last(&skeleton->atoms).bit;
}

Bit skeleton_at_least(Skeleton *skeleton, Poly a, Poly b) {
    Poly difference = poly_sub(&skeleton->ring, a, b);
    if (poly_is_const(difference))
        return int_sign(poly_constant_term(difference)) >= 0;
    Inequality found = poly_inequality(&skeleton->ring, difference);
    if (!found.is_upper)
        return atom_of(skeleton, found.form, found.bound);
    return aig_not(atom_of(skeleton, found.form, int_add(skeleton->arena, found.bound, int_of(1))));
}

Bit skeleton_equal(Skeleton *skeleton, Poly a, Poly b) {
    Bit above = skeleton_at_least(skeleton, a, b);
    return aig_and(skeleton->aig, above, skeleton_at_least(skeleton, b, a));
}

static Poly number_poly(Skeleton *skeleton, int64_t value) {
    return poly_const(&skeleton->ring, int_of(value));
}

static void note_sign(Skeleton *skeleton, Poly factor) {
    for (int64_t least = 0; least <= 1; least++) {
        Bit atom = skeleton_at_least(skeleton, factor, number_poly(skeleton, least));
        if (!bit_is_const(atom))
            vec_push(skeleton->arena, &skeleton->signs, atom);
    }
}

Poly skeleton_product(Skeleton *skeleton, Poly a, Poly b) {
    if (!poly_can_multiply(&skeleton->ring, a, b))
        return skeleton_apply(skeleton, EXPR_MUL, a, b, (Bounds[]){BOUNDS_ANY, BOUNDS_ANY});
    if (!poly_is_const(a) && !poly_is_const(b)) {
        note_sign(skeleton, a);
        note_sign(skeleton, b);
    }
    return poly_mul(&skeleton->ring, a, b);
}

static Poly polynomial_of(Skeleton *skeleton, Expr expr);

static Poly choice(Skeleton *skeleton, Bit test, Poly then, Poly otherwise, Bounds bounds) {
    if (bit_is_const(test) || poly_equal(then, otherwise))
        return test ? then : otherwise;
    Poly result = skeleton_unknown(skeleton, bounds);
    skeleton_define(skeleton, result, test, skeleton_equal(skeleton, result, then));
    skeleton_define(skeleton, result, aig_not(test), skeleton_equal(skeleton, result, otherwise));
    return result;
}

/* That `result` is the option that an index from `first` to `last` selects. Halving the range lets
 * a few inequalities stand for a case. */
static Bit is_selected(Skeleton *skeleton, const ExprNode *node, Poly result, size_t first,
                       size_t last) {
    if (first == last)
        return skeleton_equal(skeleton, result, polynomial_of(skeleton, node->operands[first + 1]));
    size_t middle = (first + last + 1) / 2;
    Bit upper = skeleton_at_least(skeleton, polynomial_of(skeleton, node->operands[0]),
                                  number_poly(skeleton, (int64_t)middle));
    Bit below = is_selected(skeleton, node, result, first, middle - 1);
    return aig_ite(skeleton->aig, upper, is_selected(skeleton, node, result, middle, last), below);
}

static Poly selection(Skeleton *skeleton, const ExprNode *node) {
    Poly index = polynomial_of(skeleton, node->operands[0]);
    Poly result = skeleton_unknown(skeleton, node->bounds);
    size_t last = node->count - 2;
    Bit natural = skeleton_at_least(skeleton, index, (Poly){0});
    skeleton_define(skeleton, result, natural, is_selected(skeleton, node, result, 0, last));
    skeleton_define(skeleton, result, aig_not(natural),
                    is_selected(skeleton, node, result, last, last));
    return result;
}

static Poly arithmetic(Skeleton *skeleton, const ExprNode *node) {
    Poly a = polynomial_of(skeleton, node->operands[0]);
    Poly b = node->count > 1 ? polynomial_of(skeleton, node->operands[1]) : (Poly){0};
    switch (node->op) {
    case EXPR_ADD:
    case EXPR_SUB:
        if (a.count + b.count > POLY_MAX_TERMS)
            return skeleton_unknown(skeleton, node->bounds);
        return poly_combine(&skeleton->ring, int_of(1), a, int_of(node->op == EXPR_ADD ? 1 : -1),
                            b);
    case EXPR_MUL:
        return skeleton_product(skeleton, a, b);
    case EXPR_MIN:
        return choice(skeleton, skeleton_at_least(skeleton, a, b), b, a, node->bounds);
    case EXPR_MAX:
        return choice(skeleton, skeleton_at_least(skeleton, a, b), a, b, node->bounds);
    default:
        return skeleton_apply(
            skeleton, node->op, a, b,
            (Bounds[]){expr_node(skeleton->terms, node->operands[0])->bounds,
                       expr_node(skeleton->terms, node->operands[node->count - 1])->bounds});
    }
}

static bool is_logical(ExprOp op) {
    return op >= EXPR_NOT && op <= EXPR_LT;
}

static Poly make_polynomial(Skeleton *skeleton, Expr expr) {
    const ExprNode *node = expr_node(skeleton->terms, expr);
    if (is_logical(node->op))
        return choice(skeleton, skeleton_of(skeleton, expr), number_poly(skeleton, 1), (Poly){0},
                      node->bounds);
    switch (node->op) {
    case EXPR_CONST:
        return poly_const(&skeleton->ring, node->value);
    case EXPR_ITE: {
        Bit test = skeleton_of(skeleton, node->operands[0]);
        Poly then = polynomial_of(skeleton, node->operands[1]);
        return choice(skeleton, test, then, polynomial_of(skeleton, node->operands[2]),
                      node->bounds);
    }
    case EXPR_SELECT:
        return selection(skeleton, node);
    case EXPR_CELL:
    case EXPR_PARAM:
    case EXPR_CALL:
    case EXPR_CALL_DEFINED:
        return skeleton_unknown(skeleton, node->bounds);
    default:
        return arithmetic(skeleton, node);
    }
}

static Poly polynomial_of(Skeleton *skeleton, Expr expr) {
    const uint64_t *known = map_find(&skeleton->numbers, expr);
    if (known)
        return skeleton->polys.items[*known];
    budget_spend(skeleton->ring.budget, 8);
    vec_push(skeleton->arena, &skeleton->polys, make_polynomial(skeleton, expr));
    map_put(skeleton->arena, &skeleton->numbers, expr, skeleton->polys.count - 1);
    return vec_last(&skeleton->polys);
}

static Bit make_skeleton(Skeleton *skeleton, Expr test) {
    const ExprNode *node = expr_node(skeleton->terms, test);
    Aig *aig = skeleton->aig;
    if (!is_logical(node->op))
        return skeleton_at_least(skeleton, polynomial_of(skeleton, test), number_poly(skeleton, 1));
    if (node->op == EXPR_EQ || node->op == EXPR_LT) {
        Poly a = polynomial_of(skeleton, node->operands[0]);
        Poly b = polynomial_of(skeleton, node->operands[1]);
        return node->op == EXPR_EQ ? skeleton_equal(skeleton, a, b)
                                   : aig_not(skeleton_at_least(skeleton, a, b));
    }
    Bit bit = skeleton_of(skeleton, node->operands[0]);
    for (size_t i = 1; i < node->count; i++) {
        Bit next = skeleton_of(skeleton, node->operands[i]);
        bit = node->op == EXPR_AND  ? aig_and(aig, bit, next)
              : node->op == EXPR_OR ? aig_or(aig, bit, next)
                                    : aig_xor(aig, bit, next);
    }
    return node->op == EXPR_NOT ? aig_not(bit) : bit;
}

Bit skeleton_of(Skeleton *skeleton, Expr test) {
    const uint64_t *known = map_find(&skeleton->tests, test);
    if (known)
        return (Bit)*known;
    budget_spend(skeleton->ring.budget, 8);
    Bit bit = make_skeleton(skeleton, test);
    map_put(skeleton->arena, &skeleton->tests, test, bit);
    return bit;
}
