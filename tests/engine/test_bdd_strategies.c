/* Each strategy of the BDD engine on its own, with no rewriting before it. */
#include "engine/bdd/strategies.h"
#include "engine/replay.h"
#include "support/check.h"
#include "support/sample.h"

enum { FEW_STEPS = 100000000 };

/* Under these, small programs take the ways that are meant for large ones. */
static const Thresholds hasty[] = {
    {.first_try_steps = 1, .first_turn_steps = 1, .needless_rings = 1},
    {.first_try_steps = 300,
     .first_turn_steps = 40,
     .shortest_run_steps = 300,
     .cluster_nodes = 12,
     .goal_nodes = 8,
     .needless_rings = 2},
    {.first_try_steps = 100000,
     .least_relation_steps = UINT64_MAX,
     .first_turn_steps = 1,
     .rounds_before_squaring = UINT64_MAX,
     .goal_nodes = 1000,
     .needless_rings = 1},
};

typedef struct Trial {
    Arena *arena;
    const Query *query;
    Direction direction;
    const Thresholds *thresholds;
    Status status;
    Witness witness;
} Trial;

static void solve(void *data) {
    Trial *trial = data;
    Features features = features_of(trial->arena, trial->query);
    trial->status = bdd_decide(trial->arena, trial->query, &features, trial->direction,
                               trial->thresholds, &trial->witness);
}

/* The witness of a query that fails is replayed. */
static void expect_of(Trial trial, const Sample *sample, Status expected) {
    trial.arena = arena_child(trial.arena);
    Stop stop = budget_try(arena_budget(trial.arena), (Limits){.steps = FEW_STEPS}, solve, &trial);
    if (stop != STOP_NONE || trial.status != expected)
        fail_msg("direction %d gives %d, not %d, for a query of kind %d (%s) on\n%s",
                 trial.direction, trial.status, expected, trial.query->kind, stop_reason(stop),
                 sample->text);
    if (expected == STATUS_FAILS && !replay_confirms(trial.arena, trial.query, &trial.witness))
        fail_msg("direction %d has a wrong witness for a query of kind %d on\n%s", trial.direction,
                 trial.query->kind, sample->text);
    arena_free(trial.arena);
}

static void expect_of_all(Arena *arena, const Sample *sample, const Query *query, Status expected) {
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
        for (size_t i = 0; i <= COUNT_OF(hasty); i++) {
            const Thresholds *thresholds = i ? &hasty[i - 1] : &space_usual_thresholds;
            expect_of((Trial){arena, query, direction, .thresholds = thresholds}, sample, expected);
        }
}

/* As it is, and with a precondition under which it barely holds and barely fails. */
static void check_query(Arena *arena, const Sample *sample, const Query *query, uint64_t seed) {
    Status status = sample_status(arena, sample, query);
    expect_of_all(arena, sample, query, status);
    for (size_t bad_starts = 0; status == STATUS_FAILS && bad_starts < 2; bad_starts++) {
        Query tight = sample_tightened(arena, sample, query, bad_starts, seed);
        expect_of_all(arena, sample, &tight, bad_starts ? STATUS_FAILS : STATUS_HOLDS);
    }
}

static void check_random(Arena *arena, uint64_t seeds, Shape shape) {
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        Arena *own = arena_child(arena);
        shape.ints = seed % 4 == 0;
        Sample sample = sample_random(own, seed, shape);
        check_query(own, &sample, &sample.image, seed);
        check_query(own, &sample, &sample.noetherian, seed);
        arena_free(own);
    }
}

ARENA_TEST(small_programs_agree_with_plain_search) {
    check_random(arena, 300, (Shape){.state_bits = 6});
}

ARENA_TEST(long_programs_agree_with_plain_search) {
    check_random(arena, 60, (Shape){.statements = 20, .state_bits = 7});
}

ARENA_TEST(wide_programs_agree_with_plain_search) {
    check_random(arena, 40, (Shape){.state_bits = 9, .value_bits = 7});
}

enum { LATCHES = 10, GROUP = 5 };

static void add_literal(Text *text, uint64_t *seed) {
    uint64_t pick = random_next(seed) % (LATCHES + 2);
    text_printf(text, "%s%c%d", random_next(seed) % 2 ? "not " : "", pick < LATCHES ? 'l' : 'i',
                (int)(pick % LATCHES));
}

/* Latches in two groups, each of which keeps its values unless its signal is true. */
static const char *random_circuit(Arena *arena, uint64_t seed) {
    static const char latches[] = "l0, l1, l2, l3, l4, l5, l6, l7, l8, l9";
    Text text = {.arena = arena};
    text_printf(&text, "var i0, i1, %s : bool\n", latches);
    for (int i = 0; i < LATCHES / GROUP; i++) {
        text_printf(&text, "def on%d = i%d and ", i, i);
        add_literal(&text, &seed);
        text_printf(&text, "\n");
    }
    text_printf(&text,
                "{not (l0 or l1 or l2 or l3 or l4 or l5 or l6 or l7 or l8 or l9 or i0 or i1)}\n"
                "while * do havoc i0, i1; %s := ",
                latches);
    for (int i = 0; i < LATCHES; i++) {
        text_printf(&text, "%s(on%d and (", i ? ", " : "", i / GROUP);
        add_literal(&text, &seed);
        text_printf(&text, " xor ");
        add_literal(&text, &seed);
        text_printf(&text, ")) or (not on%d and l%d)", i / GROUP, i);
    }
    text_printf(&text, " end {false");
    for (int i = 0; i < 4; i++) {
        text_printf(&text, " or ");
        add_literal(&text, &seed);
    }
    text_printf(&text, "}");
    return text_string(&text);
}

ARENA_TEST(circuits_that_split_into_cases_agree_with_plain_search) {
    size_t failing = 0, seeds = 80;
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        Arena *own = arena_child(arena);
        Sample sample = sample_of(own, random_circuit(own, seed), 0);
        Status status = sample_status(own, &sample, &sample.image);
        failing += status == STATUS_FAILS;
        expect_of_all(own, &sample, &sample.image, status);
        arena_free(own);
    }
    assert_in_range(failing, 10, seeds - 10);
}

/* A triple that holds with one text in the place of its %s, and fails with the other. */
typedef struct Twins {
    const char *format, *right, *wrong;
} Twins;

static void check_twins(Arena *arena, Twins twins, QueryKind kind, Direction last) {
    for (int wrong = 0; wrong < 2; wrong++) {
        Text text = {.arena = arena};
        text_printf(&text, twins.format, wrong ? twins.wrong : twins.right);
        Sample sample = sample_of(arena, text_string(&text), 0);
        const Query *query = kind == QUERY_IMAGE ? &sample.image : &sample.noetherian;
        for (Direction direction = FORWARD; direction <= last; direction++)
            expect_of((Trial){arena, query, direction, .thresholds = &space_usual_thresholds},
                      &sample, wrong ? STATUS_FAILS : STATUS_HOLDS);
    }
}

ARENA_TEST(squaring_crosses_a_trillion_rounds_and_finds_a_long_run) {
    Twins twins = {"var n, i : 0..1099511627775 var s : 0..2199023255550\n"
                   "{true} i := 0; s := 0; while i < n do i := i + 1; s := s + 2 end {%s}",
                   "s = 2 * n", "s != 400000"};
    check_twins(arena, twins, QUERY_IMAGE, BACKWARD);
}

ARENA_TEST(a_long_run_through_a_star_is_found) {
    Twins twins = {"var x : 0..1099511627775\n"
                   "{x = 0} while * do x := (x + 6) %% 1099511627776 end {x != %s}",
                   "600001", "600000"};
    check_twins(arena, twins, QUERY_IMAGE, BACKWARD);
}

ARENA_TEST(squaring_decides_termination) {
    Twins twins = {"var x : 0..1099511627775\n"
                   "{x > 1} while x > 1 do if x != %s then x := x - 1 end end {true}",
                   "1", "70000"};
    check_twins(arena, twins, QUERY_NOETHERIAN, BACKWARD);
}

ARENA_TEST(a_cycle_with_choices_is_found_after_its_stem) {
    Twins twins = {"var x : 0..255\n"
                   "{x = 0} while x < 250 do\n"
                   "  if * then x := x + 1 else assume x = 200; x := %s end end {true}",
                   "203", "170"};
    check_twins(arena, twins, QUERY_NOETHERIAN, BACKWARD);
}

ARENA_TEST(a_cycle_is_found_from_a_state_between_two) {
    Twins twins = {"var x : 0..9\n"
                   "{x = 8} while x != 9 do\n"
                   "  if * then x := (x + 2) %% 10; assume x != 6\n"
                   "  else assume x = 8 or x = 4; x := %s end end {true}",
                   "9", "x"};
    check_twins(arena, twins, QUERY_NOETHERIAN, BACKWARD);
}

ARENA_TEST(calls_are_computed_value_by_value) {
    Twins twins = {"def sum(n) = if n <= 0 then 0 else n + sum(n - 1)\n"
                   "var n, i : 0..30 var s : 0..465\n"
                   "{true} i := 0; s := 0; while i < n do i := i + 1; s := s + i end {s = %s}",
                   "sum(n)", "sum(n % 29)"};
    check_twins(arena, twins, QUERY_IMAGE, BACKWARD);
}

ARENA_TEST(saturation_closes_a_ring_of_processes) {
    Twins twins = {"const N = 60 var busy, token : array[N] of bool\n"
                   "{forall k in 0..N-1 : not busy[k] and token[k] = (k %% 3 = 0)}\n"
                   "while * do choose i in 0..N-1 do\n"
                   "  if busy[i] then busy[i] := false\n"
                   "  elif * then assume token[i]; busy[i] := true\n"
                   "  elif token[i] and not token[(i + 1) %% N] then\n"
                   "    token[i] := false; token[(i + 1) %% N] := true end end end\n"
                   "{%s}",
                   "forall k in 0..N-1 : busy[k] -> token[k]",
                   "not (busy[7] and busy[8] and busy[9])"};
    check_twins(arena, twins, QUERY_IMAGE, FORWARD);
}

ARENA_TEST(a_deadlock_of_many_processes_is_traced_by_chaining) {
    Twins twins = {"const N = 80 var phase : array[N] of 0..3 var fork : array[N] of bool\n"
                   "{forall k in 0..N-1 : phase[k] = 0 and not fork[k]}\n"
                   "while * do choose i in 0..N-1 do\n"
                   "  if phase[i] = 0 then phase[i] := 1\n"
                   "  elif phase[i] = 1 and not fork[i] then fork[i] := true; phase[i] := 2\n"
                   "  elif phase[i] = 2 and not fork[(i + 1) %% N] then\n"
                   "    fork[(i + 1) %% N] := true; phase[i] := 3\n"
                   "  elif phase[i] = 3 then\n"
                   "    fork[i] := false; fork[(i + 1) %% N] := false; phase[i] := 0 end end end\n"
                   "{exists k in 0..N-1 : phase[k] != %s}",
                   "3", "2"};
    check_twins(arena, twins, QUERY_IMAGE, FORWARD);
}

ARENA_TEST(a_product_is_built_on_the_reached_states_only) {
    Twins twins = {"var x, y : 0..4294967295\n"
                   "{x < 40 and y = 4000000000 + x} x := x + 1 {x * y %s 160000001560}",
                   "<=", "<"};
    check_twins(arena, twins, QUERY_IMAGE, FORWARD);
}

ARENA_TEST(a_memory_limit_never_proves_a_false_triple) {
    Sample sample = sample_of(arena, "var x, y : 2..255\n{true} x := x {x * y != 251 * 241}", 0);
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++) {
        size_t stopped = 0, refuted = 0;
        for (size_t bytes = 1 << 17; bytes < 1 << 25; bytes *= 2) {
            Trial trial = {arena_child(arena), &sample.image, direction,
                           .thresholds = &space_usual_thresholds};
            Stop stop = budget_try(arena_budget(arena), (Limits){.bytes = bytes}, solve, &trial);
            assert_int_equal(trial.status, stop == STOP_MEMORY ? STATUS_UNKNOWN : STATUS_FAILS);
            (stop == STOP_MEMORY ? &stopped : &refuted)[0]++;
            arena_free(trial.arena);
        }
        assert_true(stopped > 1 && refuted > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_programs_agree_with_plain_search),
        cmocka_unit_test(long_programs_agree_with_plain_search),
        cmocka_unit_test(wide_programs_agree_with_plain_search),
        cmocka_unit_test(circuits_that_split_into_cases_agree_with_plain_search),
        cmocka_unit_test(a_deadlock_of_many_processes_is_traced_by_chaining),
        cmocka_unit_test(a_cycle_is_found_from_a_state_between_two),
        cmocka_unit_test(calls_are_computed_value_by_value),
        cmocka_unit_test(squaring_crosses_a_trillion_rounds_and_finds_a_long_run),
        cmocka_unit_test(a_long_run_through_a_star_is_found),
        cmocka_unit_test(squaring_decides_termination),
        cmocka_unit_test(a_cycle_with_choices_is_found_after_its_stem),
        cmocka_unit_test(saturation_closes_a_ring_of_processes),
        cmocka_unit_test(a_product_is_built_on_the_reached_states_only),
        cmocka_unit_test(a_memory_limit_never_proves_a_false_triple),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
