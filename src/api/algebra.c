#include "kad/algebra.h"

#include "api/call.h"
#include "law/algebra/calculate.h"
#include "law/algebra/census.h"
#include "law/algebra/models.h"
#include "report/algebra.h"
#include "report/json.h"
#include "report/verdict.h"

#include <string.h>
#include <unistd.h>

typedef struct AlgebraJob {
    Work *work;
    int size;
    const KadAlgebra *wanted;
    const char *term;
    const char *const *bindings;
    size_t binding_count;
    const KadSource *laws;

    Call *call;
    Arena *arena;
    json_t *json; /* NULL for text */
    Algebra *algebra;
    const char *definition;
} AlgebraJob;

static void start(Call *call, AlgebraJob *job) {
    job->call = call;
    job->arena = call->context.arena;
    job->json = call_format_is(call, "json") ? json_document(job->arena) : NULL;
    call_within_limits(call, job->work, job);
}

static void finish(const AlgebraJob *job) {
    if (job->json && !job->call->context.diagnostics->errors)
        json_write(&job->call->output, job->json);
}

static void operate(Call *call, const void *arguments) {
    AlgebraJob job = *(const AlgebraJob *)arguments;
    start(call, &job);
    finish(&job);
}

static KadResult *run(const KadOptions *options, AlgebraJob job) {
    return call_run(options, "text json", operate, &job);
}

static bool size_fits(const AlgebraJob *job, int most) {
    if (job->size < 1 || job->size > most)
        call_error(job->call, "the number of elements must be from 1 to %d", most);
    return job->size >= 1 && job->size <= most;
}

static void count(void *data) {
    AlgebraJob *job = data;
    if (!size_fits(job, KAD_ALGEBRA_MOST_COUNTED))
        return;
    size_t total = census_take(job->arena, job->size, NULL, NULL);
    if (job->json) {
        json_put(job->arena, job->json, "elements", json_integer(job->size));
        json_put(job->arena, job->json, "count", json_integer((json_int_t)total));
    } else {
        text_printf(&job->call->output, "%zu\n", total);
    }
}

static bool list_one(void *data, const Table *table, size_t number) {
    AlgebraJob *job = data;
    Arena *scratch = arena_child(job->arena);
    Algebra *algebra = census_with_tests(scratch, table, number, census_all_tests(table));
    if (job->json) {
        json_t *entry = json_add(scratch, json_object_get(job->json, "algebras"), json_object());
        report_algebra_json(scratch, entry, algebra);
    } else {
        text_add(&job->call->output, number > 1 ? "\n" : "");
        report_algebra_text(&job->call->output, algebra);
    }
    arena_free(scratch);
    return true;
}

static void list(void *data) {
    AlgebraJob *job = data;
    if (!size_fits(job, KAD_ALGEBRA_MOST_LISTED))
        return;
    if (job->json)
        json_put(job->arena, job->json, "algebras", json_array());
    census_take(job->arena, job->size, list_one, job);
}

/* The class that keeps a table from being computed in, or NULL. */
static const Membership *flaw_of(const Table *table, const Classification *found) {
    static const AlgebraClass needed[] = {CLASS_SEMIRING,  CLASS_KLEENE,      CLASS_TESTS,
                                          CLASS_PREDOMAIN, CLASS_PRECODOMAIN, CLASS_CONVERSE};
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        if (!found->classes[needed[i]].member &&
            (needed[i] != CLASS_CONVERSE || table->unary[OPERATOR_CONVERSE]))
            return &found->classes[needed[i]];
    return NULL;
}

static Algebra *read_tables(AlgebraJob *job, bool lawful) {
    const KadSource *source = &job->wanted->source;
    if (!source->text && source->path && access(source->path, F_OK) != 0) {
        call_error(job->call,
                   "'%s' is neither a file nor one of A2, A3_1, A3_2, A3_3, A4_1, language, path, "
                   "tropical, maxplus and the names that `kad algebra list` gives",
                   source->path);
        return NULL;
    }
    const Source *text = call_read(job->call, source);
    const Table *table =
        text ? table_parse(job->arena, text, job->call->context.diagnostics) : NULL;
    if (!table)
        return NULL;
    job->definition = text->text;
    Classification found = lawful ? classify_table(job->arena, table) : (Classification){0};
    const Membership *flaw = lawful ? flaw_of(table, &found) : NULL;
    if (flaw)
        call_error(job->call, "%s is not in the class '%s': %s", text->path, flaw->name,
                   report_violation(job->arena, flaw->violations.items));
    return flaw ? NULL : table_algebra(job->arena, text->path, table);
}

/* Sets the job's algebra, which is NULL after an error. */
static bool load(AlgebraJob *job, bool lawful) {
    const KadSource *source = &job->wanted->source;
    int order = job->wanted->matrix;
    job->definition = source->path;
    Algebra *algebra =
        source->text || !source->path ? NULL : models_by_name(job->arena, source->path);
    job->algebra = algebra ? algebra : read_tables(job, lawful || order);
    if (!job->algebra || !order)
        return job->algebra;
    job->definition = arena_printf(job->arena, "%d %s", order, job->definition);
    bool allowed = order > 0 && order <= KAD_ALGEBRA_LARGEST_MATRIX;
    job->algebra = allowed ? models_matrices(job->algebra, order) : NULL;
    if (!job->algebra)
        call_error(job->call, "matrices may have 1 to %d rows, and at most %d tests",
                   KAD_ALGEBRA_LARGEST_MATRIX, MATRICES_MOST_TESTS);
    return job->algebra;
}

static void show(void *data) {
    AlgebraJob *job = data;
    if (!load(job, true))
        return;
    if (job->json)
        report_algebra_json(job->arena, job->json, job->algebra);
    else
        report_algebra_text(&job->call->output, job->algebra);
}

static void check(void *data) {
    AlgebraJob *job = data;
    if (!load(job, false))
        return;
    if (!table_fits(job->algebra)) {
        call_error(job->call,
                   "only an algebra of at most %d elements can be checked, and %s has more",
                   TABLE_MAX_SIZE, job->algebra->name);
        return;
    }
    const Table *table = job->algebra->table ? job->algebra->table : table_of_algebra(job->algebra);
    Classification found = classify_table(job->arena, table);
    if (job->json)
        report_classes_json(job->arena, job->json, &found);
    else
        report_classes_text(&job->call->output, &found);
    call_raise(job->call, flaw_of(table, &found) ? KAD_FAILED : KAD_OK);
}

static void eval(void *data) {
    AlgebraJob *job = data;
    if (!load(job, true))
        return;
    Element value = calculate(job->algebra, job->term, job->bindings, job->binding_count,
                              job->call->context.diagnostics);
    if (value == NO_ELEMENT)
        return;
    if (job->json)
        json_put(job->arena, job->json, "value", json_text(algebra_text(job->algebra, value)));
    else
        text_printf(&job->call->output, "%s\n", algebra_text(job->algebra, value));
}

static bool is_wanted(const AlgebraJob *job, const Item *item) {
    const char *name = job->call->context.options->name;
    return item->kind == ITEM_LAW && !item->concrete && (!name || strcmp(name, item->name) == 0);
}

static void load_laws(void *data) {
    AlgebraJob *job = data;
    const Module *module = load(job, true) ? call_load(job->call, job->laws) : NULL;
    size_t wanted = 0;
    for (size_t i = 0; module && i < module->items.count; i++) {
        const Item *law = module->items.items[i];
        if (!is_wanted(job, law))
            continue;
        wanted++;
        const char *missing =
            calculate_missing_operator(job->algebra, atoms_of_law(job->arena, law));
        if (missing)
            diagnostic_error(job->call->context.diagnostics, module->source, law->name_span,
                             "this law needs a %s, and %s has none", missing, job->algebra->name);
    }
    if (module && !wanted)
        call_error(job->call, "%s has no %sabstract law", module->source->path,
                   job->call->context.options->name ? "such " : "");
}

typedef struct LawInAlgebra {
    const AlgebraJob *job;
    ItemResult result;
} LawInAlgebra;

static void decide_law(void *data) {
    LawInAlgebra *one = data;
    one->result.law = law_decide_in(&one->job->call->context, one->result.item, one->job->algebra,
                                    one->job->definition);
}

static void verify_law(const AlgebraJob *job, const Item *law) {
    Call *call = job->call;
    const Context *context = &call->context;
    LawInAlgebra one = {job, {.item = law}};
    ItemResult *result = &one.result;
    Stop stop = budget_try(arena_budget(job->arena), context_limits(context), decide_law, &one);
    result->verdict = result->law.verdict;
    result->cached = result->law.cached;
    result->reason = stop == STOP_NONE ? result->law.reason : stop_reason(stop);
    if (job->json)
        verdict_json(context,
                     json_add(job->arena, json_object_get(job->json, "items"), json_object()),
                     result);
    else
        verdict_text(&call->output, context, result, context->options->colour_output);
    call_add_item(call, law->name, result->verdict);
    if (result->verdict != KAD_VERDICT_PROVED)
        call_raise(call, result->verdict == KAD_VERDICT_REFUTED ? KAD_FAILED : KAD_UNKNOWN);
    call_flush(call);
}

static void verify(Call *call, const void *arguments) {
    AlgebraJob job = *(const AlgebraJob *)arguments;
    start(call, &job);
    if (call->context.diagnostics->errors)
        return;
    if (job.json)
        json_put(job.arena, job.json, "items", json_array());
    const Module *module = call->context.module;
    for (size_t i = 0; i < module->items.count; i++)
        if (is_wanted(&job, module->items.items[i]))
            verify_law(&job, module->items.items[i]);
    finish(&job);
}

KadResult *kad_algebra_count(const KadOptions *options, int size) {
    return run(options, (AlgebraJob){count, .size = size});
}

KadResult *kad_algebra_list(const KadOptions *options, int size) {
    return run(options, (AlgebraJob){list, .size = size});
}

KadResult *kad_algebra_show(const KadOptions *options, const KadAlgebra *algebra) {
    return run(options, (AlgebraJob){show, .wanted = algebra});
}

KadResult *kad_algebra_check(const KadOptions *options, const KadAlgebra *algebra) {
    return run(options, (AlgebraJob){check, .wanted = algebra});
}

KadResult *kad_algebra_eval(const KadOptions *options, const KadAlgebra *algebra, const char *term,
                            const char *const *bindings, size_t count) {
    return run(options, (AlgebraJob){eval, .wanted = algebra, .term = term, .bindings = bindings,
                                     .binding_count = count});
}

KadResult *kad_algebra_verify(const KadOptions *options, const KadAlgebra *algebra,
                              const KadSource *laws) {
    return call_run(options, "text json", verify,
                    &(AlgebraJob){load_laws, .wanted = algebra, .laws = laws});
}
