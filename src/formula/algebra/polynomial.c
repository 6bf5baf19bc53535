#include "formula/algebra/polynomial.h"

#include "syntax/eval.h"

#include <math.h>

#define LARGEST_COEFFICIENT ((Wide)1 << 100)

/* A product that would be larger stays an unknown. */
enum { MOST_SUMMANDS = 24, HIGHEST_DEGREE = 8 };

static Wide multiply_add(Ring *ring, Wide sum, Wide left, Wide right) {
    if (fabs((double)left * (double)right) + fabs((double)sum) > (double)LARGEST_COEFFICIENT)
        budget_stop(arena_budget(ring->arena), STOP_EFFORT);
    return sum + left * right;
}

Monomial ring_monomial(const Ring *ring, uint32_t monomial) {
    const InternedKey *key = &ring->monomials.keys.items[monomial];
    return (Monomial){(const uint32_t *)key->bytes, key->length / sizeof(uint32_t)};
}

static Polynomial of_monomial(Ring *ring, const uint32_t *unknowns, size_t degree) {
    Polynomial result = {0};
    uint32_t monomial =
        interner_add(ring->arena, &ring->monomials, unknowns, degree * sizeof *unknowns);
    vec_push(ring->arena, &result.summands, (Summand){1, monomial});
    return result;
}

Polynomial polynomial_of_unknown(Ring *ring, uint32_t unknown) {
    return of_monomial(ring, &unknown, 1);
}

Polynomial polynomial_add(Ring *ring, Polynomial left, Wide factor, Polynomial right) {
    Polynomial sum = {.constant = multiply_add(ring, left.constant, factor, right.constant)};
    size_t i = 0, j = 0;
    budget_spend(arena_budget(ring->arena), 2 + left.summands.count + right.summands.count);
    while (i < left.summands.count || j < right.summands.count) {
        uint32_t a = i < left.summands.count ? left.summands.items[i].monomial : UINT32_MAX;
        uint32_t b = j < right.summands.count ? right.summands.items[j].monomial : UINT32_MAX;
        Summand next = {0, a <= b ? a : b};
        if (i < left.summands.count && a <= b)
            next.coefficient = left.summands.items[i++].coefficient;
        if (j < right.summands.count && b <= a)
            next.coefficient =
                multiply_add(ring, next.coefficient, factor, right.summands.items[j++].coefficient);
        if (next.coefficient)
            vec_push(ring->arena, &sum.summands, next);
    }
    return sum;
}

static Polynomial monomial_product(Ring *ring, uint32_t left, uint32_t right) {
    Monomial a = ring_monomial(ring, left), b = ring_monomial(ring, right);
    uint32_t *unknowns = NEW_ARRAY(ring->arena, uint32_t, a.degree + b.degree);
    for (size_t i = 0, j = 0; i < a.degree || j < b.degree;) {
        size_t place = i + j;
        bool from_left = j == b.degree || (i < a.degree && a.unknowns[i] < b.unknowns[j]);
        unknowns[place] = from_left ? a.unknowns[i++] : b.unknowns[j++];
    }
    return of_monomial(ring, unknowns, a.degree + b.degree);
}

Polynomial polynomial_multiply(Ring *ring, Polynomial left, Polynomial right) {
    Polynomial product = polynomial_add(ring, (Polynomial){0}, left.constant, right);
    left.constant = 0;
    product = polynomial_add(ring, product, right.constant, left);
    for (size_t i = 0; i < left.summands.count; i++) {
        for (size_t j = 0; j < right.summands.count; j++) {
            Summand a = left.summands.items[i], b = right.summands.items[j];
            product =
                polynomial_add(ring, product, multiply_add(ring, 0, a.coefficient, b.coefficient),
                               monomial_product(ring, a.monomial, b.monomial));
        }
    }
    return product;
}

Wide polynomial_content(Polynomial polynomial) {
    Wide content = 0;
    for (size_t i = 0; i < polynomial.summands.count; i++)
        content = wide_gcd(content, polynomial.summands.items[i].coefficient);
    return content;
}

Polynomial polynomial_divide(Ring *ring, Polynomial polynomial, Wide divisor) {
    Polynomial quotient = {.constant = wide_floor(polynomial.constant, divisor)};
    for (size_t i = 0; i < polynomial.summands.count; i++) {
        Summand summand = polynomial.summands.items[i];
        summand.coefficient /= divisor;
        vec_push(ring->arena, &quotient.summands, summand);
    }
    return quotient;
}

Polynomial polynomial_opaque(Ring *ring, const Ast *ast) {
    uint32_t shape = formula_shape(&ring->shapes, ast);
    const uint64_t *known = map_find(&ring->unknown_of_shape, shape);
    if (known)
        return polynomial_of_unknown(ring, *known);
    vec_push(ring->arena, &ring->unknowns, (Unknown){ast, domain_bounds(ring->domain, ast)});
    map_put(ring->arena, &ring->unknown_of_shape, shape, ring->unknowns.count - 1);
    return polynomial_of_unknown(ring, ring->unknowns.count - 1);
}

static Polynomial of_value(Ring *ring, Int value) {
    Wide constant = int_clamp(value, LARGEST_COEFFICIENT);
    if (wide_abs(constant) == LARGEST_COEFFICIENT)
        return polynomial_opaque(ring, formula_int(ring->arena, value));
    return (Polynomial){.constant = constant};
}

const Ast *polynomial_tidy(Ring *ring, const Ast *operand) {
    if (operand->sort != TYPE_INT)
        return operand;
    const Ast *normal = polynomial_spell(ring, polynomial_of(ring, operand));
    bool shorter = formula_length(ring->arena, normal) <= formula_length(ring->arena, operand);
    return shorter ? normal : operand;
}

static Polynomial of_operation(Ring *ring, const Ast *ast) {
    const Ast **operands = NEW_ARRAY(ring->arena, const Ast *, ast->count);
    bool constant = ast->kind == AST_CALL ? !ast->symbol->reads_state : ast->kind != AST_ELEMENT;
    for (size_t i = 0; i < ast->count; i++) {
        operands[i] = polynomial_tidy(ring, ast->operands[i]);
        constant = constant && operands[i]->sort == TYPE_INT &&
                   !polynomial_of(ring, operands[i]).summands.count;
    }
    const Ast *normal = formula_rebuild(ring->arena, ast, operands);
    for (size_t i = 0; i < ast->count && constant; i++)
        operands[i] = polynomial_spell(ring, polynomial_of(ring, operands[i]));
    if (constant) {
        Evaluated folded =
            ast_eval(ring->arena, formula_rebuild(ring->arena, ast, operands), &(Valuation){0});
        if (!folded.undefined && int_is_small(folded.value))
            return of_value(ring, folded.value);
    }
    return polynomial_opaque(ring, normal);
}

static size_t degree_of(const Ring *ring, Polynomial polynomial) {
    size_t degree = 0;
    for (size_t i = 0; i < polynomial.summands.count; i++) {
        size_t own = ring_monomial(ring, polynomial.summands.items[i].monomial).degree;
        degree = own > degree ? own : degree;
    }
    return degree;
}

static bool multiply_if_small(Ring *ring, Polynomial *product, Polynomial factor) {
    if (product->summands.count * factor.summands.count > MOST_SUMMANDS ||
        degree_of(ring, *product) + degree_of(ring, factor) > HIGHEST_DEGREE)
        return false;
    *product = polynomial_multiply(ring, *product, factor);
    return true;
}

static Polynomial of_product(Ring *ring, const Ast *ast) {
    Polynomial product = {.constant = 1};
    for (size_t i = 0; i < ast->count; i++) {
        if (!multiply_if_small(ring, &product, polynomial_of(ring, ast->operands[i])))
            return of_operation(ring, ast);
    }
    return product;
}

static Polynomial of_power(Ring *ring, const Ast *ast) {
    Polynomial base = polynomial_of(ring, ast->operands[0]), power = {.constant = 1};
    Polynomial exponent = polynomial_of(ring, ast->operands[1]);
    if (ast->count > 2 || exponent.summands.count || exponent.constant < 0 ||
        exponent.constant > HIGHEST_DEGREE || !base.summands.count)
        return of_operation(ring, ast);
    for (Wide i = 0; i < exponent.constant; i++) {
        if (!multiply_if_small(ring, &power, base))
            return of_operation(ring, ast);
    }
    return power;
}

/* The operand E of a summand `E % n`, where n is a multiple of `modulus`; or NULL. */
static const Ast *inner_dividend(Ring *ring, Summand summand, Wide modulus) {
    Monomial monomial = ring_monomial(ring, summand.monomial);
    const Ast *ast = ring->unknowns.items[monomial.unknowns[0]].ast;
    if (monomial.degree > 1 || ast->kind != AST_MOD || ast->count > 2)
        return NULL;
    Polynomial inner = polynomial_of(ring, ast->operands[1]);
    bool multiple = !inner.summands.count && inner.constant && inner.constant % modulus == 0;
    return multiple ? ast->operands[0] : NULL;
}

/* A polynomial that leaves the same remainder, without inner remainders or large coefficients. */
static Polynomial reduce_modulo(Ring *ring, Polynomial dividend, Wide modulus) {
    Polynomial flat = {.constant = dividend.constant};
    for (size_t i = 0; i < dividend.summands.count; i++) {
        Summand summand = dividend.summands.items[i];
        const Ast *inner = inner_dividend(ring, summand, modulus);
        Summand unit = {1, summand.monomial};
        flat = polynomial_add(ring, flat, summand.coefficient,
                              inner ? polynomial_of(ring, inner)
                                    : (Polynomial){.summands = {&unit, 1, 1}});
    }
    Polynomial reduced = {.constant = flat.constant % modulus};
    for (size_t i = 0; i < flat.summands.count; i++) {
        Summand summand = flat.summands.items[i];
        summand.coefficient %= modulus;
        if (summand.coefficient)
            vec_push(ring->arena, &reduced.summands, summand);
    }
    return reduced;
}

static Polynomial of_division(Ring *ring, const Ast *ast) {
    Polynomial dividend = polynomial_of(ring, ast->operands[0]);
    Polynomial divisor = polynomial_of(ring, ast->operands[1]);
    if (ast->count > 2 || divisor.summands.count || divisor.constant <= 0)
        return of_operation(ring, ast);
    if (ast->kind == AST_DIV) {
        bool exact = polynomial_content(dividend) % divisor.constant == 0;
        return exact ? polynomial_divide(ring, dividend, divisor.constant)
                     : of_operation(ring, ast);
    }
    const Ast *reduced = polynomial_spell(ring, reduce_modulo(ring, dividend, divisor.constant));
    if (formula_length(ring->arena, reduced) > formula_length(ring->arena, ast->operands[0]))
        reduced = ast->operands[0];
    Bounds bounds = domain_bounds(ring->domain, reduced);
    if (bounds.low >= 0 && bounds.high < divisor.constant)
        return polynomial_of(ring, reduced);
    return of_operation(ring, formula_binary(ring->arena, AST_MOD, reduced, ast->operands[1]));
}

static Polynomial of_sum(Ring *ring, const Ast *ast) {
    Polynomial sum = {0};
    for (size_t i = 0; i < ast->count; i++) {
        bool negative = ast->kind == AST_NEG || (ast->kind == AST_SUB && i);
        sum = polynomial_add(ring, sum, negative ? -1 : 1, polynomial_of(ring, ast->operands[i]));
    }
    return sum;
}

static Polynomial of_node(Ring *ring, const Ast *ast) {
    switch (ast->kind) {
    case AST_NUMBER:
    case AST_BOOLEAN:
        return of_value(ring, ast->value);
    case AST_NAME:
        if (ast->symbol->kind == SYMBOL_CONST || ast->symbol->kind == SYMBOL_ENUM_VALUE)
            return of_value(ring, ast->symbol->value);
        return polynomial_opaque(ring, ast);
    case AST_NEG:
    case AST_ADD:
    case AST_SUB:
        return of_sum(ring, ast);
    case AST_MUL:
        return of_product(ring, ast);
    case AST_POW:
        return of_power(ring, ast);
    case AST_DIV:
    case AST_MOD:
        return of_division(ring, ast);
    case AST_OLD:
    case AST_FORALL:
    case AST_EXISTS:
        return polynomial_opaque(ring, ast);
    default:
        return of_operation(ring, ast);
    }
}

Polynomial polynomial_of(Ring *ring, const Ast *ast) {
    budget_spend(arena_budget(ring->arena), 4);
    const uint64_t *known = map_find(&ring->polynomial_of_node, (uintptr_t)ast);
    if (known)
        return ring->polynomials.items[*known];
    vec_push(ring->arena, &ring->polynomials, of_node(ring, ast));
    map_put(ring->arena, &ring->polynomial_of_node, (uintptr_t)ast, ring->polynomials.count - 1);
    return vec_last(&ring->polynomials);
}

static const Ast *spell_number(Ring *ring, Wide value) {
    return formula_int(ring->arena, int_of_wide(ring->arena, value));
}

static const Ast *spell_summand(Ring *ring, Wide coefficient, uint32_t number) {
    Arena *arena = ring->arena;
    Monomial monomial = ring_monomial(ring, number);
    AstList factors = {0};
    if (wide_abs(coefficient) != 1)
        vec_push(arena, &factors, spell_number(ring, coefficient));
    for (size_t i = 0, power; i < monomial.degree; i += power) {
        const Ast *factor = ring->unknowns.items[monomial.unknowns[i]].ast;
        for (power = 1; i + power < monomial.degree; power++) {
            if (monomial.unknowns[i + power] != monomial.unknowns[i])
                break;
        }
        if (power > 2 || (power == 2 && factor->count))
            factor = formula_binary(arena, AST_POW, factor, spell_number(ring, (Wide)power));
        else
            power = 1;
        vec_push(arena, &factors, factor);
    }
    if (coefficient == -1)
        factors.items[0] = formula_unary(arena, AST_NEG, factors.items[0]);
    return factors.count == 1 ? factors.items[0]
                              : formula_make(arena, AST_MUL, factors.items, factors.count);
}

/* Positive before negative, products before variables, and those as they are declared. */
static uint64_t spelling_rank(const Ring *ring, Summand summand) {
    Monomial monomial = ring_monomial(ring, summand.monomial);
    const Ast *first = ring->unknowns.items[monomial.unknowns[0]].ast;
    uint64_t place =
        first->symbol && first->symbol->kind == SYMBOL_VAR ? first->symbol->span.begin : UINT32_MAX;
    return (uint64_t)(summand.coefficient < 0) << 33 | (uint64_t)(monomial.degree == 1) << 32 |
           place;
}

const Ast *polynomial_spell(Ring *ring, Polynomial polynomial) {
    size_t count = polynomial.summands.count;
    Summand *order = NEW_ARRAY(ring->arena, Summand, count);
    for (size_t i = 0; i < count; i++) {
        size_t j = i;
        uint64_t rank = spelling_rank(ring, polynomial.summands.items[i]);
        for (; j && spelling_rank(ring, order[j - 1]) > rank; j--)
            order[j] = order[j - 1];
        order[j] = polynomial.summands.items[i];
        budget_spend(arena_budget(ring->arena), 8 + i - j);
    }
    Wide constant = polynomial.constant;
    const Ast *sum = NULL;
    if (!count || (order[0].coefficient < 0 && constant > 0)) {
        sum = spell_number(ring, constant);
        constant = 0;
    }
    for (size_t i = 0; i < count; i++) {
        Wide coefficient = order[i].coefficient;
        const Ast *summand =
            spell_summand(ring, sum ? wide_abs(coefficient) : coefficient, order[i].monomial);
        sum = sum ? formula_binary(ring->arena, coefficient < 0 ? AST_SUB : AST_ADD, sum, summand)
                  : summand;
    }
    if (!constant)
        return sum;
    return formula_binary(ring->arena, constant < 0 ? AST_SUB : AST_ADD, sum,
                          spell_number(ring, wide_abs(constant)));
}
