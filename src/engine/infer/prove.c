/* Cuts each loop at its head, and drops the guesses that a counterexample refutes until the rest
 * are inductive: Flanagan and Leino's Houdini. */
#include "engine/infer/infer.h"

#include "engine/engine.h"
#include "engine/replay.h"
#include "engine/strategy.h"
#include "term/rewrite/rewrite.h"

enum {
    LARGEST_PROGRAM = 1000,
    MOST_CELLS = 200,
    MOST_GOALS = 12,
    FIRST_STEPS = 100000, /* for each question to the engines */
    MOST_STEPS = 500000000,
    STEPS_GROW_BY = 8,
};

static void note_loop(Inference *inference, Term term) {
    Terms *terms = inference->query.terms;
    Loop loop = {.term = term, .written.arena = inference->arena};
    support_add_written(&loop.written, terms, term);
    for (size_t i = 0; i < loop.written.cells.count; i++) {
        Cell cell = loop.written.cells.items[i];
        if (!infer_is_counter(terms, cell))
            continue;
        vec_push(inference->arena, &loop.counters, cell);
        if (inference->query.kind == QUERY_NOETHERIAN)
            vec_push(inference->arena, &loop.earlier, cell_copy(terms, cell));
    }
    map_put(inference->arena, &inference->loop_of_term, term, inference->loops.count);
    vec_push(inference->arena, &inference->loops, loop);
}

static void find_loops(Inference *inference, Term term) {
    const TermNode *node = term_node(inference->query.terms, term);
    budget_spend(inference->query.terms->budget, 1);
    if (node->op == TERM_CHECK && inference->goals.count < MOST_GOALS)
        vec_push(inference->arena, &inference->goals, node->test);
    bool is_loop = node->op == TERM_STAR || node->op == TERM_GUARDED_STAR;
    if (is_loop && !map_find(&inference->loop_of_term, term))
        note_loop(inference, term);
    for (size_t i = 0; node->parts && i < node->count; i++)
        find_loops(inference, node->parts[i]);
}

static void note_operations(Inference *inference) {
    const Terms *terms = inference->query.terms;
    for (Expr expr = 0; expr < terms->exprs.count; expr++) {
        const ExprNode *node = expr_node(terms, expr);
        inference->beyond_polynomials |=
            node->op == EXPR_POW || node->op == EXPR_FACTORIAL || node->op == EXPR_CALL;
        inference->divides |= node->op == EXPR_GCD ||
                              (node->op == EXPR_MOD && !expr_is_const(terms, node->operands[1]));
    }
}

/* The checks of a loop's guesses have sites that say whose they are, and which. */
static Site site_of(const Inference *inference, const Loop *loop, bool of_descent) {
    return (Site)(2 * (loop - inference->loops.items + 1) + of_descent);
}

static Term remember(Inference *inference, const Loop *loop) {
    Terms *terms = inference->query.terms;
    Expr *values = NEW_ARRAY(inference->arena, Expr, loop->earlier.count);
    for (size_t i = 0; i < loop->earlier.count; i++)
        values[i] = expr_cell(terms, loop->counters.items[i]);
    return term_assign(terms, loop->earlier.items, values, loop->earlier.count, SITE_NONE);
}

/* (b s)* b' becomes: check I; havoc; I (b s (check I) 0 + b'). */
static Term cut_loop(Inference *inference, Term term, Term body) {
    Terms *terms = inference->query.terms;
    const TermNode *node = term_node(terms, term);
    const Loop *loop = infer_loop(inference, term);
    Expr invariant = expr_make(terms, EXPR_AND, 0, loop->invariants.items, loop->invariants.count);
    Expr descent = inference->query.kind == QUERY_IMAGE ? EXPR_TRUE : loop->descents.items[0];
    Term holds = term_check(terms, invariant, site_of(inference, loop, false));
    Term steps[] = {remember(inference, loop), body, holds,
                    term_check(terms, descent, site_of(inference, loop, true)), TERM_ZERO};
    Term ways[] = {term_product(terms, steps, COUNT_OF(steps)), TERM_ONE};
    Term parts[] = {
        holds, term_havoc(terms, loop->written.cells.items, loop->written.cells.count, SITE_NONE),
        term_test(terms, invariant, SITE_NONE),
        node->op == TERM_STAR ? term_sum(terms, ways, 2, SITE_NONE)
                              : term_guarded_sum(terms, node->test, ways[0], ways[1], SITE_NONE)};
    return term_product(terms, parts, COUNT_OF(parts));
}

static Term cut(Inference *inference, Term term) {
    const TermNode *node = term_node(inference->query.terms, term);
    budget_spend(inference->query.terms->budget, 1);
    if (!(node->has & TERM_HAS_STAR))
        return term;
    Term *parts = NEW_ARRAY(inference->arena, Term, node->count);
    for (size_t i = 0; i < node->count; i++)
        parts[i] = cut(inference, node->parts[i]);
    if (node->op == TERM_STAR || node->op == TERM_GUARDED_STAR)
        return cut_loop(inference, term, parts[0]);
    return term_rebuild(inference->query.terms, node, node->test, parts);
}

/* Drops the guesses at which a run fails. False if it fails at what was to be proved, which fewer
 * guesses cannot help. */
static bool learn(Inference *inference, const Query *stretches, const Witness *witness) {
    Run run = replay_run(inference->arena, stretches, witness, 0);
    if (run.outcome != RUN_FAULTS || run.site == SITE_NONE)
        return false;
    Loop *loop = &inference->loops.items[run.site / 2 - 1];
    if (run.site % 2)
        return infer_sift(inference, &loop->descents, run.end) && loop->descents.count;
    return infer_sift(inference, &loop->invariants, run.end);
}

/* STATUS_FAILS says only that the guesses are not enough. */
static Status prove(Inference *inference, uint64_t steps) {
    for (size_t i = 0; inference->query.kind == QUERY_NOETHERIAN && i < inference->loops.count; i++)
        if (!inference->loops.items[i].descents.count)
            return STATUS_FAILS;
    for (;;) {
        Query stretches = inference->query;
        stretches.kind = QUERY_IMAGE;
        stretches.program = cut(inference, stretches.program);
        Answer answer = engine_solve(inference->arena, &stretches, &(EngineOptions){0},
                                     (Limits){.steps = steps});
        budget_check(stretches.terms->budget);
        if (answer.status != STATUS_FAILS || !learn(inference, &stretches, &answer.witness))
            return answer.status;
    }
}

static Status follow(Inference *inference, Plan plan, uint64_t steps) {
    size_t found = 0;
    for (size_t i = 0; i < inference->loops.count; i++)
        found += infer_guess(inference, &inference->loops.items[i], plan);
    return plan.degree == 1 || found ? prove(inference, steps) : STATUS_FAILS;
}

/* The plans take turns, with efforts that grow. */
static bool prove_by_any_plan(Inference *inference) {
    Plan plans[] = {{.degree = 1},
                    {.degree = 2},
                    {.degree = 1, .bold = true},
                    {.degree = 3},
                    {.degree = 2, .bold = true}};
    for (uint64_t steps = FIRST_STEPS; steps <= MOST_STEPS; steps *= STEPS_GROW_BY)
        for (Plan *plan = plans; plan < plans + COUNT_OF(plans); plan++) {
            Status status = plan->failed ? STATUS_FAILS : follow(inference, *plan, steps);
            if (status == STATUS_HOLDS)
                return true;
            plan->failed = status == STATUS_FAILS;
        }
    return false;
}

static Status solve_by_invariants(Arena *arena, const Query *query, const Features *features,
                                  Share share, Witness *witness) {
    (void)features, (void)share;
    Rewriting copy =
        rewrite_copy(arena, &(TermTriple){query->terms, query->pre, query->program, query->post});
    Terms *terms = copy.triple.terms;
    Term program = copy.triple.program;
    if (query->kind == QUERY_NOETHERIAN)
        program = term_without_faults(terms, program);
    Inference inference = {
        .arena = arena,
        .query = {terms, query->kind, copy.triple.pre, program, copy.triple.post},
        .own_cells = terms->cells.count,
        .evaluator = evaluator_new(arena, terms)};
    vec_push(arena, &inference.goals, inference.query.post);
    find_loops(&inference, program);
    note_operations(&inference);
    if (infer_sample(&inference, witness)) {
        for (size_t i = 0; i < witness->start.count; i++)
            witness->start.items[i].cell = copy.origin.items[witness->start.items[i].cell];
        return STATUS_FAILS;
    }
    return prove_by_any_plan(&inference) ? STATUS_HOLDS : STATUS_UNKNOWN;
}

static bool reads_array(const Terms *terms, const Support *support) {
    for (size_t i = 0; i < support->cells.count; i++)
        if (terms->cells.items[support->cells.items[i]].array)
            return true;
    return false;
}

/* It pays where the numbers are too wide for a search. Of arrays it guesses only what the goals
 * say, but a measure seldom needs them. */
static int promise_invariants(const Query *query, const Features *features) {
    const TermNode *program = term_node(query->terms, query->program);
    if (!(program->has & TERM_HAS_STAR) || program->size > LARGEST_PROGRAM ||
        features->support.cells.count > MOST_CELLS)
        return 0;
    if (query->kind == QUERY_NOETHERIAN && features->start_bits > 20)
        return 90;
    if (features->widest_cell < 5)
        return 2;
    if (reads_array(query->terms, &features->support))
        return features->widest_cell > 8 ? 30 : 15;
    return features->widest_cell > 12 || features->start_bits > 24 ? 90 : 25;
}

const Strategy infer_strategies[] = {
    {"infer/invariants", promise_invariants, solve_by_invariants, .in_process = true},
    {0},
};
