#include "law/search/encoding.h"

/* These circuits are large, and the net's own search starts over at each conflict. */
enum { PATIENCE = 20 };

typedef struct Circuit {
    Encoding *encoding;
    const Claim *claim;
    Row *atoms, *nodes;
} Circuit;

static Row unary(Encoding *encoding, Operator op, Row x) {
    return encoding->apply(encoding, op, x, x);
}

static Row times(Encoding *encoding, Row x, Row y) {
    return encoding->apply(encoding, OPERATOR_PRODUCT, x, y);
}

static Row row_of(Circuit *circuit, Node node);

static Row build_compound(Circuit *circuit, NodeInfo info) {
    static const Operator operators[] = {
        [NODE_IS_SUM] = OPERATOR_SUM,           [NODE_IS_PRODUCT] = OPERATOR_PRODUCT,
        [NODE_IS_STAR] = OPERATOR_STAR,         [NODE_IS_PLUS] = OPERATOR_STAR,
        [NODE_IS_CONVERSE] = OPERATOR_CONVERSE, [NODE_IS_COMPLEMENT] = OPERATOR_COMPLEMENT,
        [NODE_IS_DOMAIN] = OPERATOR_DOMAIN,     [NODE_IS_CODOMAIN] = OPERATOR_CODOMAIN,
    };
    Encoding *encoding = circuit->encoding;
    Row row = row_of(circuit, info.parts[0]);
    if (info.kind == NODE_IS_IFF) {
        Row other = row_of(circuit, info.parts[1]);
        Row either = encoding->apply(encoding, OPERATOR_SUM, row, other);
        Row neither = unary(encoding, OPERATOR_COMPLEMENT, either);
        return encoding->apply(encoding, OPERATOR_SUM, times(encoding, row, other), neither);
    }
    if (info.count == 1) {
        Row result = unary(encoding, operators[info.kind], row);
        return info.kind == NODE_IS_PLUS ? times(encoding, row, result) : result;
    }
    for (size_t i = 1; i < info.count; i++)
        row = encoding->apply(encoding, operators[info.kind], row, row_of(circuit, info.parts[i]));
    return row;
}

static Row row_of(Circuit *circuit, Node node) {
    Encoding *encoding = circuit->encoding;
    budget_spend(arena_budget(encoding->net->arena), 1);
    NodeInfo info = claim_node(circuit->claim, node);
    Row *row = &circuit->nodes[node];
    if (*row)
        return *row;
    if (info.kind == NODE_IS_CONSTANT)
        return *row = encoding->test(encoding, node == NODE_ONE ? encoding->test_count - 1 : 0);
    if (!info.count)
        return *row = circuit->atoms[info.atom] = encoding->unknown(encoding, info.is_test);
    return *row = build_compound(circuit, info);
}

/* (73), (74) or (76) at a test other than 0. */
static Wire holds_at(Encoding *encoding, LawFormulaKind kind, Row term, Row test) {
    Row near = kind == FORMULA_WELLFOUNDED
                   ? unary(encoding, OPERATOR_CODOMAIN, times(encoding, test, term))
                   : unary(encoding, OPERATOR_DOMAIN, times(encoding, term, test));
    if (kind != FORMULA_LOEBIAN)
        return wire_not(encoding->below(encoding, test, near));
    Row last = times(encoding, test, unary(encoding, OPERATOR_COMPLEMENT, near));
    return encoding->below(encoding, near,
                           unary(encoding, OPERATOR_DOMAIN, times(encoding, term, last)));
}

static Wire holds(Circuit *circuit, Statement statement) {
    Encoding *encoding = circuit->encoding;
    Row left = row_of(circuit, statement.left), right = row_of(circuit, statement.right);
    if (statement.kind == FORMULA_BELOW)
        return encoding->below(encoding, left, right);
    if (statement.kind == FORMULA_EQUAL) {
        Wire below = encoding->below(encoding, left, right);
        return net_and(encoding->net, below, encoding->below(encoding, right, left));
    }
    Wire all = WIRE_TRUE;
    for (size_t i = 1; i < encoding->test_count; i++)
        all = net_and(encoding->net, all,
                      holds_at(encoding, statement.kind, left, encoding->test(encoding, i)));
    return all;
}

const Row *encoding_solve(Encoding *encoding, const Claim *claim) {
    Arena *arena = encoding->net->arena;
    Circuit circuit = {encoding, claim, NEW_ARRAY(arena, Row, claim->atoms->first.count),
                       NEW_ARRAY(arena, Row, claim->nodes.count)};
    WireList goals = {0};
    vec_push(arena, &goals, wire_not(holds(&circuit, claim->conclusion)));
    for (size_t i = 0; i < claim->hypotheses.count; i++)
        vec_push(arena, &goals, holds(&circuit, claim->hypotheses.items[i]));
    encoding->net->patience = PATIENCE;
    return net_solve(encoding->net, goals.items, goals.count) ? circuit.atoms : NULL;
}
