/* The prover on words: what it must show at any width, and that it shows nothing false. */
#include "engine/replay.h"
#include "engine/sat/indices.h"
#include "engine/sat/loop_free.h"
#include "support/check.h"
#include "support/sample.h"

enum { ELEMENTS = 6, INDICES = 2 };

static const char DECLARATIONS[] = "var x, y, q, r, n, i : 0..2^40\n"
                                   "var a, b, c, d : -(2^30)..2^30\n"
                                   "var e, k : 0..40\n"
                                   "var v : array[12] of -(2^30)..2^30\n"
                                   "var j, m : 0..12\n"
                                   "def euclid(s, t) = if t = 0 then s else euclid(t, s % t)\n"
                                   "def sum(t) = if t = 0 then 0 else t + sum(t - 1)\n";

/* A triple that is true with one middle part and false with the other. */
typedef struct Theorem {
    const char *before, *right, *wrong, *after;
} Theorem;

static const Theorem theorems[] = {
    {"{ x = q * y + r and y > 0 and r >= y } r := r - y; q := q + 1 { x = q * y + r", "", "+ 1",
     "}"},
    {"{ x = q * y + r and r ", "<", "<=", " y } skip { q = x / y and r = x % y }"},
    {"{ true } skip { (a + b) * (a - b) = a * a ", "-", "+", " b * b }"},
    {"{ true } skip { a * a + b * b ", ">=", ">", " 2 * a * b }"},
    {"{ 2 * x = i * (i + 1) and i < n and n < 2^19 } i := i + 1; x := x + ", "i", "n",
     " { 2 * x = i * (i + 1) }"},
    {"{ x = i * (i + 1) / 2 and i < n and n < 2^19 } i := i + 1; x := x + ", "i", "n",
     " { x = i * (i + 1) / 2 }"},
    {"{ 6 * x = i * (i + 1) * (2 * i + 1) and i < 1000 } i := i + 1; x := x + i * i "
     "{ 6 * x = i * (i + 1) * (2 * i ",
     "+", "-", " 1) }"},
    {"{ (r + 1) * (r + 1) <= x } r := r + ", "1", "2", " { r * r <= x }"},
    {"{ r * r <= x and x < (r + 1) * (r + 1) and q * q <= x } skip { q ", "<=", "<", " r }"},
    {"{ r + x * y = n and y % 2 = ", "0", "1",
     " and x < 2^39 } x := 2 * x; y := y / 2 { r + x * y = n }"},
    {"{ x > y and y > 0 } x := x - ", "y", "1", " { gcd(x, y) = gcd(old(x), old(y)) }"},
    {"{ y > 0 } x, y := y, x ", "%", "/", " y { gcd(x, y) = gcd(old(x), old(y)) }"},
    {"{ x > 0 and r = gcd(x, y) } skip { x % r = 0 and ", "y", "q", " % r = 0 }"},
    {"{ x = 2 ^ e and e < 30 and x < 2^39 } x := ", "2", "1", " * x; e := e + 1 { x = 2 ^ e }"},
    {"{ x = e! and e < 12 and x < 2^30 } e := e + 1; x := x * ", "e", "2", " { x = e! }"},
    {"{ true } if a < b then c := b else c := a end { c = ", "max", "min", "(a, b) }"},
    {"{ a % 2 = 0 and b % 2 = 1 } skip { (a + b) % 2 = ", "1", "0", " }"},
    {"{ a % 2 = 1 and b % 2 = 1 } skip { (a * b) % 2 = ", "1", "0", " }"},
    {"{ n > 0 and x % n = 0 and y % n = ", "0", "1", " and x > y } x := x - y { x % n = 0 }"},
    {"{ y > 0 } skip { (x * y + ", "0", "1", ") % y = 0 and x * y / y = x }"},
    {"{ y > 0 and x % y = r and x < 2^39 and y < 2^39 } x := x + ", "y", "1", " { x % y = r }"},
    {"{ y > 0 and euclid(x, y) = n } x, y := y, x ", "%", "/", " y { euclid(x, y) = n }"},
    {"{ x = sum(i) and i > 0 } skip { x - i = sum(i ", "-", "+", " 1) }"},
    {"{ x = sum(i) and i < n } skip { ", "x = sum(i)", "x + i + 1 = sum(i + 1)", " }"},
    {"{ y > 0 and q = x / y } skip { gcd(y, x - q * ", "y", "r", ") = gcd(x, y) }"},
    {"{ y > 1 and r = x % y } skip { r * n % y = x * ", "n", "q", " % y }"},
    {"{ y > 0 } skip { x / y ", "<=", "<", " x }"},
    {"{ x < y } r := (x + y) / 2 { x ", "<=", "<", " r and r < y }"},
    {"{ j < 12 and forall t in 0..j-1 : v[t] <= a } if v[j] > ", "a", "b",
     " then a := v[j] end; j := j + 1 "
     "{ forall t in 0..j-1 : v[t] <= a }"},
    {"{ j < 12 and m < 12 and v[j] < a and forall t in 0..10 : v[t] <= v[t + 1] } skip "
     "{ v[m] = a -> ",
     "j < m", "j + 1 < m", " }"},
};

static Status by_words(Arena *arena, const Theorem *theorem, const char *part) {
    Sample sample = sample_of(
        arena, arena_printf(arena, "%s%s%s%s", DECLARATIONS, theorem->before, part, theorem->after),
        0);
    return loop_free_solve(arena, &sample.image, LOOP_FREE_WORDS, &(Witness){0});
}

ARENA_TEST(textbook_steps_need_no_bits) {
    size_t missed = 0;
    for (const Theorem *theorem = theorems; theorem < theorems + COUNT_OF(theorems); theorem++) {
        if (by_words(arena, theorem, theorem->wrong) == STATUS_HOLDS)
            fail_msg("a false proof of %s%s%s", theorem->before, theorem->wrong, theorem->after);
        if (by_words(arena, theorem, theorem->right) == STATUS_HOLDS)
            continue;
        print_error("no proof of %s%s%s\n", theorem->before, theorem->right, theorem->after);
        missed++;
    }
    assert_int_equal(missed, 0);
}

static Expr random_number(Terms *terms, uint64_t *seed, int depth) {
    static const ExprOp ops[] = {EXPR_ADD, EXPR_ADD, EXPR_SUB,      EXPR_SUB, EXPR_MUL,
                                 EXPR_MUL, EXPR_DIV, EXPR_MOD,      EXPR_MOD, EXPR_GCD,
                                 EXPR_MIN, EXPR_POW, EXPR_FACTORIAL};
    uint64_t pick = random_next(seed);
    if (depth == 0 || pick % 5 == 0)
        return pick / 5 % 3 ? expr_cell(terms, pick / 15 % 3)
                            : expr_number(terms, (int64_t)(pick / 15 % 6) - 2);
    ExprOp op = ops[pick / 5 % COUNT_OF(ops)];
    bool grows = op == EXPR_POW || op == EXPR_FACTORIAL;
    Expr operands[2];
    for (size_t i = 0; i < 2; i++)
        operands[i] = random_number(terms, seed, grows ? 0 : depth - 1);
    if (grows)
        operands[op == EXPR_POW] =
            expr_binary(terms, EXPR_ADD, operands[op == EXPR_POW], pick >> 63);
    return expr_make(terms, op, 0, operands, op == EXPR_FACTORIAL ? 1 : 2);
}

typedef struct Trial {
    Arena *arena;
    const Query *query;
    Status status;
} Trial;

static void run_words(void *data) {
    Trial *trial = data;
    trial->status = loop_free_solve(trial->arena, trial->query, LOOP_FREE_WORDS, &(Witness){0});
}

/* Conjuncts are added until no state is left, so the last that has one is a near miss. */
ARENA_TEST(words_refute_only_what_bits_do) {
    size_t refuted = 0, empty = 0;
    for (uint64_t round = 0; round < sample_rounds(500); round++) {
        Arena *scratch = arena_child(arena);
        Terms *terms = terms_new(scratch);
        uint64_t seed = round;
        for (int i = 0; i < 3; i++)
            cell_new(terms, -(int64_t)(random_next(&seed) % 2 * 4), 5);
        Query query = {terms, QUERY_IMAGE, EXPR_TRUE, TERM_ONE, EXPR_FALSE};
        for (Status truth = STATUS_FAILS; truth == STATUS_FAILS;) {
            uint64_t pick = random_next(&seed);
            Expr left = random_number(terms, &seed, 2), right = random_number(terms, &seed, 1);
            Expr atom = expr_binary(terms, pick & 1 ? EXPR_EQ : EXPR_LT, left, right);
            query.pre = expr_and(terms, query.pre, pick & 2 ? atom : expr_not(terms, atom));
            truth = loop_free_solve(scratch, &query, LOOP_FREE_BITS, &(Witness){0});
            Trial trial = {scratch, &query, STATUS_UNKNOWN};
            budget_try(arena_budget(arena), (Limits){.steps = 100000}, run_words, &trial);
            Status found = trial.status;
            if (found == STATUS_HOLDS && truth != STATUS_HOLDS)
                fail_msg("a false proof in round %lu", round);
            refuted += found == STATUS_HOLDS;
            empty += truth == STATUS_HOLDS;
        }
        arena_free(scratch);
    }
    assert_true(2 * refuted > empty);
}

static Expr random_element(Terms *terms, uint64_t *seed) {
    Expr operands[1 + ELEMENTS] = {expr_cell(terms, ELEMENTS + random_next(seed) % INDICES)};
    for (Cell cell = 0; cell < ELEMENTS; cell++)
        operands[1 + cell] = expr_cell(terms, cell);
    uint64_t pick = random_next(seed);
    operands[0] = expr_binary(terms, EXPR_SUB, operands[0], pick & 1);
    return pick & 2 ? expr_make(terms, EXPR_SELECT, 0, operands, COUNT_OF(operands))
                    : operands[1 + pick / 4 % ELEMENTS];
}

static Expr random_comparison(Terms *terms, uint64_t *seed) {
    uint64_t pick = random_next(seed);
    Expr sides[2];
    for (size_t i = 0; i < 2; i++)
        sides[i] = pick % 4 ? random_element(terms, seed)
                            : expr_cell(terms, ELEMENTS + random_next(seed) % INDICES);
    Expr test = expr_binary(terms, pick / 4 % 4 ? EXPR_LT : EXPR_EQ, sides[0], sides[1]);
    return pick >> 63 ? expr_not(terms, test) : test;
}

/* The elements have room for every order, so words must settle all that is only compared. */
ARENA_TEST(comparisons_of_elements_are_decided) {
    for (uint64_t round = 0; round < sample_rounds(25); round++) {
        Arena *scratch = arena_child(arena);
        Terms *terms = terms_new(scratch);
        for (Cell cell = 0; cell < ELEMENTS + INDICES; cell++) {
            cell_new(terms, 0, cell < ELEMENTS ? 15 : ELEMENTS);
            terms->cells.items[cell].array = cell < ELEMENTS;
        }
        Query query = {terms, QUERY_IMAGE, EXPR_TRUE, TERM_ONE, EXPR_FALSE};
        uint64_t seed = round;
        for (Status truth = STATUS_FAILS; truth == STATUS_FAILS;) {
            for (int i = 0; i < 4; i++) {
                Expr first = random_comparison(terms, &seed);
                query.pre = expr_and(terms, query.pre,
                                     expr_or(terms, first, random_comparison(terms, &seed)));
            }
            Witness witness = {0};
            truth = loop_free_solve(scratch, &query, LOOP_FREE_BITS, &witness);
            assert_int_equal(loop_free_solve(scratch, &query, LOOP_FREE_WORDS, &witness),
                             truth == STATUS_HOLDS ? STATUS_HOLDS : STATUS_UNKNOWN);
            Status by_cases = indices_solve(scratch, &query, SHARE_ALL, &witness);
            assert_true(by_cases == truth || by_cases == STATUS_UNKNOWN);
            assert_true(by_cases != STATUS_FAILS || replay_confirms(scratch, &query, &witness));
        }
        arena_free(scratch);
    }
}

ARENA_TEST(a_swap_keeps_a_count_for_each_pair_of_indices) {
    static const char text[] =
        "var a : array[12] of 0..2^30 var v : 0..2^30 var i, j : 0..11 "
        "def count(k) = if k = 0 then 0 else count(k - 1) + (if a[k - 1] = v then 1 else 0) "
        "{ true } a[i], a[j] := a[j], a[%s] { count(12) = old(count(12)) }";
    Sample right = sample_of(arena, arena_printf(arena, text, "i"), 0);
    Sample wrong =
        sample_of(arena, arena_printf(arena, text, "if i = 11 and j = 10 then 0 else i"), 0);
    Witness witness;
    assert_int_equal(indices_solve(arena, &right.image, SHARE_ALL, &witness), STATUS_HOLDS);
    int failing_shares = 0;
    for (uint64_t index = 0; index < 3; index++)
        failing_shares +=
            indices_solve(arena, &wrong.image, (Share){index, 3}, &witness) == STATUS_FAILS;
    assert_int_equal(failing_shares, 1);
    assert_true(replay_confirms(arena, &wrong.image, &witness));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(textbook_steps_need_no_bits),
        cmocka_unit_test(words_refute_only_what_bits_do),
        cmocka_unit_test(comparisons_of_elements_are_decided),
        cmocka_unit_test(a_swap_keeps_a_count_for_each_pair_of_indices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
