/* A proof under repair: each annotation is a set of conjuncts that can be switched on and off.
 *
 * All of this runs in a worker, which may change its copy of the tree. The method is Flanagan and
 * Leino's Houdini: switch every candidate on, then switch off those that some obligation breaks.
 * What is left is the strongest proof in the candidates, from which a short one is picked. */
#ifndef KAD_HOARE_REPAIR_DRAFT_H
#define KAD_HOARE_REPAIR_DRAFT_H

#include "formula/build.h"
#include "hoare/result.h"
#include "term/eval.h"

typedef struct Conjunct {
    const Ast *ast;
    const Ast *author; /* the author's assertion that it is part of, or NULL for a candidate */
    size_t length;
    bool alive; /* no obligation has broken it */
    bool on;
} Conjunct;

/* An assertion, or the invariants of a loop. */
typedef struct Point {
    const Stmt *stmt;
    bool is_new;             /* the author gave this loop no invariant */
    bool suspect;            /* a failed obligation starts or ends here */
    VEC(Conjunct) conjuncts; /* the author's, then the candidates from the shortest */
    Map shapes;              /* of the conjuncts */
    VEC(Site) sites;
} Point;

typedef struct Measure {
    const Stmt *loop;
    const Ast *ast; /* the author's, or one in its place */
} Measure;

typedef struct Draft {
    Context context;
    Arena *arena;
    const Triple *triple;
    StretchList stretches;
    VEC(Point) points;
    Map point_of_stmt;
    VEC(Measure) measures;
    Shapes shapes;
    Map lowered; /* from a site and a conjunct's shape to its test */
    Interner asked;
    VEC(Answer) answers;
    Evaluator *evaluator;
} Draft;

/* An obligation of the draft that fails. */
typedef struct Breach {
    Site from;        /* SITE_NONE for the precondition */
    Site to;          /* the annotation that is broken, or SITE_NONE for anything else */
    Measure *measure; /* the one that is broken, or NULL */
    const int64_t *start, *end;
} Breach;

/* Gives `invariant true` to the loops that need an invariant and have none. */
Draft *draft_new(const Context *context, const ItemResult *result);

Point *draft_point(const Draft *draft, Site site);
void draft_offer(Draft *draft, Point *point, const Ast *candidate);
Expr draft_test(Draft *draft, Site site, const Ast *assertion);
bool draft_holds(Draft *draft, Site site, const Ast *assertion, const int64_t *state);

/* Switches on the author's conjuncts that are alive, and perhaps the candidates that are. */
void draft_switch_on(Draft *draft, bool candidates_too);

/* The conjuncts that are on at a site; a term that checks them, and its faults. */
Expr draft_conjunction(Draft *draft, Site site);
Term draft_checked(Draft *draft, Term term);

/* Stops the budget where the engines have no answer. */
Answer draft_ask(Draft *draft, const Query *query);

/* Whether an obligation fails with the conjuncts that are on. Stretches are looked at from number
 * `*next` on, which is left at the one that fails; the measures come last. */
bool draft_breach(Draft *draft, size_t *next, Breach *breach);

/* Candidates (candidates.c, survey.c), for the suspect points or for all. */
void offer_from_text(Draft *draft, bool everywhere);
void offer_from_runs(Draft *draft, bool everywhere, Limits limits);
AstList measure_candidates(const Draft *draft, const Stmt *loop);

/* Leaves on a short proof, if the candidates hold one (select.c). With `may_weaken`, true conjuncts
 * of the author's may go too. */
bool draft_select(Draft *draft, bool may_weaken);

#endif
