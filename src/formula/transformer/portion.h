/* Parts of a program as programs of their own: what runs after a statement is reached, what runs
 * until then, and one round of a loop. */
#ifndef KAD_FORMULA_TRANSFORMER_PORTION_H
#define KAD_FORMULA_TRANSFORMER_PORTION_H

#include "formula/build.h"

/* `stmt` and all that follows it. It must stand in `block`, outside any `choose`. */
Block portion_from(Arena *arena, Block block, const Stmt *stmt);

/* A program whose runs end in just the states in which those of `block` arrive at `stmt`. */
Block portion_until(Arena *arena, Block block, const Stmt *stmt);

/* An `assume` that lets through the runs that take branch number `index` of an `if` or a loop. The
 * number after the last stands for `else`, or for leaving the loop. */
Block portion_entry(Arena *arena, const Stmt *stmt, size_t index);

/* One round of a loop, from a state in which it goes on. */
Block portion_round(Arena *arena, const Stmt *loop);

/* Any number of rounds. */
Block portion_rounds(Arena *arena, const Stmt *loop);

Block portion_of(Arena *arena, const Stmt *stmt);

/* The body of branch number `index`, numbered as above. */
static inline Block portion_branch(const Stmt *stmt, size_t index) {
    return index < stmt->branches.count ? stmt->branches.items[index].body : stmt->otherwise;
}

static inline bool portion_is_loop(const Stmt *stmt) {
    return stmt->kind == STMT_WHILE || stmt->kind == STMT_GUARDED_DO;
}

#endif
