/* Symbolic execution that guesses what a program computes, as expressions in its start state.
 *
 * It ignores faults and supposes that loops are entered, so nothing here is sure to be right. Its
 * results are only candidates for formula/search.h, which confirms what it uses. */
#ifndef KAD_FORMULA_TRANSFORMER_SYMBOLIC_H
#define KAD_FORMULA_TRANSFORMER_SYMBOLIC_H

#include "formula/algebra/polynomial.h"

/* Assertions and integer expressions that the precondition of `post` may well be made of. */
AstList symbolic_results(Arena *arena, const Layout *layout, Block program, const Ast *post);

/* The rest is for the parts of the module. */
typedef struct Symbolic {
    Arena *arena;
    const Layout *layout;
    Ring ring;
    const Ast **start; /* each slot's own name */
    size_t rounds;     /* at most so many of a loop that has no closed form */
    bool cut_short;    /* some loop would have had more */
    AstList *guards;   /* if set, collects the conditions on which loops are entered */
} Symbolic;

/* An expression for each slot, or NULL where it is not known. An array is its name or not known. */
typedef const Ast **Values;

/* An expression in a state, tidied. NULL if it reads what is not known, or gets too long. */
const Ast *symbolic_read(Symbolic *job, Values values, const Ast *ast);

/* The state after all rounds of a loop, from that after one `round` from job->start. False if the
 * guard does not tell how many rounds there are. */
bool symbolic_accelerate(Symbolic *job, Values values, const Ast *guard, Values round);

#endif
