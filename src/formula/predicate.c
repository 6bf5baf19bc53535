/* Substitution answers where it can. The sets count the states, may find a shorter formula, and
 * answer all other questions. */
#include "formula/predicate.h"

#include "base/worker.h"
#include "formula/simplify.h"
#include "formula/text.h"
#include "formula/transformer/task.h"

#include <string.h>

enum {
    EXAMPLES = 4,
    SHORT_ENOUGH = 3,
    LONGEST_DEFINITIONS = 50000,
};

/* How long the sets may take where they only add to what substitution has found. */
static const double POLISHING_SECONDS = 2, SHORTENING_SECONDS = 10;

typedef struct Computing {
    const Context *context;
    const PredicateQuestion *question;
    Task task;
    Calculation calculation;
    Predicate result;
} Computing;

static size_t calculated_length(const Computing *job) {
    return calculation_length(job->context->arena, &job->calculation);
}

/* A formula that is clearly shorter than the calculated one and as right, or NULL. */
static const Ast *shortened(const Computing *job, Semantics *semantics, Extent extent) {
    const Ast *calculated = job->calculation.formula;
    size_t length = calculated_length(job), longest = length - 1 - length / 5;
    bool has_int = job->task.layout->has_int;
    if (length <= SHORT_ENOUGH || (has_int && job->calculation.names.count))
        return NULL;
    if (job->calculation.names.count) /* a formula that stands alone is worth some length */
        longest = 2 * length;
    if (job->question->longest && longest > job->question->longest)
        longest = job->question->longest;
    const Ast *found = semantics_formula(semantics, extent, calculated,
                                         length > 20 ? EFFORT_USUAL : EFFORT_GLANCE, longest);
    bool right = found && (!has_int || (formula_entails(semantics->arena, found, calculated) &&
                                        formula_entails(semantics->arena, calculated, found)));
    return right ? found : NULL;
}

static void pack_examples(Text *reply, const Semantics *semantics, Set set) {
    Terms *terms = semantics->lowering->terms;
    const Layout *layout = semantics->task->layout;
    int64_t *state = terms_default_state(reply->arena, terms);
    Text states = {.arena = reply->arena};
    uint64_t seed = 0;
    size_t count = 0;
    for (; count < EXAMPLES && set != SET_EMPTY; count++) {
        if (count)
            set_sample(semantics->space, set, &seed, state);
        else
            set_smallest(semantics->space, set, state);
        formula_pack_state(&states, layout, state);
        Set same = set;
        for (Cell cell = 0; cell < layout->cell_count; cell++)
            same = set_where(semantics->space, same,
                             expr_within(terms, expr_cell(terms, cell), state[cell], state[cell]));
        set = set_minus(semantics->space, set, same);
    }
    pack_unsigned(reply, count);
    text_append(reply, text_string(&states), states.length);
}

/* The reply is also the store's record: see read_answer. */
static void answer_with_sets(void *data, Text *reply) {
    const Computing *job = data;
    const Ast *calculated = job->calculation.formula;
    Semantics semantics = semantics_open(&job->task, reply->arena, NULL);
    Extent extent = semantics_answer(&semantics, job->task.layout->has_int ? calculated : NULL);
    Set open = semantics_open_states(&semantics, extent);
    Extent open_extent = {open, set_minus(semantics.space, semantics.all, open)};
    const Ast *undecided =
        open == SET_EMPTY ? NULL : semantics_solved(&semantics, open_extent, EFFORT_USUAL / 2);
    const Ast *formula = calculated ? shortened(job, &semantics, extent)
                                    : semantics_describe(&semantics, extent, undecided);
    formula_pack(reply, formula);
    pack_unsigned(reply, calculated != NULL);
    pack_unsigned(reply, open != SET_EMPTY);
    formula_pack(reply, undecided);
    pack_string(reply, semantics_count(&semantics, extent.inside));
    size_t length = formula      ? formula_length(reply->arena, formula)
                    : calculated ? calculated_length(job)
                                 : SIZE_MAX;
    pack_examples(reply, &semantics, length > FORMULA_READABLE ? extent.inside : SET_EMPTY);
}

/* A record without a formula stands for the calculated one, or else for one that is too long. */
static bool read_answer(Computing *job, const Text *record) {
    Arena *arena = job->context->arena;
    const Module *module = job->context->module;
    Predicate result = job->result;
    Unpacker from = unpacker_of(record);
    result.formula = formula_unpack(arena, module, NULL, &from);
    result.all_integers = unpack_unsigned(&from);
    result.partly_undecided = unpack_unsigned(&from);
    result.undecided = formula_unpack(arena, module, NULL, &from);
    result.states = unpack_string(arena, &from);
    for (uint64_t count = unpack_unsigned(&from); count && result.examples.count < EXAMPLES;
         count--)
        vec_push(arena, &result.examples, formula_unpack_state(arena, &from, result.layout));
    if (from.damaged || from.left)
        return false;
    job->result = result;
    return true;
}

/* The question as printed text, so that layout and comments play no part, but names do. */
static Key key_of_task(const Task *task) {
    Text text = {.arena = task->context->arena};
    Printer printer = {&text, NOTATION_ASCII, NULL};
    SymbolList symbols = task->context->module->symbols;
    text_printf(&text, "%d %d %d %zu\n", task->question->transformer, task->question->at != NULL,
                task->layout->int_bits, task->question->longest);
    for (size_t i = 0; i < symbols.count; i++)
        print_declaration(&printer, symbols.items[i]);
    for (size_t i = 0; i < task->layout->slots.count; i++) {
        const Symbol *variable = task->layout->slots.items[i].variable;
        text_printf(&text, "%s %d\n", variable->name, variable->type.kind);
    }
    print_ast(&printer, task->given);
    text_add(&text, "\n");
    print_block(&printer, task->program, 0);
    return key_of_bytes("predicate", text.bytes, text.length);
}

static void solve(Computing *job, const Key *key) {
    const Context *context = job->context;
    Arena *arena = context->arena;
    job->calculation = task_calculate(&job->task, false);
    Limits limits = {0};
    if (job->calculation.formula) {
        bool may_shorten = !job->task.layout->has_int && calculated_length(job) > FORMULA_READABLE;
        double seconds = may_shorten ? SHORTENING_SECONDS : POLISHING_SECONDS;
        double left = arena_budget(arena)->deadline - budget_now();
        limits.seconds = seconds < left / 2 ? seconds : left / 2;
    }
    const char *text = arena_printf(
        arena, "the %s of %s", transformer_name(job->question->transformer), job->task.item->name);
    Record record = {"predicate", text, "found", "bdd", budget_now(), {.arena = arena}};
    Stop stop = worker_call(arena, limits, answer_with_sets, job, &record.evidence);
    record.seconds = budget_now() - record.seconds;
    if (stop == STOP_NONE && !read_answer(job, &record.evidence))
        stop = STOP_INTERNAL;
    if (stop == STOP_NONE)
        store_keep(context->store, key, &record);
    else if (job->calculation.formula && stop != STOP_INTERRUPT)
        job->result.all_integers = true;
    else
        budget_stop(arena_budget(arena), stop);
}

static void trace_with_sets(void *data, Text *reply) {
    const Computing *job = data;
    Semantics semantics = semantics_open(&job->task, reply->arena, NULL);
    PredicateStepList steps = semantics_steps(&semantics);
    for (size_t i = 0; i < steps.count; i++) {
        const PredicateStep *step = &steps.items[i];
        /* The statement is one of the task's, and a worker has its parent's addresses. */
        pack_bytes(reply, step, sizeof *step);
        formula_pack(reply, step->substituted);
        formula_pack(reply, step->formula);
        pack_string(reply, step->states);
    }
}

static void add_steps(Computing *job) {
    Arena *arena = job->context->arena;
    const Module *module = job->context->module;
    Calculation shown = task_calculate(&job->task, true);
    if (shown.formula) {
        job->result.steps = shown.steps;
        if (job->result.names.count) /* the answer must use the names that the steps do */
            job->result.formula = shown.formula;
        job->result.names = shown.names;
        return;
    }
    Text reply = {.arena = arena};
    Stop stop = worker_call(arena, (Limits){0}, trace_with_sets, job, &reply);
    if (stop != STOP_NONE)
        budget_stop(arena_budget(arena), stop);
    for (Unpacker from = unpacker_of(&reply); from.left;) {
        PredicateStep step;
        memcpy(&step, unpack_bytes(arena, &from).bytes, sizeof step);
        step.substituted = formula_unpack(arena, module, NULL, &from);
        step.formula = formula_unpack(arena, module, NULL, &from);
        step.states = unpack_string(arena, &from);
        vec_push(arena, &job->result.steps, step);
    }
}

static const char *count_all(Arena *arena, const Layout *layout) {
    mpz_t count, values;
    mpz_init_set_ui(count, 1);
    mpz_init(values);
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = &layout->slots.items[i];
        mpz_set_ui(values, (uint64_t)slot->high - (uint64_t)slot->low);
        mpz_add_ui(values, values, 1);
        mpz_pow_ui(values, values, slot->count);
        mpz_mul(count, count, values);
    }
    char digits[MAX_PROPOSITIONS / 3 + 2]; /* so that GMP's memory is free before any allocation */
    mpz_get_str(digits, 10, count);
    mpz_clears(count, values, NULL);
    return arena_string(arena, digits, strlen(digits));
}

static void compute(void *data) {
    Computing *job = data;
    const Context *context = job->context;
    Predicate *result = &job->result;
    job->task = task_new(context, job->question, NULL);
    result->layout = job->task.layout;
    if (!result->layout)
        return;
    result->of = count_all(context->arena, result->layout);
    Key key = key_of_task(&job->task);
    Record record;
    result->cached = !context->options->recheck &&
                     store_lookup(context->store, context->arena, &key, &record) &&
                     read_answer(job, &record.evidence);
    if (!result->cached)
        solve(job, &key);
    else if (result->all_integers && !result->formula)
        job->calculation = task_calculate(&job->task, false);
    /* Definitions come one to a line, so more of them can be read. */
    size_t longest = job->question->longest;
    if (longest && longest < LONGEST_DEFINITIONS && job->calculation.names.count)
        longest = LONGEST_DEFINITIONS;
    if (!result->formula && job->calculation.formula &&
        (!longest || calculated_length(job) <= longest)) {
        result->formula = job->calculation.formula;
        result->names = job->calculation.names;
    }
    result->too_long = !result->formula;
    if (job->question->steps)
        add_steps(job);
}

const char *transformer_name(Transformer transformer) {
    return transformer == TRANSFORMER_WLP ? "wlp" : transformer == TRANSFORMER_WP ? "wp" : "sp";
}

Predicate predicate_compute(const Context *context, const PredicateQuestion *question) {
    Computing job = {context, .question = question};
    job.result.stop =
        budget_try(arena_budget(context->arena), context_limits(context), compute, &job);
    if (job.result.stop != STOP_NONE)
        job.result.formula = NULL;
    return job.result;
}
