#include "formula/polish.h"

#include "formula/domain.h"

enum { MOST_CHAINED = 16 };

static bool is_inequality(const Ast *ast) {
    return ast->kind >= AST_LT && ast->kind <= AST_GE;
}

static const Ast *ascending(Arena *arena, const Ast *ast) {
    if (ast->kind == AST_LT || ast->kind == AST_LE)
        return ast;
    return formula_binary(arena, ast->kind == AST_GT ? AST_LT : AST_LE, ast->operands[1],
                          ast->operands[0]);
}

static bool is_fixed(Domain *domain, const Ast *ast) {
    Bounds bounds = domain_bounds(domain, ast);
    return bounds.low == bounds.high;
}

static const Ast *polish_inequality(Domain *domain, const Ast *ast) {
    const Ast *left = ast->operands[0], *right = ast->operands[1];
    if (left->kind != AST_NAME && left->kind != AST_ELEMENT)
        return ast;
    Bounds bounds = domain_bounds(domain, left);
    Wide limit = domain_bounds(domain, right).low;
    bool at_end = (ast->kind == AST_LE && limit == bounds.low) ||
                  (ast->kind == AST_GE && limit == bounds.high);
    return at_end && is_fixed(domain, right) ? formula_binary(domain->arena, AST_EQ, left, right)
                                             : ast;
}

static bool may_chain(Domain *domain, const Ast *ast) {
    return is_inequality(ast) && formula_is(domain_defined(domain, ast), true);
}

/* `a < b` and `b < c` as one chain, or NULL. */
static const Ast *chain(Domain *domain, const Ast *first, const Ast *second) {
    Arena *arena = domain->arena;
    first = ascending(arena, first);
    second = ascending(arena, second);
    const Ast *middle = first->operands[1];
    if (is_fixed(domain, middle) || !formula_same(arena, middle, second->operands[0]))
        return NULL;
    return formula_chain(arena, first,
                         formula_binary(arena, second->kind, middle, second->operands[1]));
}

/* A later conjunct moves forward into the chain, which is safe as it always has a value. */
static void join_chains(Domain *domain, const Ast **conjuncts, size_t count) {
    for (size_t i = 0; i < count && count <= MOST_CHAINED; i++) {
        for (size_t j = i + 1; conjuncts[i] && j < count && may_chain(domain, conjuncts[i]); j++) {
            if (!conjuncts[j] || !may_chain(domain, conjuncts[j]))
                continue;
            const Ast *joined = chain(domain, conjuncts[i], conjuncts[j]);
            joined = joined ? joined : chain(domain, conjuncts[j], conjuncts[i]);
            if (joined) {
                conjuncts[i] = joined;
                conjuncts[j] = NULL;
            }
        }
    }
}

static const Ast *polish(Domain *domain, const Ast *ast) {
    budget_spend(arena_budget(domain->arena), 8);
    if (is_inequality(ast))
        return polish_inequality(domain, ast);
    if ((ast->kind != AST_AND && ast->kind != AST_OR) || ast->chained)
        return ast;
    const Ast **operands = NEW_ARRAY(domain->arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        operands[i] = polish(domain, ast->operands[i]);
    if (ast->kind == AST_AND)
        join_chains(domain, operands, ast->count);
    return formula_join(domain->arena, ast->kind, operands, ast->count);
}

const Ast *formula_polish(Arena *arena, const Ast *ast) {
    return polish(&(Domain){.arena = arena}, ast);
}
