/* Expressions: each becomes a value and the test that it is defined. */
#include "term/unfolding.h"

static Terms *terms_of(const Place *place) {
    return place->lowering->terms;
}

static Lowered total(Expr value) {
    return (Lowered){value, EXPR_TRUE};
}

static Expr read_cell(const Place *place, Cell cell, bool old) {
    return expr_cell(terms_of(place), old ? lower_old_cell(place->lowering, cell) : cell);
}

static Expr lower_name(const Place *place, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_VAR)
        return read_cell(place, layout_slot(place->lowering->layout, symbol)->first,
                         place->reads_old);
    if (symbol->kind == SYMBOL_CONST || symbol->kind == SYMBOL_ENUM_VALUE)
        return expr_const(terms_of(place), symbol->value);
    for (const Alias *alias = place->aliases; alias; alias = alias->outer)
        if (alias->symbol == symbol)
            return alias->value;
    for (const Binding *binding = place->bound; binding; binding = binding->outer)
        if (binding->symbol == symbol)
            return expr_const(terms_of(place), binding->value);
    budget_stop(terms_of(place)->budget, STOP_INTERNAL);
}

Lowered lower_index(const Place *place, const Ast *element) {
    Terms *terms = terms_of(place);
    Lowered index = lower_at(place, element->operands[0]);
    Expr inside = expr_within(terms, index.value, 0, (int64_t)element->symbol->type.length - 1);
    return (Lowered){index.value, expr_and(terms, index.defined, inside)};
}

static Lowered lower_element(const Place *place, const Ast *ast) {
    Terms *terms = terms_of(place);
    Lowered index = lower_index(place, ast);
    if (index.defined == EXPR_FALSE)
        return UNDEFINED;
    const Slot *slot = layout_slot(place->lowering->layout, ast->symbol);
    bool old = place->reads_old || (ast->old_array && place->old == OLD_IS_KEPT);
    Bounds reach = expr_node(terms, index.value)->bounds;
    size_t first = reach.low > 0 ? (size_t)reach.low : 0;
    size_t last = reach.high < slot->count ? (size_t)reach.high : slot->count - 1;
    if (first == last)
        return (Lowered){read_cell(place, slot->first + first, old), index.defined};
    unfolding_count(place->lowering, last - first);
    Arena *scratch = arena_child(terms->arena);
    ExprList operands = {0};
    vec_push(scratch, &operands,
             expr_binary(terms, EXPR_SUB, index.value, expr_number(terms, (int64_t)first)));
    for (size_t k = first; k <= last; k++)
        vec_push(scratch, &operands, read_cell(place, slot->first + k, old));
    Expr value = expr_make(terms, EXPR_SELECT, 0, operands.items, operands.count);
    arena_free(scratch);
    return (Lowered){value, index.defined};
}

/* An `and` or `or` that is being evaluated from the left. Its operands, each a value and a test,
 * lie on the unfolding's stack. */
typedef struct Junction {
    Lowering *lowering;
    ExprOp op;
    size_t base;
} Junction;

static Junction junction_open(const Place *place, ExprOp op) {
    return (Junction){place->lowering, op, place->lowering->unfolding->stack.count};
}

/* Whether evaluation never gets past the operand. */
static bool stops(const Junction *junction, Lowered operand) {
    return operand.defined == EXPR_FALSE ||
           operand.value == (junction->op == EXPR_AND ? EXPR_FALSE : EXPR_TRUE);
}

static void junction_add(const Junction *junction, Lowered operand) {
    ExprList *stack = &junction->lowering->unfolding->stack;
    vec_push(junction->lowering->terms->arena, stack, operand.value);
    vec_push(junction->lowering->terms->arena, stack, operand.defined);
}

static Lowered junction_close(const Junction *junction) {
    Terms *terms = junction->lowering->terms;
    ExprList *stack = &junction->lowering->unfolding->stack;
    size_t count = (stack->count - junction->base) / 2;
    if (!count)
        return total(junction->op == EXPR_AND);
    Expr *pairs = stack->items + junction->base;
    Expr defined = EXPR_TRUE;
    for (size_t i = count; i--;) {
        if (defined != EXPR_TRUE) {
            Expr settled = junction->op == EXPR_OR ? pairs[2 * i] : expr_not(terms, pairs[2 * i]);
            defined = expr_or(terms, settled, defined);
        }
        defined = expr_and(terms, pairs[2 * i + 1], defined);
    }
    for (size_t i = 0; i < count; i++)
        pairs[i] = pairs[2 * i];
    stack->count = junction->base;
    return (Lowered){expr_make(terms, junction->op, 0, pairs, count), defined};
}

/* With `as_assertion` an undefined operand of a conjunction counts as false, which keeps the
 * conjuncts of an assertion apart. */
static Lowered lower_as(const Place *place, const Ast *ast, bool as_assertion);

static Lowered lower_junction(const Place *place, const Ast *ast, bool as_assertion) {
    Junction junction = junction_open(place, ast->kind == AST_AND ? EXPR_AND : EXPR_OR);
    for (size_t i = 0; i < ast->count; i++) {
        Lowered operand = lower_as(place, ast->operands[i], as_assertion && ast->kind == AST_AND);
        if (ast->kind == AST_IMPLIES && i + 1 < ast->count)
            operand.value = expr_not(terms_of(place), operand.value);
        junction_add(&junction, operand);
        if (stops(&junction, operand))
            break;
    }
    return junction_close(&junction);
}

static Lowered lower_quantifier(const Place *place, const Ast *ast, bool as_assertion) {
    Terms *terms = terms_of(place);
    Lowered low = lower_at(place, ast->operands[0]), high = lower_at(place, ast->operands[1]);
    Expr bounded = expr_and(terms, low.defined, high.defined);
    if (bounded == EXPR_FALSE)
        return UNDEFINED;
    Bounds first = expr_node(terms, low.value)->bounds, last = expr_node(terms, high.value)->bounds;
    if (first.low == -BOUND_INFINITE || first.low == BOUND_INFINITE)
        budget_stop(terms->budget, STOP_UNFOLDING);
    bool forall = ast->kind == AST_FORALL;
    Junction junction = junction_open(place, forall ? EXPR_AND : EXPR_OR);
    Alias alias = {ast->symbol, EXPR_FALSE, place->aliases};
    Place inner = *place;
    inner.aliases = &alias;
    for (Wide k = first.low; k <= last.high; k++) {
        /* A vast range may be cut short by the end of an array, and this is past any. */
        if (k - first.low > MAX_PROPOSITIONS && last.high - k > MAX_UNFOLDED_NODES)
            budget_stop(terms->budget, STOP_UNFOLDING);
        alias.value = expr_const(terms, int_of_wide(terms->arena, k));
        Expr inside = expr_and(terms, expr_le(terms, low.value, alias.value),
                               expr_le(terms, alias.value, high.value));
        Expr outside = expr_not(terms, inside);
        Lowered body = lower_as(&inner, ast->operands[2], as_assertion && forall);
        junction_add(&junction, (Lowered){forall ? expr_or(terms, outside, body.value)
                                                 : expr_and(terms, inside, body.value),
                                          expr_or(terms, outside, body.defined)});
        if (k >= first.high && stops(&junction, body))
            break; /* every range that holds a later value holds this one too */
    }
    Lowered result = junction_close(&junction);
    return (Lowered){result.value, expr_and(terms, bounded, result.defined)};
}

static Lowered lower_conditional(const Place *place, const Ast *ast) {
    Terms *terms = terms_of(place);
    Lowered test = lower_at(place, ast->operands[0]);
    if (test.defined == EXPR_FALSE)
        return UNDEFINED;
    Lowered then = test.value == EXPR_FALSE ? UNDEFINED : lower_at(place, ast->operands[1]);
    Lowered otherwise = test.value == EXPR_TRUE ? UNDEFINED : lower_at(place, ast->operands[2]);
    Expr defined = expr_ite(terms, test.value, then.defined, otherwise.defined);
    return (Lowered){expr_ite(terms, test.value, then.value, otherwise.value),
                     expr_and(terms, test.defined, defined)};
}

static Expr not_negative(Terms *terms, Expr value) {
    return expr_le(terms, EXPR_FALSE, value);
}

/* An operation on values that are defined. */
static Lowered apply(Terms *terms, AstKind kind, Expr left, Expr right) {
    static const ExprOp plain[] = {
        [AST_MIN] = EXPR_MIN, [AST_MAX] = EXPR_MAX, [AST_GCD] = EXPR_GCD, [AST_EQ] = EXPR_EQ,
        [AST_IFF] = EXPR_EQ,  [AST_LT] = EXPR_LT,   [AST_XOR] = EXPR_XOR, [AST_ADD] = EXPR_ADD,
        [AST_SUB] = EXPR_SUB, [AST_MUL] = EXPR_MUL, [AST_DIV] = EXPR_DIV, [AST_MOD] = EXPR_MOD,
    };
    switch (kind) {
    case AST_NOT:
        return total(expr_not(terms, left));
    case AST_NEG:
        return total(expr_binary(terms, EXPR_SUB, EXPR_FALSE, left));
    case AST_ABS:
        return total(expr_binary(terms, EXPR_MAX, left, apply(terms, AST_NEG, left, left).value));
    case AST_FACTORIAL:
        return (Lowered){expr_make(terms, EXPR_FACTORIAL, 0, &left, 1), not_negative(terms, left)};
    case AST_NE:
        return total(expr_not(terms, expr_binary(terms, EXPR_EQ, left, right)));
    case AST_LE:
        return total(expr_le(terms, left, right));
    case AST_GT:
        return total(expr_binary(terms, EXPR_LT, right, left));
    case AST_GE:
        return total(expr_le(terms, right, left));
    case AST_DIV:
    case AST_MOD:
        return (Lowered){expr_binary(terms, plain[kind], left, right),
                         apply(terms, AST_NE, right, EXPR_FALSE).value};
    case AST_POW:
        return (Lowered){expr_binary(terms, EXPR_POW, left, right), not_negative(terms, right)};
    default:
        return total(expr_binary(terms, plain[kind], left, right));
    }
}

/* An operation that needs all of its operands. */
static Lowered lower_strict(const Place *place, const Ast *ast) {
    Terms *terms = terms_of(place);
    bool from_right = ast->kind == AST_POW;
    Lowered result = lower_at(place, ast->operands[from_right ? ast->count - 1 : 0]);
    for (size_t i = ast->count > 1; i < ast->count && result.defined != EXPR_FALSE; i++) {
        Lowered next = i ? lower_at(place, ast->operands[from_right ? ast->count - 1 - i : i])
                         : total(EXPR_FALSE);
        if (next.defined == EXPR_FALSE)
            return UNDEFINED;
        Lowered applied = from_right ? apply(terms, ast->kind, next.value, result.value)
                                     : apply(terms, ast->kind, result.value, next.value);
        Expr operands_defined = expr_and(terms, result.defined, next.defined);
        result = (Lowered){applied.value, expr_and(terms, operands_defined, applied.defined)};
    }
    return result;
}

static Lowered lower_node(const Place *place, const Ast *ast, bool as_assertion) {
    switch (ast->kind) {
    case AST_NUMBER:
    case AST_BOOLEAN:
        return total(expr_const(terms_of(place), ast->value));
    case AST_NAME:
        return total(lower_name(place, ast->symbol));
    case AST_ELEMENT:
        return lower_element(place, ast);
    case AST_CALL:
        return lower_call(place, ast);
    case AST_OLD: {
        Place earlier = *place;
        earlier.reads_old = place->old == OLD_IS_KEPT;
        return lower_as(&earlier, ast->operands[0], as_assertion);
    }
    case AST_IF:
        return lower_conditional(place, ast);
    case AST_FORALL:
    case AST_EXISTS:
        return lower_quantifier(place, ast, as_assertion);
    case AST_AND:
    case AST_OR:
    case AST_IMPLIES:
        return lower_junction(place, ast, as_assertion);
    default:
        return lower_strict(place, ast);
    }
}

static Lowered lower_as(const Place *place, const Ast *ast, bool as_assertion) {
    unfolding_count(place->lowering, 1);
    Lowered result = lower_node(place, ast, as_assertion);
    if (as_assertion)
        return total(expr_and(terms_of(place), result.defined, result.value));
    return result.defined == EXPR_FALSE ? UNDEFINED : result;
}

Lowered lower_at(const Place *place, const Ast *ast) {
    return lower_as(place, ast, false);
}

/* The limit on unfolding holds for each expression that is asked for later, such as a candidate
 * formula, and not for their sum. */
static Lowered lower_alone(const Place *place, const Ast *ast, bool as_assertion) {
    Unfolding *unfolding = place->lowering->unfolding;
    unfolding->nodes = 0;
    unfolding->stack.count = 0;
    return lower_as(place, ast, as_assertion);
}

Lowered lower_expr(Lowering *lowering, const Ast *ast, const Binding *bound, OldReads old) {
    return lower_alone(&(Place){.lowering = lowering, .bound = bound, .old = old}, ast, false);
}

Expr lower_assertion(Lowering *lowering, const Ast *ast, const Binding *bound, OldReads old) {
    Place place = {.lowering = lowering, .bound = bound, .old = old};
    return ast ? lower_alone(&place, ast, true).value : EXPR_TRUE;
}

Expr lower_holds(const Place *place, const Ast *assertion) {
    return lower_as(place, assertion, true).value;
}
