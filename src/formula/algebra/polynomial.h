/* Integer expressions as polynomials over unknowns. An unknown is a variable, or any expression
 * that is no sum or product, with its own operands in normal form.
 *
 * A coefficient past 2^100 stops the budget with STOP_EFFORT. */
#ifndef KAD_FORMULA_ALGEBRA_POLYNOMIAL_H
#define KAD_FORMULA_ALGEBRA_POLYNOMIAL_H

#include "formula/algebra/ranges.h"
#include "formula/domain.h"

typedef struct Summand {
    Wide coefficient; /* not 0 */
    uint32_t monomial;
} Summand;

typedef struct Polynomial {
    Wide constant;
    VEC(Summand) summands; /* by ascending monomial */
} Polynomial;

typedef struct Unknown {
    const Ast *ast;
    Bounds bounds;
} Unknown;

/* The unknowns of a product, in ascending order. */
typedef struct Monomial {
    const uint32_t *unknowns;
    size_t degree;
} Monomial;

/* Start one as `Ring ring = {.arena = arena, .domain = domain, .shapes.arena = arena}`. */
typedef struct Ring {
    Arena *arena;
    Domain *domain;
    Shapes shapes;
    VEC(Unknown) unknowns;
    Interner monomials;
    Map unknown_of_shape, polynomial_of_node;
    VEC(Polynomial) polynomials;
} Ring;

/* Of an expression of any sort. It has the expression's value wherever that has one. */
Polynomial polynomial_of(Ring *ring, const Ast *ast);

/* An expression as one unknown, just as it stands. */
Polynomial polynomial_opaque(Ring *ring, const Ast *ast);

Polynomial polynomial_of_unknown(Ring *ring, uint32_t unknown);

/* left + factor * right */
Polynomial polynomial_add(Ring *ring, Polynomial left, Wide factor, Polynomial right);
Polynomial polynomial_multiply(Ring *ring, Polynomial left, Polynomial right);

/* The greatest common divisor of the coefficients, the constant aside. */
Wide polynomial_content(Polynomial polynomial);

/* Divides the coefficients exactly and the constant rounding down. The divisor is positive. */
Polynomial polynomial_divide(Ring *ring, Polynomial polynomial, Wide divisor);

/* With positive summands first, and variables in the order of their declaration. */
const Ast *polynomial_spell(Ring *ring, Polynomial polynomial);

/* The shorter of an expression's own spelling and its normal one. */
const Ast *polynomial_tidy(Ring *ring, const Ast *operand);

Monomial ring_monomial(const Ring *ring, uint32_t monomial);

#endif
