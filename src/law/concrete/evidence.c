/* The states that refute a concrete law: packed, read back, and run again. */
#include "engine/replay.h"
#include "law/attempt.h"
#include "law/concrete/parts.h"

#include <string.h>

enum { REPLAY_STEPS = 100 * STEPS_PER_MILLISECOND };

void concrete_pack_breach(Text *out, const Concrete *concrete, const StateBreach *breach) {
    pack_unsigned(out, breach->kind);
    pack_unsigned(out, breach->cut_short);
    pack_unsigned(out, breach->states.count);
    for (size_t i = 0; i < breach->states.count; i++) {
        pack_unsigned(out, 0); /* so that a state without cells still has a byte */
        for (Cell cell = 0; cell < concrete->layout->cell_count; cell++)
            pack_signed(out, breach->states.items[i][cell]);
    }
}

static bool fits(BreachKind kind, size_t states, LawFormulaKind formula) {
    if (kind == BREACH_CYCLE)
        return states > 0 && formula >= FORMULA_NOETHERIAN;
    return states == 2 && ((kind == BREACH_ONLY_LEFT && formula <= FORMULA_EQUAL) ||
                           (kind == BREACH_ONLY_RIGHT && formula == FORMULA_EQUAL) ||
                           (kind == BREACH_TRIPLE && formula == FORMULA_TRIPLE) ||
                           (kind == BREACH_INTRANSITIVE && formula == FORMULA_LOEBIAN));
}

bool concrete_unpack_breach(const Concrete *concrete, Unpacker *from, StateBreach *breach) {
    Arena *arena = concrete->context->arena;
    *breach = (StateBreach){.kind = unpack_unsigned(from)};
    breach->cut_short = unpack_unsigned(from);
    for (size_t left = unpack_count(from); left > 0 && !from->damaged; left--) {
        int64_t *state = terms_default_state(arena, concrete->terms);
        unpack_unsigned(from);
        for (Cell cell = 0; cell < concrete->layout->cell_count; cell++) {
            const CellInfo *info = &concrete->terms->cells.items[cell];
            state[cell] = unpack_signed(from);
            from->damaged |= state[cell] < info->low || state[cell] > info->high;
        }
        vec_push(arena, &breach->states, state);
    }
    return !from->damaged;
}

typedef struct Replay {
    Concrete *concrete;
    const StateBreach *breach;
    Term sides[3];
    bool confirmed;
} Replay;

static bool relates(Arena *scratch, const Replay *replay, Term term, size_t from, size_t to) {
    const Concrete *concrete = replay->concrete;
    const int64_t *const *states = replay->breach->states.items;
    Outcomes outcomes = replay_all(scratch, concrete->terms, term, states[from]);
    for (size_t i = 0; i < outcomes.ends.count; i++)
        if (memcmp(outcomes.ends.items[i], states[to],
                   concrete->layout->cell_count * sizeof(int64_t)) == 0)
            return true;
    return false;
}

static bool confirms(Arena *scratch, const Replay *replay) {
    const StateBreach *breach = replay->breach;
    const Term *x = replay->sides;
    if (breach->kind == BREACH_TRIPLE)
        return relates(scratch, replay, x[0], 0, 0) && relates(scratch, replay, x[1], 0, 1) &&
               !relates(scratch, replay, x[2], 1, 1);
    if (breach->kind == BREACH_INTRANSITIVE)
        return relates(scratch, replay, term_then(replay->concrete->terms, x[0], x[0]), 0, 1) &&
               !relates(scratch, replay, x[0], 0, 1);
    if (breach->kind != BREACH_CYCLE) {
        bool right = breach->kind == BREACH_ONLY_RIGHT;
        return relates(scratch, replay, x[right], 0, 1) &&
               !relates(scratch, replay, x[!right], 0, 1);
    }
    size_t count = breach->states.count;
    for (size_t i = 0; i < count - breach->cut_short; i++)
        if (!relates(scratch, replay, x[0], i, (i + 1) % count))
            return false;
    return true;
}

static void run_replay(Arena *scratch, void *data) {
    Replay *replay = data;
    replay->confirmed = confirms(scratch, replay);
}

const LawRefutation *concrete_read(Concrete *concrete, const Text *evidence, bool stored) {
    Arena *arena = concrete->context->arena;
    const LawFormula *formula = &concrete->law->conclusion;
    LawRefutation *found = NEW(arena, LawRefutation);
    *found = (LawRefutation){REFUTED_IN_STATES, concrete->atoms, .layout = concrete->layout};
    StateBreach *breach = &found->state_breach;
    Unpacker from = unpacker_of(evidence);
    if (!concrete_unpack_breach(concrete, &from, breach) ||
        !fits(breach->kind, breach->states.count, formula->kind))
        return NULL;
    Replay replay = {.concrete = concrete, .breach = breach};
    bool plain = true;
    for (size_t i = 0; i < law_formula_arity(formula); i++) {
        replay.sides[i] = concrete_term(concrete, formula->terms[i]);
        plain &= replay.sides[i] != NOT_PLAIN;
    }
    bool replayed = plain && law_attempt(arena, REPLAY_STEPS, run_replay, &replay);
    return (replayed ? replay.confirmed : !stored) ? found : NULL;
}
