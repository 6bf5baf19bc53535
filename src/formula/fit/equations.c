/* Linear equations that the wanted samples meet, among the cells and up to two other quantities.
 *
 * Gaussian elimination runs modulo a prime, and small fractions are read back from the residues.
 * Each equation is then tried on all samples, so a wrong guess does no harm. */
#include "formula/fit/clues.h"

#include <stdlib.h>

enum {
    PRIME = 2147483647,
    LARGEST_COEFFICIENT = 30000, /* twice its square is below the prime */
    MOST_CELLS = 24,
    ROWS = 40,
    SPARE_ROWS = 2, /* fewer samples than this beyond the unknowns fit any equation */
    MOST_EQUATIONS = 24,
};

/* A combination of the cells and two further quantities, and its values less that on the first
 * sample. */
typedef struct Combination {
    uint32_t values[ROWS];
    uint32_t weights[MOST_CELLS + 2];
    const Quantity *others[2];
    size_t pivot; /* the first row whose value is not 0, and that value is 1; or the row count */
} Combination;

typedef struct Elimination {
    Clues *clues;
    size_t rows, cells, equations;
    uint16_t samples[ROWS + 1];
    size_t rank;
    Combination basis[MOST_CELLS];
} Elimination;

static uint32_t times(uint64_t a, uint64_t b) {
    return a * b % PRIME;
}

/* The fraction with small terms that a residue stands for; `largest` 1 gives its inverse. */
static int64_t denominator_of(int64_t residue, int64_t largest, int64_t *numerator) {
    int64_t a = PRIME, b = residue, before = 0, denominator = 1;
    while (b > largest) {
        int64_t quotient = a / b, rest = a % b, next = before - quotient * denominator;
        a = b;
        b = rest;
        before = denominator;
        denominator = next;
    }
    *numerator = b;
    return denominator;
}

static uint32_t residue_of(int64_t value) {
    return (value % PRIME + PRIME) % PRIME;
}

static void subtract(const Elimination *job, Combination *from, uint32_t factor,
                     const Combination *other) {
    for (size_t i = 0; factor && i < job->rows; i++)
        from->values[i] = (from->values[i] + (uint64_t)(PRIME - factor) * other->values[i]) % PRIME;
    for (size_t i = 0; factor && i < job->cells; i++)
        from->weights[i] =
            (from->weights[i] + (uint64_t)(PRIME - factor) * other->weights[i]) % PRIME;
}

/* What the basis leaves of a quantity, whose own weight stands at `place`. */
static bool reduce(const Elimination *job, const Quantity *quantity, size_t place,
                   Combination *result) {
    Column values = quantity->values;
    *result = (Combination){0};
    result->weights[place] = 1;
    budget_spend(arena_budget(job->clues->arena), 30 + job->rows * (job->rank + 2) / 4);
    for (size_t i = 0; i < job->rows; i++) {
        if (values[job->samples[0]] == NO_VALUE || values[job->samples[i + 1]] == NO_VALUE)
            return false;
        result->values[i] = residue_of(values[job->samples[i + 1]] - values[job->samples[0]]);
    }
    for (size_t i = 0; i < job->rank; i++)
        subtract(job, result, result->values[job->basis[i].pivot], &job->basis[i]);
    while (result->pivot < job->rows && !result->values[result->pivot])
        result->pivot++;
    if (result->pivot == job->rows)
        return true;
    int64_t one = 0;
    uint32_t inverse = residue_of(denominator_of(result->values[result->pivot], 1, &one));
    for (size_t i = 0; i < job->rows; i++)
        result->values[i] = times(result->values[i], inverse);
    for (size_t i = 0; i < job->cells + 1; i++)
        result->weights[i] = times(result->weights[i], inverse);
    return true;
}

/* Coprime integers in the ratio of the weights, the first of them positive. */
static bool to_integers(const uint32_t *weights, size_t count, int64_t *integers) {
    int64_t scale = 1, one = 0;
    size_t first = 0;
    while (!weights[first])
        first++;
    uint32_t unit = residue_of(denominator_of(weights[first], 1, &one));
    for (size_t i = 0; i < count; i++) {
        int64_t denominator = denominator_of(times(times(weights[i], unit), scale),
                                             LARGEST_COEFFICIENT, &integers[i]);
        integers[i] *= denominator < 0 ? -1 : 1;
        scale *= llabs(denominator);
        if (scale > LARGEST_COEFFICIENT)
            return false;
        for (size_t j = 0; j < i; j++)
            integers[j] *= llabs(denominator);
    }
    return true;
}

static const Ast *sum_or_zero(Arena *arena, AstList summands) {
    if (summands.count > 1)
        return formula_make(arena, AST_ADD, summands.items, summands.count);
    return summands.count ? summands.items[0] : formula_number(arena, 0);
}

static void offer(Elimination *job, const Combination *zero) {
    Bank *bank = job->clues->bank;
    Arena *arena = bank->arena;
    int64_t integers[MOST_CELLS + 2];
    if (!to_integers(zero->weights, job->cells + 2, integers))
        return;
    const Quantity *quantities[MOST_CELLS + 2];
    Wide constant = 0;
    int cost = COST_RELATION, sum = bank_operator_cost(bank, AST_ADD), summands = 0;
    for (size_t i = 0; i < job->cells + 2; i++) {
        quantities[i] = i < job->cells ? bank->cells.items[i] : zero->others[i - job->cells];
        if (!integers[i])
            continue;
        constant += (Wide)integers[i] * quantities[i]->values[job->samples[0]];
        cost += quantities[i]->cost + (summands++ > 1 ? sum : 0);
        cost += llabs(integers[i]) > 1 ? COST_COEFFICIENT : 0;
    }
    cost += constant ? sum + COST_LEAF : 0;
    if (summands < 2 || cost >= job->clues->bound || constant > INT64_MAX ||
        constant < -INT64_MAX || job->equations++ >= MOST_EQUATIONS)
        return;
    AstList sides[2] = {{0}};
    for (size_t place = 0; place < job->cells + 2; place++) {
        size_t i = constant ? place : (place + job->cells) % (job->cells + 2); /* x = q * y + r */
        if (!integers[i])
            continue;
        const Ast *summand = quantities[i]->ast;
        if (llabs(integers[i]) > 1)
            summand =
                formula_binary(arena, AST_MUL, bank_number(bank, llabs(integers[i])), summand);
        bool sum_itself = summand->kind == AST_ADD;
        for (size_t j = 0; j < (sum_itself ? summand->count : 1); j++)
            vec_push(arena, &sides[integers[i] < 0], sum_itself ? summand->operands[j] : summand);
    }
    if (!sides[1].count && constant < 0)
        vec_push(arena, &sides[1], formula_number(arena, (int64_t)constant));
    else if (constant)
        vec_push(arena, &sides[constant > 0], bank_number(bank, llabs((int64_t)constant)));
    bool swap = sides[1].count == 1 && sides[0].count > 1 && !constant;
    const Ast *ast = formula_binary(arena, AST_EQ, sum_or_zero(arena, sides[swap]),
                                    sum_or_zero(arena, sides[!swap]));
    clues_offer(job->clues, &(Proposition){ast, samples_truth(bank->samples, arena, ast), cost});
}

/* Two quantities of which the cells leave the same differ by a combination of the cells. */
static void offer_pair(Elimination *job, Combination later, const Combination *earlier) {
    subtract(job, &later, 1, earlier);
    later.weights[job->cells + 1] = later.weights[job->cells];
    later.others[1] = later.others[0];
    later.weights[job->cells] = PRIME - earlier->weights[job->cells];
    later.others[0] = earlier->others[0];
    offer(job, &later);
}

static void add_nonlinear(Elimination *job) {
    Clues *clues = job->clues;
    const Bank *bank = clues->bank;
    VEC(Combination) rests = {0};
    Map rest_of_hash = {0};
    for (size_t i = bank->cells.count; i < bank->quantity_ends[clues->tier]; i++) {
        const Quantity *quantity = bank->quantities.items[i];
        AstKind kind = quantity->ast->kind;
        Combination rest;
        if (quantity->linear || (!quantity->own && (kind == AST_ADD || kind == AST_SUB)) ||
            quantity->cost + COST_ATOM >= clues->bound || !reduce(job, quantity, job->cells, &rest))
            continue;
        rest.others[0] = quantity;
        if (rest.pivot == job->rows) {
            offer(job, &rest);
            continue;
        }
        uint64_t hash = hash_bytes(rest.values, sizeof rest.values) >> 1;
        const uint64_t *earlier = map_find(&rest_of_hash, hash);
        if (!earlier) {
            map_put(clues->arena, &rest_of_hash, hash, rests.count);
            vec_push(clues->arena, &rests, rest);
        } else if (rests.items && job->rows > job->rank + SPARE_ROWS) {
            offer_pair(job, rest, &rests.items[*earlier]);
        }
    }
}

void clues_add_equations(Clues *clues) {
    const Members *wanted = &clues->wanted_members;
    QuantityList cells = clues->bank->cells;
    if (wanted->count < 3 || cells.count < 1 || clues->bound <= 2 * COST_ATOM)
        return;
    Elimination job = {.clues = clues,
                       .cells = cells.count < MOST_CELLS ? cells.count : MOST_CELLS};
    job.rows = wanted->count - 1 < ROWS ? wanted->count - 1 : ROWS;
    for (size_t i = 0; i <= job.rows; i++) /* the latest are those that refuted earlier guesses */
        job.samples[i] = wanted->items[i < job.rows / 2 ? i : wanted->count - 1 - (job.rows - i)];
    for (size_t i = 0; i < job.cells; i++) {
        Combination *rest = &job.basis[job.rank];
        if (!reduce(&job, cells.items[i], i, rest))
            continue;
        if (rest->pivot < job.rows)
            job.rank++;
        else
            offer(&job, rest);
    }
    if (job.rows >= job.rank + SPARE_ROWS)
        add_nonlinear(&job);
}
