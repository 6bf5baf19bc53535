/* What is known of the operations that no polynomial expresses: laws of one application, and laws
 * that relate two of the same operation. */
#include "engine/sat/words/skeleton.h"

/* An application is related to a few of its own kind, among the recent ones. */
enum { MOST_RELATED = 8, RECENT = 64 };

static size_t first_recent(const Skeleton *s) {
    return s->applications.count > RECENT ? s->applications.count - RECENT : 0;
}

static Poly number(Skeleton *s, int64_t value) {
    return poly_const(&s->ring, int_of(value));
}

static Poly plus(Skeleton *s, Poly a, int64_t value) {
    return poly_plus(&s->ring, a, int_of(value));
}

static Poly times(Skeleton *s, Poly a, int64_t value) {
    return poly_scale(&s->ring, a, int_of(value));
}

static Bit at_least(Skeleton *s, Poly a, int64_t value) {
    return skeleton_at_least(s, a, number(s, value));
}

static Bit is(Skeleton *s, Poly a, int64_t value) {
    return skeleton_equal(s, a, number(s, value));
}

static Bit both_equal(Skeleton *s, Poly a, Poly b, Poly c, Poly d) {
    Bit first = skeleton_equal(s, a, b);
    return first == BIT_FALSE ? first : aig_and(s->aig, first, skeleton_equal(s, c, d));
}

/* Where the condition holds, a = b c. The lemma belongs to the variable `owner`. */
static void define_product(Skeleton *s, Poly owner, Bit condition, Poly a, Poly b, Poly c) {
    if (condition != BIT_FALSE && poly_can_multiply(&s->ring, b, c))
        skeleton_define(s, owner, condition, skeleton_equal(s, a, skeleton_product(s, b, c)));
}

static void define_value(Skeleton *s, Poly variable, Bit condition, Poly value) {
    if (condition != BIT_FALSE)
        skeleton_define(s, variable, condition, skeleton_equal(s, variable, value));
}

/* a = q b + r and 0 <= r < |b|, and both are 0 where b is. */
static void define_division(Skeleton *s, const Application *f) {
    Poly a = f->left, b = f->right, q = f->result, r = f->remainder;
    Bit positive = at_least(s, b, 1), negative = aig_not(at_least(s, b, 0));
    Bit nonzero = aig_or(s->aig, positive, negative);
    const Poly owners[] = {q, r};
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        define_product(s, owners[i], nonzero, poly_sub(&s->ring, a, r), q, b);
        skeleton_define(s, owners[i], positive, aig_not(skeleton_at_least(s, r, b)));
        skeleton_define(s, owners[i], negative, aig_not(skeleton_at_least(s, r, times(s, b, -1))));
        define_value(s, owners[i], aig_not(nonzero), number(s, 0));
    }
}

static void define_power(Skeleton *s, const Application *f) {
    Poly x = f->left, n = f->right;
    define_value(s, f->result, is(s, n, 0), number(s, 1));
    define_value(s, f->result, is(s, n, 1), x);
    Bit positive = at_least(s, x, 1);
    skeleton_define(s, f->result, aig_and(s->aig, positive, at_least(s, n, 0)),
                    at_least(s, f->result, 1));
}

static void define_factorial(Skeleton *s, const Application *f) {
    Bit natural = at_least(s, f->left, 0);
    skeleton_define(s, f->result, natural, at_least(s, f->result, 1));
    skeleton_define(s, f->result, natural, skeleton_at_least(s, f->result, f->left));
    define_value(s, f->result, aig_and(s->aig, natural, aig_not(at_least(s, f->left, 2))),
                 number(s, 1));
}

/* gcd(a, 0) = gcd(a, a) = |a|, and 1 <= gcd(a, b) <= a for a > 0. */
static void define_gcd(Skeleton *s, Poly result, Poly a, Poly b) {
    Bit same = skeleton_equal(s, a, b);
    Bit alone = aig_or(s->aig, same, is(s, b, 0)), natural = at_least(s, a, 0);
    define_value(s, result, aig_and(s->aig, alone, natural), a);
    define_value(s, result, aig_and(s->aig, alone, aig_not(natural)), times(s, a, -1));
    Bit positive = at_least(s, a, 1);
    skeleton_define(s, result, positive, at_least(s, result, 1));
    skeleton_define(s, result, positive, skeleton_at_least(s, a, result));
}

static void define(Skeleton *s, const Application *f) {
    if (f->op == EXPR_DIV) {
        define_division(s, f);
    } else if (f->op == EXPR_POW) {
        define_power(s, f);
    } else if (f->op == EXPR_FACTORIAL) {
        define_factorial(s, f);
    } else if (f->op == EXPR_GCD) {
        define_gcd(s, f->result, f->left, f->right);
        define_gcd(s, f->result, f->right, f->left);
    }
}

/* x^(m+1) = x x^m, x^(2m) = (x x)^m and x^(2m+1) = x (x x)^m, for m >= 0. */
static void relate_powers(Skeleton *s, Poly owner, const Application *f, const Application *g) {
    Poly x = f->left, n = f->right, m = g->right;
    Bit natural = at_least(s, m, 0);
    Bit next = both_equal(s, g->left, x, n, plus(s, m, 1));
    define_product(s, owner, aig_and(s->aig, natural, next), f->result, x, g->result);
    if (!poly_can_multiply(&s->ring, x, x) || poly_equal(x, g->left))
        return;
    Poly square = poly_mul(&s->ring, x, x), twice = times(s, m, 2);
    Bit even = both_equal(s, g->left, square, n, twice);
    Bit odd = both_equal(s, g->left, square, n, plus(s, twice, 1));
    define_product(s, owner, aig_and(s->aig, natural, even), f->result, number(s, 1), g->result);
    define_product(s, owner, aig_and(s->aig, natural, odd), f->result, x, g->result);
}

/* Whether long division shows that a is b times a polynomial with integer coefficients. */
static bool is_multiple(Skeleton *s, Poly a, Poly b) {
    if (poly_is_const(b))
        return false;
    Summand leading = b.summands[0];
    for (size_t i = 1; i < b.count; i++)
        if (monomial_outranks(&s->ring, b.summands[i].monomial, leading.monomial))
            leading = b.summands[i];
    if (int_bits(leading.coefficient) == 1)
        poly_reduce(&s->ring, &a, b, leading);
    return !a.count;
}

/* Whether c is a plus a multiple of b, as far as Euclid's algorithms need to know. */
static Bit is_congruent(Skeleton *s, Poly c, Poly a, Poly b) {
    if (is_multiple(s, poly_sub(&s->ring, c, a), b))
        return BIT_TRUE;
    Bit any = skeleton_equal(s, c, a);
    any = aig_or(s->aig, any, skeleton_equal(s, c, poly_sub(&s->ring, a, b)));
    for (size_t i = first_recent(s); i < s->applications.count; i++) {
        const Application *division = &s->applications.items[i];
        if (division->op != EXPR_DIV || !poly_equal(division->remainder, c))
            continue;
        Bit same = both_equal(s, division->left, a, division->right, b);
        any = aig_or(s->aig, any, aig_and(s->aig, same, aig_not(is(s, b, 0))));
    }
    return any;
}

/* gcd(a, b) = gcd(b, a) = gcd(a - k b, b) */
static void relate_gcds(Skeleton *s, Poly owner, const Application *f, const Application *g) {
    const Poly from[] = {f->left, f->right}, to[] = {g->left, g->right};
    for (size_t i = 0; i < 2; i++)
        for (size_t k = 0; k < 2; k++) {
            Bit kept = skeleton_equal(s, from[i], to[k]);
            Bit step = aig_and(s->aig, kept, is_congruent(s, to[!k], from[!i], from[i]));
            skeleton_define(s, owner, step, skeleton_equal(s, f->result, g->result));
        }
}

/* Laws in which f comes from g. */
static void relate(Skeleton *s, Poly owner, const Application *f, const Application *g) {
    if (f->op == EXPR_POW) {
        relate_powers(s, owner, f, g);
    } else if (f->op == EXPR_GCD) {
        relate_gcds(s, owner, f, g);
    } else if (f->op == EXPR_FACTORIAL) {
        Bit next = skeleton_equal(s, f->left, plus(s, g->left, 1));
        define_product(s, owner, aig_and(s->aig, next, at_least(s, g->left, 0)), f->result, f->left,
                       g->result);
    }
}

/* gcd(a, b) divides a and b. */
static void relate_divisor(Skeleton *s, const Application *division, const Application *gcd) {
    if (division->op != EXPR_DIV || gcd->op != EXPR_GCD)
        return;
    Bit divides = aig_or(s->aig, skeleton_equal(s, division->left, gcd->left),
                         skeleton_equal(s, division->left, gcd->right));
    divides = aig_and(s->aig, divides, skeleton_equal(s, division->right, gcd->result));
    define_value(s, division->remainder, divides, number(s, 0));
    if (divides != BIT_FALSE)
        skeleton_define(s, division->result, divides, is(s, division->remainder, 0));
}

static void relate_to_earlier(Skeleton *s, const Application *f) {
    if (f->op == EXPR_DIV && poly_is_const(f->right))
        return; /* its definition is linear, and says all */
    size_t related = 0;
    for (size_t i = s->applications.count; i-- > first_recent(s) && related < MOST_RELATED;) {
        const Application *g = &s->applications.items[i];
        relate_divisor(s, f, g);
        relate_divisor(s, g, f);
        if (g->op != f->op)
            continue;
        related++;
        Bit same = both_equal(s, f->left, g->left, f->right, g->right);
        define_value(s, f->result, same, g->result);
        if (f->op == EXPR_DIV)
            define_value(s, f->remainder, same, g->remainder);
        relate(s, f->result, f, g);
        relate(s, f->result, g, f);
    }
}

Poly skeleton_apply(Skeleton *s, ExprOp op, Poly left, Poly right, const Bounds operands[2]) {
    Application f = {.op = op == EXPR_MOD ? EXPR_DIV : op, .left = left, .right = right};
    text_truncate(&s->key, 0);
    pack_unsigned(&s->key, f.op);
    poly_pack(&s->key, left);
    poly_pack(&s->key, right);
    size_t place = interner_add(s->arena, &s->applied, s->key.bytes, s->key.length);
    if (place < s->applications.count)
        return op == EXPR_MOD ? s->applications.items[place].remainder
                              : s->applications.items[place].result;
    f.result = skeleton_unknown(s, bounds_of(f.op, operands, op == EXPR_FACTORIAL ? 1 : 2));
    if (f.op == EXPR_DIV)
        f.remainder = skeleton_unknown(s, bounds_of(EXPR_MOD, operands, 2));
    define(s, &f);
    relate_to_earlier(s, &f);
    vec_push(s->arena, &s->applications, f);
    return op == EXPR_MOD ? f.remainder : f.result;
}
