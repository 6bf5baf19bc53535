#include "hoare/unbounded.h"

#include "base/process.h"
#include "export/smt.h"

#include <math.h>
#include <string.h>

enum { REPLAY_STEPS = 1 << 24, MOST_MODELS = 8 };

/* Of the item's time, for one question. A solver that needs more seldom answers at all. */
static const double QUESTION_SHARE = 0.1;
static const double LONGEST_SECONDS = 1e6;

typedef struct Consultation {
    const Context *context;
    ItemResult *wide;
    Refutation *refutation;
    VEC(Query) questions; /* the obligations, with other questions for that of termination */
    Status *replies;      /* STATUS_FAILS for a formula that has a model, real or not */
} Consultation;

bool unbounded_may_help(const Triple *triple) {
    for (size_t i = 0; i < triple->lowering->loops.count; i++)
        if (triple->lowering->loops.items[i].entry == SITE_NONE)
            return false;
    return triple->item->kind != ITEM_TOTAL || triple_has_measures(triple);
}

/* An unbounded cell's range matters only to a replay, which gets the widest there is. */
static const Layout *widest_layout(Arena *arena, const Layout *layout) {
    Layout *wide = arena_copy(arena, layout, 1, sizeof *layout);
    wide->slots.items = arena_copy(arena, layout->slots.items, layout->slots.count, sizeof(Slot));
    wide->int_bits = 64;
    for (Slot *slot = wide->slots.items; slot < wide->slots.items + wide->slots.count; slot++) {
        if (slot->variable->type.kind != TYPE_INT)
            continue;
        slot->low = INT64_MIN;
        slot->high = INT64_MAX;
    }
    return wide;
}

static double seconds_for(const Context *context) {
    double seconds = context->options->timeout;
    return seconds > 0 ? fmin(seconds, LONGEST_SECONDS) : LONGEST_SECONDS;
}

/* What the solver prints for a script. Its own limit on time ends it should we be killed. */
static const char *run_solver(const Consultation *job, Arena *arena, const Text *script) {
    const Context *context = job->context;
    double seconds = seconds_for(context);
    const char *arguments[] = {
        context->options->smt,
        "-in",
        "-smt2",
        arena_printf(arena, "-t:%.0f", ceil(seconds * QUESTION_SHARE * 1000)),
        arena_printf(arena, "-T:%.0f", ceil(seconds) + 1),
        arena_printf(arena, "-memory:%zu", context->options->memory_mb),
        NULL};
    Text output = {.arena = arena};
    int error = process_run(arena, arguments, script, &output);
    if (error)
        diagnostic_warning(
            context->diagnostics, context->module->source, job->wide->item->name_span, "no-solver",
            "cannot run %s: %s; --smt needs it on the PATH", arguments[0], strerror(error));
    return text_string(&output);
}

static bool take_line(const char **output, const char *line) {
    bool found = strncmp(*output, line, strlen(line)) == 0;
    *output += found ? strlen(line) : 0;
    return found;
}

/* One process answers all questions. Nothing is believed after a line that is not an answer. */
static void ask_all(Consultation *job) {
    Arena *arena = arena_child(job->context->arena);
    Text script = {.arena = arena};
    for (size_t i = 0; i < job->questions.count; i++) {
        Arena *scratch = arena_child(arena);
        smt_write_formula(scratch, &script, job->wide->triple->lowering, &job->questions.items[i]);
        text_add(&script, "(reset)\n");
        arena_free(scratch);
    }
    const char *output = run_solver(job, arena, &script);
    for (size_t i = 0; i < job->questions.count; i++) {
        if (take_line(&output, "unsat\n"))
            job->replies[i] = STATUS_HOLDS;
        else if (take_line(&output, "sat\n"))
            job->replies[i] = STATUS_FAILS;
        else if (!take_line(&output, "unknown\n"))
            break;
    }
    arena_free(arena);
}

typedef struct Trial {
    Arena *arena;
    const Query *query;
    const Witness *witness;
    bool real;
} Trial;

static void replay(void *data) {
    Trial *trial = data;
    trial->real = replay_confirms(trial->arena, trial->query, trial->witness);
}

static bool is_real(const Consultation *job, const Query *query, const Witness *witness) {
    Trial trial = {arena_child(job->context->arena), query, witness, false};
    budget_try(arena_budget(trial.arena), (Limits){.steps = REPLAY_STEPS}, replay, &trial);
    arena_free(trial.arena);
    return trial.real;
}

static bool ask_for_model(const Consultation *job, const Query *query, Witness *witness) {
    Arena *arena = job->context->arena, *scratch = arena_child(arena);
    Text script = {.arena = scratch};
    const SmtFormula *formula =
        smt_write_formula(scratch, &script, job->wide->triple->lowering, query);
    smt_write_model_request(scratch, &script, formula);
    const char *output = run_solver(job, scratch, &script);
    bool found = take_line(&output, "sat\n") && smt_read_model(arena, formula, output, witness);
    arena_free(scratch);
    return found;
}

static Query starting_within(Arena *arena, Query query, int64_t radius) {
    Support support = query_support(arena, &query);
    ExprList conjuncts = {0};
    vec_push(arena, &conjuncts, query.pre);
    for (size_t i = 0; i < support.cells.count; i++) {
        Cell cell = support.cells.items[i];
        if (query.terms->cells.items[cell].unbounded)
            vec_push(arena, &conjuncts,
                     expr_within(query.terms, expr_cell(query.terms, cell), -radius, radius));
    }
    query.pre = expr_make(query.terms, EXPR_AND, 0, conjuncts.items, conjuncts.count);
    return query;
}

/* Small values are easier to read, and leave a replay room to compute. */
static bool find_model(const Consultation *job, const Query *query, Witness *witness) {
    static const int64_t radii[] = {1000, INT32_MAX};
    for (size_t i = 0; i < COUNT_OF(radii); i++) {
        Query small = starting_within(job->context->arena, *query, radii[i]);
        if (ask_for_model(job, &small, witness))
            return true;
    }
    return ask_for_model(job, query, witness);
}

static void try_refuting(const Consultation *job, Query query, const Witness *witness) {
    if (!job->refutation->found && is_real(job, &query, witness))
        *job->refutation = (Refutation){true, query, *witness};
}

/* A state at a cut point may also be a start from which the triple itself goes wrong. */
static void follow_model(const Consultation *job, size_t index) {
    ItemResult *wide = job->wide;
    Witness witness;
    if (!find_model(job, &job->questions.items[index], &witness))
        return;
    if (index + (wide->item->kind == ITEM_TOTAL) >= wide->obligations.all.count) {
        try_refuting(job, vec_last(&wide->obligations.all).query, &witness);
        return;
    }
    const Obligation *obligation = &wide->obligations.all.items[index];
    if (is_real(job, &obligation->query, &witness))
        wide->results[index].answer =
            (Answer){STATUS_FAILS, .witness = witness, .strategy = job->context->options->smt};
    if (obligation_starts_run(obligation) && !obligation->to)
        try_refuting(job, obligation->query, &witness);
    try_refuting(job, triple_truth(wide->triple), &witness);
    try_refuting(job, triple_truth(wide->triple), &(Witness){.start = witness.start});
}

/* Runs are finite if every measure falls and no stretch reaches an `abort`. */
static void list_questions(Consultation *job) {
    Arena *arena = job->context->arena;
    Obligations obligations = job->wide->obligations;
    for (size_t i = 0; i < obligations.all.count; i++)
        if (obligations.all.items[i].kind != OBLIGATION_TERMINATION)
            vec_push(arena, &job->questions, obligations.all.items[i].query);
    for (size_t i = 0; job->wide->item->kind == ITEM_TOTAL && i < obligations.stretches.count;
         i++) {
        Query query = stretch_avoids_abort(job->wide->triple, &obligations.stretches.items[i]);
        if (term_node(query.terms, query.program)->has & TERM_HAS_CHECK)
            vec_push(arena, &job->questions, query);
    }
    job->replies = NEW_ARRAY(arena, Status, job->questions.count);
}

static void note_proofs(const Consultation *job) {
    ItemResult *wide = job->wide;
    bool all_hold = true;
    for (size_t i = 0; i < job->questions.count; i++)
        all_hold &= job->replies[i] == STATUS_HOLDS;
    for (size_t i = 0; i < wide->obligations.all.count; i++) {
        bool holds = wide->obligations.all.items[i].kind == OBLIGATION_TERMINATION
                         ? all_hold && triple_has_measures(wide->triple)
                         : job->replies[i] == STATUS_HOLDS;
        if (holds)
            wide->results[i].answer =
                (Answer){STATUS_HOLDS, .strategy = job->context->options->smt};
    }
}

void unbounded_discharge(const Context *context, const Triple *triple, ItemResult *wide,
                         Refutation *refutation) {
    Arena *arena = context->arena;
    wide->triple = triple_lower(arena, triple->item, widest_layout(arena, triple->layout), true);
    Obligations obligations = obligations_of(arena, wide->triple);
    wide->results = NEW_ARRAY(arena, ObligationResult, obligations.all.count);
    wide->obligations = obligations;
    Consultation job = {context, wide, refutation, .replies = NULL};
    list_questions(&job);
    ask_all(&job);
    note_proofs(&job);
    size_t models = 0;
    for (size_t i = 0; i < job.questions.count && models < MOST_MODELS; i++) {
        if (job.replies[i] != STATUS_FAILS)
            continue;
        follow_model(&job, i);
        models++;
    }
    if (!models || refutation->found || !wide->triple->annotated)
        return;
    Query truth = triple_truth(wide->triple);
    Witness witness;
    if (find_model(&job, &truth, &witness))
        try_refuting(&job, truth, &witness);
}
