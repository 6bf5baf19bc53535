/* A derivation as a program with assertions. */
#include "proof/proof.h"

#include "formula/build.h"

static void add_assertion(Arena *arena, Block *block, const Ast *assertion) {
    if (block->count && vec_last(block)->kind == STMT_ASSERTION &&
        formula_same(arena, vec_last(block)->condition, assertion))
        return;
    Stmt stmt = {STMT_ASSERTION, .condition = assertion};
    vec_push(arena, block, arena_copy(arena, &stmt, 1, sizeof stmt));
}

static void add_step(Arena *arena, Block *block, const Derivation *step);

static Block block_of(Arena *arena, const Derivation *step) {
    Block block = {0};
    add_step(arena, &block, step);
    return block;
}

static const Stmt *annotated(Arena *arena, const Derivation *step) {
    Stmt *stmt = arena_copy(arena, step->stmt, 1, sizeof *stmt);
    size_t count = stmt->branches.count;
    stmt->branches.items = arena_copy(arena, stmt->branches.items, count, sizeof(Branch));
    for (size_t i = 0; i < count; i++)
        stmt->branches.items[i].body = block_of(arena, step->premises.items[i]);
    if (step->rule == RULE_CONDITIONAL)
        stmt->otherwise = block_of(arena, step->premises.items[count]);
    return stmt;
}

static void add_step(Arena *arena, Block *block, const Derivation *step) {
    budget_spend(arena_budget(arena), 1);
    add_assertion(arena, block, step->pre);
    if (step->stmt && step->rule != RULE_CALL)
        vec_push(arena, block, annotated(arena, step));
    else
        for (size_t i = 0; i < step->premises.count; i++)
            add_step(arena, block, step->premises.items[i]);
    add_assertion(arena, block, step->post);
}

const Item *proof_outline(Arena *arena, const Proof *proof) {
    Item *item = arena_copy(arena, proof->triple, 1, sizeof *item);
    Block whole = block_of(arena, proof->root);
    item->pre = proof->root->pre;
    item->post = proof->root->post;
    size_t inside = whole.count > 2 ? whole.count - 2 : 0;
    item->body = (Block){whole.items + 1, inside, inside};
    return item;
}
