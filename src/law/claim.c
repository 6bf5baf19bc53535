#include "law/claim.h"

#include <string.h>

static bool yields_test(NodeKind kind) {
    return kind == NODE_IS_CONSTANT || kind == NODE_IS_TEST || kind >= NODE_IS_COMPLEMENT;
}

static Node intern(Claim *claim, NodeKind kind, uint32_t atom, const Node *parts, size_t count) {
    enum { HEADER = 2 };
    budget_spend(arena_budget(claim->arena), 4 + count);
    size_t bytes = (HEADER + count) * sizeof(Node);
    vec_reserve(claim->arena, &claim->nodes, 1);
    Node *key = arena_alloc(claim->arena, 1, bytes);
    key[0] = kind;
    key[1] = atom;
    if (count)
        memcpy(key + HEADER, parts, count * sizeof *parts);
    Node node = interner_add(claim->arena, &claim->index, key, bytes);
    arena_release(claim->arena, key, bytes);
    if (node < claim->nodes.count)
        return node;

    NodeInfo info = {kind, .atom = atom, .count = count};
    info.parts = (const Node *)claim->index.keys.items[node].bytes + HEADER;
    info.beyond_kat = kind == NODE_IS_CONVERSE || kind >= NODE_IS_DOMAIN;
    bool of_tests = kind == NODE_IS_SUM || kind == NODE_IS_PRODUCT;
    for (size_t i = 0; i < count; i++) {
        info.beyond_kat |= claim_node(claim, parts[i]).beyond_kat;
        of_tests &= claim_node(claim, parts[i]).is_test;
    }
    info.is_test = of_tests || yields_test(kind);
    vec_push(claim->arena, &claim->nodes, info);
    return node;
}

/* A sum or a product, flattened and without its unit. */
static Node combine(Claim *claim, NodeKind kind, const Node *parts, size_t count) {
    Node unit = kind == NODE_IS_SUM ? NODE_ZERO : NODE_ONE;
    NodeList flat = {0};
    bool annihilated = false;
    for (size_t i = 0; i < count; i++) {
        NodeInfo part = claim_node(claim, parts[i]);
        annihilated |= kind == NODE_IS_PRODUCT && parts[i] == NODE_ZERO;
        for (size_t j = 0; part.kind == kind && j < part.count; j++)
            vec_push(claim->arena, &flat, part.parts[j]);
        if (part.kind != kind && parts[i] != unit)
            vec_push(claim->arena, &flat, parts[i]);
    }
    Node node = annihilated       ? NODE_ZERO
                : flat.count == 0 ? unit
                : flat.count == 1 ? flat.items[0]
                                  : intern(claim, kind, 0, flat.items, flat.count);
    if (flat.items)
        arena_release(claim->arena, flat.items, flat.capacity * sizeof(Node));
    return node;
}

Node claim_fresh_test(Claim *claim) {
    return intern(claim, NODE_IS_TEST, claim->atoms->first.count + claim->fresh_tests++, NULL, 0);
}

Node claim_join(Claim *claim, const Node *summands, size_t count) {
    return combine(claim, NODE_IS_SUM, summands, count);
}

Node claim_sum(Claim *claim, Node left, Node right) {
    return claim_join(claim, (Node[]){left, right}, 2);
}

Node claim_product(Claim *claim, const Node *factors, size_t count) {
    return combine(claim, NODE_IS_PRODUCT, factors, count);
}

Node claim_then(Claim *claim, Node first, Node second) {
    return claim_product(claim, (Node[]){first, second}, 2);
}

Node claim_unary(Claim *claim, NodeKind kind, Node operand) {
    NodeInfo info = claim_node(claim, operand);
    if (kind != NODE_IS_COMPLEMENT && info.is_test)
        return kind == NODE_IS_STAR ? NODE_ONE : operand;
    if (kind == NODE_IS_COMPLEMENT && info.kind == NODE_IS_CONSTANT)
        return operand == NODE_ZERO ? NODE_ONE : NODE_ZERO;
    if (kind == info.kind)
        return kind == NODE_IS_STAR || kind == NODE_IS_PLUS ? operand : info.parts[0];
    return intern(claim, kind, 0, &operand, 1);
}

Node claim_not(Claim *claim, Node test) {
    return claim_unary(claim, NODE_IS_COMPLEMENT, test);
}

Node claim_minus(Claim *claim, Node left, Node right) {
    return claim_then(claim, left, claim_not(claim, right));
}

Node claim_diamond(Claim *claim, Node term, bool backwards, Node test) {
    if (backwards)
        return claim_unary(claim, NODE_IS_CODOMAIN, claim_then(claim, test, term)); /* (49) */
    return claim_unary(claim, NODE_IS_DOMAIN, claim_then(claim, term, test));       /* (50) */
}

Node claim_rebuild(Claim *claim, NodeInfo info, const Node *parts) {
    if (info.kind == NODE_IS_SUM || info.kind == NODE_IS_PRODUCT)
        return combine(claim, info.kind, parts, info.count);
    if (info.kind == NODE_IS_IFF)
        return intern(claim, NODE_IS_IFF, 0, parts, 2);
    return claim_unary(claim, info.kind, parts[0]);
}

Node claim_substitute(Claim *claim, Arena *arena, Map *done, Node node) {
    budget_spend(arena_budget(arena), 2);
    const uint64_t *known = map_find(done, node);
    NodeInfo info = claim_node(claim, node);
    if (known || !info.count)
        return known ? *known : node;
    Node *parts = NEW_ARRAY(arena, Node, info.count);
    for (size_t i = 0; i < info.count; i++)
        parts[i] = claim_substitute(claim, arena, done, info.parts[i]);
    Node result = claim_rebuild(claim, info, parts);
    map_put(arena, done, node, result);
    return result;
}

static Node translate(Claim *claim, const LawTerm *term);

/* Brackets are dropped on the way down, so that a deep chain is not copied at each level. */
static void gather(Claim *claim, const LawTerm *term, LawTermKind kind, NodeList *parts) {
    budget_spend(arena_budget(claim->arena), 1);
    if (term->kind != kind) {
        vec_push(claim->arena, parts, translate(claim, term));
        return;
    }
    for (size_t i = 0; i < term->count; i++)
        gather(claim, term->operands[i], kind, parts);
}

static Node translate_chain(Claim *claim, const LawTerm *term, NodeKind kind) {
    NodeList parts = {0};
    gather(claim, term, term->kind, &parts);
    return combine(claim, kind, parts.items, parts.count);
}

static Node translate_operator(Claim *claim, LawTermKind kind, const Node *x) {
    switch (kind) {
    case LAW_STAR:
        return claim_unary(claim, NODE_IS_STAR, x[0]);
    case LAW_PLUS:
        return claim_unary(claim, NODE_IS_PLUS, x[0]);
    case LAW_CONVERSE:
        return claim_unary(claim, NODE_IS_CONVERSE, x[0]);
    case LAW_COMPLEMENT:
        return claim_not(claim, x[0]);
    case LAW_IMPLIES:
        return claim_sum(claim, claim_not(claim, x[0]), x[1]);
    case LAW_IFF:
        return intern(claim, NODE_IS_IFF, 0, x, 2);
    case LAW_DOMAIN:
        return claim_unary(claim, NODE_IS_DOMAIN, x[0]);
    case LAW_CODOMAIN:
        return claim_unary(claim, NODE_IS_CODOMAIN, x[0]);
    case LAW_IMAGE:
        return claim_diamond(claim, x[1], true, x[0]);
    case LAW_PREIMAGE:
        return claim_diamond(claim, x[0], false, x[1]);
    case LAW_WLP:
        return claim_not(claim, claim_diamond(claim, x[0], false, claim_not(claim, x[1])));
    case LAW_IF: { /* (79) */
        Node taken = claim_then(claim, x[0], x[1]);
        return claim_sum(claim, taken, claim_then(claim, claim_not(claim, x[0]), x[2]));
    }
    case LAW_WHILE: /* (80) */
        return claim_minus(claim, claim_unary(claim, NODE_IS_STAR, claim_then(claim, x[0], x[1])),
                           x[0]);
    default:
        return kind == LAW_ONE ? NODE_ONE : NODE_ZERO;
    }
}

static Node translate(Claim *claim, const LawTerm *term) {
    budget_spend(arena_budget(claim->arena), 1);
    if (term->kind == LAW_NAME || term->kind == LAW_ASSERTION)
        return intern(claim, term->is_test ? NODE_IS_TEST : NODE_IS_ACTION,
                      atoms_number(claim->atoms, term), NULL, 0);
    if (term->kind == LAW_SUM || term->kind == LAW_PRODUCT)
        return translate_chain(claim, term, term->kind == LAW_SUM ? NODE_IS_SUM : NODE_IS_PRODUCT);
    Node operands[3] = {0};
    for (size_t i = 0; i < term->count; i++)
        operands[i] = translate(claim, term->operands[i]);
    return translate_operator(claim, term->kind, operands);
}

static Statement translate_formula(Claim *claim, const LawFormula *formula) {
    Node x[3] = {0};
    for (size_t i = 0; i < law_formula_arity(formula); i++)
        x[i] = translate(claim, formula->terms[i]);
    if (formula->kind != FORMULA_TRIPLE)
        return (Statement){formula->kind, x[0], x[1]};
    return (Statement){FORMULA_BELOW, claim_minus(claim, claim_then(claim, x[0], x[1]), x[2]),
                       NODE_ZERO};
}

Claim *claim_new(Arena *arena, const Item *law) {
    Claim *claim = NEW(arena, Claim);
    *claim = (Claim){.arena = arena, .law = law, .atoms = atoms_of_law(arena, law)};
    intern(claim, NODE_IS_CONSTANT, NODE_ZERO, NULL, 0);
    intern(claim, NODE_IS_CONSTANT, NODE_ONE, NULL, 0);
    for (size_t i = 0; i < law->hypotheses.count; i++)
        vec_push(arena, &claim->hypotheses, translate_formula(claim, &law->hypotheses.items[i]));
    claim->conclusion = translate_formula(claim, &law->conclusion);
    return claim;
}

static void pack_statement(Text *out, Statement statement) {
    pack_unsigned(out, statement.kind);
    pack_unsigned(out, statement.left);
    pack_unsigned(out, statement.right);
}

void claim_pack(Text *out, const Claim *claim) {
    pack_unsigned(out, claim->law->concrete);
    pack_unsigned(out, claim->law->models);
    pack_unsigned(out, claim->nodes.count);
    for (Node node = 0; node < claim->nodes.count; node++) {
        NodeInfo info = claim_node(claim, node);
        pack_unsigned(out, info.kind);
        pack_unsigned(out, info.atom);
        pack_unsigned(out, info.count);
        for (size_t i = 0; i < info.count; i++)
            pack_unsigned(out, info.parts[i]);
    }
    pack_unsigned(out, claim->hypotheses.count);
    for (size_t i = 0; i < claim->hypotheses.count; i++)
        pack_statement(out, claim->hypotheses.items[i]);
    pack_statement(out, claim->conclusion);
}

/* A term as p m q, with as much as possible in the tests. */
typedef struct Framed {
    Node before, middle, after;
} Framed;

static Framed frame(Claim *claim, Node node) {
    NodeInfo info = claim_node(claim, node);
    if (info.is_test)
        return (Framed){node, NODE_ONE, NODE_ONE};
    if (info.kind != NODE_IS_PRODUCT)
        return (Framed){NODE_ONE, node, NODE_ONE};
    size_t begin = 0, end = info.count;
    while (claim_node(claim, info.parts[begin]).is_test)
        begin++;
    while (claim_node(claim, info.parts[end - 1]).is_test)
        end--;
    Framed framed = {.before = claim_product(claim, info.parts, begin)};
    framed.middle = claim_product(claim, info.parts + begin, end - begin);
    framed.after = claim_product(claim, info.parts + end, info.count - end);
    return framed;
}

/* p m q <= r m s exactly when r' p m q = 0 and p m q s' = 0. */
static bool below_as_zeros(Arena *arena, Claim *claim, Node left, Node right, NodeList *zeros) {
    if (left == NODE_ZERO || right == NODE_ZERO) {
        vec_push(arena, zeros, left);
        return true;
    }
    Framed upper = frame(claim, right);
    if (frame(claim, left).middle != upper.middle)
        return false;
    vec_push(arena, zeros, claim_then(claim, claim_not(claim, upper.before), left));
    vec_push(arena, zeros, claim_minus(claim, left, upper.after));
    return true;
}

bool claim_as_zeros(Arena *arena, Claim *claim, Statement statement, NodeList *zeros) {
    if (statement.kind != FORMULA_BELOW && statement.kind != FORMULA_EQUAL)
        return false;
    /* Whether it works does not depend on the direction. */
    return below_as_zeros(arena, claim, statement.left, statement.right, zeros) &&
           (statement.kind == FORMULA_BELOW ||
            below_as_zeros(arena, claim, statement.right, statement.left, zeros));
}
