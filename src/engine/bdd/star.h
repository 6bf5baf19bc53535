/* The fixpoints behind star. No method is best for all loops, so they take turns, with efforts that
 * double: stepping from the frontier, saturation where a round is a choice, and squaring. */
#ifndef KAD_ENGINE_BDD_STAR_H
#define KAD_ENGINE_BDD_STAR_H

#include "engine/bdd/relation.h"

typedef struct Search {
    Term round;
    Direction direction;
    Dd within; /* no round leaves it; a backward search stays inside */
    /* The search may end early at a state of `alarm`, or one from which a watched term faults. */
    Dd alarm;
    Term watched[2];
} Search;

/* from:round* or round*:from. After an early end, a part of it that holds such a state. */
Dd star_reach(Space *space, Dd from, Search search);

/* Terms whose sum is the round, at least on the given states. */
TermList star_branches(Arena *arena, Space *space, Term round, Dd states);

/* In a set that no round leaves: the states that lie after a cycle of rounds (FORWARD), or those
 * from which the rounds can go on for ever (BACKWARD). Either is empty just if the other is. */
Dd star_endless(Space *space, Dd closed, Term round, Direction direction);

#endif
