#include "checker/satisfy.h"

#include "engine/circuit/word.h"
#include "engine/sat/cnf.h"

/* ---- Enumeration ---- */

/* A value with what it last came to. That stays right while the unknowns up to its level do. */
typedef struct Cached Cached;
struct Cached {
    ValueOp op;
    size_t level; /* the position, from 1, of the last unknown that it reads */
    uint64_t stamp;
    Int result;
    Cached *operands[3];
};

typedef struct Level {
    uint64_t stamp; /* changes with the unknown's value */
    Arena *digits;  /* of the large results at this level */
    bool has_digits;
    Cached *unknown;
    VEC(Cached *) tests; /* those that can be decided here and no earlier */
} Level;

typedef struct Enumeration {
    Arena *arena;
    Budget *budget;
    const Problem *problem;
    Level *levels;
    Map position; /* from a value's id to its place in `cached` */
    VEC(Cached *) cached;
} Enumeration;

static Cached *cache(Enumeration *search, const Value *value) {
    const uint64_t *known = map_find(&search->position, value->id);
    if (known)
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known place exists
        return search->cached.items[*known];
    budget_spend(search->budget, 5);
    Cached *cached = NEW(search->arena, Cached);
    *cached = (Cached){.op = value->op, .result = value->constant};
    for (int i = 0; i < 3 && value->operands[i]; i++) {
        cached->operands[i] = cache(search, value->operands[i]);
        if (cached->level < cached->operands[i]->level)
            cached->level = cached->operands[i]->level;
    }
    map_put(search->arena, &search->position, value->id, search->cached.count);
    vec_push(search->arena, &search->cached, cached);
    return cached;
}

static Int evaluate(Enumeration *search, Cached *cached) {
    Level *level = &search->levels[cached->level];
    if (!cached->operands[0] || cached->stamp == level->stamp)
        return cached->result;
    budget_spend(search->budget, 1);
    Int first = evaluate(search, cached->operands[0]);
    if (cached->op == VALUE_IF) {
        cached->result = evaluate(search, cached->operands[int_sign(first) ? 1 : 2]);
    } else {
        cached->result =
            value_compute(level->digits, cached->op, first, evaluate(search, cached->operands[1]));
        level->has_digits |= !int_is_small(cached->result);
    }
    cached->stamp = level->stamp;
    return cached->result;
}

/* Whether the values chosen for the first `depth` unknowns extend to a model. */
static bool extends(Enumeration *search, size_t depth) {
    Level *level = &search->levels[depth];
    budget_spend(search->budget, 1);
    level->stamp++;
    if (!level->digits || level->has_digits) {
        if (level->digits)
            arena_free(level->digits);
        level->digits = arena_child(search->arena);
        level->has_digits = false;
    }
    for (size_t i = 0; i < level->tests.count; i++)
        if (!int_sign(evaluate(search, level->tests.items[i])))
            return false;
    if (depth == search->problem->unknowns.count)
        return true;
    const Value *unknown = search->problem->unknowns.items[depth];
    for (Wide value = unknown->low; value <= unknown->high; value++) {
        search->problem->model[depth] = (int64_t)value;
        search->levels[depth + 1].unknown->result = int_of((int64_t)value);
        if (extends(search, depth + 1))
            return true;
    }
    return false;
}

bool satisfy_by_enumeration(Arena *scratch, const Problem *problem) {
    Enumeration search = {.arena = scratch, .budget = arena_budget(scratch), .problem = problem};
    search.levels = NEW_ARRAY(scratch, Level, problem->unknowns.count + 1);
    for (size_t i = 1; i <= problem->unknowns.count; i++) {
        search.levels[i].unknown = cache(&search, problem->unknowns.items[i - 1]);
        search.levels[i].unknown->level = i;
    }
    for (size_t i = 0; i < problem->tests.count; i++) {
        Cached *test = cache(&search, problem->tests.items[i]);
        vec_push(scratch, &search.levels[test->level].tests, test);
    }
    return extends(&search, 0);
}

/* ---- SAT ---- */

typedef struct Circuit {
    Arena *arena;
    Aig *aig;
    Cnf *cnf;
    Map position; /* from a value's id to its place in `words` */
    VEC(Word) words;
} Circuit;

static Bounds bounds_for(const Value *value) {
    return (Bounds){value->low == -VALUE_ENDLESS ? -BOUND_INFINITE : value->low,
                    value->high == VALUE_ENDLESS ? BOUND_INFINITE : value->high};
}

static Word input(Circuit *circuit, const Value *unknown) {
    Gates *gates = &circuit->aig->gates;
    size_t width = word_width_for(bounds_for(unknown));
    Bit *bits = word_room(gates, width);
    for (size_t i = 0; i + (unknown->low >= 0) < width; i++)
        bits[i] = aig_input(circuit->aig);
    Word word = word_signed(bits, width);
    cnf_assert(circuit->cnf,
               word_within(gates, word, (int64_t)unknown->low, (int64_t)unknown->high));
    return word;
}

static Word operate(Circuit *circuit, const Value *value, const Word *operands) {
    Gates *gates = &circuit->aig->gates;
    Word a = operands[0], b = operands[1];
    switch (value->op) {
    case VALUE_CONSTANT:
        return word_const(gates, value->constant);
    case VALUE_UNKNOWN:
        return input(circuit, value);
    case VALUE_IF:
        return word_ite(gates, word_bit(a, 0), b, operands[2]);
    case VALUE_EQUAL:
        return word_of_bit(gates, word_equal(gates, a, b));
    case VALUE_LESS:
        return word_of_bit(gates, word_less(gates, a, b));
    case VALUE_ADD:
        return word_add(gates, a, b, bounds_for(value));
    case VALUE_MUL:
        return word_mul(gates, a, b, bounds_for(value));
    case VALUE_DIV:
        return word_div(gates, a, b);
    case VALUE_MOD:
        return word_mod(gates, a, b);
    case VALUE_POW:
        return word_pow(gates, a, b, bounds_for(value));
    case VALUE_GCD:
        return word_gcd(gates, a, b);
    default:
        return word_factorial(gates, a, bounds_for(value));
    }
}

static Word word_of(Circuit *circuit, const Value *value) {
    const uint64_t *known = map_find(&circuit->position, value->id);
    if (known)
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known place exists
        return circuit->words.items[*known];
    budget_spend(arena_budget(circuit->arena), 5);
    static const Bit zero = BIT_FALSE;
    Word operands[3] = {{&zero, 1}, {&zero, 1}, {&zero, 1}};
    for (int i = 0; i < 3 && value->operands[i]; i++)
        operands[i] = word_of(circuit, value->operands[i]);
    Word word = operate(circuit, value, operands);
    map_put(circuit->arena, &circuit->position, value->id, circuit->words.count);
    vec_push(circuit->arena, &circuit->words, word);
    return word;
}

bool satisfy_by_sat(Arena *scratch, const Problem *problem) {
    Circuit circuit = {.arena = scratch, .aig = aig_new(scratch)};
    circuit.cnf = cnf_new(scratch, circuit.aig, SOLVER_FEW_CALLS);
    for (size_t i = 0; i < problem->unknowns.count; i++)
        word_of(&circuit, problem->unknowns.items[i]);
    Bit all = BIT_TRUE;
    for (size_t i = 0; i < problem->tests.count; i++)
        all = aig_and(circuit.aig, all, word_bit(word_of(&circuit, problem->tests.items[i]), 0));
    cnf_assert(circuit.cnf, all);
    if (all == BIT_FALSE || !cnf_possible(circuit.cnf, BIT_TRUE))
        return false;
    for (size_t i = 0; i < problem->unknowns.count; i++) {
        uint64_t bits = 0;
        for (size_t k = 0; k < 64; k++)
            bits |= (uint64_t)cnf_value(circuit.cnf, word_bit(circuit.words.items[i], k)) << k;
        problem->model[i] = (int64_t)bits;
    }
    return true;
}
