#include "engine/engine.h"
#include "engine/replay.h"
#include "engine/strategy.h"
#include "support/check.h"
#include "support/sample.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* True, since the number is a prime, and beyond every strategy. */
static const char hopeless[] = "var x, y : 2..2^60 {true} skip {x * y != 2^89 - 1}";

/* True, and too long for the attempts in the caller's process. */
static const char laborious[] =
    "var x, y : 1..400 {true} while x != y do if x > y then x := x - y else y := y - x end end\n"
    "{old(x) % x = 0 and old(y) % x = 0}";

static Answer solve(Arena *arena, const char *text, EngineOptions options, Limits limits) {
    Sample sample = sample_of(arena, text, 0);
    const Query *query = sample.item->kind == ITEM_TOTAL ? &sample.noetherian : &sample.image;
    Answer answer = engine_solve(arena, query, &options, limits);
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
    assert_true(answer.status != STATUS_FAILS || replay_confirms(arena, query, &answer.witness));
    return answer;
}

static int64_t start_of(const Answer *answer, Cell cell) {
    for (size_t i = 0; i < answer->witness.start.count; i++)
        if (answer->witness.start.items[i].cell == cell)
            return answer->witness.start.items[i].value;
    return 0;
}

ARENA_TEST(features_count_only_the_open_live_cells) {
    Sample sample = sample_of(arena,
                              "var x, y, m : 0..255 var b : bool {b and x < 16}\n"
                              "if b and x > y then m := x else havoc m end {m * y > 0}",
                              0);
    Features features = features_of(arena, &sample.image);
    assert_int_equal(features.support.cells.count, 4);
    assert_int_equal(lround(features.state_bits), 25);
    assert_int_equal(lround(features.start_bits), 12);
    assert_int_equal(lround(features.choice_bits), 8);
    assert_int_equal(features.widest_cell, 8);
    assert_true(features.nonlinear && !features.has_call);
}

ARENA_TEST(the_verdict_does_not_depend_on_the_cores) {
    for (int jobs = 0; jobs < 20; jobs = 3 * jobs + 2) {
        Answer answer = solve(arena, laborious, (EngineOptions){.jobs = jobs}, (Limits){0});
        assert_int_equal(answer.status, STATUS_HOLDS);
        assert_true(answer.raced);
    }
}

ARENA_TEST(a_forced_engine_is_the_one_that_answers) {
    const char *text = "var i, n : 0..40 {i <= n} while i < n do i := i + 1 end {i = n}";
    size_t answered = 0;
    for (size_t i = 0; engine_name(i); i++) {
        const char *name = engine_name(i);
        Answer answer =
            solve(arena, text, (EngineOptions){.engine = name}, (Limits){.seconds = 60});
        assert_int_not_equal(answer.status, STATUS_FAILS);
        assert_true(answer.status == STATUS_HOLDS || strchr(name, '/'));
        if (answer.status == STATUS_HOLDS)
            assert_memory_equal(answer.strategy, name, strlen(name));
        answered += answer.status == STATUS_HOLDS;
    }
    assert_true(answered > 4);
}

static void expect_unknown(Answer answer, Stop stop) {
    assert_int_equal(answer.status, STATUS_UNKNOWN);
    assert_int_equal(answer.stop, stop);
}

ARENA_TEST(a_limit_gives_unknown_and_leaves_no_worker) {
    EngineOptions options = {.jobs = 2};
    expect_unknown(solve(arena, hopeless, options, (Limits){.seconds = 0.1}), STOP_TIME);
    expect_unknown(solve(arena, hopeless, options, (Limits){.steps = 100000}), STOP_EFFORT);
    expect_unknown(solve(arena, hopeless, options, (Limits){.bytes = 2000}), STOP_MEMORY);
    const char *sprawling =
        "var a : array[12] of 0..99 var i : 0..11 {forall k in 0..11 : a[k] = 0}\n"
        "while * do havoc i; a[i] := (a[i] + 2) % 100 end {a[0] != 1}";
    options.engine = "explicit/search";
    expect_unknown(solve(arena, sprawling, options, (Limits){.bytes = 4 << 20}), STOP_MEMORY);
}

static bool crash_in_a_worker(void *parent) {
    if (getpid() != *(pid_t *)parent)
        abort();
    return true;
}

ARENA_TEST(dead_workers_decide_nothing) {
    pid_t parent = getpid();
    arena_budget(arena)->may_allocate = crash_in_a_worker;
    arena_budget(arena)->may_allocate_data = &parent;
    expect_unknown(solve(arena, laborious, (EngineOptions){.jobs = 2}, (Limits){0}), STOP_INTERNAL);
}

static void interrupt(void *flag, const char *strategies) {
    *(sig_atomic_t *)flag = strchr(strategies, '/') != NULL;
}

ARENA_TEST(progress_is_told_and_an_interrupt_ends_the_race) {
    sig_atomic_t flag = 0;
    arena_budget(arena)->interrupt = &flag;
    EngineOptions options = {.progress = interrupt, .data = &flag};
    expect_unknown(solve(arena, hopeless, options, (Limits){.seconds = 60}), STOP_INTERRUPT);
}

static void note_attempt(void *log, const char *strategy, Status status, double seconds) {
    assert_true(seconds >= 0);
    if (status != STATUS_UNKNOWN)
        text_add(log, strategy);
}

ARENA_TEST(the_observer_hears_of_the_winner_once) {
    Text log = {.arena = arena};
    EngineOptions options = {.jobs = 2, .attempted = note_attempt, .data = &log};
    Answer answer = solve(arena, laborious, options, (Limits){0});
    assert_string_equal(text_string(&log), answer.strategy);
}

ARENA_TEST(small_witnesses_are_the_same_from_every_engine) {
    const char *text = "var x, y : -1000..1000 {x = y + 1 and x != 1} skip {x < 0}";
    for (size_t i = 0; !strchr(engine_name(i), '/'); i++) {
        EngineOptions options = {.engine = engine_name(i), .small_witness = true};
        Answer answer = solve(arena, text, options, (Limits){.seconds = 60});
        if (answer.status == STATUS_FAILS)
            assert_true(llabs(start_of(&answer, 0)) <= 3);
    }
    Answer tied = solve(arena, "var i, j : -999..999 {i + j = 9 and i > 40} skip {j = 0}",
                        (EngineOptions){.small_witness = true}, (Limits){0});
    assert_int_equal(start_of(&tied, 0), 41);
    Answer edge = solve(arena, "var x, y : 0..2^50 {true} skip {x < 123456789 or y = 0}",
                        (EngineOptions){.small_witness = true}, (Limits){0});
    assert_int_equal(start_of(&edge, 0), 123456789);
    assert_int_equal(start_of(&edge, 1), 1);
}

ARENA_TEST(a_closed_form_gives_a_run_that_can_be_replayed) {
    const char *text = "var n, i : 0..2^60 var s : 0..2^62 {true} i := 0; s := 0;\n"
                       "while i < n do i := i + 1; s := s + 2 end {s < 3000000}";
    Answer answer = solve(arena, text, (EngineOptions){0}, (Limits){.seconds = 60});
    assert_int_equal(answer.status, STATUS_FAILS);
    assert_true(start_of(&answer, 0) >= 1500000);
}

ARENA_TEST(invariants_and_measures_are_inferred) {
    static const char *const texts[] = {
        "var n, i, s : int {n >= 0} i := 0; s := 0;\n"
        "while i < n do i := i + 1; s := s + i end {2 * s = n * (n + 1)}",
        "var n, r, t, s : int {n >= 0} r := 0; t := 1; s := 1;\n"
        "while s <= n do r := r + 1; t := t + 2; s := s + t end {n < (r + 1) * (r + 1)}",
        "var x, y : 0..2^30 {x + y = 2^30} while * do\n"
        "if * then assume x > 0; x := x - 1; y := y + 1 else assume y > 1; y := y - 2; x := x + 2 "
        "end\n"
        "end {x = 2^30 - y}",
        "var n, low, high, m : 0..2^40 {n < 2^32} low := 0; high := n + 1; while low + 1 < high\n"
        "do m := (low + high) / 2; if m * m <= n then low := m else high := m end end\n"
        "{low * low <= n and n < (low + 1) * (low + 1)}",
        "var x, y : 0..2^40 total triple t: {x > 0 and y > 0}\n"
        "while x != y do if x > y then x := x - y else y := y - x end end {true}",
        "var x, y : 0..2^40 total triple t: {true}\n"
        "while x > 0 do if y > 0 then y := y - 1 else x := x - 1; havoc y end end {true}",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Sample sample = sample_of(arena, texts[i], i < 2 ? 24 : 0);
        const Query *query = sample.item->kind == ITEM_TOTAL ? &sample.noetherian : &sample.image;
        Answer answer = engine_solve(arena, query, &(EngineOptions){.engine = "infer"},
                                     (Limits){.steps = 50000000});
        if (answer.status != STATUS_HOLDS)
            fail_msg("no proof of\n%s", texts[i]);
    }
}

ARENA_TEST(what_only_the_samples_obey_proves_nothing) {
    static const char *const texts[] = {
        "var n, i, s : 0..2^30 {true} i := 0; s := 0;\n"
        "while i < n do if i != 77777 then s := s + 1 end; i := i + 1 end {s = n}",
        "var x : 0..2^30 total triple t: {true}\n"
        "while x > 0 do if x != 77777 then x := x - 1 end end {true}",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        expect_unknown(solve(arena, texts[i], (EngineOptions){.engine = "infer"}, (Limits){0}),
                       STOP_EFFORT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(features_count_only_the_open_live_cells),
        cmocka_unit_test(the_verdict_does_not_depend_on_the_cores),
        cmocka_unit_test(a_forced_engine_is_the_one_that_answers),
        cmocka_unit_test(a_limit_gives_unknown_and_leaves_no_worker),
        cmocka_unit_test(dead_workers_decide_nothing),
        cmocka_unit_test(progress_is_told_and_an_interrupt_ends_the_race),
        cmocka_unit_test(the_observer_hears_of_the_winner_once),
        cmocka_unit_test(small_witnesses_are_the_same_from_every_engine),
        cmocka_unit_test(a_closed_form_gives_a_run_that_can_be_replayed),
        cmocka_unit_test(invariants_and_measures_are_inferred),
        cmocka_unit_test(what_only_the_samples_obey_proves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
