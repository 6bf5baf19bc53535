/* From expressions to propositions. */
#include "formula/algebra/logic.h"

/* Splitting an atom doubles it for each `if`. */
enum { MOST_CHOICES_SPLIT = 12 };

static Prop read_defined(Logic *logic, const Ast *ast) {
    return logic_read(logic, domain_defined(logic->ring.domain, ast), true);
}

static Prop unknown_is(Logic *logic, const Ast *ast, bool truth) {
    return logic_literal(logic, polynomial_of(&logic->ring, ast),
                         ranges_of(logic->arena, truth, truth));
}

/* `E = E` is how a condition says that E has a value where it cannot say more. */
static Prop read_has_value(Logic *logic, const Ast *ast) {
    AstList conditions = {0};
    PropList parts = {0};
    formula_conjuncts(logic->arena, domain_defined(logic->ring.domain, ast), &conditions);
    for (size_t i = 0; i < conditions.count; i++) {
        const Ast *condition = conditions.items[i];
        bool own = condition->kind == AST_EQ && condition->operands[0] == ast &&
                   condition->operands[1] == ast;
        vec_push(logic->arena, &parts,
                 own ? logic_has_value(logic, ast) : logic_read(logic, condition, true));
    }
    return logic_join(logic, PROP_AND, parts.items, parts.count);
}

Prop logic_has_value(Logic *logic, const Ast *ast) {
    Polynomial value = polynomial_of(&logic->ring, ast);
    if (!value.summands.count)
        return PROP_TRUE;
    const Ast *normal = polynomial_spell(&logic->ring, value);
    Polynomial mark =
        polynomial_opaque(&logic->ring, formula_binary(logic->arena, AST_EQ, normal, normal));
    return logic_literal(logic, mark, ranges_of(logic->arena, 1, 1));
}

static Prop read_choice(Logic *logic, const Ast *condition, Prop then, Prop otherwise) {
    Prop first = logic_pair(logic, PROP_AND, logic_read(logic, condition, true), then);
    Prop second = logic_pair(logic, PROP_AND, logic_read(logic, condition, false), otherwise);
    return logic_pair(logic, PROP_OR, first, second);
}

/* The first `if` that the evaluation of an atom is sure to reach, and how many there are. */
static void find_choices(Logic *logic, const Ast *ast, const Ast **first, size_t *count) {
    budget_spend(arena_budget(logic->arena), 1);
    if (ast->kind == AST_IF) {
        *first = *first ? *first : ast;
        ++*count;
    }
    for (size_t i = ast->kind == AST_IF; i < ast->count && *count <= MOST_CHOICES_SPLIT; i++) {
        const Ast *operand = ast->operands[i];
        if (operand->sort != TYPE_BOOL && operand->kind != AST_OLD)
            find_choices(logic, operand, first, count);
    }
}

static const Ast *take_branch(Logic *logic, const Ast *ast, const Ast *choice, size_t branch) {
    budget_spend(arena_budget(logic->arena), 2);
    if (ast == choice)
        return ast->operands[branch];
    const Ast **operands = NEW_ARRAY(logic->arena, const Ast *, ast->count);
    for (size_t i = 0; i < ast->count; i++) {
        const Ast *operand = ast->operands[i];
        bool enter = operand->sort != TYPE_BOOL && operand->kind != AST_OLD;
        operands[i] = enter ? take_branch(logic, operand, choice, branch) : operand;
    }
    return formula_rebuild(logic->arena, ast, operands);
}

static void note_spelling(Logic *logic, Prop literal, const Ast *spelling) {
    PropNode *node = logic_node(logic, literal);
    if (node->kind != PROP_LITERAL)
        return;
    if (spelling->kind == AST_LT || spelling->kind == AST_GT)
        logic->forms.items[node->form]->strict = true;
    if (!node->spelling ||
        formula_length(logic->arena, spelling) < formula_length(logic->arena, node->spelling))
        node->spelling = spelling;
}

static Prop read_comparison(Logic *logic, const Ast *ast, bool truth) {
    Arena *arena = logic->arena;
    Polynomial left = polynomial_of(&logic->ring, ast->operands[0]);
    Polynomial right = polynomial_of(&logic->ring, ast->operands[1]);
    Polynomial difference = polynomial_add(&logic->ring, left, -1, right);
    /* Two enums have no order, so their difference must never become a form. */
    if (ast->operands[0]->sort == TYPE_ENUM && difference.summands.count > 1)
        return unknown_is(logic, formula_make(arena, AST_EQ, ast->operands, 2),
                          truth == (ast->kind == AST_EQ));
    const Ast *stated = truth ? ast : formula_not(arena, ast);
    AstKind kind = stated->kind;
    Wide low = kind == AST_LT || kind == AST_LE ? -BOUND_INFINITE : kind == AST_GT;
    Wide high = kind == AST_GT || kind == AST_GE ? BOUND_INFINITE : -(kind == AST_LT);
    Ranges values = ranges_of(arena, low, high);
    Prop literal = logic_literal(logic, difference,
                                 kind == AST_NE ? ranges_complement(arena, values) : values);
    note_spelling(logic, literal, stated);
    return literal;
}

static Prop read_atom(Logic *logic, const Ast *ast, bool truth) {
    const Ast *choice = NULL;
    size_t choices = 0;
    if (logic->by_cases)
        find_choices(logic, ast, &choice, &choices);
    if (choice && choices <= MOST_CHOICES_SPLIT) {
        Prop then = logic_read(logic, take_branch(logic, ast, choice, 1), truth);
        Prop otherwise = logic_read(logic, take_branch(logic, ast, choice, 2), truth);
        return read_choice(logic, choice->operands[0], then, otherwise);
    }
    Prop defined = read_defined(logic, ast);
    bool numeric = formula_is_comparison(ast) && ast->operands[0]->sort != TYPE_BOOL;
    return logic_pair(logic, PROP_AND, defined,
                      numeric ? read_comparison(logic, ast, truth) : unknown_is(logic, ast, truth));
}

/* `and`, `or` and `->` stop at the first operand that has the value `decisive`. */
static Prop read_junction(Logic *logic, const Ast *ast, bool truth) {
    bool decisive = ast->kind != AST_AND;
    PropList parts = {0}, earlier = {0};
    for (size_t i = 0; i < ast->count; i++) {
        const Ast *operand = ast->operands[i];
        bool flipped = ast->kind == AST_IMPLIES && i + 1 < ast->count;
        Prop part = logic_read(logic, operand, truth != flipped);
        if (truth == decisive) {
            Prop reached = logic_join(logic, PROP_AND, earlier.items, earlier.count);
            part = logic_pair(logic, PROP_AND, reached, part);
            if (i + 1 < ast->count && read_defined(logic, operand) != PROP_TRUE)
                vec_push(logic->arena, &earlier, read_defined(logic, operand));
        }
        vec_push(logic->arena, &parts, part);
    }
    return logic_join(logic, truth == decisive ? PROP_OR : PROP_AND, parts.items, parts.count);
}

/* `<->`, `xor`, and `=` and `!=` of truth values. */
static Prop read_parity(Logic *logic, const Ast *ast, bool truth) {
    bool alike = ast->kind == AST_IFF || ast->kind == AST_EQ;
    Prop is[2] = {logic_read(logic, ast->operands[0], false),
                  logic_read(logic, ast->operands[0], true)};
    for (size_t i = 1; i < ast->count; i++) {
        Prop no = read_choice(logic, ast->operands[i], is[!alike], is[alike]);
        is[1] = read_choice(logic, ast->operands[i], is[alike], is[!alike]);
        is[0] = no;
    }
    return is[truth];
}

static Prop read_quantifier(Logic *logic, const Ast *ast, bool truth) {
    Arena *arena = logic->arena;
    Domain *domain = logic->ring.domain;
    Domain inside = domain_inside(domain, ast);
    const Ast *low = ast->operands[0], *high = ast->operands[1], *body = ast->operands[2];
    bool universal = ast->kind == AST_FORALL;
    Prop bounded = logic_pair(logic, PROP_AND, read_defined(logic, low), read_defined(logic, high));
    if (domain_bounds(domain, low).low > domain_bounds(domain, high).high)
        return truth == universal ? bounded : PROP_FALSE;
    if (formula_is(domain_defined(&inside, body), true)) {
        const Ast *shorter = logic_simplify(&inside, body);
        if (formula_is(domain_defined(&inside, shorter), true))
            body = shorter;
    }
    if (!formula_mentions(arena, body, ast->symbol)) {
        const Ast *some = formula_binary(arena, AST_LE, low, high);
        return logic_read(logic, formula_if(arena, some, body, formula_truth(arena, universal)),
                          truth);
    }
    const Ast *operands[] = {polynomial_tidy(&logic->ring, low),
                             polynomial_tidy(&logic->ring, high), body};
    const Ast *normal = formula_rebuild(arena, ast, operands);
    Prop parts[] = {bounded, read_defined(logic, normal), unknown_is(logic, normal, truth)};
    return logic_join(logic, PROP_AND, parts, COUNT_OF(parts));
}

static Prop read_node(Logic *logic, const Ast *ast, bool truth) {
    bool equation = ast->kind == AST_EQ || ast->kind == AST_NE;
    if (equation && ast->operands[0] == ast->operands[1])
        return truth == (ast->kind == AST_EQ) ? read_has_value(logic, ast->operands[0])
                                              : PROP_FALSE;
    if (ast->kind == AST_IFF || ast->kind == AST_XOR ||
        (equation && ast->operands[0]->sort == TYPE_BOOL))
        return logic->by_cases ? read_parity(logic, ast, truth) : read_atom(logic, ast, truth);
    switch (ast->kind) {
    case AST_BOOLEAN:
        return formula_is(ast, truth);
    case AST_NOT:
        return logic_read(logic, ast->operands[0], !truth);
    case AST_AND:
    case AST_OR:
    case AST_IMPLIES:
        return read_junction(logic, ast, truth);
    case AST_IF: {
        Prop then = logic_read(logic, ast->operands[1], truth);
        return read_choice(logic, ast->operands[0], then,
                           logic_read(logic, ast->operands[2], truth));
    }
    case AST_FORALL:
    case AST_EXISTS:
        return read_quantifier(logic, ast, truth);
    case AST_OLD:
        return logic_pair(logic, PROP_AND, read_defined(logic, ast), unknown_is(logic, ast, truth));
    default:
        return read_atom(logic, ast, truth);
    }
}

Prop logic_read(Logic *logic, const Ast *ast, bool truth) {
    budget_spend(arena_budget(logic->arena), 4);
    const uint64_t *known = map_find(&logic->read[truth], (uintptr_t)ast);
    if (known)
        return *known;
    Prop prop = read_node(logic, ast, truth);
    map_put(logic->arena, &logic->read[truth], (uintptr_t)ast, prop);
    return prop;
}
