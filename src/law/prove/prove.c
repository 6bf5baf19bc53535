#include "law/prove/steps.h"

#include "law/attempt.h"

enum { STEPS_FOR_EACH = 60 * STEPS_PER_MILLISECOND };

typedef struct Trial {
    Claim *claim;
    Theory theory;
    unsigned instances;
    bool has_others, proved;
} Trial;

/* The tests of a Kleene algebra with domain and codomain obey all the axioms of dynamic logic with
 * converse. So what relations prove of tests alone holds in every such algebra. */
static bool follows(const Goal *goal) {
    NodeList zeros = {0};
    bool of_tests = claim_as_zeros(goal->arena, goal->claim, goal->problem.conclusion, &zeros);
    if (goal->theory == THEORY_REL || (goal->theory == THEORY_KAD && of_tests))
        return !decide(goal->arena, goal->claim, &goal->problem, PROCEDURE_BEST).model;
    return goal_follows_in_kat(goal);
}

static void try_proof(Arena *scratch, void *data) {
    Trial *trial = data;
    Goal goal = goal_of_claim(scratch, trial->claim, trial->theory);
    trial->has_others = goal.others.count > 0;
    Statement *conclusion = &goal.problem.conclusion;
    bool backwards = trial->instances == WITH_IMAGES;
    if (trial->instances && trial->theory == THEORY_REL &&
        !(claim_node(goal.claim, conclusion->left).is_test &&
          claim_node(goal.claim, conclusion->right).is_test)) {
        /* The instances have to mention the test by which relations are compared. */
        Node test = claim_fresh_test(goal.claim);
        conclusion->left = claim_diamond(goal.claim, conclusion->left, backwards, test);
        conclusion->right = claim_diamond(goal.claim, conclusion->right, backwards, test);
    }
    if (trial->instances)
        goal_instantiate(&goal, trial->instances);
    trial->proved = follows(&goal);
}

bool prove(Arena *arena, Claim *claim, Theory theory) {
    Trial trial = {.claim = claim, .theory = theory};
    do
        law_attempt(arena, STEPS_FOR_EACH, try_proof, &trial);
    while (!trial.proved && trial.has_others && ++trial.instances <= (WITH_PREIMAGES | WITH_IMAGES));
    return trial.proved;
}
