/* Every method of the explicit engine against plain search, on random programs. */
#include "engine/explicit/kernel.h"
#include "engine/explicit/methods.h"
#include "engine/replay.h"
#include "support/check.h"
#include "support/sample.h"

#include <inttypes.h>
#include <string.h>

enum { WALK_STEPS = 20000 };

typedef struct Tally {
    size_t held, failed, linear, in_bits, walked;
} Tally;

typedef struct Trial {
    Arena *arena;
    const Sample *sample;
    const Query *query;
    Flow *flow;
    Status expected;
    Witness witness;
    Tally *tally;
} Trial;

static void judge(Trial *trial, const char *method, Status status) {
    if (status != trial->expected)
        fail_msg("%s gives %d for kind %d of\n%s", method, status, trial->query->kind,
                 trial->sample->text);
    if (status == STATUS_FAILS && !replay_confirms(trial->arena, trial->query, &trial->witness))
        fail_msg("%s has a false witness for kind %d of\n%s", method, trial->query->kind,
                 trial->sample->text);
    trial->witness = (Witness){0};
}

static void try_walk(void *data) {
    Trial *trial = data;
    if (explicit_walk(trial->arena, trial->flow, &trial->witness) == STATUS_UNKNOWN)
        return;
    judge(trial, "walk", STATUS_FAILS);
    trial->tally->walked++;
}

/* Without lanes, one run at a time. */
static Status run_in_shares(Trial *trial, const Lanes *lanes, uint64_t count) {
    Status status = STATUS_HOLDS;
    for (Share share = {0, count}; share.index < count && status == STATUS_HOLDS; share.index++)
        status = lanes ? explicit_sweep(trial->arena, trial->flow, lanes, share, &trial->witness)
                       : explicit_runs(trial->arena, trial->flow, share, &trial->witness);
    return status;
}

/* With STATUS_UNKNOWN expected, the search on the machine is believed. Lanes that are wider than
 * they need be must do as well. */
static void try_methods(Arena *arena, const Sample *sample, const Query *query, Status expected,
                        uint64_t seed, Tally *tally) {
    Trial trial = {arena, sample, query, flow_new(arena, query), .tally = tally};
    flow_find_live(trial.flow);
    bool linear = flow_is_linear(trial.flow);
    Status searched = explicit_search(arena, trial.flow, &trial.witness);
    trial.expected = expected == STATUS_UNKNOWN ? searched : expected;
    judge(&trial, "search", searched);
    if (linear)
        judge(&trial, "runs", run_in_shares(&trial, NULL, 1 + seed % 3));
    const Lanes *lanes = lanes_for(trial.flow, 8 << seed % 4);
    if (lanes)
        judge(&trial, "reach", explicit_reach(arena, trial.flow, lanes, &trial.witness));
    if (lanes && linear)
        judge(&trial, "sweep", run_in_shares(&trial, lanes, 1 + seed % 3));
    if (lanes_for(trial.flow, 1) == &bit_lanes) {
        judge(&trial, "bits", explicit_reach(arena, trial.flow, &bit_lanes, &trial.witness));
        tally->in_bits++;
    }
    budget_try(arena_budget(arena), (Limits){.steps = WALK_STEPS}, try_walk, &trial);
    *(searched == STATUS_HOLDS ? &tally->held : &tally->failed) += 1;
    tally->linear += lanes && linear;
}

static void try_query(Arena *arena, const Sample *sample, const Query *query, uint64_t seed,
                      Tally *tally) {
    Status status = sample_status(arena, sample, query);
    try_methods(arena, sample, query, status, seed, tally);
    for (size_t bad_starts = 0; status == STATUS_FAILS && bad_starts < 2; bad_starts++) {
        Query tight = sample_tightened(arena, sample, query, bad_starts, seed);
        try_methods(arena, sample, &tight, bad_starts ? STATUS_FAILS : STATUS_HOLDS, seed, tally);
    }
}

static Tally try_shape(Arena *arena, Shape shape, uint64_t programs) {
    programs = sample_rounds(programs);
    Tally tally = {0};
    for (uint64_t seed = 0; seed < programs; seed++) {
        Arena *scratch = arena_child(arena);
        Sample sample = sample_random(scratch, seed, shape);
        try_query(scratch, &sample, &sample.image, seed, &tally);
        try_query(scratch, &sample, &sample.noetherian, seed, &tally);
        arena_free(scratch);
    }
    assert_true(tally.held > programs / 4 && tally.failed > programs / 8);
    assert_true(tally.walked > tally.failed / 4);
    return tally;
}

ARENA_TEST(methods_agree_on_small_programs) {
    try_shape(arena, (Shape){.state_bits = 6}, 200);
}

ARENA_TEST(methods_agree_on_long_programs_with_ints) {
    try_shape(arena, (Shape){.statements = 14, .state_bits = 6, .ints = true}, 80);
}

ARENA_TEST(methods_agree_on_deterministic_programs) {
    Shape shape = {.statements = 8, .state_bits = 7, .deterministic = true};
    assert_true(try_shape(arena, shape, 120).linear > 60);
}

ARENA_TEST(methods_agree_where_starts_fill_several_columns) {
    try_shape(arena, (Shape){.state_bits = 10, .value_bits = 5, .deterministic = true}, 12);
    try_shape(arena, (Shape){.state_bits = 9, .value_bits = 4}, 12);
}

/* A random circuit with inputs and latches. Its inputs count only while latch 0 is set. */
static const char *circuit(Arena *arena, uint64_t seed, unsigned inputs, unsigned latches) {
    static const char *const gates[] = {"and", "or", "xor", "and not", "=", "xor"};
    Text text = {.arena = arena};
    text_printf(&text, "var i : array[%u] of bool var l : array[%u] of bool\n", inputs, latches);
    for (unsigned k = 0; k < inputs + latches; k++)
        text_printf(&text, k < inputs ? "def g%u = i[%u] and l[0]\n" : "def g%u = l[%u]\n", k,
                    k < inputs ? k : k - inputs);
    unsigned count = inputs + latches;
    for (; count < 3 * (inputs + latches); count++) {
        unsigned a = count - inputs - latches, b = random_next(&seed) % count;
        text_printf(&text, "def g%u = g%u %s g%u\n", count, a,
                    gates[random_next(&seed) % COUNT_OF(gates)], b);
    }
    text_printf(&text, "{ (l[0] or l[1] xor l[2]) and forall k in 4..%u : not l[k] }\n",
                latches - 1);
    text_printf(&text, "while g%u or l[1] do havoc i; l[0]", count - 1);
    for (unsigned k = 1; k < latches; k++)
        text_printf(&text, ", l[%u]", k);
    for (unsigned k = 0; k < latches; k++)
        text_printf(&text, "%s g%u", k ? "," : " :=", count - 1 - k);
    text_printf(&text, " end { exists k in 0..5 : l[k] = (k %% 3 = %u) }", (unsigned)seed % 3);
    return text_string(&text);
}

ARENA_TEST(methods_agree_on_circuits) {
    Tally tally = {0};
    for (uint64_t seed = 0; seed < sample_rounds(40); seed++) {
        Arena *scratch = arena_child(arena);
        const char *text = seed % 8 ? circuit(scratch, seed, 1 + seed % 5, 6 + seed % 3 * 3)
                                    : circuit(scratch, seed, 11 + seed % 3, 6);
        Sample sample = sample_of(scratch, text, 0);
        try_methods(scratch, &sample, &sample.image, STATUS_UNKNOWN, seed, &tally);
        try_methods(scratch, &sample, &sample.noetherian, STATUS_UNKNOWN, seed, &tally);
        arena_free(scratch);
    }
    assert_int_equal(tally.in_bits, tally.held + tally.failed);
    assert_true(tally.held > 10 && tally.failed > 10);
}

static const char *arithmetic(Arena *arena, uint64_t *seed, int depth) {
    static const char *const leaves[] = {"x", "y", "x", "y", "1", "3", "4", "(-1)", "127"};
    static const char *const forms[][3] = {{"(", " + ", ")"},
                                           {"(", " - ", ")"},
                                           {"(", " - ", ")"},
                                           {"(", " * ", ")"},
                                           {"(", " / ", ")"},
                                           {"(", " % ", ")"},
                                           {"min(", ", ", ")"},
                                           {"max(", ", ", ")"},
                                           {"gcd(", ", ", ")"},
                                           {"(", " ^ (", " % 3))"},
                                           {"(if x < y then ", " else ", ")"}};
    if (!depth)
        return leaves[random_next(seed) % COUNT_OF(leaves)];
    const char *const *form = forms[random_next(seed) % COUNT_OF(forms)];
    const char *left = arithmetic(arena, seed, (int)(random_next(seed) % (unsigned)depth));
    const char *right = arithmetic(arena, seed, (int)(random_next(seed) % (unsigned)depth));
    return arena_printf(arena, "%s%s%s%s%s", form[0], left, form[1], right, form[2]);
}

/* The lowest of eight values that end where a lane of so many bits does, or lie around zero. */
static int64_t range_near_edge(uint64_t *seed, unsigned bits) {
    int64_t most = INT64_MAX >> (64 - bits), lows[] = {most - 7, -most - 1, -4, most / 2 - 3};
    return lows[random_next(seed) % COUNT_OF(lows)];
}

ARENA_TEST(arithmetic_is_exact_at_the_ends_of_words) {
    Tally tally = {0};
    for (uint64_t round = 0; round < sample_rounds(300); round++) {
        Arena *scratch = arena_child(arena);
        uint64_t seed = round;
        Text text = {.arena = scratch};
        int64_t x = range_near_edge(&seed, 8 << round % 4),
                y = range_near_edge(&seed, 8 << round % 4);
        text_printf(&text, "var x : %" PRId64 "..%" PRId64 " var y : %" PRId64 "..%" PRId64, x,
                    x + 7, y, y + 7);
        text_printf(&text, " { true } while %s < ", arithmetic(scratch, &seed, 2));
        text_printf(&text, "%s do", arithmetic(scratch, &seed, 1));
        text_printf(&text, " x := %" PRId64 " + %s %% 8;", x, arithmetic(scratch, &seed, 3));
        text_printf(&text, " if x %% 2 = 0 then y := y + 1 else y := y - x %% 3 end end");
        text_printf(&text, " { %s %% 5 != 2 }", arithmetic(scratch, &seed, 3));
        Sample sample = sample_of(scratch, text_string(&text), 0);
        try_query(scratch, &sample, &sample.image, round / 4, &tally);
        try_query(scratch, &sample, &sample.noetherian, round / 4, &tally);
        arena_free(scratch);
    }
    assert_true(tally.failed > 100 && tally.linear > 300 &&
                tally.linear < tally.held + tally.failed);
}

/* `text` has a hole, for which `right` makes the query hold and `wrong` makes it fail. */
static void try_twins(Arena *arena, QueryKind kind, const char *text, const char *right,
                      const char *wrong) {
    const char *hole = strchr(text, '?');
    for (int fails = 0; fails < 2; fails++) {
        Arena *scratch = arena_child(arena);
        Sample sample = sample_of(scratch,
                                  arena_printf(scratch, "%.*s%s%s", (int)(hole - text), text,
                                               fails ? wrong : right, hole + 1),
                                  0);
        try_methods(scratch, &sample, kind == QUERY_IMAGE ? &sample.image : &sample.noetherian,
                    fails ? STATUS_FAILS : STATUS_HOLDS, 4, &(Tally){0});
        arena_free(scratch);
    }
}

ARENA_TEST(one_bad_start_among_many_is_found) {
    try_twins(arena, QUERY_IMAGE,
              "var x, y : 0..199 { x > 0 and y > 0 }"
              "while x != y do if x > y then x := x - y else y := y - x end end"
              "{ x = gcd(old(x), old(y)) and (old(x) != 198 or old(y) != 187 or x = ?) }",
              "11", "1");
    try_twins(arena, QUERY_IMAGE,
              "var x, y : -10000..10000 { x = y + 7 } x := x - y { x = 7 and y != ? }", "9994",
              "9993");
    try_twins(arena, QUERY_IMAGE,
              "var b : array[15] of bool { b[3] or b[14] } skip"
              "{ exists k in 0..14 : b[k] = (k = 3 or k = ?) }",
              "14", "13");
}

ARENA_TEST(runs_stop_at_other_starts_but_miss_nothing) {
    try_twins(arena, QUERY_IMAGE,
              "var x : 0..? { 1 <= x and x <= 5000 }"
              "while x != 1 do x := if x % 2 = 0 then x / 2 else 3 * x + 1 end { x = 1 }",
              "8153620", "8153619");
    try_twins(arena, QUERY_NOETHERIAN,
              "var x : 0..3000 while x != 0 do x := if x = 2000 then ? else x - 1 end", "1900",
              "2100");
}

ARENA_TEST(endless_runs_do_not_hide_a_fault) {
    try_twins(arena, QUERY_IMAGE,
              "var x, y : 0..149 { true } y := 0;"
              "while x % 2 = 0 or y < 140 do y := (y + 1) % 150 end { x + y < ? }",
              "290", "289");
}

ARENA_TEST(a_fault_deep_in_a_star_is_found) {
    try_twins(arena, QUERY_IMAGE,
              "var x : 0..65535 { x = 1 } while * do x := 3 * x % 40009 end { x != ? }", "0",
              "26673");
}

ARENA_TEST(states_wider_than_a_word_are_told_apart) {
    try_twins(arena, QUERY_IMAGE,
              "var a : array[4] of 0..1000000 { forall k in 0..3 : a[k] = 0 }"
              "while * do choose k in 0..3 do assume a[k] < 900000; a[k] := a[k] + 100000 end end"
              "{ a[0] + a[1] + a[2] + a[3] <= ? }",
              "3600000", "3599999");
    try_twins(arena, QUERY_IMAGE,
              "var b : array[70] of bool { forall k in 0..69 : not b[k] }"
              "while * do choose k in 0..9 do b[7 * k + 6] := not b[7 * k + 6] end end"
              "{ exists k in 0..69 : b[k] != (k % 7 = ?) }",
              "5", "6");
}

ARENA_TEST(a_walk_holds_a_reset_off_for_long_enough) {
    Sample sample =
        sample_of(arena,
                  "var reset, tick : bool var n : 0..99 { n = 0 } while * do havoc reset, tick;"
                  "if reset then n := 0 elif tick then n := n + 1 end end",
                  0);
    Flow *flow = flow_new(arena, &sample.image);
    flow_find_live(flow);
    Witness witness = {0};
    assert_int_equal(explicit_walk(arena, flow, &witness), STATUS_FAILS);
    assert_true(replay_confirms(arena, &sample.image, &witness));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(methods_agree_on_small_programs),
        cmocka_unit_test(methods_agree_on_long_programs_with_ints),
        cmocka_unit_test(methods_agree_on_deterministic_programs),
        cmocka_unit_test(methods_agree_where_starts_fill_several_columns),
        cmocka_unit_test(methods_agree_on_circuits),
        cmocka_unit_test(arithmetic_is_exact_at_the_ends_of_words),
        cmocka_unit_test(one_bad_start_among_many_is_found),
        cmocka_unit_test(runs_stop_at_other_starts_but_miss_nothing),
        cmocka_unit_test(endless_runs_do_not_hide_a_fault),
        cmocka_unit_test(a_fault_deep_in_a_star_is_found),
        cmocka_unit_test(states_wider_than_a_word_are_told_apart),
        cmocka_unit_test(a_walk_holds_a_reset_off_for_long_enough),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
