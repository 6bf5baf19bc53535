#include "formula/domain.h"

#include "formula/substitute.h"

static const Bounds unbounded = {-BOUND_INFINITE, BOUND_INFINITE};

Domain domain_inside(Domain *outer, const Ast *quantifier) {
    Bounds range = {domain_bounds(outer, quantifier->operands[0]).low,
                    domain_bounds(outer, quantifier->operands[1]).high};
    if (range.high < range.low)
        range.high = range.low; /* the body is never read */
    return (Domain){.arena = outer->arena,
                    .opaque = outer->opaque,
                    .outer = outer,
                    .name = quantifier->symbol,
                    .name_bounds = range};
}

static Bounds bounds_of_value(Int value) {
    Wide clamped = int_clamp(value, BOUND_INFINITE);
    bool huge = clamped == BOUND_INFINITE || clamped == -BOUND_INFINITE;
    return huge ? unbounded : (Bounds){clamped, clamped};
}

static Bounds bounds_of_symbol(const Domain *domain, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_CONST || symbol->kind == SYMBOL_ENUM_VALUE)
        return bounds_of_value(symbol->value);
    if ((symbol->kind == SYMBOL_VAR || symbol->kind == SYMBOL_CHOSEN) &&
        symbol->type.kind == TYPE_RANGE)
        return (Bounds){symbol->type.low, symbol->type.high};
    for (; domain; domain = domain->outer) {
        if (domain->name == symbol)
            return domain->name_bounds;
    }
    return unbounded;
}

static Bounds bounds_of_pair(ExprOp op, Bounds left, Bounds right) {
    return bounds_of(op, (Bounds[]){left, right}, 2);
}

static Bounds bounds_of_list(Domain *domain, const Ast *ast, ExprOp op) {
    Bounds result = domain_bounds(domain, ast->operands[0]);
    for (size_t i = 1; i < ast->count; i++)
        result = bounds_of_pair(op, result, domain_bounds(domain, ast->operands[i]));
    return result;
}

static Bounds bounds_of_node(Domain *domain, const Ast *ast) {
    static const ExprOp operations[] = {
        [AST_MIN] = EXPR_MIN, [AST_MAX] = EXPR_MAX, [AST_GCD] = EXPR_GCD,
        [AST_ADD] = EXPR_ADD, [AST_SUB] = EXPR_SUB, [AST_MUL] = EXPR_MUL,
        [AST_DIV] = EXPR_DIV, [AST_MOD] = EXPR_MOD, [AST_POW] = EXPR_POW,
    };
    if (ast->kind == AST_NUMBER)
        return bounds_of_value(ast->value);
    if (ast->kind == AST_NAME || ast->kind == AST_ELEMENT)
        return bounds_of_symbol(domain, ast->symbol);
    if (ast->kind == AST_CALL || (ast->kind == AST_POW && ast->count > 2))
        return unbounded;
    if (operations[ast->kind] != EXPR_CONST)
        return bounds_of_list(domain, ast, operations[ast->kind]);
    Bounds last = domain_bounds(domain, ast->operands[ast->count - 1]);
    switch (ast->kind) {
    case AST_NEG:
        return (Bounds){-last.high, -last.low};
    case AST_ABS:
        return (Bounds){0, last.high > -last.low ? last.high : -last.low};
    case AST_FACTORIAL:
        return bounds_of(EXPR_FACTORIAL, &last, 1);
    case AST_IF: {
        Bounds then = domain_bounds(domain, ast->operands[1]);
        return (Bounds){then.low < last.low ? then.low : last.low,
                        then.high > last.high ? then.high : last.high};
    }
    default:
        return last;
    }
}

Bounds domain_bounds(Domain *domain, const Ast *ast) {
    budget_spend(arena_budget(domain->arena), 2);
    if (ast->sort == TYPE_BOOL)
        return (Bounds){0, 1};
    if (ast->sort == TYPE_ENUM)
        return (Bounds){0, (Wide)ast->enumeration->members.count - 1};
    const uint64_t *known = map_find(&domain->bounds_of_node, (uintptr_t)ast);
    if (known)
        return domain->bounds.items[*known];
    vec_push(domain->arena, &domain->bounds, bounds_of_node(domain, ast));
    map_put(domain->arena, &domain->bounds_of_node, (uintptr_t)ast, domain->bounds.count - 1);
    return vec_last(&domain->bounds);
}

const Ast *domain_within(Domain *domain, const Ast *value, int64_t low, int64_t high) {
    Arena *arena = domain->arena;
    Bounds bounds = domain_bounds(domain, value);
    if (bounds.low < low && bounds.high > high)
        return formula_between(arena, formula_number(arena, low), value,
                               formula_number(arena, high));
    if (bounds.low < low)
        return formula_binary(arena, AST_GE, value, formula_number(arena, low));
    if (bounds.high > high)
        return formula_binary(arena, AST_LE, value, formula_number(arena, high));
    return formula_truth(arena, true);
}

/* `value` compared with zero, or true if its bounds say so. `kind` is AST_NE or AST_GE. */
static const Ast *sign_condition(Domain *domain, AstKind kind, const Ast *value) {
    Bounds bounds = domain_bounds(domain, value);
    if (kind == AST_GE ? bounds.low >= 0 : bounds.low > 0 || bounds.high < 0)
        return formula_truth(domain->arena, true);
    return formula_binary(domain->arena, kind, value, formula_number(domain->arena, 0));
}

/* Operand i + 1 is read only where operand i has not settled the answer. */
static const Ast *lazy_defined(Domain *domain, const Ast *ast) {
    Arena *arena = domain->arena;
    const Ast *rest = domain_defined(domain, ast->operands[ast->count - 1]);
    for (size_t i = ast->count - 1; i-- > 0;) {
        const Ast *operand = ast->operands[i];
        if (!formula_is(rest, true))
            rest = formula_or(arena, ast->kind == AST_OR ? operand : formula_not(arena, operand),
                              rest);
        rest = formula_and(arena, domain_defined(domain, operand), rest);
    }
    return rest;
}

static const Ast *choice_defined(Domain *domain, const Ast *ast) {
    Arena *arena = domain->arena;
    const Ast *then = domain_defined(domain, ast->operands[1]);
    const Ast *otherwise = domain_defined(domain, ast->operands[2]);
    const Ast *condition = domain_defined(domain, ast->operands[0]);
    if (formula_is(then, true) && formula_is(otherwise, true))
        return condition;
    return formula_and(arena, condition, formula_if(arena, ast->operands[0], then, otherwise));
}

/* Each value of the name either has a body with a value, or comes after one that settles it. */
static const Ast *quantifier_defined(Domain *domain, const Ast *ast) {
    Arena *arena = domain->arena;
    Domain inside = domain_inside(domain, ast);
    const Ast *low = ast->operands[0], *high = ast->operands[1], *body = ast->operands[2];
    const Ast *defined = domain_defined(&inside, body);
    if (formula_is(defined, true))
        return defined;
    if (domain->opaque)
        return formula_binary(arena, AST_EQ, ast, ast);
    const Ast *settles =
        formula_and(arena, defined, ast->kind == AST_EXISTS ? body : formula_not(arena, body));
    Symbol *each = formula_bound_name(arena, ast->symbol->name);
    Symbol *earlier = formula_bound_name(arena, "j");
    const Ast *at = formula_name(arena, each);
    const Ast *settled = formula_quantify(
        arena, AST_EXISTS, earlier, low, at,
        formula_replace(arena, settles, ast->symbol, formula_name(arena, earlier)));
    return formula_quantify(
        arena, AST_FORALL, each, low, high,
        formula_or(arena, formula_replace(arena, defined, ast->symbol, at), settled));
}

static bool is_call(const Ast *node, const void *data) {
    (void)data;
    return node->kind == AST_CALL;
}

static bool is_quantifier(const Ast *node, const void *data) {
    (void)data;
    return formula_is_quantifier(node);
}

/* Only a definition that calls no other is unfolded, as a chain of them could grow very long. */
static const Ast *call_defined(Domain *domain, const Ast *call) {
    Arena *arena = domain->arena;
    const Symbol *def = call->symbol;
    if (!def->recursive) {
        const Ast *in_general = domain_defined(domain, def->body);
        if (formula_is(in_general, true))
            return in_general;
        if (!formula_any(arena, def->body, false, is_call, NULL)) {
            const Ast *here = domain_defined(domain, formula_unfold(arena, call));
            if (!formula_any(arena, here, false, is_quantifier, NULL))
                return here;
        }
    }
    return formula_binary(arena, AST_EQ, call, call);
}

/* What an operation asks of operands that have values. */
static void add_demands(Domain *domain, const Ast *ast, AstList *demands) {
    Arena *arena = domain->arena;
    if (ast->kind == AST_ELEMENT) {
        int64_t last = (int64_t)ast->symbol->type.length - 1;
        vec_push(arena, demands, domain_within(domain, ast->operands[0], 0, last));
    } else if (ast->kind == AST_FACTORIAL) {
        vec_push(arena, demands, sign_condition(domain, AST_GE, ast->operands[0]));
    } else if (ast->kind == AST_DIV || ast->kind == AST_MOD) {
        for (size_t i = 1; i < ast->count; i++)
            vec_push(arena, demands, sign_condition(domain, AST_NE, ast->operands[i]));
    } else if (ast->kind == AST_POW) {
        const Ast *exponent = NULL;
        for (size_t i = ast->count; --i > 0;) {
            exponent = exponent ? formula_binary(arena, AST_POW, ast->operands[i], exponent)
                                : ast->operands[i];
            vec_push(arena, demands, sign_condition(domain, AST_GE, exponent));
        }
    } else if (ast->kind == AST_CALL) {
        vec_push(arena, demands, call_defined(domain, ast));
    } else if (formula_is_quantifier(ast)) {
        vec_push(arena, demands, quantifier_defined(domain, ast));
    }
}

static const Ast *node_defined(Domain *domain, const Ast *ast) {
    Arena *arena = domain->arena;
    if (ast->kind == AST_AND || ast->kind == AST_OR || ast->kind == AST_IMPLIES)
        return lazy_defined(domain, ast);
    if (ast->kind == AST_IF)
        return choice_defined(domain, ast);
    if (ast->kind == AST_OLD) {
        if (formula_is(domain_defined(domain, ast->operands[0]), true))
            return formula_truth(arena, true);
        if (domain->opaque)
            return formula_binary(arena, AST_EQ, ast, ast);
        return formula_unary(arena, AST_OLD, domain_defined(domain, ast->operands[0]));
    }
    AstList conditions = {0};
    size_t strict = formula_is_quantifier(ast) ? 2 : ast->count;
    for (size_t i = 0; i < strict; i++)
        vec_push(arena, &conditions, domain_defined(domain, ast->operands[i]));
    add_demands(domain, ast, &conditions);
    return formula_join(arena, AST_AND, conditions.items, conditions.count);
}

const Ast *domain_defined(Domain *domain, const Ast *ast) {
    budget_spend(arena_budget(domain->arena), 8);
    const Ast *known = formula_recall(&domain->defined_of_node, ast);
    if (known)
        return known;
    return formula_note(domain->arena, &domain->defined_of_node, ast, node_defined(domain, ast));
}
