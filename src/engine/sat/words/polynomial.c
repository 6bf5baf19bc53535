#include "engine/sat/words/polynomial.h"

#include <stdlib.h>

enum { STEPS_PER_SUMMAND = 2, MOST_REDUCTIONS = 4 * POLY_MAX_TERMS };

static Monomial monomial_of(Ring *ring, const Variable *variables, size_t degree) {
    return interner_add(ring->home, &ring->monomials, variables, degree * sizeof *variables);
}

Ring ring_new(Arena *arena) {
    Ring ring = {.home = arena, .arena = arena, .budget = arena_budget(arena)};
    monomial_of(&ring, &(Variable){0}, 0);
    return ring;
}

static Monomial monomial_product(Ring *ring, Monomial a, Monomial b) {
    if (a == MONOMIAL_ONE || b == MONOMIAL_ONE)
        return a == MONOMIAL_ONE ? b : a;
    Factors left = monomial_factors(ring, a), right = monomial_factors(ring, b);
    Variable merged[2 * POLY_MAX_DEGREE];
    for (size_t i = 0, j = 0; i + j < left.degree + right.degree;) {
        bool from_left =
            j == right.degree || (i < left.degree && left.variables[i] < right.variables[j]);
        merged[i + j] = from_left ? left.variables[i] : right.variables[j];
        i += from_left;
        j += !from_left;
    }
    return monomial_of(ring, merged, left.degree + right.degree);
}

/* Puts the factors that are left over into `rest`, and says whether none was missing. */
static bool cancel(Factors whole, Factors part, Variable *rest) {
    size_t found = 0;
    for (size_t i = 0; i < whole.degree; i++) {
        if (found < part.degree && whole.variables[i] == part.variables[found])
            found++;
        else
            rest[i - found] = whole.variables[i];
    }
    return found == part.degree;
}

bool monomial_divides(const Ring *ring, Monomial divisor, Monomial monomial) {
    Variable rest[POLY_MAX_DEGREE];
    return cancel(monomial_factors(ring, monomial), monomial_factors(ring, divisor), rest);
}

bool monomial_outranks(const Ring *ring, Monomial first, Monomial second) {
    Factors a = monomial_factors(ring, first), b = monomial_factors(ring, second);
    if (a.degree != b.degree)
        return a.degree > b.degree;
    for (size_t i = a.degree; i-- > 0;)
        if (a.variables[i] != b.variables[i])
            return a.variables[i] > b.variables[i];
    return false;
}

static Monomial monomial_quotient(Ring *ring, Monomial monomial, Monomial divisor) {
    Variable rest[POLY_MAX_DEGREE];
    Factors whole = monomial_factors(ring, monomial), part = monomial_factors(ring, divisor);
    cancel(whole, part, rest);
    return monomial_of(ring, rest, whole.degree - part.degree);
}

static Summand *room(Ring *ring, size_t count) {
    budget_spend(ring->budget, 1 + STEPS_PER_SUMMAND * count);
    return NEW_ARRAY(ring->arena, Summand, count);
}

static Poly single(Ring *ring, Int coefficient, Monomial monomial) {
    Summand *summand = room(ring, 1);
    *summand = (Summand){coefficient, monomial};
    return (Poly){summand, int_sign(coefficient) != 0};
}

Poly poly_const(Ring *ring, Int value) {
    return single(ring, value, MONOMIAL_ONE);
}

Poly poly_variable(Ring *ring, Variable variable) {
    return single(ring, int_of(1), monomial_of(ring, &variable, 1));
}

Poly poly_combine(Ring *ring, Int s, Poly a, Int t, Poly b) {
    Summand *sum = room(ring, a.count + b.count);
    size_t count = 0;
    for (size_t i = 0, j = 0; i < a.count || j < b.count;) {
        Monomial left = i < a.count ? a.summands[i].monomial : UINT32_MAX;
        Monomial right = j < b.count ? b.summands[j].monomial : UINT32_MAX;
        Int coefficient = int_of(0);
        if (i < a.count && left <= right)
            coefficient = int_mul(ring->arena, s, a.summands[i++].coefficient);
        if (j < b.count && right <= left)
            coefficient = int_add(ring->arena, coefficient,
                                  int_mul(ring->arena, t, b.summands[j++].coefficient));
        if (int_sign(coefficient))
            sum[count++] = (Summand){coefficient, left < right ? left : right};
    }
    return (Poly){sum, count};
}

Poly poly_sub(Ring *ring, Poly a, Poly b) {
    return poly_combine(ring, int_of(1), a, int_of(-1), b);
}

Poly poly_plus(Ring *ring, Poly a, Int constant) {
    return poly_combine(ring, int_of(1), a, constant,
                        (Poly){&(Summand){int_of(1), MONOMIAL_ONE}, 1});
}

Poly poly_scale(Ring *ring, Poly a, Int factor) {
    return poly_combine(ring, factor, a, int_of(0), (Poly){0});
}

size_t poly_degree(const Ring *ring, Poly a) {
    size_t degree = 0;
    for (size_t i = 0; i < a.count; i++)
        if (monomial_factors(ring, a.summands[i].monomial).degree > degree)
            degree = monomial_factors(ring, a.summands[i].monomial).degree;
    return degree;
}

bool poly_can_multiply(const Ring *ring, Poly a, Poly b) {
    return a.count * b.count <= POLY_MAX_TERMS &&
           poly_degree(ring, a) + poly_degree(ring, b) <= POLY_MAX_DEGREE;
}

static int by_monomial(const void *left, const void *right) {
    Monomial a = ((const Summand *)left)->monomial, b = ((const Summand *)right)->monomial;
    return (a > b) - (a < b);
}

Poly poly_mul(Ring *ring, Poly a, Poly b) {
    Summand *products = room(ring, a.count * b.count);
    size_t made = 0, count = 0;
    for (size_t i = 0; i < a.count; i++)
        for (size_t j = 0; j < b.count; j++)
            products[made++] = (Summand){
                int_mul(ring->arena, a.summands[i].coefficient, b.summands[j].coefficient),
                monomial_product(ring, a.summands[i].monomial, b.summands[j].monomial)};
    budget_spend(ring->budget, STEPS_PER_SUMMAND * made);
    qsort(products, made, sizeof *products, by_monomial);
    for (size_t i = 0; i < made;) {
        Summand sum = products[i++];
        for (; i < made && products[i].monomial == sum.monomial; i++)
            sum.coefficient = int_add(ring->arena, sum.coefficient, products[i].coefficient);
        if (int_sign(sum.coefficient))
            products[count++] = sum;
    }
    return (Poly){products, count};
}

Poly poly_cofactor(Ring *ring, Poly a, Variable x) {
    Monomial divisor = monomial_of(ring, &x, 1);
    Summand *summands = room(ring, a.count);
    size_t count = 0;
    for (size_t i = 0; i < a.count; i++)
        if (monomial_divides(ring, divisor, a.summands[i].monomial))
            summands[count++] = (Summand){a.summands[i].coefficient,
                                          monomial_quotient(ring, a.summands[i].monomial, divisor)};
    qsort(summands, count, sizeof *summands, by_monomial);
    return (Poly){summands, count};
}

bool poly_equal(Poly a, Poly b) {
    if (a.count != b.count)
        return false;
    for (size_t i = 0; i < a.count; i++)
        if (a.summands[i].monomial != b.summands[i].monomial ||
            int_compare(a.summands[i].coefficient, b.summands[i].coefficient) != 0)
            return false;
    return true;
}

void poly_pack(Text *out, Poly a) {
    pack_unsigned(out, a.count);
    for (size_t i = 0; i < a.count; i++) {
        Int value = a.summands[i].coefficient;
        pack_unsigned(out, (uint64_t)a.summands[i].monomial << 1 | int_is_small(value));
        if (int_is_small(value))
            pack_signed(out, value.small);
        else
            pack_string(out, int_string(out->arena, value));
    }
}

static const Summand *find_multiple(const Ring *ring, Poly a, Monomial divisor) {
    budget_spend(ring->budget, 1 + a.count / 2);
    for (size_t i = 0; i < a.count; i++)
        if (monomial_divides(ring, divisor, a.summands[i].monomial))
            return &a.summands[i];
    return NULL;
}

bool poly_reduce(Ring *ring, Poly *a, Poly rule, Summand pivot) {
    Int sign = int_of(int_sign(pivot.coefficient));
    size_t rounds = 0;
    for (; rounds < MOST_REDUCTIONS && a->count <= POLY_MAX_TERMS; rounds++) {
        const Summand *multiple = find_multiple(ring, *a, pivot.monomial);
        if (!multiple)
            break;
        Poly cofactor = single(ring, multiple->coefficient,
                               monomial_quotient(ring, multiple->monomial, pivot.monomial));
        if (!poly_can_multiply(ring, cofactor, rule))
            break;
        *a = poly_combine(ring, int_mul(ring->arena, sign, pivot.coefficient), *a,
                          int_neg(ring->arena, sign), poly_mul(ring, cofactor, rule));
    }
    return rounds > 0;
}

/* g f + c >= 0, for g > 0, says that f >= -floor(c / g). */
Inequality poly_inequality(Ring *ring, Poly a) {
    Arena *arena = ring->arena;
    size_t first = a.summands[0].monomial == MONOMIAL_ONE;
    Poly form = {a.summands + first, a.count - first};
    Int divisor = int_of(0);
    for (size_t i = 0; i < form.count && !int_is(divisor, 1); i++)
        divisor = int_gcd(arena, divisor, form.summands[i].coefficient);
    Int slack = int_div(arena, poly_constant_term(a), divisor);
    bool is_upper = int_sign(form.summands[0].coefficient) < 0;
    if (is_upper)
        divisor = int_neg(arena, divisor);
    if (!int_is(divisor, 1)) {
        Summand *divided = room(ring, form.count);
        for (size_t i = 0; i < form.count; i++)
            divided[i] = (Summand){int_div(arena, form.summands[i].coefficient, divisor),
                                   form.summands[i].monomial};
        form.summands = divided;
    }
    return (Inequality){form, is_upper ? slack : int_neg(arena, slack), is_upper};
}
