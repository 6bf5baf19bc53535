#include "base/text.h"
#include "support/check.h"
#include "support/parsed.h"
#include "syntax/layout.h"

#include <string.h>

static const Layout *lay_out(Arena *arena, const char *text, Diagnostics *diagnostics) {
    const Module *module = parsed(arena, text);
    return layout_new(arena, module, vec_last(&module->items), (AstList){0}, 0, diagnostics);
}

ARENA_TEST(the_window_follows_the_rule) {
    static const struct {
        int bits;
        const char *text;
    } cases[] = {
        {6, "x := 15"},
        {7, "x := 16"},
        {7, "x := -16"},
        {13, "x := 2 ^ 10"},
        {13, "x := 2 ^ 10 - 1020"},
        {9, "x := 10 * 10 * x"},
        {6, "x := x * 10 * 10"},
        {64, "x := 2 ^ 200"},
        {6, "x := 1 / 0"},
        {9, "x := (if false then 1 / 0 else 10) * 10"},
        {9, "const C = 1000 - 900 triple t: x := C"},
        {6, "const C = 1000 triple other: x := C triple t: x := 0"},
        {9, "def f(n) = n + 100 triple t: x := f(x)"},
        {9, "def f(n) = n * n triple t: x := f(10)"},
        {6, "def f(n) = n * n + x triple t: x := f(10)"},
        {9, "program p: x := 100 end triple t: p"},
        {9, "while x > 0 invariant x < 100 do skip end"},
        {9, "choose i in 0..10 do x := i * i end"},
        {7, "choose i in 0..10 do x := i * (10 - i) end"},
        {9, "choose i in 0..5 do choose j in 0..2 * i do x := j * j end end"},
        {6, "{ forall i in 0..10 : x != i * i } skip"},
        {8, "var r : -128..127 triple t: x := r"},
        {9, "var r : array[2] of 0..128 triple t: x := r[0]"},
        {6, "var r : 0..1000 triple t: x := 0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text =
            arena_printf(arena, "var x : int %s%s",
                         strstr(cases[i].text, "triple") ? "" : "triple t: ", cases[i].text);
        const Layout *layout = lay_out(arena, text, &(Diagnostics){.arena = arena});
        if (layout->int_bits != cases[i].bits)
            fail_msg("%d bits, not %d, for %s", layout->int_bits, cases[i].bits, text);
    }
}

ARENA_TEST(cells_follow_the_order_of_declaration) {
    const Layout *layout = lay_out(arena,
                                   "var a : array[3] of bool var unused, n : int var z : 1..2 "
                                   "def f = n triple t: z := f; choose i in 1..0 do havoc a end",
                                   &(Diagnostics){.arena = arena});
    const char *const names[] = {"a", "a", "a", "n", "z"};
    assert_int_equal(layout->cell_count, COUNT_OF(names));
    for (uint32_t cell = 0; cell < COUNT_OF(names); cell++)
        assert_string_equal(layout_slot_of_cell(layout, cell)->variable->name, names[cell]);
    assert_true(layout->slots.items[1].low == -32 && layout->slots.items[1].high == 31);
}

static void assert_refused(Arena *arena, const char *text, const char *limit) {
    Diagnostics diagnostics = {.arena = arena};
    assert_null(lay_out(arena, text, &diagnostics));
    assert_non_null(strstr(diagnostics.all.items[0].message, limit));
}

ARENA_TEST(limits_are_named) {
    assert_non_null(lay_out(arena, "var a : array[50000] of 1..4 triple t: havoc a",
                            &(Diagnostics){.arena = arena}));
    assert_refused(arena, "var a : array[50000] of 1..4 var b : bool triple t: havoc a, b",
                   "100,000");
    assert_refused(arena, "choose i in 1..9 do x := i ^ 30000 end", "65,536 bits");
    assert_refused(arena, "choose i in 0..10 ^ 30 do end", "10 million");
    assert_refused(arena, "choose i in 0..9999 do choose j in 0..9999 do skip end end",
                   "10 million");
    assert_refused(arena, "choose i in 0..1 do choose j in 0..1 / i do skip end end", "undefined");
    Text doubling = {.arena = arena};
    text_add(&doubling, "program p0: skip end\n");
    for (int i = 0; i < 100; i++)
        text_printf(&doubling, "program p%d: p%d; p%d end\n", i + 1, i, i);
    text_add(&doubling, "triple t: p100");
    assert_refused(arena, text_string(&doubling), "10 million");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_follows_the_rule),
        cmocka_unit_test(cells_follow_the_order_of_declaration),
        cmocka_unit_test(limits_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
