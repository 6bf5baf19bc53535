/* Each strategy of the BDD engine on its own, with no rewriting before it. */
#include "engine/replay.h"
#include "engine/strategy.h"
#include "support/check.h"
#include "support/sample.h"

enum { FEW_STEPS = 100000000 };

typedef struct Trial {
    Arena *arena;
    const Strategy *strategy;
    const Query *query;
    Status status;
    Witness witness;
} Trial;

static void solve(void *data) {
    Trial *trial = data;
    Features features = features_of(trial->arena, trial->query);
    trial->status =
        trial->strategy->solve(trial->arena, trial->query, &features, SHARE_ALL, &trial->witness);
}

/* The witness of a query that fails is replayed. */
static void expect_of(Arena *arena, const Strategy *strategy, const Sample *sample,
                      const Query *query, Status expected) {
    Trial trial = {.arena = arena_child(arena), .strategy = strategy, .query = query};
    Stop stop = budget_try(arena_budget(arena), (Limits){.steps = FEW_STEPS}, solve, &trial);
    if (stop != STOP_NONE || trial.status != expected)
        fail_msg("%s gives %d, not %d, for a query of kind %d (%s) on\n%s", strategy->name,
                 trial.status, expected, query->kind, stop_reason(stop), sample->text);
    if (expected == STATUS_FAILS && !replay_confirms(trial.arena, query, &trial.witness))
        fail_msg("%s has a wrong witness for a query of kind %d on\n%s", strategy->name,
                 query->kind, sample->text);
    arena_free(trial.arena);
}

static void expect_of_all(Arena *arena, const Sample *sample, const Query *query, Status expected) {
    for (const Strategy *strategy = bdd_strategies; strategy->name; strategy++)
        expect_of(arena, strategy, sample, query, expected);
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

/* A triple that holds with one text in the place of its %s, and fails with the other. */
typedef struct Twins {
    const char *format, *right, *wrong;
} Twins;

static void check_twins(Arena *arena, Twins twins, QueryKind kind, bool forward_only) {
    for (int wrong = 0; wrong < 2; wrong++) {
        Text text = {.arena = arena};
        text_printf(&text, twins.format, wrong ? twins.wrong : twins.right);
        Sample sample = sample_of(arena, text_string(&text), 0);
        const Query *query = kind == QUERY_IMAGE ? &sample.image : &sample.noetherian;
        Status expected = wrong ? STATUS_FAILS : STATUS_HOLDS;
        if (forward_only)
            expect_of(arena, &bdd_strategies[0], &sample, query, expected);
        else
            expect_of_all(arena, &sample, query, expected);
    }
}

ARENA_TEST(squaring_crosses_a_trillion_rounds_and_finds_a_long_run) {
    Twins twins = {"var n, i : 0..1099511627775 var s : 0..2199023255550\n"
                   "{true} i := 0; s := 0; while i < n do i := i + 1; s := s + 2 end {%s}",
                   "s = 2 * n", "s != 400000"};
    check_twins(arena, twins, QUERY_IMAGE, false);
}

ARENA_TEST(a_long_run_through_a_star_is_found) {
    Twins twins = {"var x : 0..1099511627775\n"
                   "{x = 0} while * do x := (x + 6) %% 1099511627776 end {x != %s}",
                   "600001", "600000"};
    check_twins(arena, twins, QUERY_IMAGE, false);
}

ARENA_TEST(squaring_decides_termination) {
    Twins twins = {"var x : 0..1099511627775\n"
                   "{x > 1} while x > 1 do if x != %s then x := x - 1 end end {true}",
                   "1", "70000"};
    check_twins(arena, twins, QUERY_NOETHERIAN, false);
}

ARENA_TEST(a_cycle_with_choices_is_found_after_its_stem) {
    Twins twins = {"var x : 0..255\n"
                   "{x = 0} while x < 250 do\n"
                   "  if * then x := x + 1 else assume x = 200; x := %s end end {true}",
                   "203", "170"};
    check_twins(arena, twins, QUERY_NOETHERIAN, false);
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
    check_twins(arena, twins, QUERY_IMAGE, true);
}

ARENA_TEST(a_product_is_built_on_the_reached_states_only) {
    Twins twins = {"var x, y : 0..4294967295\n"
                   "{x < 40 and y = 4000000000 + x} x := x + 1 {x * y %s 160000001560}",
                   "<=", "<"};
    check_twins(arena, twins, QUERY_IMAGE, true);
}

ARENA_TEST(a_memory_limit_never_proves_a_false_triple) {
    Sample sample = sample_of(arena, "var x, y : 2..255\n{true} x := x {x * y != 251 * 241}", 0);
    for (const Strategy *strategy = bdd_strategies; strategy->name; strategy++) {
        size_t stopped = 0, refuted = 0;
        for (size_t bytes = 1 << 17; bytes < 1 << 25; bytes *= 2) {
            Trial trial = {
                arena_child(arena), strategy, &sample.image, STATUS_UNKNOWN, {.cycle = 0}};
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
