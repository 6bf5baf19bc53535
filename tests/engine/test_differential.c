/* Every strategy, on each query as it is and as it is rewritten, and the choice between them:
 * against plain search where that is possible, and against each other where it is not. */
#include "base/worker.h"
#include "engine/contest.h"
#include "engine/replay.h"
#include "support/check.h"
#include "support/sample.h"

enum { MOST_STRATEGIES = 32, ATTEMPT_STEPS = 300000, REPLAY_STEPS = 3000000 };

typedef struct Trial {
    Contest contest;
    Entry entry;
    Status status;
    Witness witness;
} Trial;

static void solve(void *data) {
    Trial *trial = data;
    trial->status = entry_solve(trial->contest.arena, &trial->entry, SHARE_ALL, &trial->witness);
}

static void confirm(void *data) {
    Trial *trial = data;
    contest_confirm(&trial->contest, trial->contest.arena, &trial->witness);
}

/* Replies with a status, or stops with STOP_INTERNAL. */
static void try_entry(void *data, Text *reply) {
    Trial *trial = data;
    Budget *budget = arena_budget(reply->arena);
    trial->contest.arena = arena_child(reply->arena);
    Stop stop = budget_try(budget, (Limits){.steps = ATTEMPT_STEPS}, solve, trial);
    if (stop == STOP_NONE && trial->status == STATUS_FAILS)
        stop = budget_try(budget, (Limits){.steps = REPLAY_STEPS}, confirm, trial);
    arena_free(trial->contest.arena);
    pack_unsigned(reply, stop == STOP_NONE ? trial->status : STATUS_UNKNOWN);
    pack_unsigned(reply, stop == STOP_INTERNAL);
}

static Status status_by(Arena *arena, const Sample *sample, const Query *query, Entry entry) {
    Trial trial = {.contest.query = query, .entry = entry};
    Text reply = {.arena = arena};
    Stop stop = STOP_NONE;
    if (entry.strategy->in_process)
        try_entry(&trial, &reply);
    else
        stop = worker_call(arena, (Limits){.seconds = 0.3}, try_entry, &trial, &reply);
    Unpacker from = unpacker_of(&reply);
    Status status = (Status)unpack_unsigned(&from);
    if (stop == STOP_INTERNAL || unpack_unsigned(&from))
        fail_msg("%s crashes or has a false witness, kind %d%s, on\n%s", entry.strategy->name,
                 query->kind, entry.form->rewriting ? ", rewritten" : "", sample->text);
    return status;
}

typedef struct Tally {
    size_t decided[MOST_STRATEGIES];
    size_t holds, fails;
} Tally;

static void agree(const Sample *sample, const Query *query, const char *name, Status *expected,
                  Status found) {
    if (*expected == STATUS_UNKNOWN)
        *expected = found;
    if (found != STATUS_UNKNOWN && found != *expected)
        fail_msg("%s says that a query of kind %d %s, on\n%s", name, query->kind,
                 found == STATUS_HOLDS ? "holds" : "fails", sample->text);
}

/* With STATUS_UNKNOWN expected, the first strategy that has an answer is believed. */
static void compare_all(Arena *arena, const Sample *sample, const Query *query, Status expected,
                        Tally *tally) {
    Rewriting rewriting =
        rewrite(arena, &(TermTriple){query->terms, query->pre, query->program, query->post},
                query->kind == QUERY_IMAGE ? CONCERN_SAFETY : CONCERN_TERMINATION, true);
    const TermTriple *triple = &rewriting.triple;
    Form forms[] = {
        {.query = *query},
        {.query = {triple->terms, query->kind, triple->pre, triple->program, triple->post},
         .rewriting = &rewriting}};
    for (Form *form = forms; form < forms + COUNT_OF(forms); form++) {
        form->features = features_of(arena, &form->query);
        const Strategy *strategy;
        for (size_t i = 0; (strategy = strategy_at(i)); i++) {
            if (!strategy->promise(&form->query, &form->features))
                continue;
            Status found =
                status_by(arena, sample, query, (Entry){.strategy = strategy, .form = form});
            agree(sample, query, strategy->name, &expected, found);
            tally->decided[i] += found != STATUS_UNKNOWN;
        }
    }
    Answer answer = engine_solve(arena, query, &(EngineOptions){.small_witness = true},
                                 (Limits){.steps = ATTEMPT_STEPS});
    agree(sample, query, "the choice", &expected, answer.status);
    assert_true(answer.status != STATUS_FAILS || replay_confirms(arena, query, &answer.witness));
    tally->holds += expected == STATUS_HOLDS;
    tally->fails += expected == STATUS_FAILS;
}

static Shape shape_for(uint64_t seed) {
    return (Shape){.statements = 2 + seed % 8,
                   .loop_free = seed % 5 == 0,
                   .deterministic = seed % 3 == 0,
                   .ints = seed % 7 < 2};
}

/* A query that barely holds, or fails from one start only, leaves no room for a near miss. */
ARENA_TEST(strategies_agree_with_plain_search) {
    Tally tally = {.holds = 0};
    for (uint64_t seed = 0; seed < sample_rounds(120); seed++) {
        Arena *scratch = arena_child(arena);
        Sample sample = sample_random(scratch, seed, shape_for(seed));
        const Query *asked = seed % 4 == 1 ? &sample.noetherian : &sample.image;
        Query query = sample_tightened(scratch, &sample, asked, seed / 4 % 2, seed);
        compare_all(scratch, &sample, &query, sample_status(scratch, &sample, &query), &tally);
        arena_free(scratch);
    }
    assert_true(tally.holds > 20 && tally.fails > 20);
    for (size_t i = 0; strategy_at(i); i++)
        if (!tally.decided[i])
            fail_msg("%s decides nothing", strategy_at(i)->name);
}

ARENA_TEST(strategies_agree_on_wide_values) {
    Tally tally = {.holds = 0};
    for (uint64_t seed = 0; seed < sample_rounds(30); seed++) {
        Arena *scratch = arena_child(arena);
        Shape shape = shape_for(seed);
        shape.value_bits = 6 + seed % 4;
        shape.state_bits = 20;
        Sample sample = sample_random(scratch, seed, shape);
        compare_all(scratch, &sample, seed % 4 == 1 ? &sample.noetherian : &sample.image,
                    STATUS_UNKNOWN, &tally);
        arena_free(scratch);
    }
    assert_true(tally.holds > 3 && tally.fails > 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strategies_agree_with_plain_search),
        cmocka_unit_test(strategies_agree_on_wide_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
