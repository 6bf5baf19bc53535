#include "base/text.h"
#include "support/check.h"
#include "support/parsed.h"
#include "syntax/eval.h"

static const char DECLARATIONS[] = "var x : int var a : array[2] of 0..9 "
                                   "def down(n) = if n = 0 then 0 else 1 + down(n - 1) "
                                   "def fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2) "
                                   "def shifted(n) = x + n ";

typedef struct Evaluation {
    Arena *arena;
    const Ast *ast;
    const Valuation *valuation;
    Evaluated result;
} Evaluation;

static void evaluate(void *data) {
    Evaluation *job = data;
    job->result = ast_eval(job->arena, job->ast, job->valuation);
}

/* "true", "false", or why there is no value, where x = 1 and a = [3, 4] were 0 and [5, 6]. */
static const char *outcome(Arena *arena, const char *assertion) {
    const Module *module = parsed(
        arena, arena_printf(arena, "%s triple t: havoc x, a { %s }", DECLARATIONS, assertion));
    const Item *item = module->items.items[0];
    Valuation valuation = {
        layout_new(arena, module, item, (AstList){0}, 0, &(Diagnostics){.arena = arena}),
        (const int64_t[]){1, 3, 4}, (const int64_t[]){0, 5, 6}, NULL};
    Evaluation job = {arena, item->post, .valuation = &valuation};
    assert_int_equal(budget_try_deep(arena_budget(arena), (Limits){0}, evaluate, &job), STOP_NONE);
    Evaluated result = job.result;
    return result.undefined ? result.cause : int_sign(result.value) ? "true" : "false";
}

ARENA_TEST(expressions_mean_what_the_language_says) {
    static const char *const cases[][2] = {
        {"-6 / 4 = -2 and -6 % 4 = 2 and 6 / -4 = -1", "true"},
        {"0 ^ 0 = 1 and 2 ^ 3 ^ 2 = 512 and -2 ^ 2 = -4 and 3! = 6", "true"},
        {"gcd(-4, 6) = 2 and abs(-x) = min(x, 2) and max(x, 2) = 2", "true"},
        {"false -> false -> false", "true"},
        {"true xor true xor true", "true"},
        {"0 < x < 1 < 1 / 0", "false"},
        {"x = 1 or 1 / 0 = 0", "true"},
        {"1 % (x - 1) = 0 or true", "the divisor is 0"},
        {"2 ^ -x = 0", "the exponent -1 is negative"},
        {"(-x)! = 0", "the factorial of -1 does not exist"},
        {"exists i in 0..5 : a[i] = 4", "true"},
        {"forall i in 0..5 : a[i] > 0", "the index 2 is outside a[0..1]"},
        {"forall i in x..0 : false", "true"},
        {"old(a[x]) = 5 and old(a)[x] = 6", "true"},
        {"shifted(1) = 2 and old(shifted(1)) = 1", "true"},
        {"fib(100 * x) = 354224848179261915075", "true"},
        {"down(9999 * x) = 9999", "true"},
        {"down(10000 * x) > 0", "calls of 'down' nest more than 10,000 deep"},
        {"down(9999 * x) < down(10000 * x)", "calls of 'down' nest more than 10,000 deep"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(outcome(arena, cases[i][0]), cases[i][1]);
}

ARENA_TEST(the_middle_of_a_chain_is_evaluated_once) {
    Text nested = {.arena = arena};
    text_repeat(&nested, "0 < (if ", 100);
    text_add(&nested, "x = 1");
    text_repeat(&nested, " then 1 else 0) < 2", 100);
    assert_string_equal(outcome(arena, text_string(&nested)), "true");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expressions_mean_what_the_language_says),
        cmocka_unit_test(the_middle_of_a_chain_is_evaluated_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
