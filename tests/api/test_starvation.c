/* Fails the allocations of each of the library's calls in turn. In the caller's process that gives
 * no result. In a worker it gives `unknown`, unless another method finds the same answer. */
#include "kad/algebra.h"
#include "kad/cache.h"
#include "kad/editor.h"
#include "kad/export.h"
#include "kad/grade.h"
#include "kad/graph.h"
#include "kad/inspect.h"
#include "kad/predicate.h"
#include "kad/proof.h"
#include "support/check.h"
#include "support/sample.h"
#include "support/scratch.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define LOOP(invariant, post)                                                                      \
    "var x, y : 0..7\n// exercise: annotate 2\ntotal triple t: { x + y = 5 }\n"                    \
    "while x > 0 " invariant " do x := x - 1; y := y + 1 end { " post " }\n"

static const char PROVED[] = LOOP("invariant x + y = 5 decreases x", "y = 5");
static const char UNPROVED[] = LOOP("invariant x + y <= 5", "y = 5");
static const char REFUTED[] = LOOP("", "y = 4");
static const char BARE[] = LOOP("", "y = 5");
static const char BOUNDED[] = "def f(n) = n + 1\n{ x > 0 } x := f(x) { x > 1 }";
static const char BROKEN[] = "var x : 0..3\n{ true } while y > 0 do x := { x }";
static const char LAWS[] = "action a, b\ntest p\nlaw yes: (a b)* a = a (b a)*\nlaw no: a p = p a";
static const char TABLES[] = "elements 0 1 tests 0 1 sum 0 1 1 1 product 0 0 0 1";

typedef KadResult *Operation(const KadOptions *options, const KadSource *source);

typedef struct Case {
    const char *name;
    Operation *operation;
    const char *text;
    const char *format, *engine;
    KadStatus status;
    bool stored; /* with a store, which one call that is not starved has filled */
} Case;

static KadSource source_of(const char *text) {
    return (KadSource){"text", text, strlen(text)};
}

static KadResult *verify(const KadOptions *options, const KadSource *source) {
    return kad_verify(options, source, 1);
}

static KadResult *run(const KadOptions *options, const KadSource *source) {
    return kad_run(options, source, &(KadRun){(const char *[]){"x=5"}, .value_count = 1});
}

static KadResult *wp(const KadOptions *options, const KadSource *source) {
    return kad_predicate(options, source, &(KadPredicate){KAD_WP, .steps = true});
}

static KadResult *compare(const KadOptions *options, const KadSource *source) {
    return kad_predicate(options, source, &(KadPredicate){KAD_SP, .compare = "y > 4"});
}

static KadResult *prove(const KadOptions *options, const KadSource *source) {
    return kad_proof(options, source, false);
}

/* The derivation is made once, with memory. */
static KadResult *check(const KadOptions *options, const KadSource *source) {
    static KadResult *proof;
    KadOptions fed = *options;
    fed.may_allocate = NULL;
    fed.format = "json";
    proof = proof ? proof : kad_proof(&fed, source, false);
    KadSource derivation = source_of(kad_result_output(proof, NULL));
    return kad_check(options, &derivation, source);
}

static KadResult *export(const KadOptions *options, const KadSource *source) {
    return kad_export(options, source, NULL);
}

static KadResult *graph(const KadOptions *options, const KadSource *source) {
    return kad_graph(options, source, &(KadGraph){.max_states = 64});
}

static KadResult *grade(const KadOptions *options, const KadSource *source) {
    KadSource submission = source_of(UNPROVED);
    return kad_grade(options, source, &(KadGrading){&submission, .count = 1});
}

static KadResult *hover(const KadOptions *options, const KadSource *source) {
    return kad_hover(options, source, (KadPosition){4, 7});
}

static KadResult *define(const KadOptions *options, const KadSource *source) {
    return kad_definition(options, source, (KadPosition){4, 7});
}

static KadResult *count(const KadOptions *options, const KadSource *source) {
    (void)source;
    return kad_algebra_count(options, 3);
}

static KadResult *list(const KadOptions *options, const KadSource *source) {
    (void)source;
    return kad_algebra_list(options, 3);
}

static KadResult *show(const KadOptions *options, const KadSource *source) {
    return kad_algebra_show(options, &(KadAlgebra){*source, 2});
}

static KadResult *classify(const KadOptions *options, const KadSource *source) {
    return kad_algebra_check(options, &(KadAlgebra){*source, 0});
}

static KadResult *evaluate(const KadOptions *options, const KadSource *source) {
    return kad_algebra_eval(options, &(KadAlgebra){*source, 0}, "a* + a", (const char *[]){"a=0"},
                            1);
}

static KadResult *interpret(const KadOptions *options, const KadSource *source) {
    return kad_algebra_verify(options, &(KadAlgebra){{.path = "A3_2"}, 0}, source);
}

static KadResult *keep_up(const KadOptions *options, const KadSource *source) {
    switch (*source->text) {
    case 's':
        return kad_cache_stats(options);
    case 'l':
        return kad_cache_list(options, 0);
    case 'p':
        return kad_cache_prune(options, -1, 100);
    case 'm':
        return kad_cache_merge(options, &options->name, 1);
    default:
        return kad_cache_clear(options);
    }
}

static Case cases[] = {
    {"verify proved", verify, PROVED, "text", NULL, KAD_OK, false},
    {"verify unproved", verify, UNPROVED, "json", NULL, KAD_FAILED, false},
    {"verify refuted", verify, REFUTED, "junit", NULL, KAD_FAILED, false},
    {"verify bounded", verify, BOUNDED, "text", NULL, KAD_OK, false},
    {"verify an error", verify, BROKEN, "json", NULL, KAD_BAD_INPUT, false},
    {"verify proved by bdd", verify, BARE, "text", "bdd", KAD_OK, false},
    {"verify refuted by bdd", verify, REFUTED, "text", "bdd", KAD_FAILED, false},
    {"verify proved by sat", verify, PROVED, "text", "sat", KAD_OK, false},
    {"verify refuted by sat", verify, REFUTED, "text", "sat", KAD_FAILED, false},
    {"verify from the store", verify, REFUTED, "text", NULL, KAD_FAILED, true},
    {"verify laws", verify, LAWS, "text", NULL, KAD_FAILED, false},
    {"term", kad_term, PROVED, "text", NULL, KAD_OK, false},
    {"obligations", kad_obligations, PROVED, "json", NULL, KAD_OK, false},
    {"run", run, PROVED, "text", NULL, KAD_OK, false},
    {"wp of a loop", wp, BARE, "latex", NULL, KAD_OK, false},
    {"wp by substitution", wp, BOUNDED, "text", NULL, KAD_OK, false},
    {"compare with sp", compare, BARE, "json", NULL, KAD_FAILED, false},
    {"proof", prove, BARE, "html", NULL, KAD_OK, false},
    {"check", check, PROVED, "text", NULL, KAD_OK, false},
    {"export smt2", export, BARE, "smt2", NULL, KAD_OK, false},
    {"export aiger", export, BARE, "aiger", NULL, KAD_OK, false},
    {"graph", graph, REFUTED, "dot", NULL, KAD_OK, false},
    {"grade", grade, PROVED, "json", NULL, KAD_OK, false},
    {"handout", kad_handout, PROVED, "text", NULL, KAD_OK, false},
    {"hover", hover, PROVED, "json", NULL, KAD_OK, false},
    {"definition", define, PROVED, "json", NULL, KAD_OK, false},
    {"algebra count", count, "", "text", NULL, KAD_OK, false},
    {"algebra list", list, "", "json", NULL, KAD_OK, false},
    {"algebra show", show, TABLES, "text", NULL, KAD_OK, false},
    {"algebra check", classify, TABLES, "json", NULL, KAD_OK, false},
    {"algebra eval", evaluate, TABLES, "text", NULL, KAD_OK, false},
    {"algebra verify", interpret, LAWS, "text", NULL, KAD_OK, false},
    {"cache stats", keep_up, "stats", "text", NULL, KAD_OK, true},
    {"cache list", keep_up, "list", "json", NULL, KAD_OK, true},
    {"cache prune", keep_up, "prune", "text", NULL, KAD_OK, true},
    {"cache merge", keep_up, "merge", "text", NULL, KAD_OK, true},
    {"cache clear", keep_up, "clear", "text", NULL, KAD_OK, true},
};

/* In memory that the workers share. */
typedef struct Famine {
    atomic_long asked;
    long refused; /* the number of the allocation that fails, from 1 */
    pid_t victim; /* the process that it failed in; 0 if it was not reached */
} Famine;

static bool may_allocate(void *data) {
    Famine *famine = data;
    if (++famine->asked != famine->refused)
        return true;
    famine->victim = getpid();
    return false;
}

static KadResult *starved(const Case *test, const KadOptions *options, long refused) {
    Famine *famine = options->data;
    famine->asked = famine->victim = 0;
    famine->refused = refused;
    KadSource source = source_of(test->text);
    return test->operation(options, &source);
}

static void expect_no_other_answer(const KadResult *result, const KadResult *fed, long refused) {
    const char *output = kad_result_output(result, NULL), *messages = kad_result_messages(result);
    const char *crash = stop_reason(STOP_INTERNAL);
    KadStatus status = kad_result_status(result);
    bool right = !strstr(output, crash) && !strstr(messages, crash) &&
                 (status == KAD_UNKNOWN || status == kad_result_status(fed));
    for (size_t i = 0; i < kad_result_item_count(result); i++) {
        KadVerdict verdict = kad_result_item_verdict(result, i);
        right &= verdict == KAD_VERDICT_UNKNOWN || verdict == kad_result_item_verdict(fed, i);
    }
    if (!right)
        fail_msg("allocation %ld failed, and the status is %d:\n%s%s", refused, status, output,
                 messages);
}

static const Case *current;

/* A long call is swept in strides, which $KAD_TEST_EFFORT shortens. */
static void sweep_current(Arena *arena) {
    Famine *famine =
        mmap(NULL, sizeof *famine, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_ptr_not_equal(famine, MAP_FAILED);
    KadOptions options = kad_default_options();
    options.format = current->format;
    options.engine = current->engine;
    options.timeout = 600;
    options.no_cache = !current->stored;
    options.cache = scratch_path(arena, "cache.db");
    options.may_allocate = may_allocate;
    options.data = famine;
    if (current->operation == keep_up) {
        options.name = scratch_path(arena, "other.db");
        assert_true(scratch_keep(arena, options.cache, 0, 3));
        assert_true(scratch_keep(arena, options.name, 2, 5));
    }
    if (current->stored)
        kad_result_free(starved(current, &options, 0));
    KadResult *fed = starved(current, &options, 0);
    if (kad_result_status(fed) != current->status)
        fail_msg("%s%s", kad_result_output(fed, NULL), kad_result_messages(fed));
    long total = famine->asked, stride = 1 + total / (long)sample_rounds(40), failed = 0;
    for (long refused = 1; refused <= total; refused += stride) {
        KadResult *result = starved(current, &options, refused);
        failed += famine->victim != 0;
        if (result && famine->victim == getpid())
            fail_msg("allocation %ld failed, and yet there is a result", refused);
        if (result)
            expect_no_other_answer(result, fed, refused);
        kad_result_free(result);
    }
    print_message("%ld of %ld allocations were failed\n", failed, total);
    assert_true(failed > 0);
    kad_result_free(fed);
    munmap(famine, sizeof *famine);
}

static void sweep(void **state) {
    current = *state;
    check_with_arena(sweep_current);
}

static void no_result_reads_as_an_error(void **state) {
    (void)state;
    assert_int_equal(kad_result_status(NULL), KAD_BAD_INPUT);
    assert_non_null(strstr(kad_result_messages(NULL), "memory"));
    assert_int_equal(kad_result_item_count(NULL), 0);
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(cases) + 1] = {cmocka_unit_test(no_result_reads_as_an_error)};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        tests[i + 1] = (struct CMUnitTest){cases[i].name, sweep, .initial_state = &cases[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
