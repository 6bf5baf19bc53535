#include "support/check.h"
#include "support/parsed.h"
#include "support/sample.h"
#include "syntax/print.h"

static const char *printed(Arena *arena, const Module *module, Notation notation) {
    Text text = {.arena = arena};
    Printer printer = {&text, notation, NULL};
    for (size_t i = 0; i < module->symbols.count; i++)
        print_declaration(&printer, module->symbols.items[i]);
    for (size_t i = 0; i < module->items.count; i++)
        print_item(&printer, module->items.items[i]);
    return text_string(&text);
}

ARENA_TEST(a_printed_program_reads_back_with_the_same_meaning) {
    for (uint64_t seed = 0; seed < sample_rounds(400); seed++) {
        Shape shape = {.annotated = seed & 1, .total = seed & 2, .ints = seed & 4};
        Sample first = sample_random(arena, seed, shape);
        Sample second = sample_of(
            arena, printed(arena, first.module, seed & 8 ? NOTATION_UNICODE : NOTATION_ASCII),
            GENERATED_INT_BITS);
        assert_string_equal(printed(arena, second.module, NOTATION_ASCII),
                            printed(arena, first.module, NOTATION_ASCII));
        assert_int_equal(sample_status(arena, &second, &second.image),
                         sample_status(arena, &first, &first.image));
    }
}

static const char *expression(Arena *arena, const char *text, Notation notation) {
    const Module *module = parsed(
        arena,
        arena_printf(arena, "var x, y, a_b, α₁, я : int var p, q : bool triple t: { %s }", text));
    return ast_string(arena, module->items.items[0]->pre, notation);
}

ARENA_TEST(brackets_stay_where_they_matter) {
    static const char *const kept[] = {
        "x - (y - 1) = x - y - 1",
        "x / (y * 2) = (x + 1) * -y",
        "(x ^ y) ^ 2 = x ^ y ^ 2",
        "(-x) ^ 2 = -x ^ 2",
        "-(-x) = (x + 1)! - x!",
        "(p -> q) -> p -> q",
        "p <-> (q <-> p)",
        "p or (q xor p) or not (p and q)",
        "(x < y) = (not p)",
        "(0 <= x < y) = p",
        "(forall i in 0..x : p) and exists i in -1..x + 1 : p or q",
        "p and (forall i in 0..x : p) or q",
        "(if p then x else y) + 1 = (if q then 0 else 1)",
    };
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        assert_string_equal(expression(arena, kept[i], NOTATION_ASCII), kept[i]);
    assert_string_equal(expression(arena, "((x) + (y * 2)) > (0)", NOTATION_ASCII),
                        "x + y * 2 > 0");
}

ARENA_TEST(latex_has_only_what_pdflatex_can_set) {
    assert_string_equal(expression(arena, "a_b % α₁ ^ (x + 1) <= я", NOTATION_LATEX),
                        "\\mathit{a\\_b} \\bmod \\mathit{{\\alpha}}_{1}^{x + 1} \\leq "
                        "\\mathit{\\langle\\mathrm{044F}\\rangle }");
}

ARENA_TEST(laws_and_edge_statements_read_back) {
    static const char text[] =
        "action a\naction b\ntest p\ntest q\n"
        "law one: {p q} a {q}, a p = 0 ==> {q} while p do a end {p' q}\n"
        "law two in kap: (a + b)* (p : a b) <= (a^+ : (p + q)') dom(a*)\n"
        "law three: (p -> q) -> wlp(a^o, p <-> q) = if p then cod(a) else q end\n"
        "law four: noetherian (a b)*\n"
        "triple ends:\n  { true }\n  { false }\n  { true }\n"
        "triple guards:\n  { inv: true }\n  do (true -> false) ->\n    skip\n  od\n";
    for (Notation notation = NOTATION_ASCII; notation <= NOTATION_UNICODE; notation++) {
        const char *again = printed(
            arena, parsed(arena, printed(arena, parsed(arena, text), notation)), NOTATION_ASCII);
        assert_string_equal(again, text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_printed_program_reads_back_with_the_same_meaning),
        cmocka_unit_test(brackets_stay_where_they_matter),
        cmocka_unit_test(latex_has_only_what_pdflatex_can_set),
        cmocka_unit_test(laws_and_edge_statements_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
