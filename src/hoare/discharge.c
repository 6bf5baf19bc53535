#include "hoare/discharge.h"

#include <math.h>

enum { STORED_TEXT_LIMIT = 4000 };

/* So that one hard obligation does not hide the others, each first gets this share of the time. */
static const double FIRST_SHARE = 0.25;

/* Once the verdict is known, the remaining obligations get this long, or as long as it took. */
static const double AFTERTHOUGHT_SECONDS = LEISURE;

static const char LEAVES_WINDOW[] = "a run leaves the window of `int`, so it may go on for ever; "
                                    "give every loop a `decreases`, or the variables ranges";

typedef struct Discharge {
    Solver *solver;
    ItemResult *result;
    const Triple *triple;
    Refutation *refutation;
    double began;
    double afterthought_ends; /* once the triple is refuted */
    Answer window;            /* whether the window hides no infinite run */
} Discharge;

size_t count_obligations(const ItemResult *result, Status status) {
    size_t count = 0;
    for (size_t i = 0; i < result->obligations.all.count; i++)
        count += result->results[i].answer.status == status;
    return count;
}

static void refute(Discharge *job, const Query *query, const Answer *answer) {
    if (job->refutation->found)
        return;
    *job->refutation = (Refutation){true, *query, answer->witness};
    job->result->truth = STATUS_FAILS;
    double now = budget_now();
    job->afterthought_ends = now + fmax(AFTERTHOUGHT_SECONDS, now - job->began);
}

static void note(Discharge *job, size_t index, Answer answer) {
    const Obligation *obligation = &job->result->obligations.all.items[index];
    if (obligation->kind == OBLIGATION_TERMINATION && answer.status == STATUS_HOLDS &&
        job->window.status != STATUS_HOLDS) {
        bool leaves = job->window.status == STATUS_FAILS;
        answer = (Answer){.stop = leaves ? STOP_EFFORT : job->window.stop};
        job->result->reason = leaves ? LEAVES_WINDOW : NULL;
    }
    job->result->results[index].answer = answer;
    if (answer.status == STATUS_FAILS && obligation_starts_run(obligation) && !obligation->to)
        refute(job, &obligation->query, &answer);
}

static Answer solve(const Discharge *job, const Query *query, double share) {
    Limits limits = share < 1 ? solver_share(job->solver, share) : (Limits){0};
    if (job->refutation->found) {
        limits.seconds = job->afterthought_ends - budget_now();
        if (limits.seconds <= 0)
            return (Answer){.stop = STOP_EFFORT};
    }
    return solver_solve(job->solver, query, limits);
}

/* A fresh obligation, or one that may only have lacked time. */
static bool is_open(const ObligationResult *result) {
    return result->answer.status == STATUS_UNKNOWN &&
           (result->answer.stop == STOP_NONE || result->answer.stop == STOP_TIME);
}

/* Asking a stretch's obligations together runs its loops once. Their terms have the same choices,
 * so a witness is one for the obligation that it breaks. */
static Answer solve_together(const Discharge *job, const Obligation *first, size_t open,
                             double share) {
    if (open < 2)
        return (Answer){.stop = STOP_EFFORT};
    Query query = stretch_query(job->triple, first->stretch);
    if (!(term_node(query.terms, query.program)->has & TERM_HAS_STAR))
        return (Answer){.stop = STOP_EFFORT};
    return solve(job, &query, share);
}

static void keep(Discharge *job, Arena *scratch, size_t index, const Question *question,
                 Answer answer) {
    note(job, index, answer);
    if (job->solver->context->store && answer.status != STATUS_UNKNOWN)
        solver_keep(job->solver, scratch, question,
                    obligation_text(scratch, job->triple,
                                    &job->result->obligations.all.items[index], NOTATION_UNICODE,
                                    STORED_TEXT_LIMIT),
                    &answer);
}

/* The obligations from `first` to before `end`: those of one stretch, or a single one. */
static void decide_group(Discharge *job, size_t first, size_t end, double share) {
    const Obligation *obligations = job->result->obligations.all.items;
    ObligationResult *results = job->result->results;
    Arena *scratch = arena_child(job->solver->context->arena);
    Question *questions = NEW_ARRAY(scratch, Question, end - first);
    size_t open = 0;
    for (size_t i = first; i < end; i++) {
        Answer answer;
        questions[i - first].query = obligations[i].query;
        if (is_open(&results[i]) &&
            solver_recall(job->solver, scratch, &questions[i - first], &answer)) {
            results[i].cached = true;
            note(job, i, answer);
        }
        open += is_open(&results[i]);
    }
    Answer together = solve_together(job, &obligations[first], open, share);
    for (size_t i = first; i < end && together.status == STATUS_FAILS; i++)
        if (is_open(&results[i]) &&
            replay_confirms(scratch, &obligations[i].query, &together.witness))
            keep(job, scratch, i, &questions[i - first], together);
    bool settled = together.status == STATUS_HOLDS ||
                   (together.status == STATUS_UNKNOWN && together.stop == STOP_TIME);
    for (size_t i = first; i < end; i++)
        if (is_open(&results[i]))
            keep(job, scratch, i, &questions[i - first],
                 settled ? together : solve(job, &obligations[i].query, share));
    arena_free(scratch);
}

/* The obligations before `count`. Only where there are several groups do they share the time. */
static void decide_all(Discharge *job, size_t count, double share) {
    const Obligation *obligations = job->result->obligations.all.items;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && obligations[first].stretch &&
               obligations[end].stretch == obligations[first].stretch)
            end++;
        decide_group(job, first, end,
                     end - first == job->result->obligations.all.count ? 1 : share);
    }
}

static bool all_hold(const ItemResult *result, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (result->results[i].answer.status != STATUS_HOLDS)
            return false;
    return true;
}

/* Whether the obligations that make the partial triple true all hold. */
static bool stretches_hold(const ItemResult *result) {
    size_t count = 0;
    while (count < result->obligations.all.count && result->obligations.all.items[count].stretch)
        count++;
    return all_hold(result, count);
}

static Status decide_truth(Discharge *job, double share) {
    if (job->refutation->found)
        return STATUS_FAILS;
    if (stretches_hold(job->result))
        return STATUS_HOLDS;
    if (!job->triple->annotated)
        return STATUS_UNKNOWN; /* the obligations are the triple */
    Query query = triple_truth(job->triple);
    Answer answer = solver_ask(job->solver, query, "the triple, without its annotations",
                               solver_share(job->solver, share));
    if (answer.status == STATUS_FAILS)
        refute(job, &query, &answer);
    return answer.status;
}

static bool avoids_abort(const Discharge *job) {
    StretchList stretches = job->result->obligations.stretches;
    for (size_t i = 0; i < stretches.count; i++) {
        Query query = stretch_avoids_abort(job->triple, &stretches.items[i]);
        if (term_node(query.terms, query.program)->has & TERM_HAS_CHECK &&
            solver_ask(job->solver, query, "a stretch does not reach abort",
                       solver_share(job->solver, FIRST_SHARE))
                    .status != STATUS_HOLDS)
            return false;
    }
    return true;
}

/* Inside the window a run may be finite only because it was dropped. Returns whether none is. */
static Answer decide_window(const Discharge *job, double share) {
    if (triple_has_measures(job->triple) || !job->triple->layout->has_int)
        return (Answer){.status = STATUS_HOLDS};
    return solver_ask(job->solver, triple_stays_in_window(job->triple), "no run leaves the window",
                      solver_share(job->solver, share));
}

static void decide_termination(Discharge *job, size_t index, double share) {
    ObligationResult *result = &job->result->results[index];
    if (!is_open(result))
        return;
    if (triple_has_measures(job->triple) && all_hold(job->result, index) && avoids_abort(job)) {
        result->answer = (Answer){.status = STATUS_HOLDS, .strategy = "the other obligations"};
        result->cached = !job->solver->solved;
        return;
    }
    job->window = decide_window(job, share);
    decide_group(job, index, index + 1, share);
}

void discharge(Solver *solver, ItemResult *result, Refutation *refutation) {
    Discharge job = {solver, result, result->triple, refutation, .began = budget_now()};
    bool total = result->item->kind == ITEM_TOTAL;
    size_t count = result->obligations.all.count - total;
    Status truth = STATUS_UNKNOWN;
    for (int round = 0; round < 2; round++) {
        double share = round ? 1 : FIRST_SHARE;
        if (round == 0 || count_obligations(result, STATUS_UNKNOWN))
            decide_all(&job, count, share);
        if (truth == STATUS_UNKNOWN)
            truth = decide_truth(&job, share);
        if (total)
            decide_termination(&job, count, share);
        if (!refutation->found)
            result->truth =
                total && truth == STATUS_HOLDS ? result->results[count].answer.status : truth;
    }
}
