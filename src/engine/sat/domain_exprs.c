#include "engine/sat/domain.h"

typedef struct ExprDomain {
    Domain domain;
    Terms *terms;
} ExprDomain;

static Terms *terms_of(Domain *domain) {
    return ((ExprDomain *)domain)->terms;
}

static Value constant(Domain *domain, Int value) {
    return expr_const(terms_of(domain), value);
}

static Value unknown(Domain *domain, const CellInfo *range) {
    Terms *terms = terms_of(domain);
    bool unbounded = range->unbounded; /* the range may lie in the table that grows */
    Cell cell = cell_new(terms, range->low, range->high);
    terms->cells.items[cell].unbounded = unbounded;
    return expr_cell(terms, cell);
}

/* Only a test needs its bounds: logical operations take nothing else. */
static Value narrow(Domain *domain, Value value, Bounds bounds) {
    if (bounds.low < 0 || bounds.high > 1 || expr_is_test(terms_of(domain), value))
        return value;
    return expr_binary(terms_of(domain), EXPR_LT, EXPR_FALSE, value);
}

static Value apply(Domain *domain, const Operation *operation, const Value *operands,
                   size_t count) {
    Expr result = expr_make(terms_of(domain), operation->op, operation->index, operands, count);
    return narrow(domain, result, operation->bounds);
}

static Value within(Domain *domain, Value value, int64_t low, int64_t high) {
    return expr_within(terms_of(domain), value, low, high);
}

Domain *domain_of_exprs(Arena *arena, Terms *terms) {
    ExprDomain *exprs = NEW(arena, ExprDomain);
    *exprs = (ExprDomain){{constant, unknown, apply, within, narrow}, terms};
    return &exprs->domain;
}
