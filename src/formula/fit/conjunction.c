/* A cheapest set of clues that excludes all that is unwanted: weighted set cover, by a greedy
 * first answer and then branch and bound. */
#include "formula/fit/fit.h"

enum { MOST_KEPT = 200, MOST_CONJUNCTS = 32, MOST_VISITS = 4000 };

typedef struct Choice {
    size_t count;
    const Clue *clues[MOST_CONJUNCTS];
} Choice;

typedef struct Covering {
    Mask unwanted;
    size_t count;
    const Clue *kept[MOST_KEPT];
    uint16_t excluders[MOST_SAMPLES]; /* how many of them exclude each sample */
    Choice chosen, best;
    int bound; /* the cost of `best` */
    size_t visits;
} Covering;

/* Drops the clues that do no more than a cheaper one. When the list is full, only one that
 * completes the cheapest may still enter. */
static Mask keep_useful(Covering *job, const Clues *clues) {
    Mask reached = {0};
    for (size_t i = 0; i < clues->found.count && job->count < MOST_KEPT; i++) {
        const Clue *clue = clues->found.items[i];
        bool useful = job->count < MOST_KEPT / 2 || !mask_within(&clue->excludes, &reached) ||
                      2 * mask_count(clue->excludes) > clues->unwanted_members.count;
        for (size_t j = 0; j < job->count && useful; j++)
            useful = !mask_within(&clue->excludes, &job->kept[j]->excludes) ||
                     !mask_within(&job->kept[j]->lacking, &clue->lacking);
        budget_spend(arena_budget(clues->arena), 2 + job->count / 4);
        if (useful) {
            job->kept[job->count++] = clue;
            reached = mask_or(reached, clue->excludes);
        }
    }
    return reached;
}

static bool reads_before(const Clue *a, const Clue *b) {
    if (a->cost / COST_ATOM != b->cost / COST_ATOM)
        return a->cost < b->cost;
    return a->ast == b->ast && a->kind == b->kind ? a->a < b->a : a->place < b->place;
}

/* Takes the chosen clues if they have an order in which each has a value where it is read.  Those
 * that the others make needless are left out. */
static void consider(Covering *job) {
    Choice rest = job->chosen, ordered = {0};
    Mask open = job->unwanted;
    int cost = -COST_AND;
    while (!mask_is_empty(open)) {
        size_t next = rest.count;
        for (size_t i = 0; i < rest.count; i++) {
            if (mask_is_empty(mask_and(rest.clues[i]->lacking, open)) &&
                (next == rest.count || reads_before(rest.clues[i], rest.clues[next])))
                next = i;
        }
        if (next == rest.count)
            return;
        const Clue *clue = rest.clues[next];
        rest.clues[next] = rest.clues[--rest.count];
        Mask needed = open;
        for (size_t i = 0; i < rest.count; i++) {
            if (mask_is_empty(rest.clues[i]->lacking))
                needed = mask_minus(needed, rest.clues[i]->excludes);
        }
        if (mask_is_empty(mask_and(needed, clue->excludes)))
            continue;
        ordered.clues[ordered.count++] = clue;
        open = mask_minus(open, clue->excludes);
        cost += clue->cost + COST_AND;
    }
    if (cost < job->bound) {
        job->bound = cost;
        job->best = ordered;
    }
}

static void choose_greedily(Covering *job) {
    Mask open = job->unwanted;
    while (!mask_is_empty(open) && job->chosen.count < MOST_CONJUNCTS) {
        const Clue *best = job->kept[0];
        size_t most = 0;
        for (size_t i = 0; i < job->count; i++) {
            size_t gain = mask_count(mask_and(open, job->kept[i]->excludes));
            if (gain * best->cost > most * job->kept[i]->cost) {
                best = job->kept[i];
                most = gain;
            }
        }
        job->visits += job->count / 2;
        job->chosen.clues[job->chosen.count++] = best;
        open = mask_minus(open, best->excludes);
    }
    consider(job);
    job->chosen.count = 0;
}

/* The open sample that the fewest clues exclude; one on which a chosen clue has no value needs
 * another clue too, but that is so anyway, as such a sample is not excluded. */
static size_t hardest(const Covering *job, Mask open) {
    Members members;
    mask_members(open, &members);
    size_t sample = members.items[0];
    for (size_t i = 1; i < members.count; i++) {
        if (job->excluders[members.items[i]] < job->excluders[sample])
            sample = members.items[i];
    }
    return sample;
}

static void branch(Covering *job, Mask open, int cost) {
    if (mask_is_empty(open)) {
        consider(job);
        return;
    }
    if (job->chosen.count == MOST_CONJUNCTS)
        return;
    size_t sample = hardest(job, open);
    job->visits += 8;
    for (size_t i = 0; i < job->count && cost + job->kept[i]->cost < job->bound; i++) {
        const Clue *clue = job->kept[i];
        int total = cost + clue->cost + COST_AND;
        bool last = total + job->kept[0]->cost >= job->bound || job->visits > MOST_VISITS;
        if (!mask_has(&clue->excludes, sample) || (last && !mask_within(&open, &clue->excludes)))
            continue;
        if (job->visits > MOST_VISITS && job->chosen.count > 1)
            return;
        job->chosen.clues[job->chosen.count++] = clue;
        branch(job, mask_minus(open, clue->excludes), total);
        job->chosen.count--;
    }
}

static Fit cover(const Clues *clues, int bound) {
    Covering job = {.unwanted = clues->unwanted, .bound = bound};
    Mask reached = keep_useful(&job, clues);
    if (!job.count || !mask_within(&clues->unwanted, &reached))
        return (Fit){0};
    for (size_t i = 0; i < job.count; i++) {
        Members members;
        mask_members(job.kept[i]->excludes, &members);
        for (size_t j = 0; j < members.count; j++)
            job.excluders[members.items[j]]++;
    }
    choose_greedily(&job);
    branch(&job, job.unwanted, 0);
    budget_spend(arena_budget(clues->arena), 10 * job.count + 6 * job.visits);
    if (!job.best.count)
        return (Fit){0};
    const Ast *conjuncts[MOST_CONJUNCTS];
    for (size_t i = 0; i < job.best.count; i++)
        conjuncts[i] = clue_spell(clues->bank, job.best.clues[i]);
    return (Fit){formula_join(clues->bank->arena, AST_AND, conjuncts, job.best.count), job.bound};
}

Fit fit_conjunction(Bank *bank, Tier tier, Mask wanted, Mask unwanted, int bound) {
    if (bound <= COST_LEAF)
        return (Fit){0};
    Clues clues = {arena_child(bank->arena), bank, tier, wanted, unwanted, .bound = bound};
    clues_find(&clues);
    Fit fit = cover(&clues, bound);
    arena_free(clues.arena);
    return fit;
}
