/* A hypothesis s <= t gives s:p <= t:p for every test p, and (73), (74) and (76) speak of every
 * test too. The tests tried are those of the law, and the diamonds on the way through its terms. */
#include "law/prove/steps.h"

enum { MOST_TESTS = 24 };

typedef struct Suggestions {
    Goal *goal;
    bool backwards;
    NodeList tests;
    Map visited;
} Suggestions;

static void suggest(Suggestions *found, Node test) {
    for (size_t i = 0; i < found->tests.count; i++)
        if (found->tests.items[i] == test)
            return;
    if (found->tests.count < MOST_TESTS && test != NODE_ZERO)
        vec_push(found->goal->arena, &found->tests, test);
}

static void suggest_inside(Suggestions *found, Node test);

/* The diamonds of the term's tails. */
static void suggest_along(Suggestions *found, Node term, bool backwards, Node test) {
    Claim *claim = found->goal->claim;
    budget_spend(arena_budget(found->goal->arena), 4);
    NodeInfo info = claim_node(claim, term);
    if (found->tests.count == MOST_TESTS)
        return;
    if (info.is_test) {
        suggest_inside(found, term);
        return;
    }
    suggest(found, test);
    if (info.kind == NODE_IS_STAR || info.kind == NODE_IS_PLUS)
        test =
            claim_diamond(claim, claim_unary(claim, NODE_IS_STAR, info.parts[0]), backwards, test);
    for (size_t i = 0; i < info.count; i++) {
        Node part = info.parts[backwards ? i : info.count - 1 - i];
        suggest_along(found, part, backwards != (info.kind == NODE_IS_CONVERSE), test);
        if (info.kind == NODE_IS_PRODUCT)
            test = claim_diamond(claim, part, backwards, test);
    }
}

static void suggest_inside(Suggestions *found, Node test) {
    budget_spend(arena_budget(found->goal->arena), 4);
    if (map_find(&found->visited, test))
        return;
    map_put(found->goal->arena, &found->visited, test, 0);
    NodeInfo info = claim_node(found->goal->claim, test);
    if (info.kind == NODE_IS_TEST || info.kind >= NODE_IS_DOMAIN)
        suggest(found, test);
    for (size_t i = 0; i < info.count; i++)
        suggest_along(found, info.parts[i], info.kind == NODE_IS_CODOMAIN, NODE_ONE);
}

static void suggest_for(Suggestions *found, Node term) {
    suggest_along(found, term, found->backwards, NODE_ONE);
    suggest(found, claim_diamond(found->goal->claim, term, found->backwards, NODE_ONE));
}

static void assume_below(Goal *goal, Node left, Node right) {
    vec_push(goal->arena, &goal->problem.zeros, claim_minus(goal->claim, left, right));
}

static void instantiate(Goal *goal, Statement hypothesis, bool backwards, Node test) {
    Claim *claim = goal->claim;
    Node term = hypothesis.left;
    if (hypothesis.kind == FORMULA_BELOW) {
        Node lower = claim_diamond(claim, term, backwards, test);
        assume_below(goal, lower, claim_diamond(claim, hypothesis.right, backwards, test));
        return;
    }
    bool images = hypothesis.kind == FORMULA_WELLFOUNDED;
    Node near = claim_diamond(claim, term, images, test);
    Node last = claim_minus(claim, test, near);
    if (hypothesis.kind == FORMULA_LOEBIAN) /* (76) */
        assume_below(goal, near, claim_diamond(claim, term, false, last));
    else if (goal->theory != THEORY_KAP) /* p <= a*:(p - a:p), from (74) with locality */
        assume_below(goal, test,
                     claim_diamond(claim, claim_unary(claim, NODE_IS_STAR, term), images, last));
}

static void instantiate_all(Goal *goal, Statement hypothesis, bool backwards, NodeList tests) {
    /* A subidentity is known by what it does outside a test. */
    bool subidentity =
        hypothesis.kind == FORMULA_BELOW && claim_node(goal->claim, hypothesis.right).is_test;
    for (size_t i = 0; i < tests.count; i++) {
        instantiate(goal, hypothesis, backwards, tests.items[i]);
        if (subidentity)
            instantiate(goal, hypothesis, backwards, claim_not(goal->claim, tests.items[i]));
    }
}

void goal_instantiate(Goal *goal, unsigned directions) {
    bool backwards = directions == WITH_IMAGES;
    Suggestions found = {.goal = goal, .backwards = backwards};
    suggest(&found, NODE_ONE);
    suggest_for(&found, goal->problem.conclusion.left);
    suggest_for(&found, goal->problem.conclusion.right);
    for (size_t i = 0; i < goal->problem.zeros.count; i++)
        suggest_along(&found, goal->problem.zeros.items[i], backwards, NODE_ONE);
    for (size_t i = 0; i < goal->others.count; i++) {
        instantiate_all(goal, goal->others.items[i], backwards, found.tests);
        if (directions == (WITH_PREIMAGES | WITH_IMAGES))
            instantiate_all(goal, goal->others.items[i], true, found.tests);
    }
}
