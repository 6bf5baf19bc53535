#include "engine/shrink.h"

#include "engine/replay.h"

#include <string.h>

enum {
    LONGEST_REPLAY = 100000, /* steps; a witness that needs more is left as it is */
    MOST_CHOICES = 400,
    SHORT_CUTS = 6, /* stretches of choices up to this length are tried at every place */
};

typedef struct Shrinking {
    Arena *arena;
    const Query *query;
    Witness *best;
    Witness trial;
    uint64_t steps; /* that a replay may take */
    bool confirmed;
} Shrinking;

static uint64_t distance(int64_t a, int64_t b) {
    return a > b ? (uint64_t)a - (uint64_t)b : (uint64_t)b - (uint64_t)a;
}

uint64_t witness_magnitude(const Terms *terms, const Witness *witness) {
    uint64_t most = 0;
    for (size_t i = 0; i < witness->start.count; i++) {
        CellValue start = witness->start.items[i];
        uint64_t away = distance(start.value, cell_default(terms, start.cell));
        most = away > most ? away : most;
    }
    return most;
}

static void replay_trial(void *data) {
    Shrinking *shrinking = data;
    shrinking->confirmed = replay_confirms(shrinking->arena, shrinking->query, &shrinking->trial);
}

static void copy_into(Witness *to, const Witness *from) {
    to->start.count = from->start.count;
    to->choices.count = from->choices.count;
    to->cycle = from->cycle;
    if (from->start.count)
        memcpy(to->start.items, from->start.items, from->start.count * sizeof(CellValue));
    if (from->choices.count)
        memcpy(to->choices.items, from->choices.items, from->choices.count * sizeof(Choice));
}

/* Keeps the trial if it replays, and otherwise goes back to the best. */
static bool accept(Shrinking *shrinking) {
    Budget *budget = arena_budget(shrinking->arena);
    shrinking->confirmed = false;
    budget_try(budget, (Limits){.steps = shrinking->steps}, replay_trial, shrinking);
    if (shrinking->confirmed)
        copy_into(shrinking->best, &shrinking->trial);
    else
        copy_into(&shrinking->trial, shrinking->best);
    budget_spend(budget, 1 + shrinking->trial.start.count + shrinking->trial.choices.count);
    return shrinking->confirmed;
}

/* Moves a number of the trial toward `goal`: all the way, to just beside it, then by ever smaller
 * strides. Of two values that are as near, it prefers the greater. */
static bool lessen(Shrinking *shrinking, int64_t *value, int64_t goal) {
    int64_t was = *value;
    const int nearest[] = {0, 1, -1, 2, -2, 3};
    for (size_t i = 0; i < COUNT_OF(nearest); i++) {
        Wide near = (Wide)goal + nearest[i];
        if (near == was)
            return false;
        *value = near < INT64_MIN || near > INT64_MAX ? goal : (int64_t)near;
        if (accept(shrinking))
            return true;
    }
    for (int64_t stride = (int64_t)(distance(was, goal) / 2); stride; stride /= 2) {
        *value += *value > goal ? -stride : stride;
        accept(shrinking);
    }
    return *value != was;
}

static bool lessen_start(Shrinking *shrinking) {
    bool changed = false;
    for (size_t i = 0; i < shrinking->trial.start.count; i++) {
        CellValue *start = &shrinking->trial.start.items[i];
        changed |=
            lessen(shrinking, &start->value, cell_default(shrinking->query->terms, start->cell));
    }
    return changed;
}

static size_t stem_length(const Witness *witness) {
    return witness->choices.count - witness->cycle;
}

static bool cut_choices(Shrinking *shrinking) {
    Witness *trial = &shrinking->trial;
    size_t before = trial->choices.count;
    for (size_t length = stem_length(trial); length;
         length = length > 2 * SHORT_CUTS ? length / 2 : length - 1) {
        for (size_t at = 0; at + length <= stem_length(trial);) {
            trial->choices.count -= length;
            memmove(trial->choices.items + at, trial->choices.items + at + length,
                    (trial->choices.count - at) * sizeof(Choice));
            if (!accept(shrinking))
                at += length > SHORT_CUTS ? length : 1;
        }
    }
    return trial->choices.count < before;
}

static bool lessen_choices(Shrinking *shrinking) {
    bool changed = false;
    for (size_t i = 0; i < stem_length(&shrinking->trial); i++)
        changed |= lessen(shrinking, &shrinking->trial.choices.items[i].value, 0);
    return changed;
}

/* Gives each choice of the stem an entry of its own. False if they are too many. */
static bool spell_out(Arena *arena, Witness *witness) {
    Witness spelt = {.start = witness->start, .cycle = witness->cycle};
    for (size_t i = 0; i < witness->choices.count; i++) {
        Choice choice = witness->choices.items[i];
        bool in_stem = i < stem_length(witness);
        for (uint64_t left = in_stem ? choice.times : 1; left; left--) {
            if (spelt.choices.count == MOST_CHOICES)
                return false;
            vec_push(arena, &spelt.choices, (Choice){choice.value, in_stem ? 1 : choice.times});
        }
    }
    *witness = spelt;
    return true;
}

void witness_shrink(Arena *arena, const Query *query, Witness *witness) {
    bool few_choices = spell_out(arena, witness);
    if (!few_choices && !witness_magnitude(query->terms, witness))
        return;
    Shrinking shrinking = {arena, query, witness, .steps = LONGEST_REPLAY};
    shrinking.trial.start.items = NEW_ARRAY(arena, CellValue, witness->start.count);
    shrinking.trial.choices.items = NEW_ARRAY(arena, Choice, witness->choices.count);
    copy_into(&shrinking.trial, witness);
    uint64_t before = arena_budget(arena)->steps;
    if (!accept(&shrinking))
        return;
    shrinking.steps = 2 * (arena_budget(arena)->steps - before); /* so the run stays short */
    for (bool changed = true; changed;) {
        changed = few_choices && cut_choices(&shrinking);
        changed |= lessen_start(&shrinking);
        changed |= few_choices && lessen_choices(&shrinking);
    }
}
