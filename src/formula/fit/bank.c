#include "formula/fit/bank.h"

enum {
    MOST_PAIRED = 16,  /* variables whose differences are tried */
    MOST_COMBINED = 7, /* variables under other operations */
    MOST_CONSTANTS = 6,
    MOST_QUANTITIES = 6000,
    MOST_SPLITS = 48,
    MOST_ENUM_VALUES = 32,
    LARGEST_EXPONENT = 255,
};

int bank_operator_cost(const Bank *bank, AstKind kind) {
    uint64_t used = bank->samples->search->vocabulary->operators;
    bool own = used >> kind & 1;
    switch (kind) {
    case AST_ADD:
    case AST_SUB:
        return 5;
    case AST_MUL:
        return 6;
    case AST_DIV:
    case AST_MOD:
        return own ? 7 : 8;
    case AST_ABS:
    case AST_FACTORIAL:
    case AST_MIN:
    case AST_MAX:
    case AST_POW:
        return own ? 7 : 11;
    case AST_GCD: /* it can say much by accident, as in y <= gcd(x, y) */
        return own ? 7 : 19;
    case AST_FORALL:
    case AST_EXISTS:
    case AST_IF:
        return COST_QUANTIFIER;
    case AST_OR:
    case AST_IMPLIES:
    case AST_IFF:
    case AST_XOR:
    case AST_CALL:
        return COST_OR;
    default:
        return 1;
    }
}

int bank_cost(const Bank *bank, const Ast *ast) {
    if (!ast->count)
        return COST_LEAF;
    bool listed = ast->kind >= AST_IFF;
    int cost = bank_operator_cost(bank, ast->kind) * (listed ? (int)ast->count - 1 : 1);
    for (size_t i = 0; i < ast->count; i++)
        cost += bank_cost(bank, ast->operands[i]);
    return cost;
}

static int64_t constant_value(const Ast *constant) {
    return (constant->symbol ? constant->symbol->value : constant->value).small;
}

const Ast *bank_number(const Bank *bank, int64_t value) {
    AstList constants = bank->samples->search->vocabulary->constants;
    for (size_t i = 0; i < constants.count && value > 2; i++) {
        if (constant_value(constants.items[i]) == value)
            return constants.items[i];
    }
    return formula_number(bank->arena, value);
}

/* Whether nothing as cheap has had this hash; if so, it is noted. */
static bool is_cheapest(Bank *bank, Map *costs, uint64_t hash, int cost) {
    const uint64_t *known = map_find(costs, hash >> 1);
    if (known && *known <= (uint64_t)cost)
        return false;
    map_put(bank->arena, costs, hash >> 1, cost);
    return true;
}

/* Constant columns, and those that differ from another by a constant, give no new comparisons. */
static bool is_new_column(Bank *bank, Column values, int cost) {
    uint64_t hash = 0;
    int64_t first = NO_VALUE;
    bool varies = false;
    budget_spend(arena_budget(bank->arena), bank->samples->count);
    for (size_t i = 0; i < bank->samples->count; i++) {
        first = first == NO_VALUE ? values[i] : first;
        varies |= values[i] != NO_VALUE && values[i] != first;
        hash = hash_mix(hash + 1, values[i] == NO_VALUE ? NO_VALUE : values[i] - first);
    }
    return varies && is_cheapest(bank, &bank->columns, hash, cost);
}

static Quantity *quantity_new(Bank *bank, const Ast *ast, int cost) {
    Quantity *quantity = NEW(bank->arena, Quantity);
    *quantity = (Quantity){ast, column_of(bank->samples, bank->arena, ast, NULL), .cost = cost};
    return quantity;
}

void bank_add_quantity(Bank *bank, const Ast *ast, int cost) {
    Quantity *quantity = quantity_new(bank, ast, cost);
    quantity->own = true;
    if (is_new_column(bank, quantity->values, cost))
        vec_push(bank->arena, &bank->quantities, quantity);
}

static bool is_constant(const Quantity *quantity) {
    const Symbol *symbol = quantity->ast->symbol;
    return quantity->ast->kind == AST_NUMBER || (symbol && symbol->kind == SYMBOL_CONST);
}

/* `right` is NULL for an operation with one operand. */
static Quantity applied(Bank *bank, AstKind kind, const Quantity *left, const Quantity *right,
                        int64_t *values) {
    int cost = kind == AST_MUL && is_constant(left) ? COST_COEFFICIENT
                                                    : bank_operator_cost(bank, kind) + left->cost;
    column_apply(kind, left->values, (right ? right : left)->values, bank->samples->count, values);
    bool linear = kind == AST_ADD || kind == AST_SUB || (kind == AST_MUL && is_constant(left));
    return (Quantity){.values = values,
                      .cost = cost + (right ? right->cost : 0),
                      .linear = linear && right && left->linear && right->linear};
}

static const Quantity *lasting(Bank *bank, Quantity quantity, AstKind kind, const Quantity *left,
                               const Quantity *right) {
    Arena *arena = bank->arena;
    quantity.values = arena_copy(arena, quantity.values, bank->samples->count, sizeof(int64_t));
    AstList operands = {0};
    vec_push(arena, &operands, left->ast);
    bool flat = right && right->ast->kind == kind && (kind == AST_ADD || kind == AST_MUL);
    for (size_t i = 0; right && i < (flat ? right->ast->count : 1); i++)
        vec_push(arena, &operands, flat ? right->ast->operands[i] : right->ast);
    quantity.ast = formula_make(arena, kind, operands.items, operands.count);
    return arena_copy(arena, &quantity, 1, sizeof quantity);
}

/* A part of a quantity, which is not entered itself. */
static const Quantity *part(Bank *bank, AstKind kind, const Quantity *left, const Quantity *right) {
    int64_t values[MOST_SAMPLES];
    return lasting(bank, applied(bank, kind, left, right, values), kind, left, right);
}

static void combine(Bank *bank, AstKind kind, const Quantity *left, const Quantity *right) {
    int64_t values[MOST_SAMPLES];
    if (bank->quantities.count >= MOST_QUANTITIES)
        return;
    Quantity quantity = applied(bank, kind, left, right, values);
    if (is_new_column(bank, values, quantity.cost))
        vec_push(bank->arena, &bank->quantities, lasting(bank, quantity, kind, left, right));
}

static uint64_t truth_hash(Truth truth) {
    return hash_bytes(&truth.yes, sizeof truth.yes) ^ hash_bytes(&truth.no, sizeof truth.no);
}

static bool is_contingent(Truth truth) {
    return !mask_is_empty(truth.yes) && !mask_is_empty(truth.no);
}

bool bank_wants(const Bank *bank, Truth truth, int cost) {
    const uint64_t *known = map_find(&bank->truths, truth_hash(truth) >> 1);
    return is_contingent(truth) && (!known || *known > (uint64_t)cost);
}

void bank_add_proposition(Bank *bank, Proposition proposition) {
    if (is_contingent(proposition.truth) &&
        is_cheapest(bank, &bank->truths, truth_hash(proposition.truth), proposition.cost))
        vec_push(bank->arena, &bank->propositions,
                 arena_copy(bank->arena, &proposition, 1, sizeof proposition));
}

static Proposition proposition_of(Bank *bank, const Ast *ast) {
    return (Proposition){ast, samples_truth(bank->samples, bank->arena, ast), bank_cost(bank, ast)};
}

static void add_split(Bank *bank, Proposition split) {
    if (bank->splits.count < MOST_SPLITS && is_contingent(split.truth) &&
        is_cheapest(bank, &bank->split_truths, truth_hash(split.truth), 0))
        vec_push(bank->arena, &bank->splits, arena_copy(bank->arena, &split, 1, sizeof split));
}

static void add_atom(Bank *bank, const Ast *ast, bool own) {
    Proposition atom = proposition_of(bank, ast);
    atom.cost -= own ? atom.cost / 8 : 0;
    /* A variable's comparison with a number is a clue anyway, and one that joins an interval. */
    if (!formula_is_comparison(ast) || ast->operands[0]->kind != AST_NAME ||
        ast->operands[1]->kind != AST_NUMBER || ast->kind <= AST_NE)
        bank_add_proposition(bank, atom);
    add_split(bank, atom);
}

/* How many of the Boolean cells are true, and whether that is odd. */
static void add_tallies(Bank *bank, AstList cells) {
    Arena *arena = bank->arena;
    AstList flags = {0}, ones = {0};
    for (size_t i = 0; i < cells.count; i++) {
        if (cells.items[i]->sort != TYPE_BOOL)
            continue;
        vec_push(arena, &flags, cells.items[i]);
        vec_push(
            arena, &ones,
            formula_if(arena, cells.items[i], formula_number(arena, 1), formula_number(arena, 0)));
    }
    if (flags.count < 3)
        return;
    const Ast *odd = formula_make(arena, AST_XOR, flags.items, flags.count);
    int few = flags.count < MOST_PAIRED ? (int)flags.count : MOST_PAIRED;
    bank_add_proposition(
        bank, (Proposition){odd, samples_truth(bank->samples, arena, odd), COST_ATOM * few});
    bank_add_quantity(bank, formula_make(arena, AST_ADD, ones.items, ones.count),
                      2 * COST_ATOM * few);
}

/* Returns the cells that hold no integers. */
static AstList add_cells(Bank *bank) {
    Arena *arena = bank->arena;
    const Samples *samples = bank->samples;
    AstList others = {0};
    for (size_t i = 0; i < samples->cells.count; i++) {
        const Ast *cell = search_cell(samples->search, arena, samples->cells.items[i]);
        if (cell->sort == TYPE_INT) {
            Quantity *quantity = quantity_new(bank, cell, bank_cost(bank, cell));
            quantity->linear = quantity->own = true;
            is_new_column(bank, quantity->values, quantity->cost);
            vec_push(arena, &bank->cells, quantity);
            vec_push(arena, &bank->quantities, quantity);
            continue;
        }
        if (cell->sort == TYPE_BOOL)
            add_atom(bank, cell, false);
        SymbolList values = cell->sort == TYPE_ENUM ? cell->enumeration->members : (SymbolList){0};
        for (size_t j = 0; j < values.count && j < MOST_ENUM_VALUES; j++)
            add_atom(bank,
                     formula_binary(arena, AST_EQ, cell, formula_name(arena, values.items[j])),
                     false);
        for (size_t j = 0; j < others.count && others.count < MOST_PAIRED; j++) {
            AstKind same = cell->sort == TYPE_BOOL ? AST_IFF : AST_EQ;
            if (others.items[j]->sort == cell->sort &&
                others.items[j]->enumeration == cell->enumeration)
                bank_add_proposition(
                    bank, proposition_of(bank, formula_binary(arena, same, others.items[j], cell)));
        }
        vec_push(arena, &others, cell);
    }
    return others;
}

static bool is_element(const Ast *ast) {
    return (ast->kind == AST_OLD ? ast->operands[0] : ast)->kind == AST_ELEMENT;
}

/* Scalars first, then the program's calls and elements, then the other elements. */
static void choose_variables(Bank *bank) {
    for (int pass = 0; pass < 3; pass++) {
        for (size_t i = 0; i < bank->quantities.count; i++) {
            const Quantity *quantity = bank->quantities.items[i];
            bool element = is_element(quantity->ast);
            int rank = i < bank->cells.count                        ? 2 * element
                       : element || quantity->ast->kind == AST_CALL ? 1
                                                                    : -1;
            if (rank == pass && bank->variables.count < MOST_PAIRED)
                vec_push(bank->arena, &bank->variables, quantity);
        }
    }
}

static void add_constant(Bank *bank, int64_t value) {
    for (size_t i = 0; i < bank->constants.count; i++) {
        if (bank->constants.items[i]->values[0] == value)
            return;
    }
    if (value < 2 || bank->constants.count >= MOST_CONSTANTS)
        return;
    Quantity *constant = quantity_new(bank, bank_number(bank, value), COST_LEAF);
    constant->linear = true;
    vec_push(bank->arena, &bank->constants, constant);
}

static void split_by(Bank *bank, AstKind kind, const Ast *left, const Ast *right) {
    if (bank->splits.count < MOST_SPLITS)
        add_split(bank, proposition_of(bank, formula_binary(bank->arena, kind, left, right)));
}

static void add_numeric_splits(Bank *bank) {
    static const AstKind relations[] = {AST_EQ, AST_LT, AST_GT};
    Arena *arena = bank->arena;
    QuantityList variables = bank->variables;
    const Ast *zero = formula_number(arena, 0);
    for (size_t i = 0; i < variables.count; i++) {
        const Ast *variable = variables.items[i]->ast;
        for (size_t r = 0; r < COUNT_OF(relations); r++) {
            split_by(bank, relations[r], variable, zero);
            for (size_t j = 0; j < i && i < 4; j++)
                split_by(bank, relations[r], variables.items[j]->ast, variable);
        }
    }
    for (size_t i = 0; i < variables.count; i++) {
        const Ast *variable = variables.items[i]->ast;
        split_by(bank, AST_EQ, formula_binary(arena, AST_MOD, variable, formula_number(arena, 2)),
                 zero);
        split_by(bank, AST_EQ, variable, formula_number(arena, 1));
        split_by(bank, AST_EQ, variable, formula_number(arena, 2));
    }
}

/* Length counts for little in what the program computes, which is no accident of the samples. */
static void add_results(Bank *bank) {
    AstList results = bank->samples->search->results;
    for (size_t i = 0; i < results.count; i++) {
        const Ast *ast = results.items[i];
        if (!samples_concern(bank->samples, ast))
            continue;
        int length = (int)formula_length(bank->arena, ast);
        int cost = COST_ATOM + (length < 2 * COST_ATOM ? length : 2 * COST_ATOM) / 2 + length / 16;
        if (ast->sort == TYPE_INT) {
            bank_add_quantity(bank, ast, cost);
            continue;
        }
        Proposition result = proposition_of(bank, ast);
        result.cost = cost < result.cost ? cost : result.cost;
        bank_add_proposition(bank, result);
        add_split(bank, result);
    }
}

static void fill_plain(Bank *bank) {
    const Vocabulary *vocabulary = bank->samples->search->vocabulary;
    add_constant(bank, 2);
    for (size_t i = 0; i < vocabulary->constants.count; i++)
        add_constant(bank, constant_value(vocabulary->constants.items[i]));
    add_constant(bank, 3);
    AstList others = add_cells(bank);
    for (size_t i = 0; i < vocabulary->terms.count; i++) {
        const Ast *term = vocabulary->terms.items[i];
        if (samples_concern(bank->samples, term))
            bank_add_quantity(bank, term, bank_cost(bank, term));
    }
    add_tallies(bank, others);
    choose_variables(bank);
    add_results(bank);
    for (size_t i = 0; i < bank->variables.count; i++) {
        for (size_t j = i + 1; j < bank->variables.count; j++) {
            combine(bank, AST_SUB, bank->variables.items[i], bank->variables.items[j]);
            if (j < MOST_COMBINED)
                combine(bank, AST_ADD, bank->variables.items[i], bank->variables.items[j]);
        }
    }
    size_t patterns = vocabulary->patterns.count;
    for (size_t i = 0; i < vocabulary->atoms.count; i++) {
        if (i == patterns)
            add_numeric_splits(bank); /* before the many substitutions fill the list */
        if (samples_concern(bank->samples, vocabulary->atoms.items[i]))
            add_atom(bank, vocabulary->atoms.items[i], true);
    }
    if (vocabulary->atoms.count <= patterns)
        add_numeric_splits(bank);
}

/* Confirming a power or a factorial computes it for every value of the exponent's type. */
static bool is_small(const Bank *bank, const Quantity *quantity) {
    const Symbol *symbol = quantity->ast->symbol;
    const Slot *slot = symbol ? layout_slot(bank->samples->search->lowering->layout, symbol) : NULL;
    return slot && slot->high <= LARGEST_EXPONENT;
}

static size_t combined_count(const Bank *bank) {
    return bank->variables.count < MOST_COMBINED ? bank->variables.count : MOST_COMBINED;
}

static void add_weighted(Bank *bank, const Quantity *x, const Quantity *y) {
    for (size_t c = 0; c < bank->constants.count; c++) {
        const Quantity *multiple = part(bank, AST_MUL, bank->constants.items[c], x);
        combine(bank, AST_ADD, multiple, y);
        combine(bank, AST_SUB, multiple, y);
    }
}

static const Quantity *zero_of(Bank *bank) {
    return quantity_new(bank, formula_number(bank->arena, 0), 1);
}

/* x * (x + 1) / 2 and x * (x - 1) / 2, the sums of a counter. */
static void add_triangles(Bank *bank, const Quantity *x) {
    const Quantity *one = quantity_new(bank, formula_number(bank->arena, 1), 0);
    for (AstKind kind = AST_ADD; kind <= AST_SUB; kind++) {
        Quantity product = *part(bank, AST_MUL, x, part(bank, kind, x, one));
        product.cost = x->cost + COST_COEFFICIENT + COST_LEAF;
        combine(bank, AST_DIV, &product, bank->constants.items[0]);
    }
}

static void fill_simple(Bank *bank) {
    static const AstKind symmetric[] = {AST_MUL, AST_MIN, AST_MAX, AST_GCD};
    for (size_t i = 0; i < combined_count(bank); i++) {
        const Quantity *x = bank->variables.items[i];
        combine(bank, AST_MUL, x, x);
        combine(bank, AST_ABS, x, NULL);
        combine(bank, AST_MAX, x, zero_of(bank));
        add_triangles(bank, x);
        if (is_small(bank, x))
            combine(bank, AST_FACTORIAL, x, NULL);
        for (size_t c = 0; c < bank->constants.count; c++) {
            const Quantity *constant = bank->constants.items[c];
            combine(bank, AST_MOD, x, constant);
            combine(bank, AST_DIV, x, constant);
            combine(bank, AST_MOD, constant, x);
            combine(bank, AST_GCD, x, constant);
            if (is_small(bank, x))
                combine(bank, AST_POW, constant, x);
        }
        for (size_t j = 0; j < combined_count(bank); j++) {
            const Quantity *y = bank->variables.items[j];
            for (size_t k = 0; k < COUNT_OF(symmetric) && i < j; k++)
                combine(bank, symmetric[k], x, y);
            if (i == j)
                continue;
            combine(bank, AST_MOD, x, y);
            combine(bank, AST_DIV, x, y);
            if (is_small(bank, y))
                combine(bank, AST_POW, x, y);
            if (i < 4 && j < 4)
                add_weighted(bank, x, y);
        }
    }
    bank_add_quantified(bank);
}

static void add_both_weighted(Bank *bank, const Quantity *x, const Quantity *y) {
    for (size_t c = 0; c < bank->constants.count; c++) {
        const Quantity *left = part(bank, AST_MUL, bank->constants.items[c], x);
        for (size_t d = 0; d < bank->constants.count; d++) {
            const Quantity *right = part(bank, AST_MUL, bank->constants.items[d], y);
            if (column_gcd(bank->constants.items[c]->values[0],
                           bank->constants.items[d]->values[0]) > 1)
                continue;
            combine(bank, AST_ADD, left, right);
            combine(bank, AST_SUB, left, right);
        }
    }
}

static void add_distances(Bank *bank, const Quantity *difference) {
    const Ast *const *sides = difference->ast->operands;
    const Ast *reverse = formula_binary(bank->arena, AST_SUB, sides[1], sides[0]);
    combine(bank, AST_ABS, difference, NULL);
    combine(bank, AST_MAX, difference, zero_of(bank));
    combine(bank, AST_MAX, quantity_new(bank, reverse, difference->cost), zero_of(bank));
}

/* The largest of three, a leading digit, and a congruence modulo a common divisor. */
static void add_kindred(Bank *bank, const Quantity *inner) {
    AstKind kind = inner->ast->kind;
    for (size_t i = 0; i < combined_count(bank); i++) {
        const Quantity *x = bank->variables.items[i];
        if (formula_mentions(bank->arena, inner->ast, x->ast->symbol) && x->ast->kind == AST_NAME)
            continue;
        if (kind == AST_MIN || kind == AST_MAX)
            combine(bank, kind, inner, x);
        if (kind == AST_POW && !inner->ast->operands[0]->symbol)
            combine(bank, AST_DIV, x, inner);
        for (size_t j = i + 1; kind == AST_GCD && j < combined_count(bank) && j < 4; j++)
            combine(bank, AST_MOD, part(bank, AST_SUB, x, bank->variables.items[j]), inner);
    }
}

static void fill_nested(Bank *bank) {
    static const AstKind outer[] = {AST_ADD, AST_SUB, AST_MUL, AST_MOD};
    size_t end = bank->quantities.count;
    for (size_t i = 0; i < combined_count(bank); i++) {
        for (size_t j = i + 1; j < combined_count(bank) && j < 4; j++)
            add_both_weighted(bank, bank->variables.items[i], bank->variables.items[j]);
    }
    for (size_t k = 0; k < COUNT_OF(outer); k++) {
        for (size_t t = bank->cells.count; t < end; t++) {
            const Quantity *inner = bank->quantities.items[t];
            for (size_t i = 0; i < combined_count(bank); i++) {
                const Quantity *x = bank->variables.items[i];
                if (outer[k] != AST_MUL && inner->linear && x->ast->kind == AST_NAME &&
                    formula_mentions(bank->arena, inner->ast, x->ast->symbol))
                    continue; /* a coefficient says that better */
                if (outer[k] == AST_MUL && !inner->linear && x->ast->kind == AST_NAME &&
                    inner->ast->kind != AST_MUL && inner->ast->kind != AST_POW &&
                    formula_mentions(bank->arena, inner->ast, x->ast->symbol))
                    continue; /* x * (x % 5) fits only by accident */
                if (outer[k] != AST_MOD || inner->ast->kind == AST_GCD)
                    combine(bank, outer[k], x, inner);
                if (outer[k] == AST_MOD && (inner->linear || inner->ast->kind == AST_MUL))
                    combine(bank, AST_MOD, inner, x);
            }
            if (!k && inner->ast->kind == AST_SUB && inner->cost < 2 * COST_ATOM)
                add_distances(bank, inner);
            if (!k)
                add_kindred(bank, inner);
        }
    }
}

void bank_fill(Bank *bank, Tier tier) {
    static void (*const fill[])(Bank *) = {fill_plain, fill_simple, fill_nested};
    for (; bank->tiers <= tier; bank->tiers++) {
        fill[bank->tiers](bank);
        bank->quantity_ends[bank->tiers] = bank->quantities.count;
        bank->proposition_ends[bank->tiers] = bank->propositions.count;
    }
}
