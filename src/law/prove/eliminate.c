/* Removes hypotheses by substitution. Where they imply c = t for an action c, the law follows from
 * the one with t for c; and t is chosen so that they then hold by themselves. */
#include "law/prove/steps.h"

static bool is_action(const Goal *goal, Node node) {
    return claim_node(goal->claim, node).kind == NODE_IS_ACTION;
}

static bool mentions(const Goal *goal, Node term, Node action) {
    Map done = {0};
    map_put(goal->arena, &done, action, NODE_ZERO);
    return claim_substitute(goal->claim, goal->arena, &done, term) != term;
}

static void assume(Goal *goal, Statement statement) {
    budget_spend(arena_budget(goal->arena), 4);
    if (claim_as_zeros(goal->arena, goal->claim, statement, &goal->problem.zeros))
        return;
    NodeInfo left = claim_node(goal->claim, statement.left);
    if (statement.kind == FORMULA_EQUAL) {
        assume(goal, (Statement){FORMULA_BELOW, statement.left, statement.right});
        assume(goal, (Statement){FORMULA_BELOW, statement.right, statement.left});
    } else if (statement.kind == FORMULA_BELOW && left.kind == NODE_IS_SUM) {
        for (size_t i = 0; i < left.count; i++) /* (2) */
            assume(goal, (Statement){FORMULA_BELOW, left.parts[i], statement.right});
    } else {
        vec_push(goal->arena, &goal->others, statement);
    }
}

static Statement substituted(const Goal *goal, Map *done, Statement statement) {
    statement.left = claim_substitute(goal->claim, goal->arena, done, statement.left);
    statement.right = claim_substitute(goal->claim, goal->arena, done, statement.right);
    return statement;
}

static void substitute(Goal *goal, Node action, Node value) {
    Map done = {0};
    map_put(goal->arena, &done, action, value);
    Problem *problem = &goal->problem;
    for (Node *zero = problem->zeros.items, *end = zero + problem->zeros.count; zero < end; zero++)
        *zero = claim_substitute(goal->claim, goal->arena, &done, *zero);
    problem->conclusion = substituted(goal, &done, problem->conclusion);
    const Statement *others = goal->others.items;
    size_t count = goal->others.count;
    goal->others.items = NULL;
    goal->others.count = goal->others.capacity = 0;
    for (size_t i = 0; i < count; i++)
        assume(goal, substituted(goal, &done, others[i]));
}

/* c = t, where t does not mention c. */
static bool eliminate_defined(Goal *goal, Statement below) {
    if (!is_action(goal, below.left) || mentions(goal, below.right, below.left))
        return false;
    NodeInfo right = claim_node(goal->claim, below.right);
    size_t summands = right.kind == NODE_IS_SUM ? right.count : 1;
    for (size_t i = 0; i < summands; i++) {
        Node summand = right.kind == NODE_IS_SUM ? right.parts[i] : below.right;
        bool found = false;
        for (size_t j = 0; j < goal->others.count; j++) {
            Statement other = goal->others.items[j];
            found |=
                other.kind == FORMULA_BELOW && other.left == summand && other.right == below.left;
        }
        if (!found)
            return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < goal->others.count; i++) {
        Statement other = goal->others.items[i];
        bool used =
            other.kind == FORMULA_BELOW && other.left == below.left && other.right == below.right;
        if (!used)
            goal->others.items[kept++] = other;
    }
    goal->others.count = kept;
    substitute(goal, below.left, below.right);
    return true;
}

/* c <= p, where that makes c a test. */
static bool eliminate_subidentity(Goal *goal, Statement below) {
    if (goal->theory < THEORY_ALL_TESTS || !is_action(goal, below.left) ||
        !claim_node(goal->claim, below.right).is_test)
        return false;
    substitute(goal, below.left, claim_fresh_test(goal->claim));
    return true;
}

/* Hypotheses s <= c, u c <= c, c v <= c and c c <= c. */
typedef struct Closure {
    Node base, before, after; /* c + s, u and v */
    bool transitive;
} Closure;

static bool absorb(const Goal *goal, Closure *closure, Node term, Node action) {
    Claim *claim = goal->claim;
    if (!mentions(goal, term, action)) {
        closure->base = claim_sum(claim, closure->base, term);
        return true;
    }
    NodeInfo info = claim_node(claim, term);
    if (info.kind != NODE_IS_PRODUCT)
        return false;
    if (term == claim_then(claim, action, action))
        return closure->transitive = true;
    bool first = info.parts[0] == action;
    Node rest = claim_product(claim, info.parts + first, info.count - 1);
    if ((!first && info.parts[info.count - 1] != action) || mentions(goal, rest, action))
        return false;
    Node *side = first ? &closure->after : &closure->before;
    *side = claim_sum(claim, *side, rest);
    return true;
}

/* By star induction such hypotheses give c = u* (c + s) v*, or its transitive closure. */
static bool eliminate_closed(Goal *goal, Statement below) {
    Node action = below.right;
    if (!is_action(goal, action))
        return false;
    Closure closure = {.base = action};
    size_t kept = 0, count = goal->others.count;
    for (size_t i = 0; i < count; i++) {
        Statement other = goal->others.items[i];
        if (other.kind != FORMULA_BELOW || other.right != action ||
            !absorb(goal, &closure, other.left, action))
            goal->others.items[kept++] = other;
    }
    goal->others.count = kept;
    if (kept == count)
        return false;
    Claim *claim = goal->claim;
    Node before = claim_unary(claim, NODE_IS_STAR, closure.before);
    Node after = claim_unary(claim, NODE_IS_STAR, closure.after);
    Node value = claim_product(claim, (Node[]){before, closure.base, after}, 3);
    substitute(goal, action, closure.transitive ? claim_unary(claim, NODE_IS_PLUS, value) : value);
    return true;
}

static bool eliminate_one(Goal *goal) {
    bool (*const rules[])(Goal *, Statement) = {eliminate_defined, eliminate_subidentity,
                                                eliminate_closed};
    for (size_t rule = 0; rule < COUNT_OF(rules); rule++)
        for (size_t i = 0; i < goal->others.count; i++)
            if (goal->others.items[i].kind == FORMULA_BELOW &&
                rules[rule](goal, goal->others.items[i]))
                return true;
    return false;
}

/* (73), (74) and (76) speak of all tests, for which a fresh one stands. */
static Statement as_comparison(Goal *goal, Statement statement) {
    if (statement.kind == FORMULA_BELOW || statement.kind == FORMULA_EQUAL)
        return statement;
    Claim *claim = goal->claim;
    Node test = claim_fresh_test(claim);
    Node near = claim_diamond(claim, statement.left, statement.kind == FORMULA_WELLFOUNDED, test);
    if (statement.kind == FORMULA_LOEBIAN)
        return (Statement){
            FORMULA_BELOW, near,
            claim_diamond(claim, statement.left, false, claim_minus(claim, test, near))};
    assume(goal, (Statement){FORMULA_BELOW, test, near});
    return (Statement){FORMULA_BELOW, test, NODE_ZERO};
}

Goal goal_of_claim(Arena *arena, Claim *claim, Theory theory) {
    Goal goal = {.arena = arena, .claim = claim, .theory = theory};
    goal.problem.conclusion = as_comparison(&goal, claim->conclusion);
    for (size_t i = 0; i < claim->hypotheses.count; i++) {
        Statement hypothesis = claim->hypotheses.items[i];
        Node term = hypothesis.left;
        assume(&goal, hypothesis);
        if (hypothesis.kind == FORMULA_LOEBIAN && theory == THEORY_REL) /* it is transitive */
            assume(&goal, (Statement){FORMULA_BELOW, claim_then(claim, term, term), term});
    }
    /* Hypotheses can refer to each other in a circle, so each action gets about one turn. */
    for (size_t turns = claim->atoms->first.count; turns > 0 && eliminate_one(&goal);)
        turns--;
    return goal;
}
