/* The integer expressions and the propositions from which formulas are put together, with their
 * values on the samples. Of those that agree on all samples, only the first is kept.
 *
 * A cost says how hard something is to read: about two for a token, less for what the program
 * itself says, and more for arithmetic, above all of a kind that the program does not use. */
#ifndef KAD_FORMULA_FIT_BANK_H
#define KAD_FORMULA_FIT_BANK_H

#include "formula/fit/samples.h"

enum {
    COST_LEAF = 2,
    COST_RELATION = 1,
    COST_AND = 1,
    COST_OR = 2,
    COST_QUANTIFIER = 4,
    COST_COEFFICIENT = 5, /* of `3 *` */
    COST_ATOM = 2 * COST_LEAF + COST_RELATION,
};

/* Each tier has those before it. */
typedef enum Tier {
    TIER_PLAIN,  /* variables, their sums and differences, and the program's own expressions */
    TIER_SIMPLE, /* one operation; two variables with coefficients; quantifiers */
    TIER_NESTED, /* two operations */
    TIER_COUNT,
} Tier;

typedef struct Quantity {
    const Ast *ast;
    Column values;
    int cost;
    bool linear; /* in the cells */
    bool own;    /* a cell, or an expression of the program */
} Quantity;

typedef struct Proposition {
    const Ast *ast;
    Truth truth;
    int cost;
} Proposition;

typedef VEC(const Quantity *) QuantityList;
typedef VEC(const Proposition *) PropositionList;

/* Start one as `Bank bank = {.arena = arena, .samples = samples}`, anew for further samples. */
typedef struct Bank {
    Arena *arena;
    Samples *samples;
    QuantityList cells;     /* those that hold integers; they are the first quantities */
    QuantityList variables; /* what operations are applied to */
    QuantityList constants;
    QuantityList quantities;
    PropositionList propositions;
    PropositionList splits; /* simple propositions by which to tell cases apart */
    size_t tiers;           /* how many are filled */
    size_t quantity_ends[TIER_COUNT], proposition_ends[TIER_COUNT];
    Map columns, truths, split_truths; /* from a hash to the least cost */
} Bank;

void bank_fill(Bank *bank, Tier tier);

int bank_cost(const Bank *bank, const Ast *ast);
int bank_operator_cost(const Bank *bank, AstKind kind);

/* A number, by its name if the program has one for it. */
const Ast *bank_number(const Bank *bank, int64_t value);

/* For the parts of the bank. */
void bank_add_quantity(Bank *bank, const Ast *ast, int cost);
bool bank_wants(const Bank *bank, Truth truth, int cost);
void bank_add_proposition(Bank *bank, Proposition proposition);
void bank_add_quantified(Bank *bank);

#endif
