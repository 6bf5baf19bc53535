/* The simplifier keeps an assertion's states, for integers outside any window too. */
#include "formula/simplify.h"

#include "formula/polish.h"
#include "formula/text.h"
#include "support/check.h"
#include "support/sample.h"
#include "syntax/eval.h"
#include "syntax/print.h"

static const char declarations[] = "var x, y : int var i : 0..4 var p : bool\n"
                                   "var a : array[4] of int\n"
                                   "{true} x, y, i, p, a[0] := 0, 0, 0, true, 0 {true}";

static const Ast *parsed(Arena *arena, const Sample *sample, const char *text) {
    const Ast *ast = formula_parse(arena, sample->module, NULL, text);
    if (!ast)
        fail_msg("cannot read %s", text);
    return ast;
}

ARENA_TEST(it_writes_what_a_person_would) {
    static const char *const pairs[][2] = {
        {"x + 1 > 5", "x > 4"},
        {"(x + 1) * y + (i - y) = 7", "x * y + i = 7"},
        {"(x + 1) % 2 = 0", "x % 2 = 1"},
        {"x / 2 > 10", "x >= 22"},
        {"(x < 0 and -x = abs(x)) or (x >= 0 and x = abs(x))", "true"},
        {"(x > y and x <= 9) or (x <= y and y <= 9)", "x <= 9 and y <= 9"},
        {"i <= 4 and i >= 0", "true"},
        {"x / y = x / y", "y != 0"},
        {"i < 4 and forall k in 0..i : (if k = i then 0 else a[k]) = 0",
         "i < 4 and forall k in 0..i - 1 : a[k] = 0"},
    };
    Sample sample = sample_of(arena, declarations, 0);
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const Ast *simple = formula_simplify(arena, parsed(arena, &sample, pairs[i][0]));
        assert_string_equal(ast_string(arena, simple, NOTATION_ASCII), pairs[i][1]);
    }
}

/* Expands a pattern at random: B is a proposition and E an integer. */
static void expand(Text *out, const char *pattern, unsigned depth, uint64_t *seed) {
    static const char *const truths[] = {"p",
                                         "E < E",
                                         "E = E",
                                         "E >= E",
                                         "E != E",
                                         "E / 3 > 1",
                                         "(E + 1) % 3 = 0",
                                         "B and B",
                                         "B or B",
                                         "B and B or B and B",
                                         "not B",
                                         "B -> B",
                                         "B <-> B",
                                         "E <= E < E",
                                         "forall k in E % 3..i : (if k = i then E else a[k]) >= E",
                                         "exists k in i..E % 5 : (if k = i then E else a[k]) = E"};
    static const char *const integers[] = {"x",
                                           "y",
                                           "i",
                                           "0",
                                           "1",
                                           "3",
                                           "x",
                                           "y",
                                           "E + E",
                                           "E - E",
                                           "2 * E",
                                           "E * E",
                                           "E / E",
                                           "E % 2",
                                           "a[E]",
                                           "abs(E)",
                                           "min(E, E)",
                                           "max(E, E)",
                                           "if B then E else E"};
    enum { SIMPLE_TRUTHS = 7, SIMPLE_INTEGERS = 8 };
    for (; *pattern; pattern++) {
        if (*pattern != 'B' && *pattern != 'E') {
            text_append(out, pattern, 1);
            continue;
        }
        bool truth = *pattern == 'B';
        size_t count = truth ? (depth ? COUNT_OF(truths) : SIMPLE_TRUTHS)
                             : (depth ? COUNT_OF(integers) : SIMPLE_INTEGERS);
        text_add(out, "(");
        expand(out, (truth ? truths : integers)[random_next(seed) % count], depth - (depth > 0),
               seed);
        text_add(out, ")");
    }
}

static void draw_state(const Layout *layout, int64_t *state, uint64_t *seed) {
    int64_t reach = random_next(seed) % 4 ? 3 : 1000;
    for (uint32_t cell = 0; cell < layout->cell_count; cell++) {
        const Slot *slot = layout_slot_of_cell(layout, cell);
        bool unbounded = slot->variable->type.kind == TYPE_INT;
        int64_t low = unbounded ? -reach : slot->low, high = unbounded ? reach : slot->high;
        state[cell] = low + (int64_t)(random_next(seed) % (uint64_t)(high - low + 1));
    }
}

ARENA_TEST(it_keeps_the_states_of_random_assertions) {
    Sample sample = sample_of(arena, declarations, 0);
    const Layout *layout = sample.lowering->layout;
    int64_t *state = NEW_ARRAY(arena, int64_t, layout->cell_count);
    Valuation valuation = {layout, .state = state};
    size_t entailments = 0;
    for (uint64_t round = 0; round < sample_rounds(1500); round++) {
        Arena *scratch = arena_child(arena);
        uint64_t seed = round;
        Text text = {.arena = scratch}, other = {.arena = scratch};
        expand(&text, "B", 2 + round % 2, &seed);
        expand(&other, "B", 1, &seed);
        const Ast *ast = parsed(scratch, &sample, text_string(&text));
        const Ast *conclusion = parsed(scratch, &sample, text_string(&other));
        const char *simple_text = ast_string(
            scratch, formula_polish(scratch, formula_simplify(scratch, ast)), NOTATION_ASCII);
        const Ast *simple = parsed(scratch, &sample, simple_text);
        bool entails = formula_entails(scratch, ast, conclusion);
        entailments += entails;
        for (int i = 0; i < 100; i++) {
            draw_state(layout, state, &seed);
            bool holds = ast_holds(scratch, ast, &valuation);
            if (holds != ast_holds(scratch, simple, &valuation))
                fail_msg("%s is not %s", text_string(&text), simple_text);
            if (holds && entails && !ast_holds(scratch, conclusion, &valuation))
                fail_msg("%s does not entail %s", text_string(&text), text_string(&other));
        }
        arena_free(scratch);
    }
    assert_true(entailments > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_writes_what_a_person_would),
        cmocka_unit_test(it_keeps_the_states_of_random_assertions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
