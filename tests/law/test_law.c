/* law_decide as a whole: concrete laws by each method, evidence, and pictures. */
#include "law/abstract.h"
#include "law/refutation.h"
#include "report/law.h"
#include "support/check.h"
#include "support/random_law.h"

#include <string.h>

static LawResult decide_text(Arena *arena, const char *text, const char *engine, const Item **law) {
    KadOptions options = kad_default_options();
    Diagnostics diagnostics = {.arena = arena};
    Context context = {arena,       &options, {.engine = engine}, NULL, parse_or_fail(arena, text),
                       &diagnostics};
    *law = context.module->items.items[0];
    return law_decide(&context, *law);
}

ARENA_TEST(listing_and_sets_agree_on_concrete_laws) {
    static const char *const programs[] = {
        "x := x + 1",
        "p, q := q, not p",
        "if p then x := x - 1 else havoc q end",
        "while x > 0 and q do x := x - 2 end; p := true",
        "assume x < 2; havoc x; assume x >= 2",
        "while * do x := (x + 2) % 4 end; assume q; q := false",
        "if p -> abort [] x = 1 -> x := 2 fi",
    };
    uint64_t seed = 3;
    size_t proved = 0, count = 250;
    for (size_t i = 0; i < count; i++) {
        Arena *scratch = arena_child(arena);
        const char *a = programs[random_next(&seed) % COUNT_OF(programs)];
        const char *b = programs[random_next(&seed) % COUNT_OF(programs)];
        const char *body = random_law(scratch, &seed, LAW_WITH_ALL);
        const char *conclusion = strstr(body, "==>"); /* hypotheses would mostly be false */
        const char *text = arena_printf(
            scratch, "var x : -1..3 var p, q : bool program a: %s end program b: %s end law it: %s",
            a, b, conclusion && i % 4 ? conclusion + 3 : body);
        const Item *law;
        KadVerdict listed = decide_text(scratch, text, "explicit", &law).verdict;
        if (listed == KAD_VERDICT_UNKNOWN ||
            listed != decide_text(scratch, text, "bdd", &law).verdict)
            fail_msg("the methods differ on %s", text);
        proved += listed == KAD_VERDICT_PROVED;
        arena_free(scratch);
    }
    assert_in_range(proved, count / 5, count - count / 5);
}

static Text evidence_of(Arena *arena, const Item *law) {
    Finding finding = {.evidence = {.arena = arena}};
    abstract_solve_in_class(&finding, claim_new(arena, law));
    assert_int_equal(finding.verdict, KAD_VERDICT_REFUTED);
    return finding.evidence;
}

static bool is_believed(Arena *arena, const Text *evidence, const char *models, const char *body) {
    const Item *law = abstract_law(arena, models, body);
    return refutation_read(arena, evidence, law, atoms_of_law(arena, law), NULL);
}

ARENA_TEST(evidence_counts_only_in_its_own_class) {
    static const char *const laws[] = {"dom(a dom(b)) <= dom(a b)", "a <= 1, a a = 0 ==> a = 0"};
    for (size_t i = 0; i < COUNT_OF(laws); i++) {
        Text evidence = evidence_of(arena, abstract_law(arena, "kap", laws[i]));
        assert_true(is_believed(arena, &evidence, "kap", laws[i]));
        assert_false(is_believed(arena, &evidence, "kad", laws[i]));
        assert_false(is_believed(arena, &evidence, "rel", laws[i]));
    }
}

ARENA_TEST(no_damaged_evidence_refutes_a_true_law) {
    static const char *const laws[] = {"p a b = p b a", "p <= 1, a <= 1, b <= 1 ==> a a = a"};
    for (size_t i = 0; i < COUNT_OF(laws); i++) {
        Text evidence = evidence_of(arena, abstract_law(arena, "kap", laws[i]));
        for (size_t at = 0; at < evidence.length; at++) {
            char kept = evidence.bytes[at];
            for (int value = -2; value < 6; value++) {
                evidence.bytes[at] = (char)value;
                assert_false(
                    is_believed(arena, &evidence, "kap", "dom(p a + b) = p dom(a) + dom(b)"));
            }
            evidence.bytes[at] = kept;
        }
    }
}

static void assert_picture(Arena *arena, const char *text, const char *part) {
    const Item *law;
    LawResult result = decide_text(arena, text, NULL, &law);
    Text dot = {.arena = arena};
    report_law_dot(&dot, law, &result, NOTATION_ASCII);
    if (!strstr(dot.bytes, part))
        fail_msg("no %s in %s", part, dot.bytes);
}

ARENA_TEST(each_kind_of_counter_model_is_drawn) {
    assert_picture(arena, "action a test p law it: {p} a {p}", "[label=\"a\"];\n  n0 [label=\"0");
    assert_picture(arena, "action a law it in A3_2: a a = a",
                   "[label=\"a\\nvalue of a\", color=red]");
    assert_picture(arena, "var p : bool program f: p := not p end law it: noetherian f",
                   "n1 [label=\"p = true\", color=red];\n  n1 -> n0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(listing_and_sets_agree_on_concrete_laws),
        cmocka_unit_test(evidence_counts_only_in_its_own_class),
        cmocka_unit_test(no_damaged_evidence_refutes_a_true_law),
        cmocka_unit_test(each_kind_of_counter_model_is_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
