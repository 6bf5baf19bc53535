/* A copy of a triple's program whose annotations may be changed.
 *
 * Named programs are unfolded, so that each use has annotations of its own: a call becomes an `if`
 * that has only its `otherwise`. A `choose` whose name would hide another gets a new one. */
#ifndef KAD_PROOF_SKETCH_H
#define KAD_PROOF_SKETCH_H

#include "syntax/tree.h"

typedef struct Sketch Sketch;
struct Sketch {
    Stmt stmt;            /* first, so that every statement of a sketch's block is a Sketch */
    const Stmt *origin;   /* the author's statement, or the statement itself if there is none */
    const Sketch *choice; /* the nearest `choose` around it, or NULL */
    AstList written;      /* the conjuncts of the invariants or the assertion, as they were given */
    const Ast *written_measure;
};

typedef VEC(Sketch *) SketchList;

static inline Sketch *sketch_of(const Stmt *stmt) {
    return (Sketch *)stmt;
}

static inline bool stmt_is_loop(const Stmt *stmt) {
    return stmt->kind == STMT_WHILE || stmt->kind == STMT_GUARDED_DO;
}

Block sketch_block(Arena *arena, const Module *module, Block block);

/* A copy of a sketch's block without its `{ }`. Its loops are as if the author had given the
 * invariants that they have now. */
Block sketch_again(Arena *arena, Block block);

/* A statement that the author has not written. */
const Stmt *sketch_new(Arena *arena, Stmt stmt, const Sketch *choice);

/* Appends the loops and the `{ }` of a block, in the order of the text. */
void sketch_cuts(Arena *arena, Block block, SketchList *cuts);

/* A name like `stem` that the source does not have, and no `choose` around. */
const char *sketch_fresh_name(Arena *arena, const Module *module, const Sketch *choice,
                              const char *stem);

/* Whether every name of a `choose` that an expression reads is bound at the statement. */
bool sketch_can_read(Arena *arena, const Sketch *sketch, const Ast *ast);

/* That an assertion holds for every value of a `choose`'s name. */
const Ast *sketch_for_all_choices(Arena *arena, const Stmt *choose, const Ast *assertion);

/* Appends a formula to a list that does not have it. */
void sketch_add_once(Arena *arena, AstList *list, const Ast *ast);

#endif
