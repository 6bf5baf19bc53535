/* The SAT engine's methods for loops: on random circuits and programs against plain search, and
 * on problems that each must settle. */
#include "engine/replay.h"
#include "engine/sat/pdr.h"
#include "engine/sat/unroll.h"
#include "support/check.h"
#include "support/sample.h"

typedef Status Method(Arena *arena, const Machine *machine, Trace *trace);

typedef struct Trial {
    Arena *arena;
    const Query *query;
    Method *method;
    Status status;
} Trial;

static void run_trial(void *data) {
    Trial *trial = data;
    const Machine *machine = sat_machine_new(trial->arena, trial->query, false);
    Trace trace = {0};
    trial->status = trial->method(trial->arena, machine, &trace);
    if (trial->status != STATUS_FAILS)
        return;
    Witness witness = machine_witness(trial->arena, machine, &trace);
    assert_true(replay_confirms(trial->arena, trial->query, &witness));
}

static Status status_by(Arena *arena, Method *method, const Query *query, uint64_t steps) {
    Trial trial = {arena_child(arena), query, method, STATUS_UNKNOWN};
    Stop stop = budget_try(arena_budget(arena), (Limits){.steps = steps}, run_trial, &trial);
    assert_true(stop == STOP_NONE || stop == STOP_EFFORT);
    arena_free(trial.arena);
    return trial.status;
}

static void add_signal(Text *text, uint64_t *seed, size_t latches, size_t gates) {
    uint64_t pick = random_next(seed) % (2 + latches + 2 * gates);
    text_add(text, random_next(seed) & 1 ? "not " : "");
    if (pick < 2 + latches)
        text_printf(text, pick < 2 ? "i[%lu]" : "l[%lu]", pick < 2 ? pick : pick - 2);
    else
        text_printf(text, "g%lu", (pick - 2 - latches) / 2);
}

/* A bad state fixes most latches, so that it is often deep or out of reach. */
static const char *random_circuit(Arena *arena, uint64_t seed) {
    size_t latches = 4 + seed % 6, gates = 2 * latches;
    Text text = {.arena = arena};
    text_printf(&text, "var i : array[2] of bool\nvar l : array[%zu] of bool\n", latches);
    for (size_t i = 0; i < gates; i++) {
        text_printf(&text, "def g%zu = ", i);
        add_signal(&text, &seed, latches, i);
        text_add(&text, random_next(&seed) % 3 ? " and " : " xor ");
        add_signal(&text, &seed, latches, i);
        text_add(&text, "\n");
    }
    text_printf(&text,
                "{ not i[0] and not i[1] and forall k in %lu..%zu : l[k] = (k %% 3 = 0) }\n"
                "while * do havoc i; assert false",
                seed % 2, latches - 1);
    for (size_t i = 0; i < latches; i++)
        if (random_next(&seed) % 4)
            text_printf(&text, " or %sl[%zu]", random_next(&seed) & 1 ? "not " : "", i);
    for (size_t i = 0; i < latches; i++)
        text_printf(&text, "%s l[%zu]", i ? "," : ";", i);
    for (size_t i = 0; i < latches; i++) {
        text_add(&text, i ? ", " : " := ");
        add_signal(&text, &seed, latches, gates);
    }
    text_add(&text, " end");
    return text_string(&text);
}

static Sample sample_for(Arena *arena, uint64_t seed) {
    return seed % 2 ? sample_of(arena, random_circuit(arena, seed / 2), 0)
                    : sample_random(arena, seed, (Shape){.statements = 3 + seed % 7});
}

ARENA_TEST(methods_agree_with_plain_search) {
    size_t by_unrolling[3] = {0};
    for (uint64_t seed = 0; seed < sample_rounds(300); seed++) {
        Arena *scratch = arena_child(arena);
        Sample sample = sample_for(scratch, seed);
        bool safety = seed % 6 != 0;
        Query query = safety ? sample.image : sample.noetherian;
        if (seed % 2 == 0)
            query = sample_tightened(scratch, &sample, &query, seed / 12 % 2, seed);
        Status expected = sample_status(scratch, &sample, &query);
        if (safety && status_by(scratch, pdr_safety, &query, 0) != expected)
            fail_msg("property-directed reachability is wrong on\n%s", sample.text);
        Status found =
            status_by(scratch, safety ? unroll_safety : unroll_termination, &query, 2000000);
        if (found != STATUS_UNKNOWN && found != expected)
            fail_msg("unrolling is wrong on\n%s", sample.text);
        by_unrolling[found]++;
        arena_free(scratch);
    }
    assert_true(by_unrolling[STATUS_HOLDS] > 50 && by_unrolling[STATUS_FAILS] > 50);
}

static void expect(Arena *arena, Method *method, Status status, const char *text) {
    Sample sample = sample_of(arena, text, 0);
    const Query *query = method == unroll_termination ? &sample.noetherian : &sample.image;
    assert_int_equal(status_by(arena, method, query, 400000000), status);
}

ARENA_TEST(unrolling_finds_a_shallow_bug_among_wide_values) {
    expect(arena, unroll_safety, STATUS_FAILS,
           "var x, y : 0..2^50 var i : 0..12 { x < 2^20 } i := 0;"
           "while i < 12 do havoc y; assume y < 5; x := 3 * x + y; i := i + 1 end"
           "{ x != 123456789012 }");
}

ARENA_TEST(induction_proves_a_pipeline) {
    expect(arena, unroll_safety, STATUS_HOLDS,
           "var x : 1..60 var a, b : 0..60^3 { a = 0 and b = 0 }"
           "while * do havoc x; assert b = 0 or x^3 != a + b; a, b := x^3, a end");
}

ARENA_TEST(unrolling_decides_termination) {
    expect(arena, unroll_termination, STATUS_HOLDS,
           "var x : 0..2^40 while x > 0 do x := x / 8 end");
    expect(
        arena, unroll_termination, STATUS_FAILS,
        "var x : 0..2^40 while x > 0 do if x = 2^20 + 5 then x := 64 * x else x := x / 8 end end");
}

ARENA_TEST(reachability_finds_an_invariant_of_a_ring) {
    static const char ring[] =
        "const N = 30 var token, busy : array[N] of bool "
        "{ forall k in 0..N-1 : not busy[k] and token[k] = (k = 0) } "
        "while * do choose k in 0..N-1 do "
        "  if token[k] and not busy[k] then busy[k] := true "
        "  elif token[k] then busy[k], token[k], token[(k + 1) %% N] := %s, false, true end "
        "end end { not (busy[3] and busy[7]) }";
    expect(arena, pdr_safety, STATUS_HOLDS, arena_printf(arena, ring, "false"));
    expect(arena, pdr_safety, STATUS_FAILS, arena_printf(arena, ring, "k = 3"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(methods_agree_with_plain_search),
        cmocka_unit_test(unrolling_finds_a_shallow_bug_among_wide_values),
        cmocka_unit_test(induction_proves_a_pipeline),
        cmocka_unit_test(unrolling_decides_termination),
        cmocka_unit_test(reachability_finds_an_invariant_of_a_ring),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
