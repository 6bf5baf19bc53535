#include "formula/algebra/recast.h"

#include "formula/algebra/polynomial.h"
#include "formula/substitute.h"

typedef struct Recasting Recasting;
typedef const Ast *Rule(const Recasting *job, const Ast *ast);

struct Recasting {
    Arena *arena;
    Rule *rule;
    const Ast *name, *end; /* for rule_beside_end */
    Map done;
};

/* Applies the rule to every node, operands first. */
static const Ast *recast(Recasting *job, const Ast *ast) {
    budget_spend(arena_budget(job->arena), 4);
    const Ast *known = ast->count ? formula_recall(&job->done, ast) : ast;
    if (known)
        return known;
    const Ast **operands = NEW_ARRAY(job->arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        operands[i] = recast(job, ast->operands[i]);
    return formula_note(job->arena, &job->done, ast,
                        job->rule(job, formula_rebuild(job->arena, ast, operands)));
}

static const Ast *rule_by_cases(const Recasting *job, const Ast *ast) {
    if (ast->kind != AST_ABS && ast->kind != AST_MIN && ast->kind != AST_MAX)
        return ast;
    Arena *arena = job->arena;
    const Ast *left = ast->operands[0];
    if (ast->kind == AST_ABS)
        return formula_if(arena, formula_binary(arena, AST_GE, left, formula_number(arena, 0)),
                          left, formula_unary(arena, AST_NEG, left));
    const Ast *right = ast->operands[1];
    return formula_if(arena,
                      formula_binary(arena, ast->kind == AST_MIN ? AST_LE : AST_GE, left, right),
                      left, right);
}

const Ast *recast_by_cases(Arena *arena, const Ast *ast) {
    return recast(&(Recasting){arena, .rule = rule_by_cases}, ast);
}

static bool is_positive_number(const Ast *ast) {
    return ast->kind == AST_NUMBER && int_sign(ast->value) > 0;
}

/* (x + c) % m = r is x % m = (r - c) % m, for r below m. */
static const Ast *solve_remainder(Arena *arena, const Ast *ast) {
    const Ast *sum = ast->operands[0]->operands[0], *modulus = ast->operands[0]->operands[1];
    Int rest = ast->operands[1]->value;
    if ((sum->kind != AST_ADD && sum->kind != AST_SUB) ||
        sum->operands[sum->count - 1]->kind != AST_NUMBER || int_compare(rest, modulus->value) >= 0)
        return ast;
    rest = (sum->kind == AST_ADD ? int_sub : int_add)(arena, rest,
                                                      sum->operands[sum->count - 1]->value);
    const Ast *shorter = sum->count == 2
                             ? sum->operands[0]
                             : formula_make(arena, sum->kind, sum->operands, sum->count - 1);
    return formula_binary(arena, ast->kind, formula_binary(arena, AST_MOD, shorter, modulus),
                          formula_int(arena, int_mod(arena, rest, modulus->value)));
}

/* x / d < q is x < q d, and x / d > q is x >= (q + 1) d. */
static const Ast *solve_quotient(Arena *arena, const Ast *ast) {
    const Ast *const *division = ast->operands[0]->operands;
    bool next = ast->kind == AST_LE || ast->kind == AST_GT;
    Int quotient = int_add(arena, ast->operands[1]->value, int_of(next));
    return formula_binary(arena, ast->kind <= AST_LE ? AST_LT : AST_GE, division[0],
                          formula_int(arena, int_mul(arena, quotient, division[1]->value)));
}

static bool is_always_equal(Arena *arena, const Ast *left, const Ast *right) {
    Domain domain = {.arena = arena};
    Ring ring = {.arena = arena, .domain = &domain, .shapes.arena = arena};
    if (!formula_is(domain_defined(&domain, left), true) ||
        !formula_is(domain_defined(&domain, right), true))
        return false;
    Polynomial difference =
        polynomial_add(&ring, polynomial_of(&ring, left), -1, polynomial_of(&ring, right));
    return !difference.summands.count && !difference.constant;
}

/* Where the quantified name is not at the end, `if name = end then A else B` is B. */
static const Ast *rule_beside_end(const Recasting *job, const Ast *ast) {
    const Ast *test = ast->kind == AST_IF ? ast->operands[0] : ast;
    bool singles_out = ast->kind == AST_IF && test->kind == AST_EQ &&
                       test->operands[0]->kind == AST_NAME &&
                       test->operands[0]->symbol == job->name->symbol &&
                       is_always_equal(job->arena, test->operands[1], job->end);
    return singles_out ? ast->operands[2] : ast;
}

static const Ast *split_range(Arena *arena, const Ast *ast, bool at_top) {
    const Ast *low = ast->operands[0], *high = ast->operands[1], *body = ast->operands[2];
    const Ast *end = at_top ? high : low, *one = formula_number(arena, 1);
    Recasting job = {arena, rule_beside_end, formula_name(arena, ast->symbol), .end = end};
    const Ast *elsewhere = recast(&job, body);
    if (elsewhere == body)
        return ast;
    const Ast *rest = formula_rebuild(
        arena, ast,
        (const Ast *[]){at_top ? low : formula_binary(arena, AST_ADD, low, one),
                        at_top ? formula_binary(arena, AST_SUB, high, one) : high, elsewhere});
    bool all = ast->kind == AST_FORALL;
    const Ast *there = formula_binary(arena, all ? AST_OR : AST_AND,
                                      formula_binary(arena, all ? AST_GT : AST_LE, low, high),
                                      formula_replace(arena, body, ast->symbol, end));
    return formula_binary(arena, all ? AST_AND : AST_OR, at_top ? rest : there,
                          at_top ? there : rest);
}

static const Ast *rule_solved(const Recasting *job, const Ast *ast) {
    if (formula_is_quantifier(ast)) {
        const Ast *split = split_range(job->arena, ast, true);
        return split != ast ? split : split_range(job->arena, ast, false);
    }
    const Ast *left = ast->operands[0];
    if (!formula_is_comparison(ast) || ast->operands[1]->kind != AST_NUMBER || left->count != 2 ||
        !is_positive_number(left->operands[1]))
        return ast;
    if (ast->kind <= AST_NE)
        return left->kind == AST_MOD ? solve_remainder(job->arena, ast) : ast;
    return left->kind == AST_DIV ? solve_quotient(job->arena, ast) : ast;
}

const Ast *recast_solved(Arena *arena, const Ast *ast) {
    return recast(&(Recasting){arena, .rule = rule_solved}, ast);
}
