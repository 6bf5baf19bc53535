#include "engine/sat/words/products.h"

enum { MOST_NEAR_PRODUCTS = 400, MOST_FAR_PRODUCTS = 150, MOST_COFACTORS = 3 };

MonomialList products_targets(Ring *ring, FactList facts) {
    MonomialList monomials = {0};
    Map seen = {0};
    for (size_t i = 0; i < facts.count; i++)
        for (size_t k = 0; k < facts.items[i].poly.count; k++) {
            Monomial monomial = facts.items[i].poly.summands[k].monomial;
            if (monomial_factors(ring, monomial).degree < 2 || map_find(&seen, monomial))
                continue;
            map_put(ring->arena, &seen, monomial, true);
            vec_push(ring->arena, &monomials, monomial);
        }
    return monomials;
}

/* Whether each monomial divides one of the targets that has at least `room` more factors. */
static bool stays_below(const Ring *ring, Poly poly, MonomialList targets, size_t room) {
    budget_spend(ring->budget, 1 + poly.count * targets.count / 2);
    for (size_t k = 0; k < poly.count; k++) {
        Monomial monomial = poly.summands[k].monomial;
        size_t degree = monomial_factors(ring, monomial).degree + room, i = 0;
        while (i < targets.count && (monomial_factors(ring, targets.items[i]).degree < degree ||
                                     !monomial_divides(ring, monomial, targets.items[i])))
            i++;
        if (i == targets.count)
            return false;
    }
    return true;
}

static FactList factors_below(Ring *ring, FactList facts, MonomialList targets) {
    FactList factors = {0};
    for (size_t i = 0; i < facts.count; i++)
        if (stays_below(ring, facts.items[i].poly, targets, 1))
            vec_push(ring->arena, &factors, facts.items[i]);
    return factors;
}

/* The fact 0 >= 0 if the product is too large. */
static Fact product_of(Ring *ring, Fact f, Fact g) {
    if (!poly_can_multiply(ring, f.poly, g.poly))
        return (Fact){.why = 0};
    return (Fact){poly_mul(ring, f.poly, g.poly), f.why | g.why};
}

FactList products_near(Ring *ring, FactList facts, MonomialList targets) {
    FactList factors = factors_below(ring, facts, targets), products = {0};
    for (size_t i = 0; i < factors.count; i++)
        for (size_t k = 0; k <= i && products.count < MOST_NEAR_PRODUCTS; k++) {
            Fact product = product_of(ring, factors.items[i], factors.items[k]);
            if (product.poly.count && stays_below(ring, product.poly, targets, 0))
                vec_push(ring->arena, &products, product);
        }
    return products;
}

/* (x + y)^2 >= 0 and (x - y)^2 >= 0 bound the target x y by squares. */
static void add_squares(Ring *ring, Factors factors, MonomialList targets, FactList *products) {
    Poly x = poly_variable(ring, factors.variables[0]),
         y = poly_variable(ring, factors.variables[1]);
    for (int64_t sign = -1; sign <= 1; sign += 2) {
        Poly sum = poly_combine(ring, int_of(1), x, int_of(sign), y);
        Poly square = poly_mul(ring, sum, sum);
        if (stays_below(ring, square, targets, 0))
            vec_push(ring->arena, products, (Fact){square, 0});
    }
}

/* A fact that rests on no assumption is the bound of a type, which seldom matters if it is far
 * from zero. */
static bool is_telling(const Ring *ring, Fact fact) {
    return poly_degree(ring, fact.poly) == 1 &&
           (fact.why || int_bits(poly_constant_term(fact.poly)) <= 1);
}

FactList products_far(Ring *ring, FactList facts, MonomialList targets) {
    FactList factors = factors_below(ring, facts, targets), products = {0};
    for (size_t i = 0; i < targets.count && products.count < MOST_FAR_PRODUCTS; i++)
        if (monomial_factors(ring, targets.items[i]).degree == 2)
            add_squares(ring, monomial_factors(ring, targets.items[i]), targets, &products);
    for (size_t i = 0; i < factors.count; i++) {
        if (!is_telling(ring, factors.items[i]))
            continue;
        for (size_t k = 0; k < facts.count && products.count < MOST_FAR_PRODUCTS; k++)
            if (poly_degree(ring, facts.items[k].poly) == 1)
                vec_push(ring->arena, &products,
                         product_of(ring, factors.items[i], facts.items[k]));
    }
    return products;
}

static void add_cofactor(Ring *ring, Poly poly, Variable variable, PolyList *cofactors) {
    Poly k = poly_cofactor(ring, poly, variable), minus_k = poly_scale(ring, k, int_of(-1));
    bool wanted = k.count > 1 && poly_degree(ring, k) <= 2 && cofactors->count < MOST_COFACTORS;
    for (size_t i = 0; i < cofactors->count && wanted; i++)
        wanted = !poly_equal(cofactors->items[i], k) && !poly_equal(cofactors->items[i], minus_k);
    if (wanted)
        vec_push(ring->arena, cofactors, k);
}

/* The latest facts come first: they are those that elimination has changed. */
PolyList products_cofactors(Ring *ring, FactList facts) {
    PolyList cofactors = {0};
    for (size_t i = facts.count; i-- > 0 && cofactors.count < MOST_COFACTORS;) {
        Poly poly = facts.items[i].poly;
        for (size_t k = 0; k < poly.count && facts.items[i].why; k++) {
            Factors factors = monomial_factors(ring, poly.summands[k].monomial);
            for (size_t n = 0; factors.degree == 2 && n < 2; n++)
                add_cofactor(ring, poly, factors.variables[n], &cofactors);
        }
    }
    return cofactors;
}
