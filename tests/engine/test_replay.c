/* Replay: outcomes, lengths and the steps that are kept, on short runs and on very long ones. */
#include "engine/replay.h"
#include "support/check.h"
#include "support/sample.h"

enum { KEEP = 4 };

static Witness rounds(Arena *arena, uint64_t times) {
    Witness witness = {0};
    vec_push(arena, &witness.choices, (Choice){1, times});
    return witness;
}

static Witness start_at(Arena *arena, int64_t value) {
    Witness witness = {0};
    vec_push(arena, &witness.start, (CellValue){0, value});
    return witness;
}

ARENA_TEST(only_the_right_number_of_rounds_is_confirmed) {
    Sample sample = sample_of(
        arena, "var x : 0..999999 { x = 0 } while * do x := (x + 1) % 1000000 end { x != 300000 }",
        0);
    for (uint64_t times = 299999; times <= 300001; times++) {
        Witness witness = rounds(arena, times);
        assert_int_equal(replay_confirms(arena, &sample.image, &witness), times == 300000);
    }
}

ARENA_TEST(a_long_run_is_shown_by_its_two_ends) {
    Sample sample =
        sample_of(arena, "var x : 0..999999 { x = 0 } while * do x := x + 1 end { x < 500000 }", 0);
    Witness witness = rounds(arena, 500000);
    Run run = replay_run(arena, &sample.image, &witness, KEEP);
    assert_int_equal(run.outcome, RUN_ENDS);
    assert_int_equal(run.length, 2 * 500000 + 1);
    assert_int_equal(run.end[0], 500000);
    assert_int_equal(run.steps.count, 2 * KEEP);
    for (size_t i = 0; i < run.steps.count; i++) {
        RunStep step = run.steps.items[i];
        assert_int_equal(step.number, i < KEEP ? i : run.length - run.steps.count + i);
        assert_int_equal(step.state[0], (step.number + 1) / 2);
    }
}

ARENA_TEST(a_cycle_is_found_with_its_exact_start_and_length) {
    Sample sample = sample_of(
        arena, "var x : 0..99999 while x >= 0 do x := if x < 70000 then x + 1 else 30001 end", 0);
    Witness witness = start_at(arena, 0);
    Run run = replay_run(arena, &sample.image, &witness, KEEP);
    assert_int_equal(run.outcome, RUN_DIVERGES);
    assert_int_equal(run.cycle_start, 2 * 30001);
    assert_int_equal(run.length, 2 * 70001);
    assert_true(replay_confirms(arena, &sample.noetherian, &witness));
    assert_false(replay_confirms(arena, &sample.image, &witness));
}

ARENA_TEST(a_repeated_state_is_no_cycle_unless_the_choices_repeat) {
    Sample sample = sample_of(arena, "var x : 0..4 while * do x := (x + 1) % 5 end", 0);
    Witness witness = rounds(arena, 5000);
    assert_false(replay_confirms(arena, &sample.noetherian, &witness));
    witness.cycle = 1;
    assert_true(replay_confirms(arena, &sample.noetherian, &witness));
}

ARENA_TEST(each_way_to_stop_has_its_outcome) {
    Sample sample = sample_of(
        arena, "var x : 0..9 { x > 0 } assume x != 1; assert x != 2; x := x + 1 { false }", 0);
    static const RunOutcome outcomes[] = {RUN_REJECTED, RUN_BLOCKED, RUN_FAULTS,
                                          RUN_ENDS,     RUN_FAULTS,  RUN_REJECTED};
    static const int64_t starts[] = {0, 1, 2, 3, 9, 10};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        Witness witness = start_at(arena, starts[i]);
        assert_int_equal(replay_run(arena, &sample.image, &witness, KEEP).outcome, outcomes[i]);
    }
}

ARENA_TEST(a_choice_that_does_not_exist_is_rejected) {
    Sample sample = sample_of(arena, "var x : 0..9 { true } havoc x { x < 9 }", 0);
    for (int64_t value = 9; value <= 10; value++) {
        Witness witness = {0};
        witness_choose(arena, &witness, value, false);
        assert_int_equal(replay_confirms(arena, &sample.image, &witness), value == 9);
    }
}

ARENA_TEST(values_beyond_a_word_stay_exact) {
    Sample sample = sample_of(
        arena, "var x : 0..9223372036854775807 { true } x := x * x / (x + 1) { x % 10 != 5 }", 0);
    Witness witness = start_at(arena, INT64_MAX - 1);
    assert_int_equal(replay_run(arena, &sample.image, &witness, KEEP).end[0], INT64_MAX - 2);
    assert_true(replay_confirms(arena, &sample.image, &witness));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_right_number_of_rounds_is_confirmed),
        cmocka_unit_test(a_long_run_is_shown_by_its_two_ends),
        cmocka_unit_test(a_cycle_is_found_with_its_exact_start_and_length),
        cmocka_unit_test(a_repeated_state_is_no_cycle_unless_the_choices_repeat),
        cmocka_unit_test(each_way_to_stop_has_its_outcome),
        cmocka_unit_test(a_choice_that_does_not_exist_is_rejected),
        cmocka_unit_test(values_beyond_a_word_stay_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
