/* Closed forms for a loop that counts. A counter moves by the same amount in each round, which
 * gives the number of rounds; other variables are sums over the counters, or powers. */
#include "formula/transformer/symbolic.h"

#include "formula/simplify.h"
#include "formula/substitute.h"

enum { HIGHEST_POWER = 3, MOST_SUMMANDS = 16 };

typedef struct Loop {
    Symbolic *job;
    Arena *arena;
    Values before, round;
    Values steps; /* of the counters, in the start state; NULL for other variables */
    const Ast *rounds;

    /* Sums run over `index`, from `first` in `direction`: along a counter, if one moves by 1. */
    Symbol *index;
    const Ast *first;
    int direction;
    const Slot *counter;
    Values midway; /* the counters and the constants at that index */
} Loop;

static const Ast *number(const Loop *loop, int64_t value) {
    return formula_number(loop->arena, value);
}

/* NULL if an operand is. */
static const Ast *apply(const Loop *loop, AstKind kind, const Ast *left, const Ast *right) {
    if (!left || !right)
        return NULL;
    return polynomial_tidy(&loop->job->ring, formula_binary(loop->arena, kind, left, right));
}

static bool is_changed(const Loop *loop, size_t slot) {
    return loop->round[slot] != loop->job->start[slot];
}

/* The value before the loop of an expression that no round changes; otherwise NULL. */
static const Ast *fixed(const Loop *loop, const Ast *ast) {
    for (size_t i = 0; ast && i < loop->job->layout->slots.count; i++) {
        if (is_changed(loop, i) && formula_mentions(loop->arena, ast, loop->job->start[i]->symbol))
            return NULL;
    }
    return symbolic_read(loop->job, loop->before, ast);
}

static bool is_number(const Loop *loop, const Ast *ast, Wide value) {
    Polynomial polynomial = polynomial_of(&loop->job->ring, ast);
    return !polynomial.summands.count && polynomial.constant == value;
}

/* For how many rounds a comparison stays true, if each closes the same part of its gap. */
static const Ast *rounds_of(const Loop *loop, const Ast *test) {
    if (test->kind < AST_NE || test->kind > AST_GE || test->operands[0]->sort != TYPE_INT)
        return NULL;
    bool greater = test->kind >= AST_GT;
    const Ast *gap = apply(loop, AST_SUB, test->operands[!greater], test->operands[greater]);
    const Ast *step =
        fixed(loop, apply(loop, AST_SUB, gap, symbolic_read(loop->job, loop->round, gap)));
    gap = symbolic_read(loop->job, loop->before, gap);
    if (!step || !gap || is_number(loop, step, 0))
        return NULL;
    if (domain_bounds(loop->job->ring.domain, step).high < 0) {
        if (test->kind != AST_NE)
            return NULL;
        gap = apply(loop, AST_SUB, number(loop, 0), gap);
        step = apply(loop, AST_SUB, number(loop, 0), step);
    }
    if (test->kind != AST_NE)
        gap = apply(loop, AST_ADD, gap, step);
    if (test->kind == AST_LT || test->kind == AST_GT)
        gap = apply(loop, AST_SUB, gap, number(loop, 1));
    return apply(loop, AST_DIV, gap, step);
}

/* The sum of k ^ power for k from 0 to x, which for direction 1 is left out. */
static const Ast *power_sum(const Loop *loop, size_t power, const Ast *x) {
    if (!power)
        return x;
    const Ast *shift = number(loop, loop->direction);
    const Ast *pair = formula_binary(loop->arena, AST_MUL, x, apply(loop, AST_SUB, x, shift));
    if (power == 2) {
        const Ast *third = apply(loop, AST_SUB, apply(loop, AST_ADD, x, x), shift);
        return apply(loop, AST_DIV, formula_binary(loop->arena, AST_MUL, pair, third),
                     number(loop, 6));
    }
    const Ast *triangle = apply(loop, AST_DIV, pair, number(loop, 2));
    return power == 1 ? triangle : apply(loop, AST_MUL, triangle, triangle);
}

/* The index after the last round. */
static const Ast *index_end(const Loop *loop) {
    return apply(loop, loop->direction > 0 ? AST_ADD : AST_SUB, loop->first, loop->rounds);
}

/* Faulhaber's formulas, for a summand that is a polynomial in the index. */
static const Ast *sum_by_formula(const Loop *loop, const Ast *summand) {
    Ring *ring = &loop->job->ring;
    Polynomial whole = polynomial_of(ring, summand);
    Polynomial factors[HIGHEST_POWER + 1] = {{.constant = whole.constant}};
    for (size_t i = 0; i < whole.summands.count; i++) {
        Monomial monomial = ring_monomial(ring, whole.summands.items[i].monomial);
        Polynomial rest = {.constant = 1};
        size_t power = 0;
        for (size_t j = 0; j < monomial.degree; j++) {
            const Ast *unknown = ring->unknowns.items[monomial.unknowns[j]].ast;
            if (unknown->symbol == loop->index && power < HIGHEST_POWER)
                power++;
            else if (formula_mentions(loop->arena, unknown, loop->index))
                return NULL;
            else
                rest = polynomial_multiply(ring, rest,
                                           polynomial_of_unknown(ring, monomial.unknowns[j]));
        }
        factors[power] =
            polynomial_add(ring, factors[power], whole.summands.items[i].coefficient, rest);
    }
    const Ast *ends[] = {loop->first, index_end(loop)}, *sum = number(loop, 0);
    for (size_t power = 0; power <= HIGHEST_POWER; power++) {
        const Ast *part = apply(loop, AST_SUB, power_sum(loop, power, ends[loop->direction > 0]),
                                power_sum(loop, power, ends[loop->direction < 0]));
        sum = apply(loop, AST_ADD, sum,
                    apply(loop, AST_MUL, polynomial_spell(ring, factors[power]), part));
    }
    return sum;
}

/* One summand for each value of the counter, on the condition that the loop passes it. */
static const Ast *sum_written_out(const Loop *loop, const Ast *summand) {
    Arena *arena = loop->arena;
    if (!loop->counter || (Wide)loop->counter->high - loop->counter->low > MOST_SUMMANDS)
        return NULL;
    const Ast *sum = number(loop, 0);
    bool up = loop->direction > 0;
    for (Wide k = loop->counter->low; k <= loop->counter->high; k++) {
        const Ast *index = number(loop, (int64_t)k);
        const Ast *value = formula_replace(arena, summand, loop->index, index);
        const Ast *passed =
            formula_and(arena, formula_binary(arena, up ? AST_LE : AST_GE, loop->first, index),
                        formula_binary(arena, up ? AST_GT : AST_LT, index_end(loop), index));
        passed = formula_simplify(arena, formula_and(arena, passed, formula_defined(arena, value)));
        if (formula_is(passed, false))
            continue;
        if (!formula_is(passed, true))
            value = value->kind == AST_IF && is_number(loop, value->operands[2], 0)
                        ? formula_if(arena, formula_and(arena, passed, value->operands[0]),
                                     value->operands[1], value->operands[2])
                        : formula_if(arena, passed, value, number(loop, 0));
        sum = apply(loop, AST_ADD, sum, value);
    }
    return sum;
}

/* What all rounds make of the variable in `slot`, to which each gives the value `next`. */
static const Ast *closed_form(const Loop *loop, size_t slot, const Ast *next) {
    const Ast *self = loop->job->start[slot], *before = loop->before[slot];
    bool binary = next->count == 2;
    if (binary && next->kind == AST_MOD && fixed(loop, next->operands[1]))
        return apply(loop, AST_MOD, closed_form(loop, slot, next->operands[0]),
                     fixed(loop, next->operands[1]));
    for (int side = 0; binary && side < 2; side++) {
        bool scales = next->kind == AST_MUL || (next->kind == AST_DIV && !side);
        if (scales && next->operands[side]->symbol == self->symbol)
            return apply(loop, next->kind, before,
                         apply(loop, AST_POW, fixed(loop, next->operands[!side]), loop->rounds));
    }
    const Ast *summand = symbolic_read(loop->job, loop->midway, apply(loop, AST_SUB, next, self));
    const Ast *sum = summand ? sum_by_formula(loop, summand) : NULL;
    return apply(loop, AST_ADD, before, sum || !summand ? sum : sum_written_out(loop, summand));
}

static void find_counters(Loop *loop, const Ast *guard) {
    const Symbolic *job = loop->job;
    for (size_t i = 0; i < job->layout->slots.count; i++) {
        if (!is_changed(loop, i) || !loop->before[i] || job->start[i]->sort != TYPE_INT)
            continue;
        const Ast *step = fixed(loop, apply(loop, AST_SUB, loop->round[i], job->start[i]));
        loop->steps[i] = step;
        bool unit = step && (is_number(loop, step, 1) || is_number(loop, step, -1));
        if (unit && !loop->counter && formula_mentions(loop->arena, guard, job->start[i]->symbol)) {
            loop->counter = &job->layout->slots.items[i];
            loop->first = loop->before[i];
            loop->direction = is_number(loop, step, 1) ? 1 : -1;
        }
    }
}

/* A counter after some rounds; NULL for any other variable that changes. */
static const Ast *counted(const Loop *loop, size_t slot, const Ast *rounds) {
    if (!is_changed(loop, slot))
        return loop->before[slot];
    return apply(loop, AST_ADD, loop->before[slot],
                 apply(loop, AST_MUL, loop->steps[slot], rounds));
}

bool symbolic_accelerate(Symbolic *job, Values values, const Ast *guard, Values round) {
    Arena *arena = job->arena;
    size_t count = job->layout->slots.count;
    Loop loop = {job,
                 arena,
                 arena_copy(arena, (const void *)values, count, sizeof *values),
                 round,
                 NEW_ARRAY(arena, const Ast *, count),
                 .index = formula_bound_name(arena, "k"),
                 .first = formula_number(arena, 0),
                 .direction = 1,
                 .midway = NEW_ARRAY(arena, const Ast *, count)};
    AstList tests = {0};
    formula_conjuncts(arena, guard, &tests);
    for (size_t i = 0; i < tests.count; i++) {
        const Ast *rounds = rounds_of(&loop, tests.items[i]);
        if (rounds)
            loop.rounds = loop.rounds ? apply(&loop, AST_MIN, loop.rounds, rounds) : rounds;
    }
    if (!loop.rounds)
        return false;
    find_counters(&loop, guard);
    const Ast *done = apply(&loop, AST_MUL, number(&loop, loop.direction),
                            apply(&loop, AST_SUB, formula_name(arena, loop.index), loop.first));
    for (size_t i = 0; i < count; i++)
        loop.midway[i] = counted(&loop, i, done);
    for (size_t i = 0; i < count; i++) {
        values[i] = counted(&loop, i, loop.rounds);
        if (!values[i] && round[i] && round[i]->sort == TYPE_INT && is_changed(&loop, i))
            values[i] = closed_form(&loop, i, round[i]);
    }
    return true;
}
