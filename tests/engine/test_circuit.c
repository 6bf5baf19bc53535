/* Words of bits against exact arithmetic, and the and-inverter graph against truth tables. */
#include "engine/sat/domain.h"
#include "engine/sat/exhaust.h"
#include "engine/sat/satisfy.h"
#include "engine/sat/simulate.h"
#include "support/check.h"
#include "support/sample.h"
#include "term/eval.h"

static CellInfo random_range(uint64_t *seed, int bits) {
    int64_t ends[2];
    for (size_t i = 0; i < 2; i++)
        ends[i] = (int64_t)random_next(seed) >> (64 - 1 - random_next(seed) % bits);
    return (CellInfo){.low = ends[ends[0] > ends[1]], .high = ends[ends[0] <= ends[1]]};
}

static const bool *random_truth(Arena *arena, const Aig *aig, uint64_t *seed) {
    bool *truth = NEW_ARRAY(arena, bool, aig->nodes.count);
    uint64_t density = random_next(seed) % 9; /* all zeros and all ones are the corners */
    for (size_t i = 1; i < aig->nodes.count; i++)
        truth[i] = random_next(seed) % 8 < density;
    aig_evaluate(aig, truth);
    return truth;
}

static void check_operation(Arena *arena, ExprOp op, int bits, uint64_t seed) {
    BitDomain *domain = domain_of_bits(arena);
    CellInfo ranges[] = {random_range(&seed, bits), random_range(&seed, bits)};
    Bounds bounds[2];
    Value operands[2];
    for (size_t i = 0; i < 2; i++) {
        bounds[i] = (Bounds){ranges[i].low, ranges[i].high};
        operands[i] = domain->domain.unknown(&domain->domain, &ranges[i]);
    }
    size_t count = op == EXPR_FACTORIAL ? 1 : 2;
    Operation operation = {seed % 4 ? bounds_of(op, bounds, count) : BOUNDS_ANY, op, 0};
    Word result =
        bits_word(domain, domain->domain.apply(&domain->domain, &operation, operands, count));
    for (int sample = 0; sample < 24; sample++) {
        const bool *truth = random_truth(arena, domain->aig, &seed);
        int64_t a = bits_number(domain, operands[0], truth),
                b = bits_number(domain, operands[1], truth);
        assert_true(a >= ranges[0].low && a <= ranges[0].high);
        Int expected = expr_apply(arena, op, int_of(a), int_of(b));
        for (size_t i = 0; i <= result.width + int_bits(expected); i++)
            if (aig_truth(truth, word_bit(result, i)) != int_bit(expected, i))
                fail_msg("operation %d is wrong on %ld and %ld", op, a, b);
    }
}

ARENA_TEST(operations_are_exact) {
    static const ExprOp ops[] = {EXPR_EQ,  EXPR_LT,  EXPR_ADD, EXPR_SUB, EXPR_MUL, EXPR_DIV,
                                 EXPR_MOD, EXPR_GCD, EXPR_MIN, EXPR_MAX, EXPR_POW, EXPR_FACTORIAL};
    for (uint64_t seed = 0; seed < sample_rounds(2400); seed++) {
        ExprOp op = ops[seed % COUNT_OF(ops)];
        bool wide = seed % 7 == 0 && op != EXPR_POW && op != EXPR_FACTORIAL;
        Arena *scratch = arena_child(arena);
        check_operation(scratch, op, wide ? 64 : 5, seed);
        arena_free(scratch);
    }
}

enum { INPUTS = 6, GATES = 30 };

/* Six inputs have 64 assignments, so a word is a truth table. */
typedef struct Tabled {
    Bit bit;
    uint64_t table;
} Tabled;

static Tabled random_function(Aig *aig, uint64_t seed) {
    Tabled made[1 + INPUTS + GATES] = {{BIT_FALSE, 0}};
    size_t count = 1;
    for (; count <= INPUTS; count++) {
        made[count].bit = aig_input(aig);
        for (uint64_t row = 0; row < 64; row++)
            made[count].table |= (row >> (count - 1) & 1) << row;
    }
    for (; count < COUNT_OF(made); count++) {
        Tabled in[3];
        for (size_t i = 0; i < 3; i++) {
            size_t reach = i % 2 || count < 4 ? count : 4;
            in[i] = made[count - 1 - random_next(&seed) % reach];
            if (random_next(&seed) & 1)
                in[i] = (Tabled){aig_not(in[i].bit), ~in[i].table};
        }
        uint64_t kind = random_next(&seed) % 6;
        made[count] =
            kind == 0   ? (Tabled){aig_xor(aig, in[0].bit, in[1].bit), in[0].table ^ in[1].table}
            : kind == 1 ? (Tabled){aig_ite(aig, in[0].bit, in[1].bit, in[2].bit),
                                   (in[0].table & in[1].table) | (~in[0].table & in[2].table)}
                        : (Tabled){aig_and(aig, in[0].bit, in[1].bit), in[0].table & in[1].table};
    }
    return made[count - 1];
}

static bool table_at(Tabled function, const bool *truth) {
    size_t row = 0;
    for (size_t i = 0; i < INPUTS; i++)
        row |= (size_t)truth[i + 1] << i;
    return function.table >> row & 1;
}

ARENA_TEST(gates_clauses_and_simulation_agree_with_truth_tables) {
    for (uint64_t seed = 0; seed < sample_rounds(1000); seed++) {
        Arena *scratch = arena_child(arena);
        Aig *aig = aig_new(scratch);
        Tabled function = random_function(aig, seed);
        Cnf *cnf = cnf_new(scratch, aig, SOLVER_MANY_CALLS);
        for (uint64_t sample = 0, state = seed; sample < 8; sample++) {
            const bool *truth = random_truth(scratch, aig, &state);
            assert_int_equal(aig_truth(truth, function.bit), table_at(function, truth));
            cnf_literal(cnf, function.bit);
            Bit row = BIT_TRUE;
            for (Bit input = 2; input <= 2 * INPUTS; input += 2)
                row = aig_and(aig, row, input ^ !aig_truth(truth, input));
            assert_int_equal(cnf_possible(cnf, aig_and(aig, row, function.bit)),
                             table_at(function, truth));
        }
        Search search = search_new(scratch, aig, function.bit);
        assert_int_equal(search_run(&search, UINT64_MAX),
                         function.table ? FINDING_MODEL : FINDING_NONE);
        assert_true(!function.table || table_at(function, search.truth));
        arena_free(scratch);
    }
}

ARENA_TEST(exhaustive_search_finds_a_single_assignment) {
    for (size_t inputs = 1; inputs <= 20; inputs++) {
        Aig *aig = aig_new(arena);
        uint64_t seed = inputs, wanted = inputs % 3 ? random_next(&seed) : UINT64_MAX;
        for (size_t i = 0; i < inputs; i++)
            aig_input(aig);
        Bit all = BIT_TRUE;
        for (size_t i = 0; i < inputs; i++)
            all = aig_and(aig, all, (Bit)(2 * i + 2) ^ !(wanted >> i & 1));
        bool *truth = NEW_ARRAY(arena, bool, aig->nodes.count);
        assert_true(
            exhaust_search(exhaust_plan(arena, aig, aig_cone(arena, aig, &all, 1)), all, truth));
        for (size_t i = 0; i < inputs; i++)
            assert_int_equal(truth[i + 1], wanted >> i & 1);
    }
}

/* x y = n has a solution with both factors above 1 exactly if n is composite. */
ARENA_TEST(exhaustive_search_factors_numbers) {
    for (int64_t n = 500; n < 560; n++) {
        BitDomain *bits = domain_of_bits(arena);
        Gates *gates = &bits->aig->gates;
        Value x = bits->domain.unknown(&bits->domain, &(CellInfo){.low = 2, .high = 300});
        Value y = bits->domain.unknown(&bits->domain, &(CellInfo){.low = 2, .high = 400});
        Bit root =
            word_equal(gates, word_mul(gates, bits_word(bits, x), bits_word(bits, y), BOUNDS_ANY),
                       word_const(gates, int_of(n)));
        bool composite = false, *truth = NEW_ARRAY(arena, bool, bits->aig->nodes.count);
        for (int64_t factor = 2; factor < n; factor++)
            composite |= n % factor == 0;
        const Exhaustion *plan =
            exhaust_plan(arena, bits->aig, aig_cone(arena, bits->aig, &root, 1));
        assert_int_equal(exhaust_search(plan, root, truth), composite);
        aig_evaluate(bits->aig, truth);
        assert_true(!composite || bits_number(bits, x, truth) * bits_number(bits, y, truth) == n);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operations_are_exact),
        cmocka_unit_test(gates_clauses_and_simulation_agree_with_truth_tables),
        cmocka_unit_test(exhaustive_search_finds_a_single_assignment),
        cmocka_unit_test(exhaustive_search_factors_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
