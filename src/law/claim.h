/* A law as the decision procedures see it: hash-consed terms over few operators, without names.
 *
 * Sums and products are flat, a triple is p t q' <= 0, and the other derived forms are spelt out.
 * Constructors simplify only by what holds in every Kleene algebra with predomain. A node's parts
 * have smaller numbers than it has. */
#ifndef KAD_LAW_CLAIM_H
#define KAD_LAW_CLAIM_H

#include "base/text.h"
#include "law/atoms.h"

typedef uint32_t Node;
typedef VEC(Node) NodeList;

enum { NODE_ZERO, NODE_ONE };

typedef enum NodeKind {
    NODE_IS_CONSTANT,
    NODE_IS_TEST,
    NODE_IS_ACTION,
    NODE_IS_SUM,
    NODE_IS_PRODUCT,
    NODE_IS_STAR,
    NODE_IS_PLUS,
    NODE_IS_CONVERSE,
    NODE_IS_COMPLEMENT,
    NODE_IS_IFF,
    NODE_IS_DOMAIN,
    NODE_IS_CODOMAIN,
} NodeKind;

typedef struct NodeInfo {
    NodeKind kind;
    bool is_test;
    bool beyond_kat; /* it has a domain, a codomain or a converse */
    uint32_t atom;   /* of a test or an action; past the law's atoms for a fresh test */
    uint32_t count;
    const Node *parts;
} NodeInfo;

/* Never a FORMULA_TRIPLE. The kinds with one term have it on the left. */
typedef struct Statement {
    LawFormulaKind kind;
    Node left, right;
} Statement;

typedef struct Claim {
    Arena *arena;
    const Item *law;
    const Atoms *atoms;
    VEC(NodeInfo) nodes;
    Interner index;
    uint32_t fresh_tests;
    VEC(Statement) hypotheses;
    Statement conclusion;
} Claim;

Claim *claim_new(Arena *arena, const Item *law);

/* Appends the same bytes for two new claims exactly when they differ in names and spelling only. */
void claim_pack(Text *out, const Claim *claim);

static inline NodeInfo claim_node(const Claim *claim, Node node) {
    return claim->nodes.items[node];
}

/* The law's atoms and the fresh tests. */
static inline size_t claim_atom_count(const Claim *claim) {
    return claim->atoms->first.count + claim->fresh_tests;
}

Node claim_fresh_test(Claim *claim);
Node claim_join(Claim *claim, const Node *summands, size_t count);
Node claim_sum(Claim *claim, Node left, Node right);
Node claim_product(Claim *claim, const Node *factors, size_t count);
Node claim_then(Claim *claim, Node first, Node second);

/* A star, plus, converse, complement, domain or codomain. */
Node claim_unary(Claim *claim, NodeKind kind, Node operand);

Node claim_not(Claim *claim, Node test);

/* p q' */
Node claim_minus(Claim *claim, Node left, Node right);

/* A node like `info`, which has parts, with other parts. */
Node claim_rebuild(Claim *claim, NodeInfo info, const Node *parts);

/* Replaces nodes, all at once. `done` starts with the replacements, from node to node; it grows in
 * `arena` and may serve further calls. */
Node claim_substitute(Claim *claim, Arena *arena, Map *done, Node node);

/* t:p, or with `backwards` p:t. */
Node claim_diamond(Claim *claim, Node term, bool backwards, Node test);

/* Finds terms that are all 0 exactly when the statement holds, and adds them to `zeros`. That works
 * where a side is 0, both are tests, or they differ only in the tests at their ends (which covers
 * Lemma 3.7). Otherwise the result is false and nothing is added. */
bool claim_as_zeros(Arena *arena, Claim *claim, Statement statement, NodeList *zeros);

#endif
