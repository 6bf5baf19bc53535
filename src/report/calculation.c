#include "report/calculation.h"

#include "formula/build.h"
#include "syntax/print_parts.h"

#include <string.h>

/* A term of more letters than this gets a letter of its own. */
enum { MOST_LETTERS = 6 };

typedef struct Signs {
    const char *space, *image, *below, *implies, *prime, *star, *sum;
} Signs;

static const Signs SIGNS[] = {
    [NOTATION_ASCII] = {" ", ":", "<=", "==>", "'", "*", "sum(%s) "},
    [NOTATION_UNICODE] = {" ", ":", "≤", "⇒", "′", "*", "Σ(%s) "},
    [NOTATION_LATEX] = {"\\,", "{:}", "\\leq", "\\Rightarrow", "{}'", "{}^{*}", "\\sum_{%s} "},
};

typedef enum Shape { SHAPE_ATOM, SHAPE_PRODUCT, SHAPE_SUM } Shape;

typedef struct Written {
    const char *text;
    Shape shape;
    size_t letters;
} Written;

typedef struct Calculator {
    Arena *arena;
    const Module *module;
    Notation notation;
    const Signs *signs;
    Shapes shapes;
    Map of_test, of_stmt; /* places in `written` */
    VEC(Written) written;
    size_t tests, guards, actions, terms; /* the last number of each */
    DefinitionList defined[3];            /* tests, actions and terms */
    Calculation result;
} Calculator;

static const Written ONE = {"1", SHAPE_ATOM, 0}, ZERO = {"0", SHAPE_ATOM, 0};

static const char *within(const Calculator *calculator, Written term, Shape loosest) {
    return term.shape > loosest ? arena_printf(calculator->arena, "(%s)", term.text) : term.text;
}

static Written times(const Calculator *calculator, Written left, Written right) {
    if (left.text == ONE.text || right.text == ONE.text)
        return left.text == ONE.text ? right : left;
    return (Written){arena_printf(calculator->arena, "%s%s%s",
                                  within(calculator, left, SHAPE_PRODUCT), calculator->signs->space,
                                  within(calculator, right, SHAPE_PRODUCT)),
                     SHAPE_PRODUCT, left.letters + right.letters};
}

/* A `left` without text is the empty sum. */
static Written plus(const Calculator *calculator, Written left, Written right) {
    return left.text ? (Written){arena_printf(calculator->arena, "%s + %s", left.text, right.text),
                                 SHAPE_SUM, left.letters + right.letters}
                     : right;
}

static Written postfix(const Calculator *calculator, Written term, const char *sign) {
    return (Written){
        arena_printf(calculator->arena, "%s%s", within(calculator, term, SHAPE_ATOM), sign),
        SHAPE_ATOM, term.letters};
}

static Written image(const Calculator *calculator, Written test, Written term) {
    return (Written){arena_printf(calculator->arena, "%s%s%s", within(calculator, test, SHAPE_ATOM),
                                  calculator->signs->image, within(calculator, term, SHAPE_ATOM)),
                     SHAPE_PRODUCT, 0};
}

static Written define(Calculator *calculator, int group, const char *letter, size_t *last,
                      const char *meaning) {
    Arena *arena = calculator->arena;
    const char *name = figure_spelling(
        arena, figure_name(arena, calculator->module, letter, last, calculator->notation),
        calculator->notation);
    vec_push(arena, &calculator->defined[group], (Definition){name, meaning});
    return (Written){name, SHAPE_ATOM, 1};
}

static Written remember(Calculator *calculator, Map *map, uint64_t key, Written written) {
    map_put(calculator->arena, map, key, calculator->written.count);
    vec_push(calculator->arena, &calculator->written, written);
    return written;
}

static const Written *recall(Calculator *calculator, const Ast *ast) {
    const uint64_t *known = map_find(&calculator->of_test, formula_shape(&calculator->shapes, ast));
    return known ? &calculator->written.items[*known] : NULL;
}

static Written letter_for(Calculator *calculator, const Ast *ast, const char *letter,
                          size_t *last) {
    if (ast->kind == AST_BOOLEAN)
        return formula_is(ast, true) ? ONE : ZERO;
    if (recall(calculator, ast))
        return *recall(calculator, ast);
    Written name = define(calculator, 0, letter, last,
                          ast_string(calculator->arena, ast, calculator->notation));
    return remember(calculator, &calculator->of_test, formula_shape(&calculator->shapes, ast),
                    name);
}

/* A conjunction with a guard, as the rules make them, is a product. */
static Written test_of(Calculator *calculator, const Ast *ast) {
    if (ast->kind == AST_AND && ast->count == 2 && !recall(calculator, ast) &&
        recall(calculator, ast->operands[1])) {
        Written left = test_of(calculator, ast->operands[0]);
        return times(calculator, left, test_of(calculator, ast->operands[1]));
    }
    return letter_for(calculator, ast, "p", &calculator->tests);
}

static Written complement_of(const Calculator *calculator, Written test) {
    const char *prime = calculator->signs->prime;
    size_t length = strlen(test.text), sign = strlen(prime);
    if (test.shape != SHAPE_ATOM || length <= sign || strcmp(test.text + length - sign, prime) != 0)
        return postfix(calculator, test, prime);
    test.text = arena_string(calculator->arena, test.text, length - sign); /* p'' = p */
    return test;
}

/* The guard's test, or its complement. A free choice has 1 for both. */
static Written guard_of(Calculator *calculator, const Ast *guard, bool taken) {
    if (!guard)
        return ONE;
    Written test = letter_for(calculator, guard, "b", &calculator->guards);
    const Ast *negation = formula_not(calculator->arena, guard);
    Written complement = complement_of(calculator, test);
    if (!recall(calculator, negation))
        remember(calculator, &calculator->of_test, formula_shape(&calculator->shapes, negation),
                 complement);
    return taken ? test : complement;
}

static const char *range_of(const Calculator *calculator, const Derivation *step,
                            const char *form) {
    Text range = {.arena = calculator->arena};
    print_range(&(Printer){&range, calculator->notation, NULL}, step->variable, step->stmt->low,
                step->stmt->high);
    return arena_printf(calculator->arena, form, text_string(&range));
}

static Written term_of(Calculator *calculator, const Derivation *step);

/* b s + c t for the branches, and in `refused` the test that none is taken. */
static Written branches_of(Calculator *calculator, const Derivation *step, Written *refused) {
    Written sum = {0};
    *refused = ONE;
    for (size_t i = 0; i < step->stmt->branches.count; i++) {
        const Ast *guard = step->stmt->branches.items[i].guard;
        Written taken = times(calculator, step->rule == RULE_CONDITIONAL ? *refused : ONE,
                              guard_of(calculator, guard, true));
        sum = plus(calculator, sum,
                   times(calculator, taken, term_of(calculator, step->premises.items[i])));
        *refused = times(calculator, *refused, guard_of(calculator, guard, false));
    }
    return sum;
}

static Written product_from(Calculator *calculator, const Derivation *step, size_t first) {
    Written product = ONE;
    for (size_t i = first; i < step->premises.count; i++)
        product = times(calculator, product, term_of(calculator, step->premises.items[i]));
    return product;
}

/* By the encodings (78) to (80). */
static Written spelt_out(Calculator *calculator, const Derivation *step) {
    Written refused, sum;
    Text text = {.arena = calculator->arena};
    switch (step->rule) {
    case RULE_ABORT:
        return ZERO;
    case RULE_ASSUME:
    case RULE_ASSERT:
        return guard_of(calculator, step->stmt->condition, true);
    case RULE_ASSIGNMENT:
    case RULE_HAVOC:
        print_stmt(&(Printer){&text, calculator->notation, NULL}, step->stmt, false);
        return define(calculator, 1, "a", &calculator->actions, text_string(&text));
    case RULE_CONDITIONAL:
        sum = branches_of(calculator, step, &refused);
        return plus(calculator, sum,
                    times(calculator, refused, term_of(calculator, vec_last(&step->premises))));
    case RULE_ALTERNATIVE:
        return branches_of(calculator, step, &refused);
    case RULE_WHILE:
    case RULE_REPETITION:
        sum = branches_of(calculator, step, &refused);
        return times(calculator, postfix(calculator, sum, calculator->signs->star), refused);
    case RULE_CHOOSE:
        sum = term_of(calculator, step->premises.items[0]);
        text_printf(&text, "%s%s", range_of(calculator, step, calculator->signs->sum),
                    within(calculator, sum, SHAPE_PRODUCT));
        return (Written){text_string(&text), SHAPE_SUM, sum.letters + 2};
    default:
        return product_from(calculator, step, 0);
    }
}

static Written term_of(Calculator *calculator, const Derivation *step) {
    budget_spend(arena_budget(calculator->arena), 1);
    if (!step->stmt && step->rule != RULE_COMPOSITION)
        return product_from(calculator, step, 0);
    uint64_t key = (uintptr_t)step->program.items[0] + (step->rule == RULE_COMPOSITION);
    const uint64_t *known = map_find(&calculator->of_stmt, key);
    if (known)
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known place exists
        return calculator->written.items[*known];
    Written term = spelt_out(calculator, step);
    if (term.letters > MOST_LETTERS)
        term = define(calculator, 2, "s", &calculator->terms, term.text);
    return remember(calculator, &calculator->of_stmt, key, term);
}

/* ---- Lines ---- */

static void add_link(Calculator *calculator, CalculationLine *line, const char *relation,
                     Written term) {
    const char *text =
        relation ? arena_printf(calculator->arena, "%s %s", relation, term.text) : term.text;
    vec_push(calculator->arena, &line->links, text);
}

static Written triple_image(Calculator *calculator, const Derivation *step) {
    Written pre = test_of(calculator, step->pre);
    return image(calculator, pre, term_of(calculator, step));
}

static Written inequation(Calculator *calculator, Written left, Written right) {
    return (Written){arena_printf(calculator->arena, "%s %s %s", left.text,
                                  calculator->signs->below, right.text),
                     SHAPE_SUM, 0};
}

/* p:(a b) <= q:b <= r */
static void link_composition(Calculator *calculator, CalculationLine *line,
                             const Derivation *step) {
    for (size_t i = 1; i < step->premises.count; i++) {
        Written rest = step->premises.count - i <= MOST_LETTERS
                           ? product_from(calculator, step, i)
                           : times(calculator, term_of(calculator, step->premises.items[i]),
                                   times(calculator, (Written){.text = "..."},
                                         term_of(calculator, vec_last(&step->premises))));
        add_link(calculator, line, calculator->signs->below,
                 image(calculator, test_of(calculator, step->premises.items[i]->pre), rest));
    }
}

/* q:(p a + p' b) = (q p):a + (q p'):b <= r + r = r */
static void link_sum(Calculator *calculator, CalculationLine *line, const Derivation *step) {
    Written images = {0};
    for (size_t i = 0; i < step->premises.count; i++)
        images = plus(calculator, images, triple_image(calculator, step->premises.items[i]));
    if (step->rule == RULE_CHOOSE)
        images.text = arena_printf(calculator->arena, "%s%s",
                                   range_of(calculator, step, calculator->signs->sum), images.text);
    add_link(calculator, line, "=", images);
}

/* (q p):a <= q  ==>  q:(p a)* <= q  ==>  q:((p a)* p') <= q p' */
static void link_loop(Calculator *calculator, CalculationLine *line, const Derivation *step) {
    Written refused, invariant = test_of(calculator, step->pre);
    Written round = branches_of(calculator, step, &refused), images = {0};
    for (size_t i = 0; i < step->stmt->branches.count; i++)
        images = plus(calculator, images, triple_image(calculator, step->premises.items[i]));
    Written star = postfix(calculator, round, calculator->signs->star);
    add_link(calculator, line, NULL, inequation(calculator, images, invariant));
    add_link(calculator, line, calculator->signs->implies,
             inequation(calculator, image(calculator, invariant, star), invariant));
    if (refused.text != ONE.text)
        add_link(calculator, line, calculator->signs->implies,
                 inequation(calculator, triple_image(calculator, step),
                            test_of(calculator, step->post)));
}

static const char *reason_of(Arena *arena, const Derivation *step, const size_t *lines) {
    size_t count = step->premises.count, own = step->measure ? count / 2 : count;
    Text text = {.arena = arena};
    text_add(&text, rule_name(step->rule));
    for (size_t i = 0; i < count; i++)
        text_printf(&text, "%s(%zu)",
                    !i         ? ", by "
                    : i == own ? "; Noetherian by "
                               : ", ",
                    lines[i]);
    return text_string(&text);
}

/* Adds the lines above a step and its own, whose number it returns. */
static size_t calculate(Calculator *calculator, const Derivation *step) {
    Arena *arena = calculator->arena;
    const char *below = calculator->signs->below;
    Written start = triple_image(calculator, step), post = test_of(calculator, step->post);
    size_t *lines = NEW_ARRAY(arena, size_t, step->premises.count);
    for (size_t i = 0; i < step->premises.count; i++)
        lines[i] = calculate(calculator, step->premises.items[i]);
    if (step->rule == RULE_CALL)
        return lines[0];
    CalculationLine line = {.reason = reason_of(arena, step, lines)};
    if (step->rule == RULE_WHILE || step->rule == RULE_REPETITION) {
        link_loop(calculator, &line, step);
    } else {
        add_link(calculator, &line, NULL, start);
        if (step->rule == RULE_COMPOSITION) {
            link_composition(calculator, &line, step);
        } else if (step->rule == RULE_WEAKENING || step->rule == RULE_START) {
            const Derivation *inner = step->premises.items[0];
            if (!formula_same(arena, step->pre, inner->pre))
                add_link(calculator, &line, below, triple_image(calculator, inner));
            if (!formula_same(arena, step->post, inner->post))
                add_link(calculator, &line, below, test_of(calculator, inner->post));
        } else if (step->premises.count) {
            link_sum(calculator, &line, step);
        }
        add_link(calculator, &line, below, post);
    }
    vec_push(arena, &calculator->result.lines, line);
    return calculator->result.lines.count;
}

Calculation calculation_of(Arena *arena, const Proof *proof, Notation notation) {
    Calculator calculator = {arena, proof->module, notation, &SIGNS[notation],
                             .shapes = {.arena = arena}};
    term_of(&calculator, proof->root); /* the guards get their letters first */
    calculate(&calculator, proof->root);
    for (size_t group = 0; group < COUNT_OF(calculator.defined); group++)
        for (size_t i = 0; i < calculator.defined[group].count; i++)
            vec_push(arena, &calculator.result.names, calculator.defined[group].items[i]);
    return calculator.result;
}
