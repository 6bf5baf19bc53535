/* Exact integers against GMP, on values around the edges of a machine word. */
#include "base/int.h"
#include "support/check.h"

#include <string.h>

static const char *const magnitudes[] = {
    "0",
    "1",
    "2",
    "7",
    "4294967296",
    "9223372036854775807",
    "9223372036854775808",
    "9223372036854775809",
    "18446744073709551615",
    "18446744073709551616",
    "340282366920938463463374607431768211457",
};

enum { SAMPLES = 2 * COUNT_OF(magnitudes) };

static Int sample(Arena *arena, size_t index) {
    const char *digits = magnitudes[index / 2];
    Int value;
    assert_true(int_parse(arena, digits, strlen(digits), &value));
    return index % 2 ? int_neg(arena, value) : value;
}

static void euclidean_mod(mpz_ptr result, mpz_srcptr a, mpz_srcptr b) {
    mpz_set_ui(result, 0);
    if (mpz_sgn(b))
        mpz_mod(result, a, b);
}

static void euclidean_div(mpz_ptr result, mpz_srcptr a, mpz_srcptr b) {
    mpz_set_ui(result, 0);
    if (mpz_sgn(b))
        (mpz_sgn(b) > 0 ? mpz_fdiv_q : mpz_cdiv_q)(result, a, b);
}

static const struct {
    Int (*ours)(Arena *, Int, Int);
    void (*theirs)(mpz_ptr, mpz_srcptr, mpz_srcptr);
} operations[] = {{int_add, mpz_add}, {int_sub, mpz_sub},       {int_mul, mpz_mul},
                  {int_gcd, mpz_gcd}, {int_div, euclidean_div}, {int_mod, euclidean_mod}};

ARENA_TEST(arithmetic_agrees_with_gmp) {
    mpz_t expected;
    mpz_init(expected);
    for (size_t pair = 0; pair < (size_t)SAMPLES * SAMPLES; pair++) {
        Int a = sample(arena, pair / SAMPLES), b = sample(arena, pair % SAMPLES);
        IntView views[3];
        mpz_srcptr left = int_view(&views[0], a), right = int_view(&views[1], b);
        assert_int_equal(int_compare(a, b) < 0, mpz_cmp(left, right) < 0);
        assert_int_equal(int_compare(a, b) == 0, mpz_cmp(left, right) == 0);
        for (size_t i = 0; i < COUNT_OF(operations); i++) {
            Int result = operations[i].ours(arena, a, b);
            operations[i].theirs(expected, left, right);
            assert_int_equal(mpz_cmp(int_view(&views[2], result), expected), 0);
            assert_int_equal(int_is_small(result), mpz_fits_slong_p(expected) != 0);
        }
    }
    mpz_clear(expected);
}

ARENA_TEST(digits_and_bits_agree_with_gmp) {
    for (size_t i = 2; i < SAMPLES; i++) {
        Int value = sample(arena, i);
        IntView view;
        assert_string_equal(int_string(arena, value) + i % 2, magnitudes[i / 2]);
        assert_int_equal(int_bits(value), mpz_sizeinbase(int_view(&view, value), 2));
        for (size_t position = 0; position < 200; position++)
            assert_int_equal(int_bit(value, position),
                             mpz_tstbit(int_view(&view, value), position));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arithmetic_agrees_with_gmp),
        cmocka_unit_test(digits_and_bits_agree_with_gmp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
