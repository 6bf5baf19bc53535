/* The polynomials that vanish on a set of points, after Buchberger and Möller: monomials are taken
 * in order of degree, and one whose values depend linearly on those of earlier ones gives an
 * equation. The algebra is modulo a prime; small fractions are recovered from their residues. */
#include "engine/infer/infer.h"

enum { MOST_MONOMIALS = 64, MOST_DEGREE = 3, LARGEST_COEFFICIENT = 4096, SPARE_STATES = 4 };

static const int64_t PRIME = 2147483647;

/* A product of cells, by their places in the list, in rising order. */
typedef struct Monomial {
    unsigned degree;
    uint8_t factors[MOST_DEGREE];
} Monomial;

/* A combination of monomials, and its values, of which the one at `pivot` is 1. */
typedef struct Row {
    int64_t coefficients[MOST_MONOMIALS];
    int64_t *values;
    size_t pivot;
} Row;

typedef struct Fitting {
    Arena *arena;
    Terms *terms;
    CellList cells;
    StateList states;
    VEC(Monomial) free; /* independent so far, each with its row */
    VEC(Row) rows;
    VEC(Monomial) dependent;
} Fitting;

static int64_t inverse(int64_t a) {
    int64_t result = 1;
    for (int64_t exponent = PRIME - 2; exponent; exponent /= 2, a = a * a % PRIME)
        if (exponent % 2)
            result = result * a % PRIME;
    return result;
}

static bool divides(Monomial a, Monomial b) {
    unsigned matched = 0;
    for (unsigned i = 0; i < b.degree && matched < a.degree; i++)
        matched += a.factors[matched] == b.factors[i];
    return matched == a.degree;
}

static void subtract(int64_t *from, const int64_t *values, int64_t times, size_t count) {
    for (size_t i = 0; i < count; i++)
        from[i] = (int64_t)((uint64_t)(from[i] + (PRIME - times) * values[i]) % PRIME);
}

/* The monomial less all that the earlier ones explain of it. Its pivot is past the last state if
 * nothing is left. */
static Row reduce(Fitting *fit, Monomial monomial) {
    size_t count = fit->states.count;
    Row row = {.values = NEW_ARRAY(fit->arena, int64_t, count)};
    budget_spend(fit->terms->budget, count + count * fit->rows.count / 4);
    row.coefficients[fit->free.count] = 1;
    for (size_t i = 0; i < count; i++) {
        row.values[i] = 1;
        for (unsigned k = 0; k < monomial.degree; k++) {
            int64_t factor = fit->states.items[i][fit->cells.items[monomial.factors[k]]];
            row.values[i] = row.values[i] * (factor % PRIME + PRIME) % PRIME;
        }
    }
    for (size_t i = 0; i < fit->rows.count; i++) {
        const Row *earlier = &fit->rows.items[i];
        int64_t times = row.values[earlier->pivot];
        subtract(row.values, earlier->values, times, count);
        subtract(row.coefficients, earlier->coefficients, times, i + 1);
    }
    while (row.pivot < count && !row.values[row.pivot])
        row.pivot++;
    return row;
}

static int64_t nearest_zero(int64_t residue) {
    return residue > PRIME / 2 ? residue - PRIME : residue;
}

static bool is_small(int64_t residue) {
    return residue <= LARGEST_COEFFICIENT || PRIME - residue <= LARGEST_COEFFICIENT;
}

/* The least factor that makes all the coefficients small integers, or 0. */
static int64_t common_denominator(const int64_t *coefficients, size_t count) {
    enum { LARGEST_DENOMINATOR = 120 };
    for (int64_t factor = 1; factor <= LARGEST_DENOMINATOR; factor++) {
        size_t i = 0;
        while (i < count && is_small(coefficients[i] * factor % PRIME))
            i++;
        if (i == count)
            return factor;
    }
    return 0;
}

/* With the positive terms on the left and the negative ones on the right. */
static Expr equation_of(Fitting *fit, const Row *row, Monomial last, int64_t factor) {
    Terms *terms = fit->terms;
    Expr sides[2] = {EXPR_FALSE, EXPR_FALSE};
    for (size_t i = 0; i <= fit->free.count; i++) {
        Monomial monomial = i < fit->free.count ? fit->free.items[i] : last;
        int64_t coefficient = nearest_zero(row->coefficients[i] * factor % PRIME);
        Expr product = EXPR_TRUE;
        for (unsigned k = 0; k < monomial.degree; k++)
            product = expr_binary(terms, EXPR_MUL, product,
                                  expr_cell(terms, fit->cells.items[monomial.factors[k]]));
        product = expr_binary(terms, EXPR_MUL, product,
                              expr_number(terms, coefficient < 0 ? -coefficient : coefficient));
        sides[coefficient < 0] = expr_binary(terms, EXPR_ADD, sides[coefficient < 0], product);
    }
    return expr_binary(terms, EXPR_EQ, sides[0], sides[1]);
}

/* Returns an equation, or EXPR_TRUE. */
static Expr consider(Fitting *fit, Monomial monomial) {
    for (size_t i = 0; i < fit->dependent.count; i++)
        if (divides(fit->dependent.items[i], monomial))
            return EXPR_TRUE;
    bool underdetermined =
        monomial.degree > 1 && fit->free.count + SPARE_STATES > fit->states.count;
    if (underdetermined || fit->free.count + 1 == MOST_MONOMIALS)
        return EXPR_TRUE;
    Row row = reduce(fit, monomial);
    if (row.pivot == fit->states.count) {
        vec_push(fit->arena, &fit->dependent, monomial);
        int64_t factor = common_denominator(row.coefficients, fit->free.count + 1);
        return factor ? equation_of(fit, &row, monomial, factor) : EXPR_TRUE;
    }
    int64_t scale = inverse(row.values[row.pivot]);
    for (size_t i = 0; i < fit->states.count; i++)
        row.values[i] = row.values[i] * scale % PRIME;
    for (size_t i = 0; i <= fit->free.count; i++)
        row.coefficients[i] = row.coefficients[i] * scale % PRIME;
    vec_push(fit->arena, &fit->free, monomial);
    vec_push(fit->arena, &fit->rows, row);
    return EXPR_TRUE;
}

/* The next monomial of the same degree. False after the last. */
static bool advance(Monomial *monomial, size_t cells) {
    for (unsigned i = 0; i < monomial->degree; i++) {
        size_t limit = i + 1 < monomial->degree ? monomial->factors[i + 1] : cells - 1;
        if (monomial->factors[i] < limit) {
            monomial->factors[i]++;
            return true;
        }
        monomial->factors[i] = 0;
    }
    return false;
}

size_t infer_equations(Arena *arena, Terms *terms, CellList cells, StateList states,
                       unsigned degree, ExprList *equations) {
    Fitting fit = {.arena = arena_child(arena), .terms = terms, .cells = cells, .states = states};
    size_t of_full_degree = 0;
    for (unsigned now = 0; cells.count && now <= degree && now <= MOST_DEGREE; now++) {
        Monomial monomial = {.degree = now};
        do {
            Expr equation = consider(&fit, monomial);
            if (equation == EXPR_TRUE)
                continue;
            vec_push(arena, equations, equation);
            of_full_degree += now == degree;
        } while (advance(&monomial, cells.count));
    }
    arena_free(fit.arena);
    return of_full_degree;
}
