#include "law/prove/steps.h"

#include "law/attempt.h"

enum { STEPS_FOR_EACH = 60 * STEPS_PER_MILLISECOND };

typedef struct Trial {
    Claim *claim;
    Theory theory;
    unsigned instances;
    bool has_others, proved;
} Trial;

/* KAT with Hoare hypotheses is complete for relations. And the tests of a Kleene algebra with
 * domain and codomain obey all the axioms of dynamic logic with converse, so what relations prove
 * of tests alone holds in every such algebra. */
bool prove_agrees_with_relations(Arena *arena, Claim *claim, const Problem *problem,
                                 Theory theory) {
    NodeList zeros = {0};
    return theory == THEORY_REL || decide_is_kat(claim, problem) ||
           (theory >= THEORY_KAD && claim_as_zeros(arena, claim, problem->conclusion, &zeros));
}

static bool follows(const Goal *goal) {
    if (prove_agrees_with_relations(goal->arena, goal->claim, &goal->problem, goal->theory))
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
    while (!trial.proved && trial.has_others &&
           ++trial.instances <= (WITH_PREIMAGES | WITH_IMAGES));
    return trial.proved;
}
