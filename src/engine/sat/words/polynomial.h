/* Polynomials with exact integer coefficients, in a normal form.
 *
 * A ring numbers the monomials and owns everything. Polynomials are immutable. */
#ifndef KAD_ENGINE_SAT_WORDS_POLYNOMIAL_H
#define KAD_ENGINE_SAT_WORDS_POLYNOMIAL_H

#include "base/int.h"
#include "base/map.h"
#include "base/text.h"

/* Users keep the operands of products small enough for these. */
enum { POLY_MAX_DEGREE = 16, POLY_MAX_TERMS = 512 };

typedef uint32_t Variable;
typedef uint32_t Monomial;

enum { MONOMIAL_ONE };

typedef struct Summand {
    Int coefficient; /* not 0 */
    Monomial monomial;
} Summand;

/* Its monomials ascend, so a constant comes first. A zeroed one is 0. */
typedef struct Poly {
    const Summand *summands;
    size_t count;
} Poly;

typedef struct Ring {
    Arena *home;  /* of the monomials */
    Arena *arena; /* of new polynomials; it may be exchanged */
    Budget *budget;
    Interner monomials;
} Ring;

Ring ring_new(Arena *arena);

/* The variables of a monomial in ascending order, each as often as it is a factor. */
typedef struct Factors {
    const Variable *variables;
    size_t degree;
} Factors;

static inline Factors monomial_factors(const Ring *ring, Monomial monomial) {
    const InternedKey *key = &ring->monomials.keys.items[monomial];
    return (Factors){(const Variable *)key->bytes, key->length / sizeof(Variable)};
}

bool monomial_divides(const Ring *ring, Monomial divisor, Monomial monomial);

/* A graded order, under which rewriting a largest monomial comes to an end. */
bool monomial_outranks(const Ring *ring, Monomial first, Monomial second);

Poly poly_const(Ring *ring, Int value);
Poly poly_variable(Ring *ring, Variable variable);

/* s a + t b */
Poly poly_combine(Ring *ring, Int s, Poly a, Int t, Poly b);

Poly poly_sub(Ring *ring, Poly a, Poly b);
Poly poly_plus(Ring *ring, Poly a, Int constant);
Poly poly_scale(Ring *ring, Poly a, Int factor);

bool poly_can_multiply(const Ring *ring, Poly a, Poly b);
Poly poly_mul(Ring *ring, Poly a, Poly b);

/* k, where a = k x + rest and x is a factor of no summand of the rest. */
Poly poly_cofactor(Ring *ring, Poly a, Variable x);

size_t poly_degree(const Ring *ring, Poly a);
bool poly_equal(Poly a, Poly b);

static inline bool poly_is_const(Poly a) {
    return !a.count || (a.count == 1 && a.summands[0].monomial == MONOMIAL_ONE);
}

static inline Int poly_constant_term(Poly a) {
    return a.count && a.summands[0].monomial == MONOMIAL_ONE ? a.summands[0].coefficient
                                                             : int_of(0);
}

/* Appends bytes that are the same exactly for equal polynomials. */
void poly_pack(Text *out, Poly a);

/* Rewrites `*a` by the equation `rule` = 0 until the monomial of `pivot`, a summand of the rule,
 * divides none of its own. Where the equation holds, the result is a positive multiple of what it
 * was. It stops early rather than grow too large. Returns whether anything changed. */
bool poly_reduce(Ring *ring, Poly *a, Poly rule, Summand pivot);

/* form >= bound, or form <= bound. The form has no constant term, its coefficients have no common
 * divisor, and the first is positive. */
typedef struct Inequality {
    Poly form;
    Int bound;
    bool is_upper;
} Inequality;

/* What a >= 0 says of integers, for an `a` that is not constant. */
Inequality poly_inequality(Ring *ring, Poly a);

#endif
