#include "proof/proof.h"

#include "checker/checker.h"
#include "formula/build.h"
#include "hoare/solver.h"
#include "hoare/verify.h"
#include "proof/derive.h"
#include "proof/infer.h"

/* In steps of the budget: how long a derivation is checked before it is handed out. */
enum { CHECKING_EFFORT = 300000000, LONGEST_NOTED = 24 /* tokens */ };

static const char NOT_FOUND[] = "no invariant or measure was found within the limits";

const char *rule_name(Rule rule) {
    static const char *const names[] = {
        [RULE_SKIP] = "skip",
        [RULE_ABORT] = "abort",
        [RULE_ASSIGNMENT] = "assignment",
        [RULE_HAVOC] = "havoc",
        [RULE_ASSUME] = "assume",
        [RULE_ASSERT] = "assert",
        [RULE_COMPOSITION] = "composition",
        [RULE_CONDITIONAL] = "conditional",
        [RULE_ALTERNATIVE] = "alternative",
        [RULE_WHILE] = "while",
        [RULE_REPETITION] = "repetition",
        [RULE_CHOOSE] = "choose",
        [RULE_CALL] = "call",
        [RULE_WEAKENING] = "weakening",
        [RULE_START] = "start",
    };
    return names[rule];
}

static Task *new_task(const Context *context, const Proof *proof, bool may_drop, bool reopen) {
    Task *task = NEW(context->arena, Task);
    *task = (Task){context,       context->arena, context->module,
                   proof->layout, *proof->triple, .may_drop = may_drop};
    task->item.body = sketch_block(task->arena, task->module, proof->triple->body);
    task_find_cuts(task, reopen);
    return task;
}

/* Whether annotations that are a proof leave nothing to be found. */
static bool adopt_measures(Task *task) {
    bool complete = true;
    for (size_t i = 0; i < task->cuts.count; i++) {
        Sketch *sketch = task->cuts.items[i].sketch;
        bool needs_measure = stmt_is_loop(&sketch->stmt) && task->item.kind == ITEM_TOTAL;
        sketch->stmt.decreases = needs_measure ? sketch->written_measure : NULL;
        complete &= !task->cuts.items[i].open && (!needs_measure || sketch->written_measure);
    }
    return complete;
}

static bool keep_annotations(Task *task) {
    bool complete = adopt_measures(task);
    task_lower(task);
    /* A proof of termination may still have stretches that reach an `abort`. */
    if (complete && (task->item.kind != ITEM_TOTAL ||
                     (task_meets(task, (Demand){.goals = true}) && !task->doubts)))
        return true;
    return infer_annotations(task);
}

/* Infers the invariants with every `{ }` left out, and puts back those that then fit. */
static bool replace_annotations(Task *task) {
    SketchList assertions = {0};
    for (size_t i = 0; i < task->cuts.count; i++)
        if (task->cuts.items[i].sketch->stmt.kind == STMT_ASSERTION)
            vec_push(task->arena, &assertions, task->cuts.items[i].sketch);
    for (size_t i = 0; i < assertions.count; i++)
        assertions.items[i]->stmt.kind = STMT_SKIP;
    task_lower(task);
    if (!infer_annotations(task))
        return false;
    for (size_t i = 0; i < assertions.count; i++) {
        assertions.items[i]->stmt.kind = STMT_ASSERTION;
        task_lower(task);
        task->doubts = 0;
        if (!task_meets(task, (Demand){.goals = true, .open_cuts = true}) || task->doubts)
            assertions.items[i]->stmt.kind = STMT_SKIP;
    }
    task_lower(task);
    return true;
}

static void note(const Task *task, Proof *proof, const Stmt *stmt, const char *what,
                 const Ast *formula) {
    Arena *arena = task->arena;
    const char *text = arena_printf(arena, "line %u: %s",
                                    source_line(task->module->source, stmt->span.begin), what);
    if (formula && formula_length(arena, formula) <= LONGEST_NOTED)
        text = arena_printf(arena, "%s: %s", text, ast_string(arena, formula, NOTATION_ASCII));
    vec_push(arena, &proof->notes, text);
}

static void note_changes(const Task *task, Proof *proof) {
    Arena *arena = task->arena;
    for (size_t i = 0; i < task->cuts.count; i++) {
        const Sketch *sketch = task->cuts.items[i].sketch;
        const Stmt *stmt = &sketch->stmt;
        const Ast *written =
            formula_join(arena, AST_AND, sketch->written.items, sketch->written.count);
        if (stmt->kind == STMT_SKIP)
            note(task, proof, stmt, "the assertion does not fit and is left out", NULL);
        if (task->cuts.items[i].open && !sketch->origin->invariants.count)
            note(task, proof, stmt, "the invariant is inferred", stmt->invariants.items[0]);
        else if (task->cuts.items[i].open &&
                 !formula_same(arena, written, stmt->invariants.items[0]))
            note(task, proof, stmt, "the invariant does not suffice and is replaced",
                 stmt->invariants.items[0]);
        if (stmt->decreases && stmt->decreases != sketch->written_measure)
            note(task, proof, stmt,
                 sketch->written_measure ? "the measure does not suffice and is replaced"
                                         : "the measure is inferred",
                 stmt->decreases);
    }
}

typedef struct Audit {
    Arena *arena;
    const Proof *proof;
    Checked checked;
} Audit;

static void audit(void *data) {
    Audit *job = data;
    Text json = {.arena = job->arena};
    proof_write_json(&json, job->proof);
    job->checked = checker_check(job->arena, json.bytes, json.length);
}

/* The checker has the last word, where it can answer soon. It is also how the rare proof that
 * rests on the edge of the window is told from the others. */
static void derive(Task *task, Proof *proof) {
    Budget *budget = arena_budget(task->arena);
    for (bool windowed = false;; windowed = true) {
        proof->root = derive_triple(task, windowed);
        if (!proof->root)
            return;
        Audit job = {arena_child(task->arena), proof, .checked = {0}};
        Stop stop = budget_try(budget, (Limits){.steps = CHECKING_EFFORT}, audit, &job);
        budget_check(budget);
        bool last = windowed || !proof->layout->has_int;
        if (last && stop == STOP_NONE && job.checked.validity != VALIDITY_VALID) {
            proof->root = NULL;
            proof->reason =
                arena_printf(task->arena, "kad's own derivation does not pass its check: %s",
                             job.checked.complaint);
        }
        arena_free(job.arena);
        if (last || job.checked.validity == VALIDITY_VALID)
            return;
    }
}

static Status ask(const Context *context, Query query, const char *text) {
    Solver solver = {.context = context};
    return solver_ask(&solver, query, text, solver_share(&solver, 0.25)).status;
}

const Proof *proof_find(const Context *context, const Item *triple) {
    Proof *proof = NEW(context->arena, Proof);
    *proof = (Proof){.module = context->module, .triple = triple};
    const ItemResult *result = verify_item(context, triple, DETAIL_VERDICT);
    budget_check(arena_budget(context->arena));
    proof->reason = result->reason;
    if (result->refused || !result->triple)
        return proof;
    proof->layout = result->triple->layout;
    if (result->verdict == KAD_VERDICT_REFUTED) {
        proof->refuted = result;
        return proof;
    }
    /* Termination alone may be open, because of the window: a measure can still settle it. */
    size_t holding = 0, count = result->obligations.all.count - (triple->kind == ITEM_TOTAL);
    for (size_t i = 0; i < count && result->obligations.all.count; i++)
        holding += result->results[i].answer.status == STATUS_HOLDS;
    bool may_drop = triple->kind == ITEM_TOTAL && proof->layout->has_int &&
                    ask(context, triple_stays_in_window(result->triple),
                        "no run leaves the window") != STATUS_HOLDS;
    Task *task = new_task(context, proof, may_drop, false);
    if (holding != count || !keep_annotations(task)) {
        bool same_again = holding == count && !result->triple->annotated;
        task = new_task(context, proof, may_drop, true);
        if (same_again || !replace_annotations(task))
            task = NULL;
    }
    if (task) {
        note_changes(task, proof);
        derive(task, proof);
    }
    if (!proof->reason)
        proof->reason = NOT_FOUND;
    return proof;
}
