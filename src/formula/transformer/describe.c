/* The formula for a transformer's answer: a search, helped by what the program is seen to do. */
#include "formula/transformer/task.h"

#include "formula/transformer/symbolic.h"

enum {
    SHORT_ENOUGH = 14, /* tokens, as is the next */
    WORTH_FOR_A_GUESS =
        6, /* twice that in wp, where a guess may take back a claim of termination */
    MOST_PROBES = 4,
    MOST_FACTS = 48,
    NEAR_ZERO = 2,
};

static bool is_beyond_polynomials(const Ast *node, const void *data) {
    (void)data;
    return (node->kind >= AST_FACTORIAL && node->kind <= AST_GCD) || node->kind > AST_MUL;
}

/* The starts from which a run ends with a given result meet an equation, such as x + 2 * y = 30,
 * and that tells what the program computes. Its two sides join the vocabulary. */
static void probe(Semantics *semantics, Term program, Set ends) {
    Search search = semantics_search(semantics);
    search.effort = EFFORT_GLANCE;
    AstList facts = formula_facts(&search, set_preimage(semantics->space, program, ends),
                                  semantics->all, MOST_FACTS);
    for (size_t i = 0; i < facts.count; i++) {
        const Ast *fact = facts.items[i];
        if (fact->kind != AST_EQ || fact->operands[0]->sort != TYPE_INT ||
            formula_length(semantics->arena, fact) <= 5 ||
            formula_any(semantics->arena, fact, false, is_beyond_polynomials, NULL))
            continue;
        const Ast *left = fact->operands[0], *right = fact->operands[1];
        if (right->kind == AST_ADD && right->operands[right->count - 1]->kind == AST_NUMBER)
            right = right->count == 2 ? right->operands[0]
                                      : formula_make(semantics->arena, AST_ADD, right->operands,
                                                     right->count - 1);
        vocabulary_add(semantics->vocabulary,
                       right->kind == AST_NUMBER
                           ? left
                           : formula_binary(semantics->arena, AST_SUB, left, right));
    }
}

/* Whether the vocabulary has grown. Each variable that the program writes is tried at a value with
 * which some run ends. */
static bool probe_results(Semantics *semantics) {
    Lowering *lowering = semantics->lowering;
    Terms *terms = lowering->terms;
    Term program = lower_select(lowering, lower_block(lowering, semantics->task->program, NULL), 0);
    Support written = {.arena = semantics->arena};
    support_add_written(&written, terms, program);
    Set ends = set_image(semantics->space, semantics->all, program);
    int64_t *state = terms_default_state(semantics->arena, terms);
    size_t known = semantics->vocabulary->terms.count, probes = 0;
    for (size_t i = 0; i < written.cells.count && probes < MOST_PROBES && ends != SET_EMPTY; i++) {
        Cell cell = written.cells.items[i];
        Bounds bounds = set_bounds(semantics->space, ends, cell);
        if (terms->cells.items[cell].array || bounds.high - bounds.low < 2)
            continue;
        probes++;
        /* The upper half, as few starts lead to a small result. */
        Expr value = expr_cell(terms, cell);
        Expr upper = expr_within(terms, value, (int64_t)((bounds.low + bounds.high) / 2),
                                 (int64_t)(bounds.high));
        set_smallest(semantics->space, set_where(semantics->space, ends, upper), state);
        probe(
            semantics, program,
            set_where(semantics->space, ends, expr_within(terms, value, state[cell], state[cell])));
    }
    return semantics->vocabulary->terms.count > known;
}

static Set near_zero(const Semantics *semantics, Set set) {
    const Layout *layout = semantics->task->layout;
    Terms *terms = semantics->lowering->terms;
    for (Cell cell = 0; cell < layout->cell_count; cell++) {
        if (layout_slot_of_cell(layout, cell)->variable->type.kind == TYPE_INT)
            set = set_where(semantics->space, set,
                            expr_within(terms, expr_cell(terms, cell), -NEAR_ZERO, NEAR_ZERO));
    }
    return set;
}

/* Any value will do where the window leaves a state open. But a case of the open states that comes
 * near zero, as `x < 0` does, is likely one of endless runs. If a few more tokens can treat it so,
 * they are spent. */
static const Ast *likelier(Semantics *semantics, Extent answer, const Ast *undecided,
                           const Ast *formula) {
    bool total = semantics->task->question->transformer == TRANSFORMER_WP;
    Set *side = total ? &answer.outside : &answer.inside, before = *side;
    bool cases = undecided->kind == AST_OR;
    Set open = semantics_open_states(semantics, answer);
    Search search = semantics_search(semantics);
    for (size_t i = 0; i < (cases ? undecided->count : 1); i++) {
        Set states = formula_states(&search, open, cases ? undecided->operands[i] : undecided);
        if (near_zero(semantics, states) != SET_EMPTY)
            *side = set_or(semantics->space, *side, states);
    }
    if (*side == before)
        return formula;
    const Ast *found = semantics_formula(semantics, answer, formula, EFFORT_USUAL / 4,
                                         formula_length(semantics->arena, formula) +
                                             (1 + total) * WORTH_FOR_A_GUESS);
    return found ? found : formula;
}

const Ast *semantics_solved(Semantics *semantics, Extent extent, uint64_t effort) {
    const Task *task = semantics->task;
    size_t longest = task->question->longest;
    const Ast *formula = semantics_formula(semantics, extent, NULL, effort, longest);
    size_t length = formula ? formula_length(semantics->arena, formula) : SIZE_MAX;
    if (length <= SHORT_ENOUGH || task->question->transformer == TRANSFORMER_SP)
        return formula;
    Search search = semantics_search(semantics);
    search.effort = effort / 2;
    search.longest = formula ? length - 1 : longest;
    search.results = symbolic_results(semantics->arena, task->layout, task->program, task->given);
    const Ast *second =
        search.results.count ? formula_separate(&search, extent.inside, extent.outside) : NULL;
    return second ? second : formula;
}

const Ast *semantics_describe(Semantics *semantics, Extent answer, const Ast *undecided) {
    Arena *arena = semantics->arena;
    const PredicateQuestion *question = semantics->task->question;
    const Ast *formula = semantics_solved(semantics, answer, EFFORT_USUAL);
    if ((!formula || formula_length(arena, formula) > SHORT_ENOUGH) &&
        question->transformer != TRANSFORMER_SP && probe_results(semantics)) {
        size_t length = formula ? formula_length(arena, formula) : SIZE_MAX;
        const Ast *second = semantics_formula(
            semantics, answer, NULL, 0, length > FORMULA_READABLE ? FORMULA_READABLE : length - 1);
        formula = second ? second : formula;
    }
    bool readable = formula && undecided && formula_length(arena, formula) <= FORMULA_READABLE &&
                    formula_length(arena, undecided) <= FORMULA_READABLE;
    return readable ? likelier(semantics, answer, undecided, formula) : formula;
}
