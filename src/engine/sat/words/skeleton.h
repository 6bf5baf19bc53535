/* Tests as Boolean combinations of polynomial inequalities.
 *
 * Sums and products are multiplied out. Any other operation becomes a variable, with a definition:
 * a formula that holds of it in every state, but need not pin it down. So a skeleton that has no
 * solution shows its test false in every state; one that has a solution shows nothing. */
#ifndef KAD_ENGINE_SAT_WORDS_SKELETON_H
#define KAD_ENGINE_SAT_WORDS_SKELETON_H

#include "engine/sat/aig.h"
#include "engine/sat/words/polynomial.h"
#include "term/expr.h"

/* form >= bound */
typedef struct Atom {
    Poly form;
    Int bound;
    Bit bit;          /* an input of the graph */
    uint32_t sibling; /* one more than the number of the previous atom with this form, or 0 */
} Atom;

typedef struct Unknown {
    Bounds bounds;
    Bit definition;
} Unknown;

/* An operation that no polynomial expresses. */
typedef struct Application {
    ExprOp op;
    Poly left, right;
    Poly result;
    Poly remainder; /* of EXPR_DIV */
} Application;

typedef struct Skeleton {
    Arena *arena;
    const Terms *terms;
    Ring ring;
    Aig *aig;
    VEC(Unknown) unknowns; /* by variable */
    VEC(Atom) atoms;
    BitList signs; /* atoms that give the signs of factors, on which it may pay to split */
    VEC(Application) applications;
    Interner applied;   /* numbers them by operation and operands */
    Map tests, numbers; /* from expressions to bits, and to places in `polys` */
    VEC(Poly) polys;
    Interner forms;
    VEC(uint32_t) last_atom; /* by form, as `sibling` */
    Text key;
} Skeleton;

Skeleton *skeleton_new(Arena *arena, const Terms *terms);

Bit skeleton_of(Skeleton *skeleton, Expr test);

/* For the definitions: a >= b, a = b, and a new variable. */
Bit skeleton_at_least(Skeleton *skeleton, Poly a, Poly b);
Bit skeleton_equal(Skeleton *skeleton, Poly a, Poly b);
Poly skeleton_unknown(Skeleton *skeleton, Bounds bounds);

/* Adds `condition` -> `consequence` to the definition of a variable. */
void skeleton_define(Skeleton *skeleton, Poly variable, Bit condition, Bit consequence);

/* a b, or a variable that stands for it if it is too large. */
Poly skeleton_product(Skeleton *skeleton, Poly a, Poly b);

/* A quotient, remainder, power, factorial or greatest common divisor (in lemmas.c). */
Poly skeleton_apply(Skeleton *skeleton, ExprOp op, Poly left, Poly right, const Bounds operands[2]);

#endif
