#include "hoare/diagnose.h"

#include "hoare/explain.h"

enum { MOST_DIAGNOSED = 64 };

/* What takes the place of the checks of one annotation. Faults and the others are left out. */
typedef struct Graft {
    Lowering *lowering;
    const Stmt *stmt; /* `assertions` are checked at each of its sites */
    AstList assertions;
    Site site; /* or `detour` stands at this one */
    Term detour;
} Graft;

static Term graft_check(Terms *terms, Term check, void *data) {
    const Graft *graft = data;
    const TermNode *node = term_node(terms, check);
    SiteInfo info = *lower_site(graft->lowering, node->site);
    if (role_is_fault(info.role))
        return term_test(terms, node->test, SITE_NONE);
    if (graft->site)
        return node->site == graft->site || info.entry == graft->site ? graft->detour : TERM_ONE;
    if (info.stmt != graft->stmt || !role_is_annotation(info.role))
        return TERM_ONE;
    Expr holds = EXPR_TRUE;
    for (size_t i = 0; i < graft->assertions.count; i++)
        holds = expr_and(
            terms, holds,
            lower_assertion(graft->lowering, graft->assertions.items[i], info.bound, OLD_IS_KEPT));
    return term_check(terms, holds, node->site);
}

static Query grafted(const Triple *triple, Graft graft) {
    graft.lowering = triple->lowering;
    Term program = term_replace_checks(triple->terms, triple->body, graft_check, &graft);
    return triple_from_start(triple, program, EXPR_TRUE);
}

Query diagnose_truth_query(const Triple *triple, const Stmt *stmt, AstList assertions) {
    return grafted(triple, (Graft){.stmt = stmt, .assertions = assertions});
}

typedef struct Case {
    Solver *solver;
    Arena *arena;
    Notation notation;
    const Triple *triple;
    const Obligation *obligation;
    ObligationResult *outcome;
} Case;

/* The whole program, in which a run may turn off at the obligation's cut point, note its state
 * there and go through the obligation. */
static Query with_detour(const Case *job) {
    Terms *terms = job->triple->terms;
    const Obligation *obligation = job->obligation;
    size_t count = job->triple->layout->cell_count;
    Expr *values = NEW_ARRAY(job->arena, Expr, count);
    Cell *copies = NEW_ARRAY(job->arena, Cell, count);
    for (Cell cell = 0; cell < count; cell++) {
        values[cell] = expr_cell(terms, cell);
        copies[cell] = lower_earlier_cell(job->triple->lowering, cell);
    }
    Term steps[] = {term_test(terms, obligation->query.pre, SITE_NONE),
                    term_assign(terms, copies, values, count, SITE_NONE), obligation->query.program,
                    term_check(terms, obligation->query.post, SITE_NONE), TERM_ZERO};
    Term ways[] = {TERM_ONE, term_product(terms, steps, COUNT_OF(steps))};
    Site site = obligation->loop ? obligation->loop->round : obligation->stretch->from;
    return grafted(job->triple,
                   (Graft){.site = site, .detour = term_sum(terms, ways, 2, SITE_NONE)});
}

/* Explains the obligation anew, from the state in which a real run turned off. */
static const Failure *witness_on(const Case *job, const Run *real) {
    Terms *terms = job->triple->terms;
    CellList old_cells = job->triple->lowering->old_cells;
    size_t count = job->triple->layout->cell_count;
    ExprList pins = {0};
    Witness pinned = {0};
    for (size_t i = 0; i < count + old_cells.count; i++) {
        Cell cell = i < count ? (Cell)i : old_cells.items[i - count];
        int64_t value = i < count ? real->end[lower_earlier_cell(job->triple->lowering, cell)]
                                  : real->start[terms->cells.items[cell].original];
        vec_push(job->arena, &pinned.start, (CellValue){cell, value});
        vec_push(job->arena, &pins,
                 expr_binary(terms, EXPR_EQ, expr_cell(terms, cell), expr_number(terms, value)));
    }
    Query query = job->obligation->query;
    query.pre = expr_make(terms, EXPR_AND, 0, pins.items, pins.count);
    Answer answer = solver_ask(job->solver, query, "the obligation, from one state", (Limits){0});
    if (answer.status != STATUS_FAILS)
        return NULL;
    answer.witness.start = pinned.start;
    return explain_obligation(job->arena, job->notation, job->triple, job->obligation,
                              &answer.witness);
}

/* Whether a real run breaks the obligation itself. */
static void find_real_witness(const Case *job) {
    ObligationResult *outcome = job->outcome;
    Query query = with_detour(job);
    Answer answer =
        solver_ask(job->solver, query, "no real run breaks the obligation", (Limits){0});
    if (answer.status == STATUS_HOLDS)
        outcome->reachable = REACH_NO;
    if (answer.status != STATUS_FAILS)
        return;
    Run run = replay_run(job->arena, &query, &answer.witness, STEPS_KEPT);
    const Failure *failure = witness_on(job, &run);
    if (!failure)
        return;
    Failure *real = arena_copy(job->arena, failure, 1, sizeof *real);
    real->run = run;
    real->old = NULL;
    outcome->failure = failure;
    outcome->real_run = real;
    outcome->reachable = REACH_YES;
}

/* The annotation that is to hold may be false on runs that do not come this way. */
static Diagnosis diagnose_unreachable(const Case *job) {
    const Obligation *obligation = job->obligation;
    if (!obligation->to)
        return DIAGNOSIS_TOO_WEAK;
    SiteInfo target = *lower_site(job->triple->lowering, obligation->to);
    Query query =
        diagnose_truth_query(job->triple, target.stmt, cut_assertions(job->triple, obligation->to));
    Answer answer = solver_ask(job->solver, query, "the annotation is true", (Limits){0});
    if (answer.status == STATUS_HOLDS)
        return target.entry == obligation->stretch->from ? DIAGNOSIS_NOT_INDUCTIVE
                                                         : DIAGNOSIS_TOO_WEAK;
    if (answer.status == STATUS_UNKNOWN)
        return DIAGNOSIS_NONE;
    Run run = replay_run(job->arena, &query, &answer.witness, STEPS_KEPT);
    job->outcome->real_run = explain_run(job->arena, job->notation, job->triple, run, true);
    return DIAGNOSIS_FALSE;
}

void diagnose(Solver *solver, ItemResult *result) {
    Case job = {solver, solver->context->arena, context_notation(solver->context),
                .triple = result->triple};
    for (size_t i = 0, asked = 0; i < result->obligations.all.count; i++) {
        job.obligation = &result->obligations.all.items[i];
        job.outcome = &result->results[i];
        if (job.outcome->answer.status != STATUS_FAILS)
            continue;
        if (obligation_starts_run(job.obligation))
            job.outcome->real_run = job.outcome->failure;
        else if (asked++ < MOST_DIAGNOSED)
            find_real_witness(&job);
        if (job.outcome->real_run)
            job.outcome->diagnosis = DIAGNOSIS_FALSE;
        else if (job.outcome->reachable == REACH_NO)
            job.outcome->diagnosis = diagnose_unreachable(&job);
    }
}
