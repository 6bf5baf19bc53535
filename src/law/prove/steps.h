/* The steps of `prove`. Private to this folder. */
#ifndef KAD_LAW_PROVE_STEPS_H
#define KAD_LAW_PROVE_STEPS_H

#include "law/prove/prove.h"

/* What is left to prove. */
typedef struct Goal {
    Arena *arena;
    Claim *claim;
    Theory theory;
    Problem problem;
    /* The hypotheses that are no zeros. None is an equation, and none has a sum on its left. */
    VEC(Statement) others;
} Goal;

/* The claim as a goal, with as many hypotheses as possible removed by substituting for actions. */
Goal goal_of_claim(Arena *arena, Claim *claim, Theory theory);

enum { WITH_PREIMAGES = 1, WITH_IMAGES = 2 };

/* Adds zeros that follow from the other hypotheses: what those say of the tests that the law
 * suggests, in terms of preimages, of images or of both. */
void goal_instantiate(Goal *goal, unsigned directions);

/* Whether the problem follows in KAT, with each domain and codomain read as a new test, from the
 * facts that the theory gives about those tests. There is no converse. */
bool goal_follows_in_kat(const Goal *goal);

#endif
