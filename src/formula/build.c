#include "formula/build.h"

#include "base/text.h"

#include <string.h>

static Ast *node_new(Arena *arena, AstKind kind, TypeKind sort) {
    Ast *ast = NEW(arena, Ast);
    ast->kind = kind;
    ast->sort = sort;
    return ast;
}

static Ast *node_of_symbol(Arena *arena, AstKind kind, const Symbol *symbol) {
    TypeKind sort = symbol->type.kind == TYPE_RANGE ? TYPE_INT : symbol->type.kind;
    Ast *ast = node_new(arena, kind, sort);
    ast->symbol = symbol;
    ast->enumeration = symbol->type.enumeration;
    return ast;
}

static const Ast *with_operands(Arena *arena, Ast *ast, const Ast *const *operands, size_t count) {
    ast->count = count;
    ast->operands = count ? arena_copy(arena, operands, count, sizeof *operands) : NULL;
    return ast;
}

const Ast *formula_int(Arena *arena, Int value) {
    Ast *ast = node_new(arena, AST_NUMBER, TYPE_INT);
    if (int_sign(value) >= 0) {
        ast->value = value;
        return ast;
    }
    ast->value = int_neg(arena, value);
    return formula_unary(arena, AST_NEG, ast);
}

const Ast *formula_number(Arena *arena, int64_t value) {
    return formula_int(arena, int_of(value));
}

const Ast *formula_truth(Arena *arena, bool value) {
    Ast *ast = node_new(arena, AST_BOOLEAN, TYPE_BOOL);
    ast->value = int_of(value);
    return ast;
}

const Ast *formula_value(Arena *arena, const Type *type, int64_t value) {
    if (type->kind == TYPE_BOOL)
        return formula_truth(arena, value != 0);
    if (type->kind == TYPE_ENUM)
        return formula_name(arena, type->enumeration->members.items[value]);
    return formula_number(arena, value);
}

const Ast *formula_name(Arena *arena, const Symbol *symbol) {
    return node_of_symbol(arena, AST_NAME, symbol);
}

const Ast *formula_element(Arena *arena, const Symbol *array, const Ast *index) {
    return with_operands(arena, node_of_symbol(arena, AST_ELEMENT, array), &index, 1);
}

const Ast *formula_call(Arena *arena, const Symbol *def, const Ast *const *arguments,
                        size_t count) {
    return with_operands(arena, node_of_symbol(arena, AST_CALL, def), arguments, count);
}

const Ast *formula_cell(Arena *arena, const Layout *layout, uint32_t cell) {
    const Slot *slot = layout_slot_of_cell(layout, cell);
    if (!slot->variable->type.length)
        return formula_name(arena, slot->variable);
    return formula_element(arena, slot->variable, formula_number(arena, cell - slot->first));
}

const Ast *formula_make(Arena *arena, AstKind kind, const Ast *const *operands, size_t count) {
    bool logical = kind == AST_NOT || (kind >= AST_FORALL && kind <= AST_AND);
    Ast *ast = node_new(arena, kind, logical ? TYPE_BOOL : TYPE_INT);
    if (kind == AST_IF || kind == AST_OLD) {
        ast->sort = operands[count - 1]->sort;
        ast->enumeration = operands[count - 1]->enumeration;
    }
    return with_operands(arena, ast, operands, count);
}

const Ast *formula_unary(Arena *arena, AstKind kind, const Ast *operand) {
    return formula_make(arena, kind, &operand, 1);
}

const Ast *formula_binary(Arena *arena, AstKind kind, const Ast *left, const Ast *right) {
    return formula_make(arena, kind, (const Ast *[]){left, right}, 2);
}

const Ast *formula_if(Arena *arena, const Ast *condition, const Ast *then, const Ast *otherwise) {
    return formula_make(arena, AST_IF, (const Ast *[]){condition, then, otherwise}, 3);
}

static bool links_up(const Ast *const *operands, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!formula_is_comparison(operands[i]) ||
            (i && operands[i - 1]->operands[1] != operands[i]->operands[0]))
            return false;
    }
    return true;
}

const Ast *formula_rebuild(Arena *arena, const Ast *ast, const Ast *const *operands) {
    if (!ast->count || !memcmp(ast->operands, operands, ast->count * sizeof *operands))
        return ast;
    Ast *copy = arena_copy(arena, ast, 1, sizeof *ast);
    copy->span = (Span){0};
    copy->chained = ast->chained && links_up(operands, ast->count);
    return with_operands(arena, copy, operands, ast->count);
}

Symbol *formula_bound_name(Arena *arena, const char *name) {
    Symbol *symbol = NEW(arena, Symbol);
    symbol->kind = SYMBOL_BOUND;
    symbol->name = name;
    symbol->type.kind = TYPE_INT;
    return symbol;
}

static bool is_namesake(const Ast *node, const void *data) {
    static const char *const built_in[] = {
        [AST_ABS] = "abs", [AST_MIN] = "min", [AST_MAX] = "max", [AST_GCD] = "gcd"};
    const Symbol *symbol = data;
    if (node->kind < COUNT_OF(built_in) && built_in[node->kind])
        return !strcmp(built_in[node->kind], symbol->name);
    return node->symbol && node->symbol != symbol && !strcmp(node->symbol->name, symbol->name);
}

const Ast *formula_quantify(Arena *arena, AstKind kind, Symbol *name, const Ast *low,
                            const Ast *high, const Ast *body) {
    Ast *ast = node_new(arena, kind, TYPE_BOOL);
    ast->symbol = name;
    with_operands(arena, ast, (const Ast *[]){low, high, body}, 3);
    const char *stem = name->name;
    for (unsigned i = 1; formula_any(arena, ast, false, is_namesake, name); i++)
        name->name = arena_printf(arena, "%s%u", stem, i);
    return ast;
}

const Ast *formula_chain(Arena *arena, const Ast *first, const Ast *second) {
    Ast *ast = node_new(arena, AST_AND, TYPE_BOOL);
    ast->chained = true;
    return with_operands(arena, ast, (const Ast *[]){first, second}, 2);
}

const Ast *formula_between(Arena *arena, const Ast *low, const Ast *value, const Ast *high) {
    return formula_chain(arena, formula_binary(arena, AST_LE, low, value),
                         formula_binary(arena, AST_LE, value, high));
}

static const Ast *negate(Arena *arena, Map *done, const Ast *ast);

static const Ast *negate_junction(Arena *arena, Map *done, const Ast *ast) {
    const Ast **operands = NEW_ARRAY(arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++) {
        bool premise = ast->kind == AST_IMPLIES && i + 1 < ast->count;
        operands[i] = premise ? ast->operands[i] : negate(arena, done, ast->operands[i]);
    }
    const Ast *first = operands[0];
    if (ast->chained && (first->kind == AST_GT || first->kind == AST_GE)) /* x < 1 or x > 5 */
        operands[0] = formula_binary(arena, first->kind == AST_GT ? AST_LT : AST_LE,
                                     first->operands[1], first->operands[0]);
    return formula_join(arena, ast->kind == AST_AND ? AST_OR : AST_AND, operands, ast->count);
}

static const Ast *negate_node(Arena *arena, Map *done, const Ast *ast) {
    static const AstKind opposite[] = {
        [AST_EQ] = AST_NE, [AST_NE] = AST_EQ, [AST_LT] = AST_GE,         [AST_LE] = AST_GT,
        [AST_GT] = AST_LE, [AST_GE] = AST_LT, [AST_FORALL] = AST_EXISTS, [AST_EXISTS] = AST_FORALL,
    };
    if (ast->kind == AST_BOOLEAN)
        return formula_truth(arena, formula_is(ast, false));
    if (ast->kind == AST_NOT)
        return ast->operands[0];
    if (formula_is_comparison(ast))
        return formula_make(arena, opposite[ast->kind], ast->operands, 2);
    if (ast->kind == AST_AND || ast->kind == AST_OR || ast->kind == AST_IMPLIES)
        return negate_junction(arena, done, ast);
    if ((ast->kind == AST_IFF || ast->kind == AST_XOR) && ast->count == 2)
        return formula_make(arena, ast->kind == AST_IFF ? AST_XOR : AST_IFF, ast->operands, 2);
    if (!formula_is_quantifier(ast))
        return formula_unary(arena, AST_NOT, ast);
    Ast *dual = node_new(arena, opposite[ast->kind], TYPE_BOOL);
    dual->symbol = ast->symbol;
    const Ast *body = negate(arena, done, ast->operands[2]);
    return with_operands(arena, dual, (const Ast *[]){ast->operands[0], ast->operands[1], body}, 3);
}

static const Ast *negate(Arena *arena, Map *done, const Ast *ast) {
    budget_spend(arena_budget(arena), 4);
    const Ast *negation = formula_recall(done, ast);
    return negation ? negation : formula_note(arena, done, ast, negate_node(arena, done, ast));
}

const Ast *formula_not(Arena *arena, const Ast *ast) {
    Map done = {0};
    return ast ? negate(arena, &done, ast) : formula_truth(arena, false);
}

const Ast *formula_join(Arena *arena, AstKind kind, const Ast *const *operands, size_t count) {
    /* Copying a long list into each list that extends it would be quadratic. */
    enum { LONGEST_FLATTENED = 64 };
    bool neutral = kind == AST_AND;
    AstList kept = {0};
    for (size_t i = 0; i < count; i++) {
        const Ast *operand = operands[i] ? operands[i] : formula_truth(arena, true);
        budget_spend(arena_budget(arena), 2);
        if (operand->kind == kind && !operand->chained && operand->count <= LONGEST_FLATTENED) {
            for (size_t j = 0; j < operand->count; j++)
                vec_push(arena, &kept, operand->operands[j]);
        } else if (!formula_is(operand, neutral)) {
            vec_push(arena, &kept, operand);
        }
        if (formula_is(operand, !neutral))
            break;
    }
    if (kept.count <= 1)
        return kept.count ? kept.items[0] : formula_truth(arena, neutral);
    return formula_make(arena, kind, kept.items, kept.count);
}

const Ast *formula_and(Arena *arena, const Ast *left, const Ast *right) {
    return formula_join(arena, AST_AND, (const Ast *[]){left, right}, 2);
}

const Ast *formula_or(Arena *arena, const Ast *left, const Ast *right) {
    return formula_join(arena, AST_OR, (const Ast *[]){left, right}, 2);
}

const Ast *formula_implies(Arena *arena, const Ast *left, const Ast *right) {
    if (!right)
        right = formula_truth(arena, true);
    if (formula_is(left, true))
        return right;
    if (formula_is(left, false) || formula_is(right, false))
        return formula_not(arena, left);
    return formula_binary(arena, AST_IMPLIES, left, right);
}

void formula_conjuncts(Arena *arena, const Ast *ast, AstList *conjuncts) {
    budget_spend(arena_budget(arena), 1);
    if (formula_is(ast, true))
        return;
    if (ast->kind != AST_AND) {
        vec_push(arena, conjuncts, ast);
        return;
    }
    for (size_t i = 0; i < ast->count; i++)
        formula_conjuncts(arena, ast->operands[i], conjuncts);
}
