/* The last resorts: annotations read off the exact sets of states. Each question lowers the task
 * afresh in a worker, where it may also change the sketch without harm. */
#include "proof/infer.h"

#include "base/worker.h"
#include "formula/search.h"
#include "formula/substitute.h"
#include "formula/text.h"
#include "hoare/solver.h"
#include "proof/cases.h"
#include "proof/clauses.h"

enum {
    MOST_FACTS = 60,
    STRENGTHENING_ROUNDS = 8,
    MOST_RANKS = 100000,
    MOST_DESCRIBED_RANKS = 12,
    LONGEST_LIST = 200,
    /* of cases in a formula */
};

/* Shares of the time that is left, for what may be done without and for what may not. */
static const double OPTIONAL_SHARE = 0.1, NEEDED_SHARE = 0.8;

typedef struct Exact {
    Task *task;
    Search search;
    Space *space;
    size_t cells; /* of the space */
    Exactness exactness;
    const Cut *loop;
    Sketch *at;
    Block ahead;
    const Ast *post;
    size_t longest;
} Exact;

static void open_sets(Exact *job, Arena *arena) {
    Task *task = job->task;
    task->arena = arena;
    task_commit(task);
    task_lower(task);
    Lowering *lowering = task->triple->lowering;
    job->cells = lowering->terms->cells.count;
    job->space = space_open(arena, lowering->terms,
                            term_then(lowering->terms, lower_remember(lowering),
                                      lower_select(lowering, task->triple->body, SELECT_FAULTS)));
    job->search =
        (Search){arena, job->space, lowering,
                 .vocabulary = vocabulary_new(arena, task->module, task->layout, &task->item)};
}

static const Binding *bound_at(const Task *task, Site site) {
    return lower_site(task->triple->lowering, site)->bound;
}

/* The names that a formula at the statement may use, for the parser. */
static const Binding *names_at(Arena *arena, const Sketch *sketch) {
    if (!sketch->choice)
        return NULL;
    Binding *binding = NEW(arena, Binding);
    *binding = (Binding){sketch->choice->stmt.symbol, .outer = names_at(arena, sketch->choice)};
    return binding;
}

/* `formula` for one unfolding of the enclosing `choose` statements, and `others` for the rest. */
static const Ast *by_choice(Arena *arena, const Binding *bound, const Ast *formula,
                            const Ast *others) {
    if (!others || formula_same(arena, formula, others))
        return formula;
    const Ast *chosen = NULL;
    for (; bound; bound = bound->outer)
        chosen = formula_and(arena,
                             formula_binary(arena, AST_EQ, formula_name(arena, bound->symbol),
                                            formula_int(arena, bound->value)),
                             chosen);
    return formula_if(arena, chosen, formula, others);
}

static Set where(Exact *job, Expr test) {
    return set_where(job->space, set_all(job->space), test);
}

/* The states of a query's precondition from which it fails. */
static Set failing(Exact *job, Set from, Term program, Expr post) {
    Space *space = job->space;
    Set ends = set_image(space, from, program);
    Set wrong = set_minus(space, ends, set_where(space, ends, post));
    return set_and(
        space, from,
        set_or(space, set_faulting(space, program), set_preimage(space, program, wrong)));
}

static Stop call(Exact *job, double share, WorkerTask *work, Text *reply) {
    Task *task = job->task;
    Limits limits = solver_share(&(Solver){.context = task->context}, share);
    Stop stop = worker_call(task->arena, limits, work, job, reply);
    budget_check(arena_budget(task->arena));
    return stop;
}

/* Runs a worker that replies with one formula for a statement. */
static const Ast *formula_from(Exact *job, double share, WorkerTask *work, const Sketch *at) {
    Task *task = job->task;
    Text reply;
    if (call(job, share, work, &reply) != STOP_NONE)
        return NULL;
    Unpacker from = unpacker_of(&reply);
    return formula_unpack(task->arena, task->module, names_at(task->arena, at), &from);
}

/* ---- Invariants ---- */

/* A closed cut point forgets all but its assertion, and an open one is a probe. */
static Term forgetting(Terms *terms, Term check, void *data) {
    Task *task = data;
    const TermNode *node = term_node(terms, check);
    const Cut *cut = task_cut_at(task, node->site);
    if (!cut)
        return role_is_fault(lower_site(task->triple->lowering, node->site)->role) ? check
                                                                                   : TERM_ONE;
    if (cut->open)
        return check;
    Cell *cells = NEW_ARRAY(task->arena, Cell, terms->cells.count);
    for (size_t i = 0; i < terms->cells.count; i++)
        cells[i] = (Cell)i;
    return term_then(terms, term_havoc(terms, cells, terms->cells.count, SITE_NONE),
                     term_test(terms, node->test, SITE_NONE));
}

/* By site of entry: the states in which runs get to the head of an open loop. */
static Set *reachable(Exact *job) {
    Task *task = job->task;
    Lowering *lowering = task->triple->lowering;
    VEC(Site) sites = {0};
    for (Site site = 1; site < lowering->sites.count; site++)
        if (task_cut_at(task, site) && task_cut_at(task, site)->open)
            vec_push(task->arena, &sites, site);
    Term program = term_replace_checks(lowering->terms, task->triple->body, forgetting, task);
    Set *arrived = NEW_ARRAY(task->arena, Set, sites.count);
    Set start = task->hints.count ? set_all(job->space) : where(job, task->triple->pre);
    set_arriving(job->space, start, term_then(lowering->terms, lower_remember(lowering), program),
                 sites.items, sites.count, arrived);
    Set *heads = NEW_ARRAY(task->arena, Set, lowering->sites.count);
    for (size_t i = 0; i < sites.count; i++) {
        const SiteInfo *info = lower_site(lowering, sites.items[i]);
        Site entry = info->role == ROLE_KEPT ? info->entry : sites.items[i];
        heads[entry] = set_or(job->space, heads[entry], arrived[i]);
    }
    return heads;
}

static void add_facts(Exact *job, const Set *heads, Cut *cut) {
    Task *task = job->task;
    Set all = SET_EMPTY;
    for (size_t i = 0; i < task->stretches.count; i++)
        if (task_cut_at(task, task->stretches.items[i].from) == cut)
            all = set_or(job->space, all, heads[task->stretches.items[i].from]);
    AstList facts =
        job->exactness == EXACT_FACTS
            ? formula_facts(&job->search, all, set_all(job->space), MOST_FACTS)
            : clauses_of(&job->search, cut->sketch, all, job->exactness == EXACT_PAIRS ? 2 : 3);
    for (size_t i = 0; i < facts.count; i++)
        vec_push(task->arena, &cut->guesses, facts.items[i]);
}

static const Ast *separate(Exact *job, Set inside, Set outside) {
    Arena *arena = job->task->arena;
    const Ast *formula = formula_separate(&job->search, inside, outside);
    if (!formula || formula->kind != AST_OR || formula->count <= LONGEST_LIST)
        return formula;
    Case cases[] = {{inside, formula_truth(arena, true)}, {outside, formula_truth(arena, false)}};
    return cases_as_tree(job->task, job->space, job->cells, (CaseList){cases, 2, 2});
}

/* Adds a conjunct that excludes the states in the way. False if there was no need, or no way. */
static bool exclude(Exact *job, const Set *heads, Cut *cut) {
    Task *task = job->task;
    const Ast *conjunct = NULL;
    bool needed = false;
    for (size_t i = task->stretches.count; i--;) {
        const Stretch *stretch = &task->stretches.items[i];
        if (task_cut_at(task, stretch->from) != cut)
            continue;
        Query query = task_query(task, stretch, (Demand){.goals = true, .open_cuts = true});
        Set excluded = set_minus(job->space, where(job, query.pre), heads[stretch->from]);
        if (job->exactness == EXACT_STRENGTHEN)
            excluded = failing(job, excluded, query.program, query.post);
        needed |= excluded != SET_EMPTY;
        const Ast *own = separate(job, heads[stretch->from], excluded);
        if (!own)
            return false;
        conjunct = by_choice(task->arena, bound_at(task, stretch->from), own, conjunct);
    }
    if (needed) {
        formula_conjuncts(task->arena, conjunct, &cut->guesses);
        vec_push(task->arena, &cut->conjuncts, conjunct);
    }
    return needed;
}

static void guess_in_worker(void *data, Text *reply) {
    Exact *job = data;
    Task *task = job->task;
    open_sets(job, reply->arena);
    const Set *heads = reachable(job);
    job->search.readable_only = job->exactness == EXACT_STRENGTHEN;
    for (size_t i = 0; i < task->cuts.count; i++) {
        Cut *cut = &task->cuts.items[i];
        AstList own = {0};
        for (size_t k = 0; k < cut->conjuncts.count; k++)
            vec_push(task->arena, &own, cut->conjuncts.items[k]);
        *cut = (Cut){cut->sketch, cut->open, .conjuncts = own};
    }
    int rounds = job->exactness == EXACT_STRENGTHEN ? STRENGTHENING_ROUNDS : 1;
    for (bool changed = true; changed && rounds--;) {
        changed = false;
        for (size_t i = task->cuts.count; i--;) {
            Cut *cut = &task->cuts.items[i];
            if (cut->open && job->exactness < EXACT_STRENGTHEN)
                add_facts(job, heads, cut);
            else if (cut->open)
                changed |= exclude(job, heads, cut);
        }
    }
    for (size_t i = 0; i < task->cuts.count; i++) {
        AstList guesses = task->cuts.items[i].guesses;
        pack_unsigned(reply, guesses.count);
        for (size_t k = 0; k < guesses.count; k++)
            formula_pack(reply, guesses.items[k]);
    }
}

bool exact_guess(Task *task, Exactness exactness) {
    Exact job = {.task = task, .exactness = exactness};
    Text reply;
    double share = exactness == EXACT_REACHABLE ? NEEDED_SHARE : OPTIONAL_SHARE;
    if (call(&job, share, guess_in_worker, &reply) != STOP_NONE)
        return false;
    Unpacker from = unpacker_of(&reply);
    bool any = false;
    for (size_t i = 0; i < task->cuts.count; i++) {
        Cut *cut = &task->cuts.items[i];
        const Binding *names = names_at(task->arena, cut->sketch);
        size_t before = cut->guesses.count;
        for (size_t left = unpack_count(&from); left--;) {
            const Ast *guess = formula_unpack(task->arena, task->module, names, &from);
            if (guess)
                guess_add(task, cut, guess);
        }
        any |= cut->guesses.count > before;
    }
    return any;
}

/* ---- Measures ---- */

/* By the most rounds that the loop can still make: peels off the states whose every round leads to
 * one that is peeled off already. */
static CaseList layers_of(Exact *job, const LoweredLoop *loop) {
    Task *task = job->task;
    Space *space = job->space;
    Term round = lower_select(task->triple->lowering, loop->body, 0);
    Set all = where(job, task_tests(task, job->loop->conjuncts, loop->entry));
    Set left = set_where(space, all, loop->goes_on);
    CaseList layers = {0};
    for (int64_t rank = 0; all != SET_EMPTY; rank++) {
        if ((rank && left == all) || rank > MOST_RANKS)
            budget_stop(arena_budget(task->arena), STOP_EFFORT);
        if (left != all)
            vec_push(task->arena, &layers,
                     (Case){set_minus(space, all, left), formula_number(task->arena, rank)});
        all = left;
        left = set_and(space, left, set_preimage(space, round, left));
    }
    return layers;
}

/* A short condition for each layer in turn. NULL if one has none. */
static const Ast *rank_by_conditions(Exact *job, CaseList layers) {
    Arena *arena = job->task->arena;
    const Ast *rank = formula_number(arena, 0);
    Set later = SET_EMPTY;
    for (size_t i = layers.count; i--;) {
        const Case *layer = &layers.items[i];
        const Ast *inside = formula_separate(&job->search, layer->states, later);
        if (!inside)
            return NULL;
        rank = later == SET_EMPTY ? layer->value : formula_if(arena, inside, layer->value, rank);
        later = set_or(job->space, later, layer->states);
    }
    return rank;
}

static const Ast *rank_of(Exact *job, const LoweredLoop *loop) {
    CaseList layers = layers_of(job, loop);
    const Ast *rank = layers.count <= MOST_DESCRIBED_RANKS ? rank_by_conditions(job, layers) : NULL;
    return rank ? rank : cases_as_tree(job->task, job->space, job->cells, layers);
}

static void rank_in_worker(void *data, Text *reply) {
    Exact *job = data;
    Arena *arena = reply->arena;
    open_sets(job, arena);
    job->search.effort = EFFORT_GLANCE;
    job->search.readable_only = true;
    const Lowering *lowering = job->task->triple->lowering;
    const Ast *rank = NULL, *zero = formula_number(arena, 0);
    for (size_t i = lowering->loops.count; i--;) {
        const LoweredLoop *loop = &lowering->loops.items[i];
        if (loop->stmt == &job->loop->sketch->stmt)
            rank = by_choice(arena, loop->bound, rank_of(job, loop), rank);
    }
    /* Only assertions can be packed. */
    formula_pack(reply, formula_binary(arena, AST_GE, rank ? rank : zero, zero));
}

const Ast *exact_measure(Task *task, const Cut *loop) {
    Exact job = {.task = task, .loop = loop};
    const Ast *bounded = formula_from(&job, NEEDED_SHARE, rank_in_worker, loop->sketch);
    return bounded ? bounded->operands[0] : NULL;
}

/* ---- Assertions between statements ---- */

typedef struct Probe {
    const Lowering *lowering;
    const Stmt *stmt;
} Probe;

static Term probing(Terms *terms, Term check, void *data) {
    const Probe *probe = data;
    const TermNode *node = term_node(terms, check);
    const SiteInfo *info = lower_site(probe->lowering, node->site);
    if (info->stmt == probe->stmt)
        return check;
    return role_is_fault(info->role) ? check : TERM_ONE;
}

static Set arriving(Exact *job, const Stmt *probe, Site site) {
    Task *task = job->task;
    Lowering *lowering = task->triple->lowering;
    Set all = SET_EMPTY, some;
    for (size_t i = 0; i < task->stretches.count; i++) {
        const Stretch *stretch = &task->stretches.items[i];
        if (stretch->from != SITE_NONE && lower_site(lowering, stretch->from)->stmt == probe)
            continue;
        Term term =
            term_replace_checks(lowering->terms, stretch->term, probing, &(Probe){lowering, probe});
        if (stretch->from == SITE_NONE)
            term = term_then(lowering->terms, lower_remember(lowering), term);
        set_arriving(job->space, where(job, stretch->pre), term, &site, 1, &some);
        all = set_or(job->space, all, some);
    }
    return all;
}

static void midpoint_in_worker(void *data, Text *reply) {
    Exact *job = data;
    Task *task = job->task;
    Arena *arena = reply->arena;
    const Stmt *probe = sketch_new(arena, (Stmt){STMT_ASSERTION, .condition = job->post}, NULL);
    const Stmt *both[] = {probe, arena_copy(arena, job->at, 1, sizeof *job->at)};
    job->ahead.items = both + 1;
    job->at->stmt = (Stmt){STMT_IF, .otherwise = {both, 2, 2}};
    open_sets(job, arena);
    job->search.longest = job->longest;
    Lowering *lowering = task->triple->lowering;
    const Ast *midpoint = NULL;
    for (Site site = (Site)lowering->sites.count; site-- > 1;) {
        if (lower_site(lowering, site)->stmt != probe)
            continue;
        const Binding *bound = bound_at(task, site);
        Term ahead =
            lower_select(lowering, lower_block(lowering, job->ahead, bound), SELECT_FAULTS);
        Set inside = arriving(job, probe, site);
        Set outside = failing(job, set_minus(job->space, set_all(job->space), inside), ahead,
                              task_test(task, job->post, site));
        const Ast *own = formula_separate(&job->search, inside, outside);
        if (!own)
            budget_stop(arena_budget(arena), STOP_EFFORT);
        midpoint = by_choice(arena, bound, own, midpoint);
    }
    formula_pack(reply, midpoint ? midpoint : formula_truth(arena, false));
}

const Ast *exact_midpoint(Task *task, Sketch *at, Block ahead, const Ast *post, size_t longest) {
    Exact job = {.task = task, .at = at, .ahead = ahead, .post = post, .longest = longest};
    return formula_from(&job, longest ? OPTIONAL_SHARE : NEEDED_SHARE, midpoint_in_worker, at);
}
