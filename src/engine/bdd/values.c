#include "engine/bdd/values.h"

#include "engine/bdd/facts.h"
#include "term/eval.h"

typedef struct Known {
    Word word;
    Dd covered; /* where the word of an opaque expression is right */
} Known;

struct Values {
    Gates gates;
    Space *space;
    Dd care;
    Map places; /* from an expression to its place in `known` */
    VEC(Known) known;
    Evaluator *evaluator;
};

static Bit gate_not(Gates *gates, Bit a) {
    (void)gates;
    return dd_not((Dd)a);
}

static Bit gate_and(Gates *gates, Bit a, Bit b) {
    (void)gates;
    return dd_and((Dd)a, (Dd)b);
}

static Bit gate_or(Gates *gates, Bit a, Bit b) {
    (void)gates;
    return dd_or((Dd)a, (Dd)b);
}

static Bit gate_xor(Gates *gates, Bit a, Bit b) {
    (void)gates;
    return dd_xor((Dd)a, (Dd)b);
}

static Bit gate_ite(Gates *gates, Bit test, Bit then, Bit otherwise) {
    (void)gates;
    return dd_ite((Dd)test, (Dd)then, (Dd)otherwise);
}

Values *values_new(Arena *arena, Space *space, Dd care) {
    Values *values = NEW(arena, Values);
    values->gates = (Gates){arena, gate_not, gate_and, gate_or, gate_xor, gate_ite};
    values->space = space;
    values->care = care;
    return values;
}

Gates *values_gates(Values *values) {
    return &values->gates;
}

/* Nothing is collected between the release and the keeping, as neither makes a node. */
static Word leave_word(size_t mark, Word word) {
    dd_release(mark);
    for (size_t i = 0; i < word.width; i++)
        dd_keep((Dd)word.bits[i]);
    return word;
}

/* The generalised cofactor commutes with all gates, so only the cells need to know the care set. */
static Word cell_word(Values *values, Cell cell) {
    const CellCode *code = space_code(values->space, cell);
    Dd care = values->care == values->space->all ? DD_TRUE : values->care;
    size_t width = word_width_for((Bounds){code->low, code->high});
    Bit *bits = word_room(&values->gates, width);
    for (uint32_t i = 0; i < width; i++)
        bits[i] = dd_constrain(space_bit(code, i, COPY_NOW), care);
    return word_signed(bits, width);
}

/* An operation that is computed for each combination of its operands' values. */
typedef struct Split {
    Values *values;
    const ExprNode *node;
    const Word *operands;
    Bit **digits; /* of each operand's value, as far as they are fixed */
} Split;

static Int call_value(Arena *arena, const Split *split, const Int *arguments) {
    Values *values = split->values;
    Terms *terms = values->space->terms;
    const ExprNode *node = split->node;
    Expr *constants = NEW_ARRAY(arena, Expr, node->count);
    for (size_t i = 0; i < node->count; i++)
        constants[i] = expr_const(terms, arguments[i]);
    if (!values->evaluator)
        values->evaluator = evaluator_new(values->gates.arena, terms);
    evaluator_enter(values->evaluator, NULL);
    return evaluator_value(values->evaluator,
                           expr_make(terms, node->op, node->index, constants, node->count));
}

static Word split_result(const Split *split) {
    const ExprNode *node = split->node;
    Gates *gates = &split->values->gates;
    Arena *scratch = arena_child(gates->arena);
    Int *arguments = NEW_ARRAY(scratch, Int, node->count);
    for (size_t i = 0; i < node->count; i++)
        arguments[i] = word_value(scratch, (Word){split->digits[i], split->operands[i].width});
    bool is_call = node->op == EXPR_CALL || node->op == EXPR_CALL_DEFINED;
    Int value = is_call ? call_value(scratch, split, arguments)
                        : expr_apply(scratch, node->op, arguments[0], arguments[node->count - 1]);
    Word word = word_const(gates, value);
    arena_free(scratch);
    return word;
}

/* The result in `states`, which agree in the first `fixed` digits of an operand and in all digits
 * of the operands before it. Digits are taken from the most significant. */
static Word split_on(const Split *split, Dd states, size_t operand, uint32_t fixed) {
    budget_spend(split->values->space->budget, 2);
    if (operand == split->node->count)
        return split_result(split);
    Word word = split->operands[operand];
    if (fixed == word.width)
        return split_on(split, states, operand + 1, 0);
    size_t mark = dd_mark(), position = word.width - 1 - fixed;
    Dd set = dd_and(states, (Dd)word.bits[position]);
    split->digits[operand][position] = set != DD_FALSE;
    Word result = split_on(split, set != DD_FALSE ? set : states, operand, fixed + 1);
    if (set != DD_FALSE && set != states) {
        split->digits[operand][position] = BIT_FALSE;
        Word clear = split_on(split, dd_xor(states, set), operand, fixed + 1);
        result = word_ite(&split->values->gates, word.bits[position], result, clear);
    }
    return leave_word(mark, result);
}

static Word split_operation(Values *values, const ExprNode *node, const Word *operands, Dd needed) {
    Split split = {values, node, operands, NEW_ARRAY(values->gates.arena, Bit *, node->count)};
    for (size_t i = 0; i < node->count; i++)
        split.digits[i] = word_room(&values->gates, operands[i].width);
    return split_on(&split, needed, 0, 0);
}

static Word word_where(Values *values, Expr expr, Dd needed);

/* The states of `needed` in which lazy evaluation gets to operand `i`, given those before it. For
 * a conjunction or disjunction, `needed` is where it got to the one before. */
static Dd reaching(Values *values, const ExprNode *node, const Word *operands, size_t i,
                   Dd needed) {
    Gates *gates = &values->gates;
    switch (node->op) {
    case EXPR_AND:
        return dd_and(needed, (Dd)operands[i - 1].bits[0]);
    case EXPR_OR:
        return dd_minus(needed, (Dd)operands[i - 1].bits[0]);
    case EXPR_ITE:
        return (i == 1 ? dd_and : dd_minus)(needed, (Dd)operands[0].bits[0]);
    case EXPR_SELECT:
        if (i + 1 < node->count)
            return dd_and(needed, (Dd)word_within(gates, operands[0], i - 1, i - 1));
        return dd_minus(needed, (Dd)word_within(gates, operands[0], 0, (int64_t)i - 2));
    default:
        return needed;
    }
}

static Word junction(Values *values, const ExprNode *node, const Word *operands) {
    Dd *items = NEW_ARRAY(values->gates.arena, Dd, node->count);
    for (size_t i = 0; i < node->count; i++)
        items[i] = (Dd)operands[i].bits[0];
    return word_of_bit(&values->gates,
                       (node->op == EXPR_AND ? dd_and_all : dd_or_all)(items, node->count));
}

static Word compute(Values *values, const ExprNode *node, Dd needed, bool opaque) {
    if (node->op == EXPR_CONST)
        return word_const(&values->gates, node->value);
    if (node->op == EXPR_CELL)
        return cell_word(values, node->index);
    bool is_junction = node->op == EXPR_AND || node->op == EXPR_OR;
    Word *operands = NEW_ARRAY(values->gates.arena, Word, node->count);
    Dd here = needed;
    for (size_t i = 0; i < node->count; i++) {
        if (opaque && i)
            here = reaching(values, node, operands, i, is_junction ? here : needed);
        operands[i] = word_where(values, node->operands[i], here);
    }
    size_t mark = dd_mark();
    if (expr_is_split(values->space->terms, node))
        return split_operation(values, node, operands, needed);
    if (is_junction)
        return junction(values, node, operands);
    return leave_word(mark,
                      word_apply(&values->gates, node->op, operands, node->count, node->bounds));
}

/* A word that is right at least in `needed`. */
static Word word_where(Values *values, Expr expr, Dd needed) {
    Arena *arena = values->gates.arena;
    budget_spend(values->space->budget, 2);
    if (needed == DD_FALSE)
        return word_of_bit(&values->gates, BIT_FALSE);
    bool opaque = facts_of_expr(values->space, expr)->opaque;
    if (!opaque)
        needed = DD_TRUE;
    const uint64_t *place = map_find(&values->places, expr);
    if (place) {
        Known known = values->known.items[*place];
        needed = dd_or(needed, known.covered);
        if (needed == known.covered)
            return known.word;
    }
    Word word = compute(values, expr_node(values->space->terms, expr), needed, opaque);
    map_put(arena, &values->places, expr, values->known.count);
    vec_push(arena, &values->known, (Known){word, needed});
    return word;
}

Word values_word(Values *values, Expr expr) {
    return word_where(values, expr, values->care);
}
