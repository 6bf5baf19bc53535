#include "engine/sat/words/facts.h"

#include "engine/sat/words/products.h"

enum { PRODUCT_ROUNDS = 2 };

typedef struct Side {
    bool known;
    Int bound;
    Reasons why;
} Side;

/* All that is known of one form. Where its two bounds meet it is an equation. */
typedef struct Range {
    Poly form;
    Side low, high;
    bool applied; /* as an equation, to all other ranges */
} Range;

typedef struct Knowledge {
    Ring *ring;
    VEC(Range) ranges;
    bool refuted;
    Reasons why;
} Knowledge;

static void refute(Knowledge *knowledge, Reasons why) {
    if (!knowledge->refuted || __builtin_popcountll(why) < __builtin_popcountll(knowledge->why))
        knowledge->why = why;
    knowledge->refuted = true;
}

static Range *range_of(Knowledge *knowledge, Poly form) {
    budget_spend(knowledge->ring->budget, 2 + knowledge->ranges.count / 4);
    for (size_t i = 0; i < knowledge->ranges.count; i++)
        if (poly_equal(knowledge->ranges.items[i].form, form))
            return &knowledge->ranges.items[i];
    vec_push(knowledge->ring->arena, &knowledge->ranges, (Range){.form = form});
    return &vec_last(&knowledge->ranges);
}

static void learn(Knowledge *knowledge, Fact fact) {
    if (poly_is_const(fact.poly)) {
        if (int_sign(poly_constant_term(fact.poly)) < 0)
            refute(knowledge, fact.why);
        return;
    }
    Inequality inequality = poly_inequality(knowledge->ring, fact.poly);
    Range *range = range_of(knowledge, inequality.form);
    Side *side = inequality.is_upper ? &range->high : &range->low;
    if (side->known && int_compare(inequality.bound, side->bound) != (inequality.is_upper ? -1 : 1))
        return;
    *side = (Side){true, inequality.bound, fact.why};
    if (range->low.known && range->high.known &&
        int_compare(range->low.bound, range->high.bound) > 0)
        refute(knowledge, range->low.why | range->high.why);
}

static void learn_all(Knowledge *knowledge, FactList facts) {
    for (size_t i = 0; i < facts.count; i++)
        learn(knowledge, facts.items[i]);
}

static Fact lower_fact(Ring *ring, const Range *range) {
    return (Fact){poly_plus(ring, range->form, int_neg(ring->arena, range->low.bound)),
                  range->low.why};
}

static void add_facts(Ring *ring, const Range *range, FactList *facts) {
    if (range->low.known)
        vec_push(ring->arena, facts, lower_fact(ring, range));
    if (range->high.known)
        vec_push(ring->arena, facts,
                 (Fact){poly_sub(ring, poly_const(ring, range->high.bound), range->form),
                        range->high.why});
}

static bool is_new_equation(const Range *range) {
    return !range->applied && range->low.known && range->high.known &&
           int_compare(range->low.bound, range->high.bound) == 0;
}

static size_t count_multiples(const Ring *ring, Poly poly, Monomial divisor) {
    budget_spend(ring->budget, 1 + poly.count / 2);
    size_t count = 0;
    for (size_t i = 0; i < poly.count; i++)
        count += monomial_divides(ring, divisor, poly.summands[i].monomial);
    return count;
}

/* In the order of preference. */
typedef enum PivotKind {
    PIVOT_NONE,
    PIVOT_MONOMIAL,
    PIVOT_MULTIPLE, /* of a variable that the rest of the equation does not read */
    PIVOT_VARIABLE,
} PivotKind;

typedef struct Pivot {
    PivotKind kind;
    size_t range;
    Summand summand;
} Pivot;

static Pivot best_pivot(const Knowledge *knowledge) {
    const Ring *ring = knowledge->ring;
    Pivot best = {.kind = PIVOT_NONE};
    for (size_t i = 0; i < knowledge->ranges.count && best.kind != PIVOT_VARIABLE; i++) {
        Poly form = knowledge->ranges.items[i].form;
        for (size_t k = 0; k < form.count && is_new_equation(&knowledge->ranges.items[i]); k++) {
            Summand summand = form.summands[k];
            Factors factors = monomial_factors(ring, summand.monomial);
            PivotKind kind = PIVOT_MONOMIAL;
            if (factors.degree == 1 && count_multiples(ring, form, summand.monomial) == 1)
                kind = int_bits(summand.coefficient) == 1 ? PIVOT_VARIABLE : PIVOT_MULTIPLE;
            if (kind > best.kind ||
                (kind == best.kind && best.range == i &&
                 monomial_outranks(ring, summand.monomial, best.summand.monomial)))
                best = (Pivot){kind, i, summand};
        }
    }
    return best;
}

/* Rewrites all other ranges by an equation. One that only defines a variable is then dropped. */
static void eliminate(Knowledge *knowledge, Pivot pivot) {
    Ring *ring = knowledge->ring;
    Range *ranges = knowledge->ranges.items;
    Poly rule = lower_fact(ring, &ranges[pivot.range]).poly;
    Reasons why = ranges[pivot.range].low.why | ranges[pivot.range].high.why;
    ranges[pivot.range].applied = true;
    FactList touched = {0};
    size_t kept = 0;
    for (size_t i = 0; i < knowledge->ranges.count; i++) {
        if (i != pivot.range && count_multiples(ring, ranges[i].form, pivot.summand.monomial))
            add_facts(ring, &ranges[i], &touched);
        else if (i != pivot.range || pivot.kind == PIVOT_MONOMIAL)
            ranges[kept++] = ranges[i];
    }
    knowledge->ranges.count = kept;
    for (size_t i = 0; i < touched.count; i++) {
        Fact fact = touched.items[i];
        if (poly_reduce(ring, &fact.poly, rule, pivot.summand))
            fact.why |= why;
        learn(knowledge, fact);
    }
}

static FactList all_facts(const Knowledge *knowledge) {
    FactList facts = {0};
    vec_reserve(knowledge->ring->arena, &facts, 2 * knowledge->ranges.count);
    for (size_t i = 0; i < knowledge->ranges.count; i++)
        add_facts(knowledge->ring, &knowledge->ranges.items[i], &facts);
    return facts;
}

static bool is_refuted(Knowledge *knowledge, FactList *facts) {
    /* Equations between monomials can rewrite one another for ever. */
    for (size_t rounds = 2 * knowledge->ranges.count; rounds && !knowledge->refuted; rounds--) {
        Pivot pivot = best_pivot(knowledge);
        if (pivot.kind == PIVOT_NONE)
            break;
        eliminate(knowledge, pivot);
    }
    if (knowledge->refuted)
        return true;
    *facts = all_facts(knowledge);
    return simplex_refutes(knowledge->ring, *facts, &knowledge->why);
}

static bool is_refuted_by_products(Knowledge *knowledge, FactList facts) {
    Ring *ring = knowledge->ring;
    MonomialList targets = products_targets(ring, facts);
    size_t degree = 0;
    for (size_t i = 0; i < targets.count; i++)
        if (monomial_factors(ring, targets.items[i]).degree > degree)
            degree = monomial_factors(ring, targets.items[i]).degree;
    FactList given = facts;
    for (size_t round = 0; round < PRODUCT_ROUNDS && round + 1 < degree; round++) {
        learn_all(knowledge, products_near(ring, facts, targets));
        if (is_refuted(knowledge, &facts))
            return true;
    }
    if (!targets.count)
        return false;
    learn_all(knowledge, products_far(ring, given, targets));
    return is_refuted(knowledge, &facts);
}

/* Leaves in `facts` what they come to once equations are eliminated. */
static bool refute_without_cases(Ring *ring, FactList *facts, Reasons *why) {
    Knowledge knowledge = {.ring = ring};
    learn_all(&knowledge, *facts);
    bool refuted = is_refuted(&knowledge, facts) || is_refuted_by_products(&knowledge, *facts);
    *why |= refuted ? knowledge.why : 0;
    return refuted;
}

/* An integer k is at most -1, or 0, or at least 1. */
static bool refute_by_sign(Ring *ring, FactList facts, Poly k, Reasons *why) {
    Poly minus_k = poly_scale(ring, k, int_of(-1));
    const Poly cases[][2] = {
        {poly_plus(ring, k, int_of(-1))}, {poly_plus(ring, minus_k, int_of(-1))}, {k, minus_k}};
    *why = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        FactList more = {arena_copy(ring->arena, facts.items, facts.count, sizeof(Fact)),
                         facts.count, facts.count};
        vec_push(ring->arena, &more, (Fact){cases[i][0], 0});
        vec_push(ring->arena, &more, (Fact){cases[i][1], 0});
        if (!refute_without_cases(ring, &more, why))
            return false;
    }
    return true;
}

bool word_facts_refute(Ring *ring, FactList facts, Reasons *why) {
    *why = 0;
    if (refute_without_cases(ring, &facts, why))
        return true;
    PolyList cofactors = products_cofactors(ring, facts);
    for (size_t i = 0; i < cofactors.count; i++)
        if (refute_by_sign(ring, facts, cofactors.items[i], why))
            return true;
    return false;
}
