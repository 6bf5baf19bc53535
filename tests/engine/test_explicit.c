/* Every method of the explicit engine against plain search, on random programs. */
#include "engine/explicit/kernel.h"
#include "engine/explicit/methods.h"
#include "engine/replay.h"
#include "support/check.h"
#include "support/sample.h"

#include <stdlib.h>

enum { WALK_STEPS = 20000 };

typedef struct Tally {
    size_t held, failed, linear, walked;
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

static Status run_in_shares(Trial *trial, uint64_t count) {
    Status status = STATUS_HOLDS;
    for (Share share = {0, count}; share.index < count && status == STATUS_HOLDS; share.index++)
        status = explicit_runs(trial->arena, trial->flow, share, &trial->witness);
    return status;
}

/* Lanes that are wider than they need be must do as well. */
static void try_methods(Arena *arena, const Sample *sample, const Query *query, Status expected,
                        uint64_t seed, Tally *tally) {
    Trial trial = {arena, sample, query, flow_new(arena, query), expected, .tally = tally};
    flow_find_live(trial.flow);
    bool linear = flow_is_linear(trial.flow);
    judge(&trial, "search", explicit_search(arena, trial.flow, &trial.witness));
    if (linear)
        judge(&trial, "runs", run_in_shares(&trial, 1 + seed % 3));
    const Lanes *lanes = lanes_for(trial.flow, 8 << seed % 4);
    if (lanes)
        judge(&trial, "reach", explicit_reach(arena, trial.flow, lanes, &trial.witness));
    if (lanes && linear)
        judge(&trial, "sweep",
              explicit_sweep(arena, trial.flow, lanes, (Share){0, 1}, &trial.witness));
    budget_try(arena_budget(arena), (Limits){.steps = WALK_STEPS}, try_walk, &trial);
    *(expected == STATUS_HOLDS ? &tally->held : &tally->failed) += 1;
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

/* KAD_TEST_ROUNDS multiplies the number of programs. */
static Tally try_shape(Arena *arena, Shape shape, uint64_t programs) {
    const char *rounds = getenv("KAD_TEST_ROUNDS");
    programs *= rounds ? strtoull(rounds, NULL, 10) : 1;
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(methods_agree_on_small_programs),
        cmocka_unit_test(methods_agree_on_long_programs_with_ints),
        cmocka_unit_test(methods_agree_on_deterministic_programs),
        cmocka_unit_test(methods_agree_where_starts_fill_several_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
