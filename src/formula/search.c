/* Guess and check: a formula is fitted to the samples, the sets say where it is wrong, and those
 * states become samples. */
#include "formula/search.h"

#include "formula/cover.h"
#include "formula/fit/fit.h"
#include "formula/polish.h"
#include "formula/simplify.h"
#include "formula/text.h"
#include "syntax/print.h"

#include <limits.h>

enum {
    MOST_GUESSES = 40, /* under one plan */
    MOST_FACT_ROUNDS = 12,
    FACT_BOUND = 48,
    SHORT_COVER = 400,
};

/* Cheap plans first, so that what they find bounds the dear ones. */
static const Plan plans[] = {
    {TIER_PLAIN, TIER_PLAIN, 0, 0, 24},    {TIER_SIMPLE, TIER_SIMPLE, 0, 0, 48},
    {TIER_PLAIN, TIER_PLAIN, 1, 24, 40},   {TIER_NESTED, TIER_NESTED, 0, 0, 64},
    {TIER_PLAIN, TIER_SIMPLE, 1, 12, 64},  {TIER_PLAIN, TIER_PLAIN, 3, 6, 96},
    {TIER_PLAIN, TIER_NESTED, 1, 4, 72},   {TIER_SIMPLE, TIER_SIMPLE, 2, 6, 96},
    {TIER_SIMPLE, TIER_SIMPLE, 0, 0, 240}, {TIER_PLAIN, TIER_PLAIN, 12, 2, 320},
};

Set formula_states(const Search *search, Set within, const Ast *assertion) {
    return set_where(search->space, within,
                     lower_assertion(search->lowering, assertion, NULL, OLD_IS_KEPT));
}

typedef struct Guessing {
    const Search *search;
    Arena *arena;
    Samples *samples;
    Bank bank;
    size_t banked; /* how many samples the bank knows */
    uint64_t effort;
    Plan plan;
    Fit guess, best;
    Clues clues;
} Guessing;

static Guessing guessing_new(const Search *search, Set inside, Set outside) {
    Arena *arena = arena_child(search->arena);
    return (Guessing){search, arena, samples_new(arena, search, inside, outside),
                      .effort = search->effort ? search->effort : EFFORT_USUAL,
                      .best.cost = INT_MAX};
}

/* Runs work that uses no sets, on at most a share of the effort that is left. */
static bool attempt(Guessing *job, uint64_t steps, Work *work) {
    Budget *budget = arena_budget(job->arena);
    if (!steps)
        return false;
    if (job->banked != job->samples->count) {
        if (job->bank.arena)
            arena_free(job->bank.arena);
        job->bank = (Bank){.arena = arena_child(job->arena), .samples = job->samples};
    }
    uint64_t before = budget->steps;
    Stop stop = budget_try(budget, (Limits){.steps = steps}, work, job);
    if (stop != STOP_NONE && stop != STOP_EFFORT)
        budget_stop(budget, stop);
    budget_check(budget);
    uint64_t spent = budget->steps - before;
    job->effort -= spent < job->effort ? spent : job->effort;
    job->banked = stop == STOP_NONE ? job->samples->count : 0;
    return stop == STOP_NONE;
}

static void guess(void *data) {
    Guessing *job = data;
    const Mask *sides = job->samples->sides;
    job->guess = job->search->conjuncts_only ? fit_conjunction(&job->bank, job->plan.last_tier,
                                                               sides[1], sides[0], job->plan.bound)
                                             : fit_formula(&job->bank, &job->plan);
}

/* The formula as a reader will get it, in the caller's arena. NULL if its text does not parse,
 * as when the file gives another meaning to the name of a built-in function. */
static const Ast *reread(const Search *search, Arena *scratch, const Ast *ast) {
    return formula_parse(search->arena, search->vocabulary->module, NULL,
                         ast_string(scratch, ast, NOTATION_ASCII));
}

/* The states of one side on which a formula does not have the value that it should. */
static Set mistaken(const Guessing *job, const Ast *ast, bool side) {
    Set states = job->samples->sets[side];
    const Ast *claim = side ? ast : formula_unary(job->arena, AST_NOT, ast);
    return set_minus(job->search->space, states, formula_states(job->search, states, claim));
}

static bool fits_length(const Search *search, const Ast *ast) {
    size_t length = formula_length(search->arena, ast);
    return (!search->longest || length <= search->longest) &&
           (!search->readable_only || length <= FORMULA_READABLE);
}

/* Whether another guess under the same plan is worth making. */
static bool check_guess(Guessing *job) {
    const Search *search = job->search;
    Arena *scratch = job->bank.arena;
    const Ast *ast =
        job->guess.ast ? reread(search, scratch, formula_polish(scratch, job->guess.ast)) : NULL;
    if (!ast || !fits_length(search, ast))
        return false;
    size_t mark = space_mark(search->space);
    bool right = true, learnt = false;
    for (int side = 1; side >= 0; side--) {
        Set wrong = mistaken(job, ast, side);
        right &= wrong == SET_EMPTY;
        learnt |= wrong != SET_EMPTY && samples_add(job->samples, wrong, side);
    }
    space_release(search->space, mark);
    if (right)
        job->best = (Fit){ast, job->guess.cost};
    return learnt;
}

static void follow_plan(Guessing *job, Plan plan, bool last) {
    uint64_t reserve = last ? 0 : job->effort / 2;
    job->plan = plan;
    job->plan.bound = plan.bound < job->best.cost ? plan.bound : job->best.cost;
    for (size_t i = 0; i < MOST_GUESSES && job->effort > reserve; i++) {
        if (!attempt(job, job->effort - reserve, guess) || !check_guess(job))
            return;
    }
}

/* The cover, if it is shorter than the best guess. */
static const Ast *covered(Guessing *job) {
    const Search *search = job->search;
    const Samples *samples = job->samples;
    size_t longest = search->longest ? search->longest : FORMULA_ENDLESS - 1;
    if (search->readable_only && longest > FORMULA_READABLE)
        longest = FORMULA_READABLE;
    if (job->best.ast)
        longest = formula_length(job->arena, job->best.ast) * 2 / 3;
    const Ast *ast = formula_cover(search, job->arena, samples->cells, samples->sets[1],
                                   samples->sets[0], longest);
    if (!ast)
        return job->best.ast;
    if (formula_length(job->arena, ast) <= SHORT_COVER)
        ast = formula_simplify(job->arena, ast);
    ast = reread(search, job->arena, ast);
    if (!ast || mistaken(job, ast, true) != SET_EMPTY || mistaken(job, ast, false) != SET_EMPTY)
        budget_stop(arena_budget(job->arena), STOP_INTERNAL);
    return ast;
}

const Ast *formula_separate(const Search *search, Set inside, Set outside) {
    if (inside == SET_EMPTY || outside == SET_EMPTY)
        return formula_truth(search->arena, outside == SET_EMPTY);
    size_t mark = space_mark(search->space);
    Guessing job = guessing_new(search, inside, outside);
    for (size_t i = 0; i < COUNT_OF(plans) && job.best.cost > COST_ATOM; i++) {
        if (!search->conjuncts_only || !plans[i].cases)
            follow_plan(&job, plans[i], i + 1 == COUNT_OF(plans));
    }
    const Ast *ast = search->conjuncts_only ? job.best.ast : covered(&job);
    arena_free(job.arena);
    space_release(search->space, mark);
    return ast;
}

static void find_clues(void *data) {
    Guessing *job = data;
    const Mask *sides = job->samples->sides;
    job->clues = (Clues){job->bank.arena, &job->bank, TIER_SIMPLE, sides[1],
                         sides[0],        FACT_BOUND, .all = true};
    clues_find(&job->clues);
}

/* Whether a clue is not worth stating after those that were taken. An equation may well follow
 * from others on the samples and still be what an induction needs. */
static bool is_idle(const Clue *clue, const Clue *const *taken, size_t count) {
    if (clue->far_fetched)
        return true;
    for (size_t i = 0; i < count; i++) {
        bool same = mask_within(&taken[i]->excludes, &clue->excludes);
        if (mask_within(&clue->excludes, &taken[i]->excludes) &&
            (same || clue->cost > 3 * COST_ATOM))
            return true;
    }
    return false;
}

/* Takes the clues that hold on all of the set. False if some did not, and gave new samples. */
static bool confirm_clues(Guessing *job, size_t most, AstList *facts) {
    const Search *search = job->search;
    VEC(const Clue *) taken = {0};
    size_t failures = 0;
    bool learnt = false;
    facts->count = 0;
    for (size_t i = 0; i < job->clues.found.count && facts->count < most && failures < 8; i++) {
        const Clue *clue = job->clues.found.items[i];
        if (is_idle(clue, taken.items, taken.count))
            continue;
        const Ast *ast = reread(search, job->bank.arena, clue_spell(&job->bank, clue));
        Set wrong = ast ? mistaken(job, ast, true) : SET_EMPTY;
        if (wrong != SET_EMPTY) {
            learnt |= samples_add(job->samples, wrong, true);
            failures += learnt;
        } else if (ast) {
            vec_push(job->arena, &taken, clue);
            vec_push(search->arena, facts, ast);
        }
    }
    return !learnt;
}

AstList formula_facts(const Search *search, Set inside, Set among, size_t most) {
    AstList facts = {0};
    size_t mark = space_mark(search->space);
    Set outside = set_minus(search->space, among, inside);
    if (inside != SET_EMPTY && outside != SET_EMPTY) {
        Guessing job = guessing_new(search, inside, outside);
        for (size_t round = 0; round < MOST_FACT_ROUNDS; round++) {
            if (!attempt(&job, job.effort, find_clues) || confirm_clues(&job, most, &facts))
                break;
        }
        arena_free(job.arena);
    }
    space_release(search->space, mark);
    return facts;
}
