/* What must hold for a triple's annotations to be a proof, each as a query on a KAD term. */
#ifndef KAD_HOARE_OBLIGATION_H
#define KAD_HOARE_OBLIGATION_H

#include "hoare/stretch.h"
#include "syntax/print.h"

typedef enum ObligationKind {
    OBLIGATION_NO_FAULT,
    OBLIGATION_ASSERTION,
    OBLIGATION_INVARIANT_ESTABLISHED,
    OBLIGATION_INVARIANT_KEPT,
    OBLIGATION_POSTCONDITION,
    OBLIGATION_MEASURE_BOUNDED,
    OBLIGATION_MEASURE_DECREASES,
    OBLIGATION_TERMINATION,
} ObligationKind;

typedef struct Obligation {
    ObligationKind kind;
    Span span;               /* of what is to hold */
    const Stretch *stretch;  /* for the first five kinds; obligations of one stretch are adjacent */
    Site to;                 /* the annotation that is to hold, or SITE_NONE */
    const LoweredLoop *loop; /* for the two kinds on measures */
    Query query;
} Obligation;

typedef struct Obligations {
    StretchList stretches;
    VEC(Obligation) all; /* OBLIGATION_TERMINATION, if the triple is total, comes last */
} Obligations;

Obligations obligations_of(Arena *arena, const Triple *triple);

/* All the obligations of a stretch at once. */
Query stretch_query(const Triple *triple, const Stretch *stretch);

/* The two obligations of a loop's `decreases`. */
Query measure_bounded(const Triple *triple, const LoweredLoop *loop);
Query measure_decreases(const Triple *triple, const LoweredLoop *loop);

/* Whether no run of a stretch reaches an `abort`. */
Query stretch_avoids_abort(const Triple *triple, const Stretch *stretch);

/* The stretch of an obligation on an annotation, with one check, where the annotation stands. */
Term obligation_arrivals(const Triple *triple, const Obligation *obligation);

/* The value that a measure had before a round, to be read after it. The round is changed so that it
 * first copies the cells that it writes and the measure reads. */
Expr measure_before(Lowering *lowering, Expr measure, Term *round);

/* Whether an obligation is about runs from the precondition, which are real ones. */
static inline bool obligation_starts_run(const Obligation *obligation) {
    return !obligation->loop && (!obligation->stretch || obligation->stretch->from == SITE_NONE);
}

/* As in JSON: "invariant-kept". */
const char *obligation_kind_name(ObligationKind kind);

/* The obligation in the paper's notation, cut short after about `limit` bytes. */
const char *obligation_text(Arena *arena, const Triple *triple, const Obligation *obligation,
                            Notation notation, size_t limit);

/* The assertions of a cut point that is an annotation: one, or a loop's invariants. */
AstList cut_assertions(const Triple *triple, Site site);

/* Where the cut point that an obligation starts from stands. */
Span obligation_source_span(const Triple *triple, const Obligation *obligation);

#endif
