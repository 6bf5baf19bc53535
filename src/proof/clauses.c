#include "proof/clauses.h"

#include "formula/substitute.h"

enum {
    MOST_ATOMS = 28,
    MOST_PLACES = 12,
    MOST_ENUM_VALUES = 8,
    MOST_INSTANCES = 3, /* of a `choose`: the first, the last and one between stand for all */
    MOST_CLAUSES = 300,
    LONGEST_CLAUSE = 3,
};

typedef struct Literal {
    const Ast *ast, *negation;
    Set refuting[MOST_INSTANCES]; /* where it does not hold */
} Literal;

typedef struct Miner {
    const Search *search;
    Arena *arena;
    const Stmt *choose; /* the loop's first, or NULL */
    size_t instances;
    AstList places, indices, atoms;
    VEC(Literal) literals;
    Map known; /* the keys of the clauses that hold */
    AstList clauses;
} Miner;

static bool reads_other_name(const Ast *node, const void *choose) {
    return node->kind == AST_NAME && node->symbol->kind == SYMBOL_CHOSEN &&
           (!choose || node->symbol != ((const Stmt *)choose)->symbol);
}

static void collect(Miner *miner, AstList *list, size_t most, const Ast *ast) {
    if (list->count < most &&
        !formula_any(miner->arena, ast, false, reads_other_name, miner->choose))
        sketch_add_once(miner->arena, list, ast);
}

static void survey_expression(Miner *miner, const Ast *ast) {
    if (!ast || formula_is_quantifier(ast))
        return;
    if (ast->kind == AST_ELEMENT)
        collect(miner, &miner->indices, MOST_PLACES, ast->operands[0]);
    if (ast->symbol && ast->symbol->kind == SYMBOL_VAR && ast->sort != TYPE_INT)
        collect(miner, &miner->places, MOST_PLACES, ast);
    if (formula_is_comparison(ast) && ast->operands[0]->sort == TYPE_INT)
        collect(miner, &miner->atoms, MOST_ATOMS, ast);
    for (size_t i = 0; i < ast->count; i++)
        survey_expression(miner, ast->operands[i]);
}

static void survey(Miner *miner, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (stmt->kind == STMT_CHOOSE && !miner->choose && !sketch_of(stmt)->choice)
            miner->choose = stmt;
        survey_expression(miner, stmt->condition);
        for (size_t k = 0; k < stmt->values.count; k++) {
            const Ast *target = stmt->targets.items[k], *value = stmt->values.items[k];
            survey_expression(miner, value->sort == TYPE_INT &&
                                             !formula_mentions(miner->arena, value, target->symbol)
                                         ? formula_binary(miner->arena, AST_EQ, target, value)
                                         : target);
        }
        for (size_t k = 0; k < stmt->branches.count; k++) {
            survey_expression(miner, stmt->branches.items[k].guard);
            survey(miner, stmt->branches.items[k].body);
        }
        survey(miner, stmt->otherwise);
    }
}

static void add_values(Miner *miner, const Ast *place) {
    const Type *type = &place->symbol->type;
    if (type->kind == TYPE_BOOL)
        collect(miner, &miner->atoms, MOST_ATOMS, place);
    for (int64_t value = 0;
         type->kind == TYPE_ENUM && value <= type->high && value < MOST_ENUM_VALUES; value++)
        collect(
            miner, &miner->atoms, MOST_ATOMS,
            formula_binary(miner->arena, AST_EQ, place, formula_value(miner->arena, type, value)));
}

/* What is said of one process's element is said of its neighbours' too. */
static void add_atoms(Miner *miner) {
    Arena *arena = miner->arena;
    for (size_t i = 0; i < miner->places.count; i++)
        add_values(miner, miner->places.items[i]);
    for (size_t i = 0, count = miner->atoms.count; i < count; i++) {
        const Ast *atom = miner->atoms.items[i];
        const Ast *place = formula_is_comparison(atom) ? atom->operands[0] : atom;
        for (size_t k = 0; place->kind == AST_ELEMENT && k < miner->indices.count; k++) {
            const Ast *other = formula_element(arena, place->symbol, miner->indices.items[k]);
            collect(miner, &miner->atoms, MOST_ATOMS,
                    place == atom ? other
                                  : formula_binary(arena, atom->kind, other, atom->operands[1]));
        }
    }
}

static void add_literal(Miner *miner, const Ast *ast, const Ast *negation) {
    const Search *search = miner->search;
    Literal literal = {ast, negation, {SET_EMPTY}};
    for (size_t i = 0; i < miner->instances; i++) {
        Binding binding = {0};
        if (miner->choose) {
            binding.symbol = miner->choose->symbol;
            int64_t low = binding.symbol->type.low, high = binding.symbol->type.high;
            binding.value = int_of(i == 0 ? low : i == 1 ? high : low + (high - low) / 2);
        }
        Expr holds =
            lower_assertion(search->lowering, ast, miner->choose ? &binding : NULL, OLD_IS_KEPT);
        literal.refuting[i] = set_where(search->space, set_all(search->space),
                                        expr_not(search->lowering->terms, holds));
    }
    vec_push(miner->arena, &miner->literals, literal);
}

static bool holds_on(const Miner *miner, Set states, const size_t *chosen, size_t count) {
    Space *space = miner->search->space;
    size_t mark = space_mark(space);
    bool holds = true;
    for (size_t i = 0; i < miner->instances && holds; i++) {
        Set refuting = set_all(space);
        for (size_t k = 0; k < count; k++)
            refuting = set_and(space, refuting, miner->literals.items[chosen[k]].refuting[i]);
        holds = set_and(space, refuting, states) == SET_EMPTY;
    }
    space_release(space, mark);
    return holds;
}

/* The literals as an implication, for every value of the `choose`. */
static const Ast *clause_of(const Miner *miner, const size_t *chosen, size_t count) {
    Arena *arena = miner->arena;
    const Literal *literals = miner->literals.items;
    size_t last = count - 1; /* the conclusion, a positive literal if there is one */
    for (size_t k = 0; k < count; k++)
        last = chosen[k] % 2 ? last : k;
    const Ast *given = NULL;
    for (size_t k = 0; k < count; k++)
        given = k == last ? given : formula_and(arena, given, literals[chosen[k]].negation);
    const Ast *clause = formula_implies(arena, given, literals[chosen[last]].ast);
    const Stmt *choose = miner->choose;
    if (!choose || !formula_mentions(arena, clause, choose->symbol))
        return clause;
    return sketch_for_all_choices(arena, choose, clause);
}

/* The key of the clause that has the chosen literals whose bits are set in `subset`. */
static uint64_t key_of(const size_t *chosen, unsigned subset) {
    uint64_t key = 0;
    for (size_t k = 0; subset >> k; k++)
        key |= (uint64_t)(subset >> k & 1) << chosen[k];
    return key;
}

static void mine(Miner *miner, Set states, size_t *chosen, size_t have, size_t wanted) {
    if (have < wanted) {
        for (size_t i = have ? (chosen[have - 1] | 1) + 1 : 0; i < miner->literals.count; i++) {
            chosen[have] = i;
            mine(miner, states, chosen, have + 1, wanted);
        }
        return;
    }
    unsigned all = (1U << have) - 1;
    for (unsigned subset = 1; subset < all; subset++)
        if (map_find(&miner->known, key_of(chosen, subset)))
            return;
    if (miner->clauses.count >= MOST_CLAUSES || !holds_on(miner, states, chosen, have))
        return;
    map_put(miner->arena, &miner->known, key_of(chosen, all), 0);
    if (!holds_on(miner, set_all(miner->search->space), chosen, have))
        vec_push(miner->arena, &miner->clauses, clause_of(miner, chosen, have));
}

AstList clauses_of(const Search *search, const Sketch *loop, Set states, size_t most) {
    Miner miner = {.search = search, .arena = search->arena};
    const Stmt *stmt = &loop->stmt;
    survey(&miner, (Block){&stmt, 1, 1});
    add_atoms(&miner);
    miner.instances = miner.choose ? MOST_INSTANCES : 1;
    for (size_t i = 0; i < miner.atoms.count; i++) {
        const Ast *atom = miner.atoms.items[i], *negation = formula_not(miner.arena, atom);
        add_literal(&miner, atom, negation);
        add_literal(&miner, negation, atom);
    }
    size_t chosen[LONGEST_CLAUSE];
    for (size_t length = 1; length <= most && length <= LONGEST_CLAUSE; length++)
        mine(&miner, states, chosen, 0, length);
    return miner.clauses;
}
