/* Reads each domain and codomain as a new test, and compares the sides in KAT. A path that tells
 * them apart may have a state or a step that the theory rules out. That gives a new hypothesis,
 * and the comparison starts again. */
#include "law/prove/steps.h"

#include "law/decide/guarded.h"

typedef struct Opaque {
    const Goal *goal;
    Arena *arena;
    Claim *claim;
    Map hidden;       /* from each node to the one without domains */
    NodeList symbols; /* by atom: the action, test, domain or codomain; NODE_ZERO if unused */
    NodeList zeros;   /* without domains */
    Map asked;
} Opaque;

static Node hide(Opaque *opaque, Node node);

static void name_atom(Opaque *opaque, uint32_t atom, Node symbol) {
    while (opaque->symbols.count <= atom)
        vec_push(opaque->arena, &opaque->symbols, NODE_ZERO);
    opaque->symbols.items[atom] = symbol;
}

/* Finds the symbols of a term, and gives each domain and codomain its test. */
static void survey(Opaque *opaque, Node node, Map *seen) {
    budget_spend(arena_budget(opaque->arena), 2);
    if (map_find(seen, node))
        return;
    map_put(opaque->arena, seen, node, 0);
    Claim *claim = opaque->claim;
    NodeInfo info = claim_node(claim, node);
    for (size_t i = 0; i < info.count; i++)
        survey(opaque, info.parts[i], seen);
    if (info.kind == NODE_IS_TEST || info.kind == NODE_IS_ACTION)
        name_atom(opaque, info.atom, node);
    if (info.kind < NODE_IS_DOMAIN)
        return;
    Node test = claim_fresh_test(claim), term = hide(opaque, info.parts[0]);
    name_atom(opaque, claim_node(claim, test).atom, node);
    map_put(opaque->arena, &opaque->hidden, node, test);
    /* (22) and its mirror image */
    vec_push(opaque->arena, &opaque->zeros,
             info.kind == NODE_IS_DOMAIN ? claim_then(claim, claim_not(claim, test), term)
                                         : claim_minus(claim, term, test));
}

static Node hide(Opaque *opaque, Node node) {
    return claim_substitute(opaque->claim, opaque->arena, &opaque->hidden, node);
}

static bool equal(Opaque *opaque, Node left, Node right);

/* With predomain alone, a product of tests p with the factor dom(t) is 0 if p t is, by (23). */
static bool vanishes_by_predomain(Opaque *opaque, NodeList factors, Node product) {
    if (map_find(&opaque->asked, product))
        return false;
    map_put(opaque->arena, &opaque->asked, product, 0);
    Claim *claim = opaque->claim;
    for (size_t i = 0; i < factors.count; i++) {
        NodeInfo info = claim_node(claim, factors.items[i]);
        if (info.kind < NODE_IS_DOMAIN)
            continue;
        Node run = info.kind == NODE_IS_DOMAIN ? claim_then(claim, product, info.parts[0])
                                               : claim_then(claim, info.parts[0], product);
        if (equal(opaque, run, NODE_ZERO))
            return true;
    }
    return false;
}

static bool vanishes(Opaque *opaque, NodeList factors) {
    Node product = claim_product(opaque->claim, factors.items, factors.count);
    if (opaque->goal->theory == THEORY_KAP)
        return vanishes_by_predomain(opaque, factors, product);
    Problem problem = {opaque->goal->problem.zeros, {FORMULA_BELOW, product, NODE_ZERO}};
    return !decide(opaque->arena, opaque->claim, &problem, PROCEDURE_TABLEAU).model;
}

/* If the product is 0, adds that as a hypothesis, without the tests that it does not need. */
static bool exclude(Opaque *opaque, NodeList factors) {
    if (!vanishes(opaque, factors))
        return false;
    for (size_t i = 0; i < factors.count; i++) {
        Node factor = factors.items[i];
        if (!claim_node(opaque->claim, factor).is_test)
            continue;
        factors.items[i] = NODE_ONE;
        if (!vanishes(opaque, factors))
            factors.items[i] = factor;
    }
    Node product = claim_product(opaque->claim, factors.items, factors.count);
    vec_push(opaque->arena, &opaque->zeros, hide(opaque, product));
    return true;
}

static bool leaves(Relation relation, uint32_t state) {
    for (size_t i = 0; i < relation.count; i++)
        if (relation.items[i].from == state)
            return true;
    return false;
}

/* Appends the tests of a state of the path or their complements, or else its action. */
static void describe(Opaque *opaque, const Kripke *path, uint32_t state, bool tests,
                     NodeList *factors) {
    for (size_t atom = 0; atom < opaque->symbols.count; atom++) {
        Node symbol = opaque->symbols.items[atom];
        if (symbol == NODE_ZERO || claim_node(opaque->claim, symbol).is_test != tests)
            continue;
        if (leaves(path->relations[atom], state))
            vec_push(opaque->arena, factors, symbol);
        else if (tests)
            vec_push(opaque->arena, factors, claim_not(opaque->claim, symbol));
    }
}

static bool exclude_part(Opaque *opaque, const Kripke *path) {
    for (uint32_t state = 0; state < path->states; state++) {
        NodeList factors = {0};
        describe(opaque, path, state, true, &factors);
        if (exclude(opaque, factors))
            return true;
        if (opaque->goal->theory == THEORY_KAP || state + 1 == path->states)
            continue;
        describe(opaque, path, state, false, &factors);
        describe(opaque, path, state + 1, true, &factors);
        if (exclude(opaque, factors))
            return true;
    }
    return false;
}

static bool equal(Opaque *opaque, Node left, Node right) {
    left = hide(opaque, left);
    right = hide(opaque, right);
    for (;;) {
        Node zero = claim_join(opaque->claim, opaque->zeros.items, opaque->zeros.count);
        const Kripke *path = guarded_tell_apart(opaque->arena, opaque->claim, left, right, zero);
        if (!path || !exclude_part(opaque, path))
            return !path;
    }
}

bool goal_follows_in_kat(const Goal *goal) {
    Opaque opaque = {.goal = goal, .arena = goal->arena, .claim = goal->claim};
    Statement conclusion = goal->problem.conclusion;
    Map seen = {0};
    survey(&opaque, conclusion.left, &seen);
    survey(&opaque, conclusion.right, &seen);
    for (size_t i = 0; i < goal->problem.zeros.count; i++) {
        survey(&opaque, goal->problem.zeros.items[i], &seen);
        vec_push(goal->arena, &opaque.zeros, hide(&opaque, goal->problem.zeros.items[i]));
    }
    if (conclusion.kind == FORMULA_BELOW)
        conclusion.left = claim_sum(goal->claim, conclusion.left, conclusion.right);
    return equal(&opaque, conclusion.left, conclusion.right);
}
