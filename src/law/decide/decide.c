#include "law/decide/decide.h"

#include "law/attempt.h"
#include "law/decide/guarded.h"
#include "law/decide/tableau.h"

enum { FIRST_TURN = 200 * STEPS_PER_MILLISECOND, DERIVATIVES_SHARE = 8, FEW_HYPOTHESES = 8 };

bool decide_pose(Arena *arena, Claim *claim, Problem *problem) {
    *problem = (Problem){.conclusion = claim->conclusion};
    for (size_t i = 0; i < claim->hypotheses.count; i++)
        if (!claim_as_zeros(arena, claim, claim->hypotheses.items[i], &problem->zeros))
            return false;
    return claim->conclusion.kind == FORMULA_BELOW || claim->conclusion.kind == FORMULA_EQUAL;
}

bool decide_is_kat(const Claim *claim, const Problem *problem) {
    for (size_t i = 0; i < problem->zeros.count; i++)
        if (claim_node(claim, problem->zeros.items[i]).beyond_kat)
            return false;
    return !claim_node(claim, problem->conclusion.left).beyond_kat &&
           !claim_node(claim, problem->conclusion.right).beyond_kat;
}

static Kripke *by_derivatives(Arena *arena, Claim *claim, const Problem *problem) {
    Node left = problem->conclusion.left, right = problem->conclusion.right;
    if (problem->conclusion.kind == FORMULA_BELOW)
        left = claim_sum(claim, left, right); /* (1) */
    Node zero = claim_join(claim, problem->zeros.items, problem->zeros.count);
    return guarded_tell_apart(arena, claim, left, right, zero);
}

/* Where one of the terms has a run. */
static Wire enabled(Modal *modal, NodeList terms) {
    Wire *wires = NEW_ARRAY(modal->net->arena, Wire, terms.count);
    for (size_t i = 0; i < terms.count; i++)
        wires[i] = modal_diamond(modal, terms.items[i], false, WIRE_TRUE);
    return net_any(modal->net, wires, terms.count);
}

/* Where the statement fails. s <= t holds in all models exactly when s:P <= t:P does, for a fresh
 * test P. */
static Wire violated(Modal *modal, Claim *claim, Statement statement) {
    NodeList zeros = {0};
    if (claim_as_zeros(modal->net->arena, claim, statement, &zeros))
        return enabled(modal, zeros);
    Wire goal = modal_idle(modal, claim_fresh_test(claim));
    Wire left = modal_diamond(modal, statement.left, false, goal);
    Wire right = modal_diamond(modal, statement.right, false, goal);
    if (statement.kind == FORMULA_EQUAL)
        return net_xor(modal->net, left, right);
    return net_and(modal->net, left, wire_not(right));
}

static Kripke *by_tableau(Arena *arena, Claim *claim, const Problem *problem) {
    Arena *scratch = arena_child(arena);
    Modal *modal = modal_new(scratch, claim);
    Wire always = wire_not(enabled(modal, problem->zeros));
    Kripke *model =
        tableau_find_model(arena, modal, always, violated(modal, claim, problem->conclusion));
    arena_free(scratch);
    return model;
}

typedef struct Turn {
    Arena *arena;
    Claim *claim;
    const Problem *problem;
    Decision decision;
} Turn;

static void take_turn(Arena *scratch, void *data) {
    Turn *turn = data;
    Kripke *model = decide(scratch, turn->claim, turn->problem, turn->decision.procedure).model;
    turn->decision.model = model ? kripke_copy(turn->arena, model) : NULL;
}

/* Derivatives are far faster as a rule, but the tableau's lemmas can save it from an exponential
 * number of subsets, and hypotheses cost it less. So the two take turns, of growing length. */
static Decision by_turns(Arena *arena, Claim *claim, const Problem *problem) {
    Turn turn = {arena, claim, problem, {0}};
    bool tableau = problem->zeros.count > FEW_HYPOTHESES;
    for (uint64_t steps = FIRST_TURN;; tableau = !tableau) {
        turn.decision.procedure = tableau ? PROCEDURE_TABLEAU : PROCEDURE_DERIVATIVES;
        if (law_attempt(arena, tableau ? steps / DERIVATIVES_SHARE : steps, take_turn, &turn))
            return turn.decision;
        steps *= 2;
    }
}

Decision decide(Arena *arena, Claim *claim, const Problem *problem, Procedure procedure) {
    if (procedure == PROCEDURE_DERIVATIVES)
        return (Decision){by_derivatives(arena, claim, problem), procedure};
    if (procedure == PROCEDURE_BEST && decide_is_kat(claim, problem))
        return by_turns(arena, claim, problem);
    return (Decision){by_tableau(arena, claim, problem), PROCEDURE_TABLEAU};
}
