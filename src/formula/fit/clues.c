#include "formula/fit/clues.h"

#include <stdlib.h>

enum {
    COST_FAR_FETCHED = 3,
    MOST_HOLES = 6,
    LARGEST_FREE_MODULUS = 10, /* larger ones are taken for chance unless the program has them */
};

static void add(Clues *clues, Clue clue) {
    if (clue.cost >= clues->bound || mask_is_empty(clue.excludes))
        return;
    clue.place = clues->found.count;
    vec_push(clues->arena, &clues->found, arena_copy(clues->arena, &clue, 1, sizeof clue));
    if (!clues->all && mask_within(&clues->unwanted, &clue.excludes))
        clues->bound = clue.cost + 1;
}

void clues_offer(Clues *clues, const Proposition *proposition) {
    const Truth *truth = &proposition->truth;
    bool holds = mask_within(&clues->wanted, &truth->yes);
    if (!holds && !mask_within(&clues->wanted, &truth->no))
        return;
    add(clues, (Clue){holds ? CLUE_HOLDS : CLUE_FAILS, proposition->ast, .cost = proposition->cost,
                      .excludes = mask_and(clues->unwanted, holds ? truth->no : truth->yes),
                      .lacking = mask_minus(clues->unwanted, mask_or(truth->yes, truth->no))});
}

static bool is_difference(const Ast *ast) {
    return ast->kind == AST_SUB && ast->count == 2;
}

static bool is_own_constant(const Bank *bank, int64_t value) {
    AstList constants = bank->samples->search->vocabulary->constants;
    for (size_t i = 0; i < constants.count; i++) {
        const Ast *constant = constants.items[i];
        if (int_is(constant->symbol ? constant->symbol->value : constant->value, value))
            return true;
    }
    return false;
}

/* The cost of comparing a quantity with a constant. `x - y >= 1` is read as `x > y`. */
static int comparison_cost(const Clues *clues, const Quantity *quantity, ClueKind kind,
                           int64_t value) {
    bool with_zero =
        !value || (kind == CLUE_AT_LEAST && value == 1) || (kind == CLUE_AT_MOST && value == -1);
    if (is_difference(quantity->ast) && with_zero)
        return quantity->cost - bank_operator_cost(clues->bank, AST_SUB) + COST_RELATION;
    return quantity->cost + COST_RELATION + COST_LEAF + (!with_zero && kind >= CLUE_AT_LEAST);
}

/* What the unwanted samples make of a quantity whose wanted values lie in low..high. */
typedef struct Spread {
    int64_t low, high;
    int64_t modulus;                /* divides the differences of the wanted values */
    int64_t next_below, next_above; /* the nearest unwanted values outside */
    Mask below, above, lacking;
} Spread;

static bool spread_wanted(const Clues *clues, Column values, Spread *spread) {
    const Members *wanted = &clues->wanted_members;
    int64_t first = values[wanted->items[0]], low = first, high = first, modulus = 0;
    for (size_t i = 0; i < wanted->count; i++) {
        int64_t value = values[wanted->items[i]];
        if (value == NO_VALUE)
            return false;
        low = value < low ? value : low;
        high = value > high ? value : high;
        if (modulus != 1)
            modulus = column_gcd(value - first, modulus);
    }
    *spread = (Spread){low, high, modulus, .next_below = NO_VALUE, .next_above = INT64_MAX};
    return true;
}

static void spread_unwanted(const Clues *clues, Column values, Spread *spread) {
    for (size_t i = 0; i < clues->unwanted_members.count; i++) {
        size_t sample = clues->unwanted_members.items[i];
        int64_t value = values[sample];
        if (value == NO_VALUE) {
            mask_put(&spread->lacking, sample, true);
        } else if (value < spread->low) {
            mask_put(&spread->below, sample, true);
            spread->next_below = value > spread->next_below ? value : spread->next_below;
        } else if (value > spread->high) {
            mask_put(&spread->above, sample, true);
            spread->next_above = value < spread->next_above ? value : spread->next_above;
        }
    }
}

static Mask unwanted_where(const Clues *clues, Column values, ClueKind kind, int64_t a, int64_t b) {
    Mask mask = {0};
    for (size_t i = 0; i < clues->unwanted_members.count; i++) {
        size_t sample = clues->unwanted_members.items[i];
        int64_t value = values[sample];
        mask_put(&mask, sample,
                 value != NO_VALUE && (kind == CLUE_UNEQUAL ? value == a : (value - a) % b != 0));
    }
    return mask;
}

static void add_hole(Clues *clues, const Quantity *quantity, Clue clue, int64_t value) {
    for (size_t i = 0; i < clues->wanted_members.count; i++) {
        if (quantity->values[clues->wanted_members.items[i]] == value)
            return;
    }
    clue.kind = CLUE_UNEQUAL;
    clue.a = value;
    clue.cost += comparison_cost(clues, quantity, clue.kind, value) + (value != 0);
    clue.excludes = unwanted_where(clues, quantity->values, clue.kind, value, 0);
    add(clues, clue);
}

/* `!=` with 0, and with the values that many unwanted samples share. */
static void add_holes(Clues *clues, const Quantity *quantity, const Spread *spread, Clue clue) {
    if (spread->low < 0 && spread->high > 0)
        add_hole(clues, quantity, clue, 0);
    size_t count = clues->unwanted_members.count;
    int64_t tried[MOST_HOLES] = {0};
    for (size_t i = 0; i < MOST_HOLES && i < count && (!i || !clue.far_fetched); i++) {
        size_t sample = clues->unwanted_members.items[count - 1 - i * count / MOST_HOLES];
        int64_t value = tried[i] = quantity->values[sample];
        bool fresh = value && value > spread->low && value < spread->high;
        for (size_t j = 0; j < i; j++)
            fresh &= tried[j] != value;
        if (fresh)
            add_hole(clues, quantity, clue, value);
    }
}

static void add_congruence(Clues *clues, const Quantity *quantity, const Spread *spread,
                           Clue clue) {
    int64_t modulus = spread->modulus;
    clue.kind = CLUE_CONGRUENT;
    clue.b = modulus;
    int64_t rest = spread->low % modulus;
    clue.a = (rest + modulus) % modulus;
    if (is_difference(clue.ast) && spread->high <= 0) { /* the way round that is not negative */
        clue.ast = formula_binary(clues->bank->arena, AST_SUB, clue.ast->operands[1],
                                  clue.ast->operands[0]);
        clue.a = -rest;
    }
    clue.cost += quantity->cost + bank_operator_cost(clues->bank, AST_MOD) + COST_ATOM;
    if (modulus > LARGEST_FREE_MODULUS && !is_own_constant(clues->bank, modulus))
        clue.cost += COST_FAR_FETCHED;
    if (spread->high - spread->low == modulus) /* two values read better as two cases */
        clue.cost += COST_FAR_FETCHED;
    if (clue.cost >= clues->bound)
        return;
    clue.excludes = unwanted_where(clues, quantity->values, clue.kind, rest, modulus);
    add(clues, clue);
}

/* That the wanted values all divide the greatest of them. */
static void add_divisors(Clues *clues, const Quantity *quantity, const Spread *spread, Clue clue) {
    for (size_t i = 0; i < clues->wanted_members.count; i++) {
        if (spread->high % quantity->values[clues->wanted_members.items[i]])
            return;
    }
    clue.kind = CLUE_DIVIDES;
    clue.a = spread->high;
    clue.cost =
        quantity->cost + bank_operator_cost(clues->bank, AST_MOD) + COST_ATOM + COST_FAR_FETCHED;
    for (size_t i = 0; i < clues->unwanted_members.count; i++) {
        size_t sample = clues->unwanted_members.items[i];
        int64_t value = quantity->values[sample];
        mask_put(&clue.lacking, sample, !value);
        mask_put(&clue.excludes, sample, value && value != NO_VALUE && spread->high % value);
    }
    add(clues, clue);
}

/* Of the upper bounds from `tight` to `loose`, which the samples do not tell apart, the plainest.
 */
static int64_t plainest(const Clues *clues, int64_t tight, int64_t loose) {
    if (clues->all || tight > 0 || loose < -1)
        return tight;
    return loose >= 0 ? 0 : -1;
}

static void add_bounds(Clues *clues, const Quantity *quantity, const Spread *spread, Clue clue) {
    bool below = spread->next_below != NO_VALUE, above = spread->next_above != INT64_MAX;
    int extra = clue.cost;
    clue.a = below ? -plainest(clues, -spread->low, -spread->next_below - 1) : spread->low;
    clue.b = above ? plainest(clues, spread->high, spread->next_above - 1) : spread->high;
    clue.kind = CLUE_AT_LEAST;
    clue.cost = extra + comparison_cost(clues, quantity, clue.kind, clue.a);
    clue.excludes = spread->below;
    add(clues, clue);
    clue.kind = CLUE_AT_MOST;
    clue.cost = extra + comparison_cost(clues, quantity, clue.kind, clue.b);
    clue.excludes = spread->above;
    add(clues, clue);
    if (!below || !above || clues->all || spread->low == spread->high)
        return;
    clue.kind = CLUE_BETWEEN;
    clue.cost = extra + quantity->cost + 2 * (COST_RELATION + COST_LEAF);
    clue.excludes = mask_or(spread->below, spread->above);
    add(clues, clue);
}

/* Whether a quantity is constant on what is wanted only because all that it reads is. `59 * m = h`
 * is a poor way to say that both are 0. */
static bool is_coincidence(const Clues *clues, const Quantity *quantity) {
    if (clues->all || !quantity->ast->count || quantity->own)
        return false;
    for (size_t i = 0; i < clues->varying.count; i++) {
        if (formula_mentions(clues->arena, quantity->ast, clues->varying.items[i]))
            return false;
    }
    return true;
}

static void find_varying(Clues *clues) {
    QuantityList cells = clues->bank->cells;
    for (size_t i = 0; i < cells.count; i++) {
        const Ast *cell = cells.items[i]->ast;
        const Symbol *variable = (cell->kind == AST_OLD ? cell->operands[0] : cell)->symbol;
        Spread spread;
        if ((!clues->varying.count || vec_last(&clues->varying) != variable) &&
            spread_wanted(clues, cells.items[i]->values, &spread) && spread.low < spread.high)
            vec_push(clues->arena, &clues->varying, variable);
    }
}

static void add_comparisons(Clues *clues, const Quantity *quantity) {
    Spread spread;
    if (comparison_cost(clues, quantity, CLUE_EQUAL, 0) >= clues->bound)
        return;
    budget_spend(arena_budget(clues->arena),
                 20 + (clues->wanted_members.count + clues->unwanted_members.count) / 2);
    if (!spread_wanted(clues, quantity->values, &spread))
        return;
    spread_unwanted(clues, quantity->values, &spread);
    Clue clue = {CLUE_EQUAL, quantity->ast, spread.low, .lacking = spread.lacking};
    if (spread.low == spread.high) {
        if (is_coincidence(clues, quantity))
            return;
        clue.cost = comparison_cost(clues, quantity, CLUE_EQUAL, spread.low);
        clue.excludes = mask_or(spread.below, spread.above);
        add(clues, clue);
    }
    bool plain_difference = is_difference(quantity->ast) && quantity->cost < 3 * COST_ATOM;
    clue.far_fetched = !quantity->own && !plain_difference;
    clue.cost = quantity->own || quantity->linear ? 0 : COST_FAR_FETCHED;
    add_bounds(clues, quantity, &spread, clue);
    if (spread.high - spread.low > 1)
        add_holes(clues, quantity, &spread, clue);
    if (spread.modulus > 1)
        add_congruence(clues, quantity, &spread, clue);
    if (quantity->own && spread.low > 0 && spread.low < spread.high)
        add_divisors(clues, quantity, &spread, clue);
}

static int by_cost(const void *left, const void *right) {
    const Clue *a = *(Clue *const *)left, *b = *(Clue *const *)right;
    return a->cost != b->cost ? a->cost - b->cost : a->place < b->place ? -1 : 1;
}

static void sort_found(Clues *clues) {
    budget_spend(arena_budget(clues->arena), 20 * clues->found.count);
    if (clues->found.count)
        qsort((void *)clues->found.items, clues->found.count, sizeof(Clue *), by_cost);
    while (clues->found.count && vec_last(&clues->found)->cost >= clues->bound)
        clues->found.count--;
}

void clues_find(Clues *clues) {
    Bank *bank = clues->bank;
    bank_fill(bank, clues->tier);
    mask_members(clues->wanted, &clues->wanted_members);
    mask_members(clues->unwanted, &clues->unwanted_members);
    find_varying(clues);
    budget_spend(arena_budget(clues->arena), 100 + bank->proposition_ends[clues->tier]);
    for (size_t i = 0; i < bank->cells.count; i++)
        add_comparisons(clues, bank->quantities.items[i]);
    for (size_t i = 0; i < bank->proposition_ends[clues->tier]; i++)
        clues_offer(clues, bank->propositions.items[i]);
    for (size_t i = bank->cells.count; i < bank->quantity_ends[clues->tier]; i++)
        add_comparisons(clues, bank->quantities.items[i]);
    clues_add_equations(clues);
    sort_found(clues);
}

/* `ast` compared with a value, with the subtrahend of a difference on the other side. */
static const Ast *spell_comparison(const Bank *bank, AstKind kind, const Ast *ast, int64_t value) {
    Arena *arena = bank->arena;
    int64_t beyond = kind == AST_LE ? value + 1 : value - 1;
    bool named = !is_own_constant(bank, value) && is_own_constant(bank, beyond) && beyond > 2;
    if ((kind == AST_LE || kind == AST_GE) && value && (!beyond || named)) {
        kind = kind == AST_LE ? AST_LT : AST_GT;
        value = beyond;
    }
    if (!is_difference(ast))
        return formula_binary(arena, kind, ast, bank_number(bank, value));
    const Ast *sides[] = {ast->operands[0], ast->operands[1]};
    if (value)
        sides[value > 0] =
            formula_binary(arena, AST_ADD, sides[value > 0], bank_number(bank, llabs(value)));
    return formula_make(arena, kind, sides, 2);
}

const Ast *clue_spell(const Bank *bank, const Clue *clue) {
    Arena *arena = bank->arena;
    switch (clue->kind) {
    case CLUE_HOLDS:
        return clue->ast;
    case CLUE_FAILS:
        return formula_not(arena, clue->ast);
    case CLUE_EQUAL:
        return spell_comparison(bank, AST_EQ, clue->ast, clue->a);
    case CLUE_UNEQUAL:
        return spell_comparison(bank, AST_NE, clue->ast, clue->a);
    case CLUE_AT_LEAST:
        return spell_comparison(bank, AST_GE, clue->ast, clue->a);
    case CLUE_AT_MOST:
        return spell_comparison(bank, AST_LE, clue->ast, clue->b);
    case CLUE_BETWEEN:
        return formula_between(arena, bank_number(bank, clue->a), clue->ast,
                               bank_number(bank, clue->b));
    case CLUE_DIVIDES:
        return formula_binary(arena, AST_EQ,
                              formula_binary(arena, AST_MOD, bank_number(bank, clue->a), clue->ast),
                              formula_number(arena, 0));
    default:
        return formula_binary(arena, AST_EQ,
                              formula_binary(arena, AST_MOD, clue->ast, bank_number(bank, clue->b)),
                              formula_number(arena, clue->a));
    }
}
