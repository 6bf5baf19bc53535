#include "engine/contest.h"

#include "engine/replay.h"

#include <string.h>

enum {
    REPLAY_STEPS_PER_STEP = 4,
    SHORT_RUN_BITS = 8, /* a run of so few rounds is looked for before a longer one is taken */
};

static bool is_named(const Strategy *strategy, const char *name) {
    size_t length = strlen(name);
    return strncmp(strategy->name, name, length) == 0 &&
           (strategy->name[length] == '\0' || strategy->name[length] == '/');
}

void contest_enter(Contest *contest, const Form *form, const char *only, int handicap) {
    const Strategy *strategy;
    for (size_t i = 0; (strategy = strategy_at(i)); i++) {
        int promise = !only || is_named(strategy, only)
                          ? strategy->promise(&form->query, &form->features)
                          : 0;
        if (promise <= 0)
            continue;
        Entry entry = {strategy, form, .promise = (promise + handicap - 1) / handicap};
        vec_push(contest->arena, &contest->entries, entry);
        Entry *place = &vec_last(&contest->entries);
        for (; place > contest->entries.items && place[-1].promise < entry.promise; place--)
            place[0] = place[-1];
        *place = entry;
    }
}

static int64_t most_rounds(const Rewriting *rewriting, const Witness *witness) {
    int64_t most = 0;
    for (size_t i = 0; i < witness->start.count; i++) {
        CellValue start = witness->start.items[i];
        if (start.cell >= rewriting->origin.count && start.value > most)
            most = start.value;
    }
    return most;
}

/* A run through a closed form may stand for more rounds than can ever be replayed. */
static void prefer_few_rounds(Arena *arena, const Entry *entry, Witness *witness) {
    const Rewriting *rewriting = entry->form->rewriting;
    const Support *support = &entry->form->features.support;
    for (int bits = SHORT_RUN_BITS; bits < 63 && most_rounds(rewriting, witness) >> bits;
         bits += bits < 3 * SHORT_RUN_BITS ? SHORT_RUN_BITS : 2) {
        Query shorter = entry->form->query;
        for (size_t i = 0; i < support->cells.count; i++) {
            Expr cell = expr_cell(shorter.terms, support->cells.items[i]);
            if (support->cells.items[i] >= rewriting->origin.count)
                shorter.pre =
                    expr_and(shorter.terms, shorter.pre,
                             expr_within(shorter.terms, cell, 0, ((int64_t)1 << bits) - 1));
        }
        Features features = features_of(arena, &shorter);
        Witness found = {0};
        if (entry->strategy->solve(arena, &shorter, &features, SHARE_ALL, &found) == STATUS_FAILS)
            *witness = found;
    }
}

static void map_back(Arena *arena, const Rewriting *rewriting, Witness *witness) {
    const Terms *terms = rewriting->triple.terms;
    int64_t *state = terms_default_state(arena, terms);
    for (size_t i = 0; i < witness->start.count; i++)
        state[witness->start.items[i].cell] = witness->start.items[i].value;
    witness->start.count = 0;
    for (Cell cell = 0; cell < rewriting->origin.count; cell++) {
        Bounds start = rewriting->start[cell];
        int64_t value = start.low == start.high ? (int64_t)start.low : state[cell];
        vec_push(arena, &witness->start, (CellValue){rewriting->origin.items[cell], value});
    }
}

Status entry_solve(Arena *arena, const Entry *entry, Share share, Witness *witness) {
    const Form *form = entry->form;
    *witness = (Witness){0};
    Status status = entry->strategy->solve(arena, &form->query, &form->features, share, witness);
    if (status == STATUS_FAILS && form->rewriting) {
        prefer_few_rounds(arena, entry, witness);
        map_back(arena, form->rewriting, witness);
    }
    return status;
}

void contest_confirm(const Contest *contest, Arena *arena, const Witness *witness) {
    if (!replay_confirms(arena, contest->query, witness))
        budget_stop(arena_budget(arena), STOP_INTERNAL);
}

static Witness copy_witness(Arena *arena, const Witness *witness) {
    Witness copy = *witness;
    copy.start.items = arena_copy(arena, copy.start.items, copy.start.count, sizeof(CellValue));
    copy.start.capacity = copy.start.count;
    copy.choices.items = arena_copy(arena, copy.choices.items, copy.choices.count, sizeof(Choice));
    copy.choices.capacity = copy.choices.count;
    return copy;
}

void contest_record(Contest *contest, const char *name, Status status, const Witness *witness,
                    double seconds) {
    if (contest->options->attempted)
        contest->options->attempted(contest->options->data, name, status, seconds);
    if (status == STATUS_UNKNOWN)
        return;
    Answer answer = {.status = status, .strategy = name};
    if (status == STATUS_FAILS)
        answer.witness = copy_witness(contest->answer_arena, witness);
    contest->answer = answer;
}

void contest_withdraw(Contest *contest, Entry *entry, Stop stop) {
    static const int weight[] = {
        [STOP_EFFORT] = 1,   [STOP_UNFOLDING] = 2, [STOP_DEPTH] = 3, [STOP_MEMORY] = 4,
        [STOP_INTERNAL] = 5, [STOP_INTEGER] = 6,   [STOP_TIME] = 7,  [STOP_INTERRUPT] = 8};
    entry->withdrawn = true;
    if (weight[stop] > weight[contest->answer.stop])
        contest->answer.stop = stop;
}

typedef struct Attempt {
    Contest *contest;
    const Entry *entry;
    Arena *arena;
    Status status;
    Witness witness;
} Attempt;

static void solve_attempt(void *data) {
    Attempt *attempt = data;
    attempt->status = entry_solve(attempt->arena, attempt->entry, SHARE_ALL, &attempt->witness);
}

static void confirm_attempt(void *data) {
    const Attempt *attempt = data;
    contest_confirm(attempt->contest, attempt->arena, &attempt->witness);
}

void contest_attempt(Contest *contest, Entry *entry, uint64_t steps) {
    Budget *budget = arena_budget(contest->arena);
    bool timed = contest->options->attempted != NULL;
    double began = timed ? budget_now() : 0;
    uint64_t steps_before = budget->steps;
    Attempt attempt = {contest, entry, arena_child(contest->arena), STATUS_UNKNOWN, {.cycle = 0}};
    Stop stop = budget_try(budget, (Limits){.steps = steps}, solve_attempt, &attempt);
    if (stop == STOP_NONE && attempt.status == STATUS_FAILS)
        stop = budget_try(budget, (Limits){.steps = REPLAY_STEPS_PER_STEP * steps}, confirm_attempt,
                          &attempt);
    Status status = stop == STOP_NONE ? attempt.status : STATUS_UNKNOWN;
    contest_record(contest, entry->strategy->name, status, &attempt.witness,
                   timed ? budget_now() - began : 0);
    arena_free(attempt.arena);
    if (status != STATUS_UNKNOWN)
        return;
    entry->steps_tried = steps;
    bool out_of_steps = budget->steps - steps_before >= steps;
    if (!out_of_steps || (stop != STOP_NONE && stop != STOP_EFFORT))
        contest_withdraw(contest, entry, stop == STOP_NONE ? STOP_EFFORT : stop);
    budget_check(budget);
}
