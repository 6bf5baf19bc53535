#include "engine/sat/cnf.h"

enum { MAX_CONJUNCTS = 64 };

Cnf *cnf_new(Arena *arena, const Aig *aig, SolverUse use) {
    Cnf *cnf = NEW(arena, Cnf);
    *cnf = (Cnf){.arena = arena, .aig = aig, .solver = solver_new(arena, use)};
    Literal never = solver_variable(cnf->solver);
    SOLVER_CLAUSE(cnf->solver, -never);
    vec_push(arena, &cnf->nodes, (CnfNode){never, 0});
    return cnf;
}

static CnfNode *entry(const Cnf *cnf, Bit bit) {
    return &cnf->nodes.items[aig_number(bit)];
}

static void catch_up(Cnf *cnf) {
    while (cnf->nodes.count < cnf->aig->nodes.count) {
        budget_spend(cnf->aig->budget, 1);
        AigNode node = cnf->aig->nodes.items[cnf->nodes.count];
        vec_push(cnf->arena, &cnf->nodes, (CnfNode){0});
        entry(cnf, node.left)->readers++;
        entry(cnf, node.right)->readers++;
    }
}

static Literal signed_literal(const Cnf *cnf, Bit bit) {
    return aig_is_negated(bit) ? -entry(cnf, bit)->literal : entry(cnf, bit)->literal;
}

static Literal request(Cnf *cnf, Bit bit) {
    if (!entry(cnf, bit)->literal) {
        entry(cnf, bit)->literal = solver_variable(cnf->solver);
        if (aig_is_gate(cnf->aig, bit))
            vec_push(cnf->arena, &cnf->pending, bit & ~1u);
    }
    return signed_literal(cnf, bit);
}

typedef struct Multiplexer {
    Bit test, then, otherwise;
} Multiplexer;

/* (c t)' (c' e)' is "if c then t' else e'". */
static bool match_multiplexer(const Aig *aig, Bit gate, Multiplexer *found) {
    AigNode node = aig_node(aig, gate);
    if (!aig_is_negated(node.left & node.right) || !aig_is_gate(aig, node.left) ||
        !aig_is_gate(aig, node.right))
        return false;
    AigNode a = aig_node(aig, node.left), b = aig_node(aig, node.right);
    Bit test = aig_not(a.left) == b.left || aig_not(a.left) == b.right ? a.left : a.right;
    if (aig_not(test) != b.left && aig_not(test) != b.right)
        return false;
    *found = (Multiplexer){test, aig_not(a.left ^ a.right ^ test),
                           aig_not(b.left ^ b.right ^ aig_not(test))};
    return true;
}

static void encode_multiplexer(Cnf *cnf, Literal out, Multiplexer gate) {
    Literal test = request(cnf, gate.test);
    Literal then = request(cnf, gate.then);
    Literal otherwise = request(cnf, gate.otherwise);
    SOLVER_CLAUSE(cnf->solver, -test, -then, out);
    SOLVER_CLAUSE(cnf->solver, -test, then, -out);
    SOLVER_CLAUSE(cnf->solver, test, -otherwise, out);
    SOLVER_CLAUSE(cnf->solver, test, otherwise, -out);
    if (then == -otherwise)
        return;
    /* Redundant, but they propagate before the test is known. */
    SOLVER_CLAUSE(cnf->solver, -then, -otherwise, out);
    SOLVER_CLAUSE(cnf->solver, then, otherwise, -out);
}

static bool is_inner_conjunction(const Cnf *cnf, Bit bit) {
    Multiplexer unused;
    return !aig_is_negated(bit) && aig_is_gate(cnf->aig, bit) && entry(cnf, bit)->readers == 1 &&
           !entry(cnf, bit)->literal && !match_multiplexer(cnf->aig, bit, &unused);
}

static void encode_conjunction(Cnf *cnf, Literal out, Bit gate) {
    BitList *leaves = &cnf->leaves;
    leaves->count = cnf->clause.count = 0;
    vec_push(cnf->arena, leaves, gate);
    for (size_t i = 0; i < leaves->count; i++) {
        while (leaves->items[i] == gate ||
               (leaves->count < MAX_CONJUNCTS && is_inner_conjunction(cnf, leaves->items[i]))) {
            AigNode node = aig_node(cnf->aig, leaves->items[i]);
            leaves->items[i] = node.left;
            vec_push(cnf->arena, leaves, node.right);
        }
        Literal conjunct = request(cnf, leaves->items[i]);
        SOLVER_CLAUSE(cnf->solver, -out, conjunct);
        vec_push(cnf->arena, &cnf->clause, -conjunct);
    }
    vec_push(cnf->arena, &cnf->clause, out);
    solver_clause(cnf->solver, cnf->clause.items, cnf->clause.count);
}

Literal cnf_literal(Cnf *cnf, Bit bit) {
    catch_up(cnf);
    Literal literal = request(cnf, bit);
    while (cnf->pending.count) {
        Bit gate = cnf->pending.items[--cnf->pending.count];
        Multiplexer multiplexer;
        if (match_multiplexer(cnf->aig, gate, &multiplexer))
            encode_multiplexer(cnf, entry(cnf, gate)->literal, multiplexer);
        else
            encode_conjunction(cnf, entry(cnf, gate)->literal, gate);
    }
    return literal;
}

void cnf_assert(Cnf *cnf, Bit bit) {
    Literal literal = cnf_literal(cnf, bit);
    solver_clause(cnf->solver, &literal, 1);
}

bool cnf_possible(Cnf *cnf, Bit bit) {
    if (bit == BIT_FALSE)
        return false;
    solver_assume(cnf->solver, cnf_literal(cnf, bit));
    return solver_satisfiable(cnf->solver);
}

bool cnf_value(const Cnf *cnf, Bit bit) {
    if (aig_number(bit) >= cnf->nodes.count || !entry(cnf, bit)->literal)
        return aig_is_negated(bit);
    return solver_value(cnf->solver, signed_literal(cnf, bit));
}
