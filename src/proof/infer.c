/* Keeps the guesses that are inductive together (Flanagan and Leino's Houdini), asks for more
 * exact ones while those are too few, and then drops what the proof does not need. */
#include "proof/infer.h"

#include "engine/replay.h"
#include "formula/search.h"
#include "formula/simplify.h"
#include "term/eval.h"

/* In steps of the budget, for each question while guessing. What that leaves open is taken to
 * hold, and is asked again at the end. */
enum { GUESSING_EFFORT = 3000000 };

/* In tokens. Nobody reads a longer annotation, so no time is spent on shortening it. */
enum { LONGEST_MINIMISED = 1000 };

static AstList copy_of(Arena *arena, AstList list) {
    list.items = arena_copy(arena, (const void *)list.items, list.count, sizeof *list.items);
    list.capacity = list.count;
    return list;
}

static void drop(AstList *list, size_t first, size_t count) {
    for (size_t i = first; i + count < list->count; i++)
        list->items[i] = list->items[i + count];
    list->count -= count;
}

/* Drops the conjuncts that are false where a failing run ends. */
static bool sift_by_run(Task *task, const Query *query, const Witness *witness) {
    Arena *scratch = arena_child(task->arena);
    Run run = replay_run(scratch, query, witness, 0);
    Cut *cut = task_cut_at(task, run.site);
    size_t before = cut ? cut->conjuncts.count : 0;
    Evaluator *evaluator = evaluator_new(scratch, query->terms);
    evaluator_enter(evaluator, run.end);
    for (size_t i = before; i--;)
        if (!evaluator_holds(evaluator, task_test(task, cut->conjuncts.items[i], run.site)))
            drop(&cut->conjuncts, i, 1);
    arena_free(scratch);
    return cut && cut->conjuncts.count < before;
}

/* Where all conjuncts at once are too hard, asks about each. */
static bool sift_singly(Task *task, const Stretch *stretch, bool doubting) {
    bool changed = false;
    for (size_t c = 0; c < task->cuts.count; c++) {
        Cut *cut = &task->cuts.items[c];
        for (size_t i = cut->open ? cut->conjuncts.count : 0; i--;) {
            Demand demand = {.cut = cut, .conjunct = cut->conjuncts.items[i]};
            Status status = task_ask(task, task_query(task, stretch, demand)).status;
            if (status == STATUS_FAILS || (doubting && status == STATUS_UNKNOWN)) {
                drop(&cut->conjuncts, i, 1);
                changed = true;
            }
        }
    }
    return changed;
}

static void keep_inductive(Task *task, bool doubting) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < task->stretches.count;) {
            const Stretch *stretch = &task->stretches.items[i];
            Query query = task_query(task, stretch, (Demand){.open_cuts = true});
            size_t doubts = task->doubts;
            Answer answer = task_ask(task, query);
            task->doubts = doubts;
            bool sifted =
                answer.status == STATUS_FAILS && sift_by_run(task, &query, &answer.witness);
            if (!sifted && answer.status != STATUS_HOLDS)
                sifted = sift_singly(task, stretch, doubting);
            changed |= sifted;
            i += !sifted;
        }
    }
}

/* The goals, and the measures that the loops have. */
static bool suffices(Task *task) {
    if (!task_meets(task, (Demand){.goals = true}))
        return false;
    for (size_t i = 0; i < task->cuts.count; i++) {
        const Cut *cut = &task->cuts.items[i];
        if (cut->sketch->stmt.decreases &&
            !guess_measure_works(task, cut, cut->sketch->stmt.decreases))
            return false;
    }
    return true;
}

static bool find_measures(Task *task, bool by_cases) {
    for (size_t i = 0; i < task->cuts.count && task->item.kind == ITEM_TOTAL; i++) {
        const Cut *cut = &task->cuts.items[i];
        Stmt *loop = &cut->sketch->stmt;
        if (!stmt_is_loop(loop))
            continue;
        loop->decreases = guess_measure(task, cut);
        if (!loop->decreases && by_cases && !task->may_drop)
            loop->decreases = exact_measure(task, cut);
        if (!loop->decreases)
            return false;
    }
    return true;
}

typedef struct Snapshot {
    AstList *conjuncts; /* by cut */
    size_t doubts;
} Snapshot;

static Snapshot snapshot(Task *task) {
    Snapshot saved = {NEW_ARRAY(task->arena, AstList, task->cuts.count), task->doubts};
    for (size_t i = 0; i < task->cuts.count; i++)
        saved.conjuncts[i] = copy_of(task->arena, task->cuts.items[i].conjuncts);
    return saved;
}

static void restore(Task *task, Snapshot saved) {
    for (size_t i = 0; i < task->cuts.count; i++)
        task->cuts.items[i].conjuncts = saved.conjuncts[i];
    task->doubts = saved.doubts;
}

/* Drops some conjuncts, with those that need them, if the proof then goes through as surely. */
static bool try_without(Task *task, Cut *cut, size_t first, size_t count) {
    Snapshot saved = snapshot(task);
    drop(&cut->conjuncts, first, count);
    bool enough = task_meets(task, (Demand){.goals = true});
    if (enough) {
        keep_inductive(task, false);
        task->doubts = 0;
        keep_inductive(task, false);
        enough = suffices(task) && task->doubts <= saved.doubts;
    }
    if (!enough)
        restore(task, saved);
    return enough;
}

static size_t count_written(const Cut *cut, bool kept) {
    size_t count = 0;
    for (size_t i = 0; kept && i < cut->sketch->written.count; i++)
        count += count < cut->conjuncts.count &&
                 cut->conjuncts.items[count] == cut->sketch->written.items[i];
    return count;
}

/* From the least likely conjunct on, in runs that grow while they can be spared. */
static void minimise(Task *task, Cut *cut, bool keep_written) {
    size_t end = cut->conjuncts.count;
    for (size_t run = (end + 1) / 2;;) {
        size_t kept = count_written(cut, keep_written);
        end = end < cut->conjuncts.count ? end : cut->conjuncts.count;
        if (end <= kept)
            return;
        run = run < end - kept ? run : end - kept;
        if (try_without(task, cut, end - run, run)) {
            end -= run;
            run *= 2;
        } else if (run > 1) {
            run /= 2;
        } else {
            end--;
        }
    }
}

/* Makes a proof of the guesses so far, if they are enough. */
static bool try_guesses(Task *task, bool doubting, bool by_cases) {
    for (size_t i = 0; i < task->cuts.count; i++) {
        Cut *cut = &task->cuts.items[i];
        cut->sketch->stmt.decreases = NULL;
        if (cut->open)
            cut->conjuncts = copy_of(task->arena, cut->guesses);
    }
    task->effort = GUESSING_EFFORT;
    keep_inductive(task, doubting);
    if (!suffices(task) || !find_measures(task, by_cases))
        return false;
    if (task_longest(task) <= LONGEST_MINIMISED) {
        task->doubts = 0;
        keep_inductive(task, false);
        suffices(task);
        for (size_t i = 0; i < task->cuts.count; i++)
            if (task->cuts.items[i].open)
                minimise(task, &task->cuts.items[i], !task->hints.count);
        if (!task->doubts)
            return true;
    }
    Snapshot saved = snapshot(task);
    task->effort = task->doubts = 0;
    bool confirmed =
        task_meets(task, (Demand){.open_cuts = true}) && suffices(task) && !task->doubts;
    task->effort = GUESSING_EFFORT;
    restore(task, saved);
    return confirmed || (!doubting && try_guesses(task, true, by_cases));
}

/* A guess such as sorted(j - 1 + 1) shows how it was made. */
static void tidy(Arena *arena, Cut *cut) {
    for (size_t i = count_written(cut, true); i < cut->conjuncts.count; i++) {
        const Ast **conjunct = &cut->conjuncts.items[i];
        size_t length = formula_length(arena, *conjunct);
        const Ast *simple =
            length <= FORMULA_READABLE ? formula_simplify(arena, *conjunct) : *conjunct;
        if (formula_length(arena, simple) < length)
            *conjunct = simple;
    }
}

bool infer_annotations(Task *task) {
    bool any_open = false;
    for (size_t i = 0; i < task->cuts.count; i++)
        any_open |= task->cuts.items[i].open;
    if (any_open)
        guess_invariants(task);
    bool found = try_guesses(task, false, !any_open);
    Snapshot plain = snapshot(task);
    for (Exactness level = EXACT_FACTS; !found && any_open && level <= EXACT_REACHABLE; level++) {
        /* The exact set has no use for the attempts to come near it. */
        for (size_t i = 0; level == EXACT_REACHABLE && i < task->cuts.count; i++) {
            task->cuts.items[i].conjuncts = plain.conjuncts[i];
            task->cuts.items[i].guesses = copy_of(task->arena, plain.conjuncts[i]);
        }
        if (exact_guess(task, level) || level == EXACT_REACHABLE)
            found = try_guesses(task, false, false);
    }
    if (!found && any_open && task->item.kind == ITEM_TOTAL)
        found = try_guesses(task, false, true);
    for (size_t i = 0; i < task->cuts.count; i++)
        tidy(task->arena, &task->cuts.items[i]);
    task_commit(task);
    return found;
}
