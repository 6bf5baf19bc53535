/* Partial credit goes by tasks and not by single obligations, which trivial assertions could
 * multiply. Each loop has two tasks for its invariant and, in a total triple, two for its measure.
 * The rest of the proof is one more. A task counts when all its obligations hold. */
#include "grade/mark.h"
#include "grade/parts.h"

typedef enum Task { TASK_ESTABLISHED, TASK_KEPT, TASK_BOUNDED, TASK_DECREASES, TASK_COUNT } Task;

typedef struct Tasks {
    Arena *arena;
    Map failed; /* a loop's address plus the task */
    bool rest_failed, open;
} Tasks;

static void fail_tasks(Tasks *tasks, const Stmt *loop, Task first, Task last) {
    for (Task task = first; task <= last; task++)
        map_put(tasks->arena, &tasks->failed, (uintptr_t)loop + task, 0);
}

static void note_obligations(Tasks *tasks, const ItemResult *result) {
    for (size_t i = 0; i < result->obligations.all.count; i++) {
        const Obligation *obligation = &result->obligations.all.items[i];
        ObligationKind kind = obligation->kind;
        if (result->results[i].answer.status == STATUS_HOLDS || kind == OBLIGATION_TERMINATION)
            continue;
        tasks->open |= result->results[i].answer.status == STATUS_UNKNOWN;
        if (obligation->loop) {
            /* A measure that does not decrease is no measure, however well it is bounded. */
            fail_tasks(tasks, obligation->loop->stmt, TASK_BOUNDED,
                       kind == OBLIGATION_MEASURE_BOUNDED ? TASK_BOUNDED : TASK_DECREASES);
        } else if (kind == OBLIGATION_INVARIANT_ESTABLISHED || kind == OBLIGATION_INVARIANT_KEPT) {
            Task task = kind == OBLIGATION_INVARIANT_KEPT ? TASK_KEPT : TASK_ESTABLISHED;
            fail_tasks(tasks, lower_site(result->triple->lowering, obligation->to)->stmt, task,
                       task);
        } else {
            tasks->rest_failed = true;
        }
    }
}

static bool entails(Attempt *attempt, Terms *terms, Expr known, Expr goal) {
    Query query = {terms, QUERY_IMAGE, known, TERM_ONE, goal};
    return attempt_solve(attempt, query).status == STATUS_HOLDS;
}

/* `true` and `false` meet most obligations for nothing. Returns whether any invariant says more. */
static bool discount_empty_invariants(Attempt *attempt, Tasks *tasks, const Triple *triple) {
    bool any = false;
    Map told = {0};
    for (size_t i = 0; i < triple->lowering->loops.count; i++) {
        const LoweredLoop *loop = &triple->lowering->loops.items[i];
        if (!loop->entry || map_find(&told, (uintptr_t)loop->stmt))
            continue;
        bool never = entails(attempt, triple->terms, loop->invariant, EXPR_FALSE);
        if (!never && !entails(attempt, triple->terms, EXPR_TRUE, loop->invariant)) {
            any = true;
            continue;
        }
        map_put(tasks->arena, &told, (uintptr_t)loop->stmt, 0);
        fail_tasks(tasks, loop->stmt, TASK_ESTABLISHED, never ? TASK_DECREASES : TASK_KEPT);
        tasks->rest_failed |= never;
        text_printf(&attempt->feedback,
                    "The invariant on line %u holds in %s state, so it earns no partial credit.\n",
                    attempt_line(attempt, loop->stmt->invariants.items[0]->span),
                    never ? "no" : "every");
    }
    return any;
}

static bool has_measures(Attempt *attempt, const Uses *uses) {
    bool all = true;
    for (size_t i = 0; attempt->triple->kind == ITEM_TOTAL && i < uses->loops.count; i++) {
        if (uses->loops.items[i]->decreases)
            continue;
        all = false;
        text_printf(&attempt->feedback, "The loop on line %u has no `decreases`.\n",
                    attempt_line(attempt, uses->loops.items[i]->span));
    }
    return all;
}

static Mark partial_credit(Attempt *attempt, const Uses *uses, const ItemResult *result) {
    Tasks tasks = {.arena = attempt->context.arena};
    note_obligations(&tasks, result);
    if (!discount_empty_invariants(attempt, &tasks, result->triple))
        return (Mark){.outcome = OUTCOME_WRONG};
    size_t all = 1, done = !tasks.rest_failed;
    for (size_t i = 0; i < uses->loops.count; i++) {
        const Stmt *loop = uses->loops.items[i];
        Task end = attempt->triple->kind == ITEM_TOTAL ? TASK_COUNT : TASK_BOUNDED;
        for (Task task = TASK_ESTABLISHED; task < end; task++, all++) {
            bool written =
                task < TASK_BOUNDED ? loop->invariants.count > 0 : loop->decreases != NULL;
            done += written && !map_find(&tasks.failed, (uintptr_t)loop + task);
        }
    }
    done -= done == all; /* something else fails, such as a measure that was not asked for */
    text_printf(&attempt->feedback, "Parts of the proof that hold: %zu of %zu.\n", done, all);
    return (Mark){.outcome = tasks.open ? OUTCOME_UNDECIDED : OUTCOME_PARTIAL,
                  .score = attempt->exercise->points * (Points)done / (Points)all};
}

static bool has_an_invariant(Attempt *attempt, const Uses *uses) {
    for (size_t i = 0; i < uses->loops.count; i++)
        if (uses->loops.items[i]->invariants.count)
            return true;
    for (size_t i = 0; i < uses->loops.count; i++)
        text_printf(&attempt->feedback, "The loop on line %u has no invariant.\n",
                    attempt_line(attempt, uses->loops.items[i]->span));
    return !uses->loops.count;
}

Mark mark_annotations(Attempt *attempt) {
    Uses uses = uses_of(attempt->context.arena, attempt->triple, true);
    if (!has_an_invariant(attempt, &uses))
        return (Mark){.outcome = OUTCOME_WRONG};
    bool complete = has_measures(attempt, &uses);
    const ItemResult *result = attempt_verify(attempt);
    if (!result)
        return (Mark){.outcome = OUTCOME_ERROR};
    bool proof = result->verdict == KAD_VERDICT_PROVED || result->verdict == KAD_VERDICT_BOUNDED;
    if (proof && complete)
        return (Mark){.outcome = OUTCOME_CORRECT};
    if (result->verdict == KAD_VERDICT_UNKNOWN && (complete || !result->obligations.all.count))
        return attempt_undecided(attempt, result->reason);
    if (!proof && result->verdict != KAD_VERDICT_UNKNOWN)
        attempt_explain(attempt, result);
    return partial_credit(attempt, &uses, result);
}
