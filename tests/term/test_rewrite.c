#include "engine/replay.h"
#include "support/check.h"
#include "support/sample.h"
#include "term/eval.h"
#include "term/rewrite/rewrite.h"

typedef enum Passes { COPY, FOLD, RESHAPE, SLICE, ALL, PASSES } Passes;

static Rewriting rewrite_by(Arena *arena, const Query *query, Passes passes) {
    TermTriple triple = {query->terms, query->pre, query->program, query->post};
    Concern concern = query->kind == QUERY_IMAGE ? CONCERN_SAFETY : CONCERN_TERMINATION;
    if (passes == ALL)
        return rewrite(arena, &triple, concern, true);
    Rewriting rewriting = rewrite_copy(arena, &triple);
    if (passes != COPY)
        rewrite_propagate(&rewriting, passes == RESHAPE);
    if (passes == SLICE)
        rewrite_slice(&rewriting, concern);
    return rewriting;
}

static bool holds_in(Evaluator *evaluator, const int64_t *state, Expr test) {
    evaluator_enter(evaluator, state);
    return evaluator_holds(evaluator, test);
}

static bool fails_from(Arena *arena, const TermTriple *triple, QueryKind kind,
                       const int64_t *start) {
    Arena *scratch = arena_child(arena);
    Evaluator *evaluator = evaluator_new(scratch, triple->terms);
    bool fails = false;
    if (holds_in(evaluator, start, triple->pre)) {
        Outcomes outcomes = replay_all(scratch, triple->terms, triple->program, start);
        fails = kind == QUERY_IMAGE ? outcomes.faults : outcomes.diverges;
        for (size_t i = 0; i < outcomes.ends.count; i++)
            fails |= !holds_in(evaluator, outcomes.ends.items[i], triple->post);
    }
    arena_free(scratch);
    return fails;
}

/* Whether some number of rounds in each of the added cells from `cell` on makes it fail. */
static bool fails_with_rounds(Arena *arena, const TermTriple *triple, const Support *used,
                              QueryKind kind, int64_t *state, Cell cell) {
    if (cell == triple->terms->cells.count)
        return fails_from(arena, triple, kind, state);
    int64_t most = map_find(&used->position, cell) ? triple->terms->cells.items[cell].high : 0;
    for (state[cell] = 0; state[cell] <= most; state[cell]++)
        if (fails_with_rounds(arena, triple, used, kind, state, cell + 1))
            return true;
    return false;
}

/* From random starts, the two triples fail together. */
static void compare(Arena *arena, const Sample *sample, const Query *query,
                    const Rewriting *rewriting, uint64_t seed, int starts) {
    const TermTriple original = {query->terms, query->pre, query->program, query->post};
    const TermTriple *rewritten = &rewriting->triple;
    if (rewriting->narrowed) /* it keeps only some of them: see test_narrow.c */
        return;
    Support used = {.arena = arena};
    support_add_term(&used, rewritten->terms, rewritten->program);
    int64_t *state = terms_default_state(arena, query->terms);
    int64_t *twin = terms_default_state(arena, rewritten->terms);
    Evaluator *evaluator = evaluator_new(arena, query->terms);
    for (; starts > 0; starts--) {
        for (Cell cell = 0; cell < query->terms->cells.count; cell++) {
            const CellInfo *info = &query->terms->cells.items[cell];
            state[cell] = info->low + (int64_t)(random_next(&seed) % (info->high - info->low + 1));
        }
        bool allowed = holds_in(evaluator, state, query->pre);
        for (Cell cell = 0; cell < rewriting->origin.count; cell++) {
            int64_t *value = &state[rewriting->origin.items[cell]];
            Bounds start =
                rewriting->start ? rewriting->start[cell] : (Bounds){INT64_MIN, INT64_MAX};
            assert_true(!allowed || (start.low <= *value && *value <= start.high));
            twin[cell] = *value = start.low == start.high ? (int64_t)start.low : *value;
        }
        if (fails_from(arena, &original, query->kind, state) !=
            fails_with_rounds(arena, rewritten, &used, query->kind, twin, rewriting->origin.count))
            fail_msg("the rewriting changes a query of kind %d of\n%s", query->kind, sample->text);
    }
}

ARENA_TEST(each_pass_keeps_the_failing_starts) {
    size_t unrolled = 0, sliced = 0;
    for (uint64_t seed = 0; seed < sample_rounds(500); seed++) {
        Arena *scratch = arena_child(arena);
        Shape shape = {.statements = 2 + seed % 9, .ints = seed % 3 == 0};
        Sample sample = sample_random(scratch, seed, shape);
        const Query *query = seed % 4 ? &sample.image : &sample.noetherian;
        for (Passes passes = COPY; passes < PASSES; passes++) {
            Rewriting rewriting = rewrite_by(scratch, query, passes);
            compare(scratch, &sample, query, &rewriting, seed, passes == ALL ? 40 : 8);
            unrolled += passes == ALL && rewriting.unrolled;
            sliced += passes == SLICE && rewriting.sliced;
        }
        arena_free(scratch);
    }
    assert_true(unrolled > 20 && sliced > 100);
}

#define ONE_OF(array) ((array)[random_next(&seed) % COUNT_OF(array)])

static const char *counting_program(Arena *arena, uint64_t seed) {
    static const char *const guards[] = {"i < n",  "i <= n",    "i != n",          "n > i + d",
                                         "i >= d", "2 * i < s", "i < n and s > 3", "i * d < n",
                                         "s != i", "i * i < n", "i / 16 = 0",      "i < n or s < n",
                                         "true"};
    static const char *const steps[] = {"i := i + 1", "i := i + 1", "i := i - 1",
                                        "i := i + d", "i := 2 + i", "i := i - d * d - 1"};
    static const char *const rests[] = {"skip",
                                        "s := s + 2",
                                        "s := s - d",
                                        "s := s + i",
                                        "assert i != 9",
                                        "assume i + s < 40",
                                        "n := n - 1",
                                        "assert s != 2 * i",
                                        "s := s + n; s := s - 1",
                                        "s := 5",
                                        "assert i = s",
                                        "assume i % 8 < 7",
                                        "assert min(s, 1) != 1"};
    static const char *const posts[] = {"i = n", "s % 2 = 0", "i + s < 30", "i >= old(i)", "true"};
    const char *guard = ONE_OF(guards), *step = ONE_OF(steps), *before = ONE_OF(rests);
    const char *after = ONE_OF(rests), *post = ONE_OF(posts);
    return arena_printf(arena,
                        "var i, n : -2..30 var s : %s var d : %d..3\n"
                        "triple t: {true} while %s do %s; %s; %s end {%s}",
                        seed % 2 ? "int" : "0..90", (int)(seed % 3) - 1, guard,
                        seed % 5 < 2 ? before : "skip", step, after, post);
}

ARENA_TEST(closed_forms_keep_the_failing_starts) {
    size_t accelerated = 0;
    for (uint64_t seed = 0; seed < sample_rounds(400); seed++) {
        Arena *scratch = arena_child(arena);
        Sample sample = sample_of(scratch, counting_program(scratch, seed), 7);
        const Query *query = seed % 7 ? &sample.image : &sample.noetherian;
        Rewriting rewriting = rewrite_by(scratch, query, ALL);
        compare(scratch, &sample, query, &rewriting, seed, 12);
        accelerated += rewriting.accelerated;
        arena_free(scratch);
    }
    assert_true(accelerated > 100);
}

static Rewriting rewritten(Arena *arena, const char *text) {
    Sample sample = sample_of(arena, text, 0);
    return rewrite_by(arena, &sample.image, ALL);
}

static unsigned has(const Rewriting *rewriting) {
    return term_node(rewriting->triple.terms, rewriting->triple.program)->has;
}

static size_t cells_mentioned(Arena *arena, const TermTriple *triple) {
    Query query = {triple->terms, QUERY_IMAGE, triple->pre, triple->program, triple->post};
    return query_support(arena, &query).cells.count;
}

ARENA_TEST(constant_control_variables_vanish) {
    Rewriting sort = rewritten(arena, "var a : array[9] of 0..7 var i, j : 0..8\n"
                                      "{true} i := 8; while i > 0 do j := 0; while j < i do\n"
                                      "if a[j] > a[j+1] then a[j], a[j+1] := a[j+1], a[j] end;\n"
                                      "j := j + 1 end; i := i - 1 end {a[0] <= a[1]}");
    assert_int_equal(has(&sort), 0);
    assert_int_equal(cells_mentioned(arena, &sort.triple), 9);
}

ARENA_TEST(loops_that_stop_early_or_halve_are_unrolled) {
    Rewriting search = rewritten(arena, "var a : array[40] of 0..7 var i : 0..40\n"
                                        "{i = 0} while i < 40 and a[i] != 0 do i := i + 1 end\n"
                                        "{i = 40 or a[i] = 0}");
    assert_int_equal(has(&search), 0);
    Rewriting bits = rewritten(arena, "var x : 0..2^40 var n : 0..41\n"
                                      "{n = 0} while x > 0 do x := x / 2; n := n + 1 end {n > 0}");
    assert_int_equal(has(&bits), 0);
}

ARENA_TEST(guards_discharge_checks) {
    Rewriting euclid = rewritten(arena, "var x, y : 0..1000\n{x > 0 and y > 0} while x != y do\n"
                                        "if x > y then x := x - y else y := y - x end end {x > 0}");
    assert_false(has(&euclid) & TERM_HAS_CHECK);
    assert_int_equal(euclid.triple.post, EXPR_TRUE);
}

ARENA_TEST(a_wide_counting_loop_leaves_no_star) {
    Rewriting count = rewritten(arena, "var n, i : 0..2^60 var s : 0..2^62\n{i = 0 and s = 0}\n"
                                       "while i < n do i := i + 1; s := s + 3 end {s = 3 * n}");
    assert_int_equal(count.accelerated, 1);
    assert_int_equal(has(&count), 0);
}

ARENA_TEST(a_dead_assignment_that_can_block_stays) {
    Rewriting blocked = rewritten(arena, "var x : int var y : 0..9\n{true} x := y * y {y < 6}");
    assert_int_equal(cells_mentioned(arena, &blocked.triple), 2);
    Rewriting free = rewritten(arena, "var x : int var y : 0..9\n{x = 1} x := y + y {y < 6}");
    assert_int_equal(cells_mentioned(arena, &free.triple), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pass_keeps_the_failing_starts),
        cmocka_unit_test(closed_forms_keep_the_failing_starts),
        cmocka_unit_test(constant_control_variables_vanish),
        cmocka_unit_test(loops_that_stop_early_or_halve_are_unrolled),
        cmocka_unit_test(guards_discharge_checks),
        cmocka_unit_test(a_wide_counting_loop_leaves_no_star),
        cmocka_unit_test(a_dead_assignment_that_can_block_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
