/* Z3 and ABC on the exported queries of random programs, against plain search and kad's engines. */
#include "base/process.h"
#include "engine/engine.h"
#include "export/aiger.h"
#include "export/smt.h"
#include "support/check.h"
#include "support/sample.h"
#include "support/scratch.h"

#include <string.h>

enum { KINDS = 6 };

typedef struct Case {
    Sample sample;
    Query query;
    bool has_star;
    Status expected;
} Case;

static Case random_case(Arena *arena, uint64_t kind, uint64_t seed) {
    Shape shape = {.statements = 2 + seed % 5, .state_bits = 6, .ints = seed % 7 == 0};
    Case made = {.sample = sample_random(arena, seed, shape)};
    const Query *asked = kind >= 4 ? &made.sample.noetherian : &made.sample.image;
    made.query = sample_tightened(arena, &made.sample, asked, kind % 2, seed);
    made.has_star = term_node(asked->terms, asked->program)->has & TERM_HAS_STAR;
    made.expected = sample_status(arena, &made.sample, &made.query);
    return made;
}

/* In turn: without loops, with loops, and on termination; each once so that it barely holds and
 * once so that it fails from one start only. */
static Case case_for(Arena *arena, uint64_t number) {
    uint64_t kind = number % KINDS;
    for (uint64_t seed = number * 1000;; seed++) {
        Arena *scratch = arena_child(arena);
        Case made = random_case(scratch, kind, seed);
        if (made.has_star == (kind >= 2) && made.query.pre != EXPR_FALSE &&
            made.expected == (kind % 2 ? STATUS_FAILS : STATUS_HOLDS)) {
            Answer answer = engine_solve(scratch, &made.query, &(EngineOptions){0}, (Limits){0});
            assert_int_equal(answer.status, made.expected);
            return made;
        }
        arena_free(scratch);
    }
}

static const char *output_of(Arena *arena, const char *const *arguments, const Text *input) {
    Text output = {.arena = arena};
    assert_int_equal(process_run(arena, arguments, input, &output), 0);
    return text_string(&output);
}

/* Z3's limit on work is the same on every run, unlike one on time. */
static Status status_by_z3(Arena *arena, const Case *made) {
    Text script = {.arena = arena};
    if (made->has_star)
        smt_write_clauses(arena, &script, made->sample.lowering, &made->query);
    else
        smt_write_formula(arena, &script, made->sample.lowering, &made->query);
    const char *output =
        output_of(arena, (const char *[]){"z3", "-in", "-T:20", "rlimit=300000", NULL}, &script);
    if (strcmp(output, "sat\n") == 0 || strcmp(output, "unsat\n") == 0)
        return (*output == 's') == made->has_star ? STATUS_HOLDS : STATUS_FAILS;
    if (strstr(output, "error") && !strstr(output, "resource limit") && !strstr(output, "canceled"))
        fail_msg("z3 says %s on\n%s", output, text_string(&script));
    return STATUS_UNKNOWN;
}

ARENA_TEST(z3_confirms) {
    size_t confirmed[KINDS] = {0};
    for (uint64_t seed = 0; seed < sample_rounds(60); seed++) {
        Arena *scratch = arena_child(arena);
        Case made = case_for(scratch, seed);
        Status found = status_by_z3(scratch, &made);
        if (found != STATUS_UNKNOWN && found != made.expected)
            fail_msg("z3 disagrees for seed %lu on\n%s", seed, made.sample.text);
        confirmed[seed % KINDS] += found != STATUS_UNKNOWN;
        arena_free(scratch);
    }
    for (size_t i = 0; i < KINDS; i++)
        assert_true(confirmed[i] >= 5);
}

ARENA_TEST(abc_confirms) {
    Text script = {.arena = arena};
    size_t count = sample_rounds(90);
    Case *cases = NEW_ARRAY(arena, Case, count);
    for (uint64_t seed = 0; seed < count; seed++) {
        cases[seed] = case_for(arena, seed);
        AigerCircuit *circuit = aiger_new(arena);
        Text bytes = {.arena = arena};
        aiger_add(circuit, &cases[seed].query, "random");
        aiger_write(&bytes, circuit, true);
        const char *path = scratch_path(arena, "random.aig");
        scratch_write(path, &bytes);
        text_printf(&script, "read_aiger \"%s\"; pdr -q; print_status\n", path);
    }
    const char *output =
        output_of(arena, (const char *[]){"berkeley-abc", "-s", "-f", "/dev/stdin", NULL}, &script);
    for (size_t i = 0; i < count; i++) {
        output = strstr(output, "Status = ");
        assert_non_null(output);
        output += strlen("Status = ");
        if (*output != (cases[i].expected == STATUS_HOLDS ? '1' : '0'))
            fail_msg("ABC disagrees for seed %zu on\n%s", i, cases[i].sample.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(z3_confirms),
                                       cmocka_unit_test(abc_confirms)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
