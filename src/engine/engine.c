/* The order in which things are tried: what costs least comes first, and all that happens in this
 * process is measured in steps, so that it goes the same way on every run. */
#include "engine/contest.h"
#include "engine/shrink.h"

enum {
    FAVOURITE = 100,
    GLANCE_STEPS = 20000,       /* for a favourite on the query as it was asked */
    SECOND_LOOK_STEPS = 100000, /* about what it costs to start and end a race */
    STEPS_PER_EXPR = 100,
    REWRITING_STEPS = 8000000,
    LOOKS_GROW_BY = 4,
    OUTSIDER_HANDICAP = 2, /* for loops as they were, where they could be reshaped */
    SMALL_RADIUS = 3,
    LARGEST_RADIUS = 1023,
    BOXED_STEPS = 100000,
    REDOING_STEPS = 2000000,
    SHRINKING_STEPS = 500000,
};

typedef struct Solving {
    Contest contest;
    const char *only; /* the engine or strategy that is forced */
    bool may_fork;
} Solving;

static bool holds_by_shape(const Query *query) {
    const TermNode *program = term_node(query->terms, query->program);
    if (query->pre == EXPR_FALSE)
        return true;
    if (query->kind == QUERY_NOETHERIAN)
        return !(program->has & TERM_HAS_STAR);
    return !(program->has & TERM_HAS_CHECK) && (query->post == EXPR_TRUE || program->never_ends);
}

static const Form *new_form(Contest *contest, Query query, const Rewriting *rewriting) {
    Form *form = NEW(contest->arena, Form);
    *form = (Form){query, features_of(contest->arena, &query), rewriting};
    return form;
}

/* Gives each entry that can run here its share of `steps`, if that is much more than it has had.
 * Those whose promise is below `least` are passed over. False if no such entry is left. */
static bool look(Contest *contest, uint64_t steps, int least) {
    bool any = false;
    for (size_t i = 0; i < contest->entries.count && !contest_is_decided(contest); i++) {
        Entry *entry = &contest->entries.items[i];
        if (!entry->strategy->in_process || entry->withdrawn || entry->promise < least)
            continue;
        uint64_t share = (steps + STEPS_PER_EXPR * entry->form->features.exprs) / FAVOURITE *
                         (uint64_t)entry->promise;
        if (share >= 2 * entry->steps_tried)
            contest_attempt(contest, entry, share);
        any |= !entry->withdrawn;
    }
    return any;
}

static int fair_promise(const Contest *contest) {
    return contest->entries.count ? contest->entries.items[0].promise / 2 : 0;
}

typedef struct Rewriter {
    Contest *contest;
    bool reshape;
    const Form *form;
} Rewriter;

static void run_rewriter(void *data) {
    Rewriter *rewriter = data;
    Contest *contest = rewriter->contest;
    const Query *query = contest->query;
    Rewriting *rewriting = NEW(contest->arena, Rewriting);
    *rewriting = rewrite(
        contest->arena, &(TermTriple){query->terms, query->pre, query->program, query->post},
        query->kind == QUERY_IMAGE ? CONCERN_SAFETY : CONCERN_TERMINATION, rewriter->reshape);
    const TermTriple *triple = &rewriting->triple;
    rewriter->form = new_form(
        contest, (Query){triple->terms, query->kind, triple->pre, triple->program, triple->post},
        rewriting);
}

/* The original, if rewriting takes too long, or leaves a forced engine nothing to do. */
static const Form *rewritten(Solving *solving, const Form *original, bool reshape) {
    Contest *contest = &solving->contest;
    Budget *budget = arena_budget(contest->arena);
    double began = budget_now();
    Rewriter rewriter = {contest, reshape, original};
    Limits limits = {.steps = REWRITING_STEPS + STEPS_PER_EXPR * original->features.exprs};
    budget_try(budget, limits, run_rewriter, &rewriter);
    budget_check(budget);
    bool settled = holds_by_shape(&rewriter.form->query);
    bool enough = settled && (!solving->only || !contest->entries.count);
    contest_record(contest, "rewrite", enough ? STATUS_HOLDS : STATUS_UNKNOWN, NULL,
                   budget_now() - began);
    return settled ? original : rewriter.form;
}

/* The rewritten query replaces the original. If its loops have changed shape, one in which they
 * have not is entered too: a strategy may well do better on a short loop than on its unrolling. */
static void enter_rewritten(Solving *solving, const Form *original) {
    Contest *contest = &solving->contest;
    const Form *form = rewritten(solving, original, true);
    if (form == original)
        return;
    contest->entries.count = 0;
    contest_enter(contest, form, solving->only, 1);
    look(contest, GLANCE_STEPS, fair_promise(contest));
    bool reshaped = form->rewriting->unrolled || form->rewriting->accelerated;
    if (contest_is_decided(contest) || (contest->entries.count && !reshaped))
        return;
    form = reshaped ? rewritten(solving, original, false) : original;
    contest_enter(contest, form, solving->only, OUTSIDER_HANDICAP);
}

static bool runs_in_process(const Contest *contest) {
    for (size_t i = 0; i < contest->entries.count; i++)
        if (contest->entries.items[i].strategy->in_process)
            return true;
    return false;
}

static void decide(void *data) {
    Solving *solving = data;
    Contest *contest = &solving->contest;
    if (holds_by_shape(contest->query)) {
        contest_record(contest, "rewrite", STATUS_HOLDS, NULL, 0);
        return;
    }
    contest->arena = arena_child(contest->answer_arena);
    const Form *original = new_form(contest, *contest->query, NULL);
    contest_enter(contest, original, solving->only, 1);
    if (solving->only && !solving->may_fork && !runs_in_process(contest)) {
        solving->only = NULL;
        contest_enter(contest, original, NULL, 1);
    }
    look(contest, GLANCE_STEPS, fair_promise(contest));
    if (!contest_is_decided(contest))
        enter_rewritten(solving, original);
    if (solving->may_fork) {
        look(contest, SECOND_LOOK_STEPS, fair_promise(contest));
        if (!contest_is_decided(contest))
            contest_race(contest);
        return;
    }
    for (uint64_t steps = GLANCE_STEPS; look(contest, steps, 0);)
        steps *= LOOKS_GROW_BY;
}

static Answer solve(Arena *arena, const Query *query, const EngineOptions *options, Limits limits) {
    Budget *budget = arena_budget(arena);
    Solving solving = {
        .contest = {.answer_arena = arena, .query = query, .options = options},
        .only = options->engine,
        .may_fork = !limits.steps && budget->step_limit == UINT64_MAX,
    };
    Stop stop = budget_try(budget, limits, decide, &solving);
    Answer answer = solving.contest.answer;
    arena_free(solving.contest.arena);
    if (answer.status == STATUS_UNKNOWN && (stop != STOP_NONE || answer.stop == STOP_NONE))
        answer.stop = stop == STOP_NONE ? STOP_EFFORT : stop;
    return answer;
}

typedef struct Polishing {
    Arena *arena;
    const Query *query;
    Answer *answer;
} Polishing;

/* The query with every start value within `radius` of its cell's default. */
static Query boxed(const Query *query, const Support *support, int64_t radius) {
    Query box = *query;
    ExprList conjuncts = {0};
    for (size_t i = 0; i < support->cells.count; i++) {
        Cell cell = support->cells.items[i];
        Expr offset = expr_binary(box.terms, EXPR_SUB, expr_cell(box.terms, cell),
                                  expr_number(box.terms, cell_default(box.terms, cell)));
        vec_push(support->arena, &conjuncts, expr_within(box.terms, offset, -radius, radius));
    }
    vec_push(support->arena, &conjuncts, query->pre);
    box.pre = expr_make(box.terms, EXPR_AND, 0, conjuncts.items, conjuncts.count);
    return box;
}

static Status find_again(Polishing *polishing, const Query *query, uint64_t steps) {
    Answer again = solve(polishing->arena, query, &(EngineOptions){0}, (Limits){.steps = steps});
    if (again.status == STATUS_FAILS)
        polishing->answer->witness = again.witness;
    return again.status;
}

static Status find_within(Polishing *polishing, const Support *support, uint64_t radius) {
    Query box = boxed(polishing->query, support, (int64_t)radius);
    return box.pre == polishing->query->pre ? STATUS_UNKNOWN
                                            : find_again(polishing, &box, BOXED_STEPS);
}

static uint64_t magnitude_of(const Polishing *polishing) {
    return witness_magnitude(polishing->query->terms, &polishing->answer->witness);
}

/* Values that depend on each other cannot be lessened one by one, so small ones are searched for,
 * in boxes that grow and then by bisection. A search in this process also replaces a witness that
 * depends on who won a race. */
static void find_small_start(void *data) {
    Polishing *polishing = data;
    Features features = features_of(polishing->arena, polishing->query);
    bool raced = polishing->answer->raced;
    uint64_t empty = 0; /* the radius of a box that has no witness */
    for (uint64_t radius = SMALL_RADIUS; features.start_bits > 0 && radius <= LARGEST_RADIUS &&
                                         (raced || magnitude_of(polishing) > radius);
         radius = 4 * radius + 3) {
        Status status = find_within(polishing, &features.support, radius);
        raced &= status != STATUS_FAILS;
        if (status != STATUS_HOLDS)
            break;
        empty = radius;
    }
    if (raced && (features.start_bits + features.choice_bits <= 1 ||
                  find_again(polishing, polishing->query, REDOING_STEPS) != STATUS_FAILS))
        return;
    while (empty && empty + 1 < magnitude_of(polishing) &&
           magnitude_of(polishing) <= LARGEST_RADIUS) {
        uint64_t radius = (empty + magnitude_of(polishing)) / 2;
        Status status = find_within(polishing, &features.support, radius);
        if (status == STATUS_UNKNOWN)
            return;
        empty = status == STATUS_HOLDS ? radius : empty;
    }
}

static void shrink(void *data) {
    Polishing *polishing = data;
    witness_shrink(polishing->arena, polishing->query, &polishing->answer->witness);
}

Answer engine_solve(Arena *arena, const Query *query, const EngineOptions *options, Limits limits) {
    double began = budget_now();
    Answer answer = solve(arena, query, options, limits);
    if (answer.status == STATUS_FAILS && options->small_witness) {
        Polishing polishing = {arena, query, &answer};
        budget_try(arena_budget(arena), (Limits){0}, find_small_start, &polishing);
        budget_try(arena_budget(arena), (Limits){.steps = SHRINKING_STEPS}, shrink, &polishing);
    }
    answer.seconds = budget_now() - began;
    return answer;
}
