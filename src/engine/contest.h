/* What the parts of engine_solve share: the forms of one query, and the strategies that try them.
 */
#ifndef KAD_ENGINE_CONTEST_H
#define KAD_ENGINE_CONTEST_H

#include "engine/engine.h"
#include "engine/strategy.h"
#include "term/rewrite/rewrite.h"

/* The query as it was asked, or a rewriting of it. */
typedef struct Form {
    Query query;
    Features features;
    const Rewriting *rewriting; /* NULL in the original */
} Form;

/* A strategy on a form. */
typedef struct Entry {
    const Strategy *strategy;
    const Form *form;
    int promise;
    uint64_t steps_tried; /* the most that it has had in this process */
    uint64_t shares_held; /* in a race */
    bool withdrawn;       /* more time would not help it */
} Entry;

typedef struct Contest {
    Arena *arena;        /* freed when engine_solve returns */
    Arena *answer_arena; /* the caller's */
    const Query *query;
    const EngineOptions *options;
    VEC(Entry) entries; /* the most promising first */
    Answer answer;      /* while it is unknown, `stop` is the most telling reason so far */
} Contest;

static inline bool contest_is_decided(const Contest *contest) {
    return contest->answer.status != STATUS_UNKNOWN;
}

/* Enters the strategies that apply to a form and that `only`, unless NULL, names. Each one's
 * promise is divided by `handicap`. */
void contest_enter(Contest *contest, const Form *form, const char *only, int handicap);

/* Solves a form. A witness comes back as one of the original query, not yet confirmed. */
Status entry_solve(Arena *arena, const Entry *entry, Share share, Witness *witness);

/* Stops the budget with STOP_INTERNAL unless the witness replays. */
void contest_confirm(const Contest *contest, Arena *arena, const Witness *witness);

/* Runs an entry in this process, for at most `steps`. */
void contest_attempt(Contest *contest, Entry *entry, uint64_t steps);

/* Tells the observer how an attempt has ended, and keeps a definite answer. */
void contest_record(Contest *contest, const char *name, Status status, const Witness *witness,
                    double seconds);

void contest_withdraw(Contest *contest, Entry *entry, Stop stop);

/* Runs the entries in workers, until one has the answer or all have withdrawn. */
void contest_race(Contest *contest);

#endif
