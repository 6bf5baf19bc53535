/* What is known of an item once it has been verified. The context's arena owns all of it. */
#ifndef KAD_HOARE_RESULT_H
#define KAD_HOARE_RESULT_H

#include "engine/replay.h"
#include "hoare/obligation.h"
#include "law/law.h"

/* Why an assertion does not hold, or a statement faults, in one state. */
typedef struct Explanation {
    const char *claim;  /* the conjunct that fails, or the statement */
    const char *values; /* the claim with its values filled in, or NULL */
    const char *cause;  /* why it is undefined or faults; NULL if it is simply false */
} Explanation;

typedef enum FailureKind {
    FAILURE_POSTCONDITION,
    FAILURE_FAULT,
    FAILURE_DIVERGENCE,
    FAILURE_ANNOTATION,
    FAILURE_MEASURE,
} FailureKind;

/* A run that goes wrong, replayed. */
typedef struct Failure {
    FailureKind kind;
    Span span; /* of what it breaks */
    Run run;
    const int64_t *old;      /* the state that `old` reads, if that is not the run's start */
    Explanation explanation; /* empty for a divergence */
} Failure;

typedef enum Diagnosis {
    DIAGNOSIS_NONE,          /* not found within its budget */
    DIAGNOSIS_FALSE,         /* a real run breaks what is to hold */
    DIAGNOSIS_NOT_INDUCTIVE, /* an invariant is true on every run, but does not keep itself */
    DIAGNOSIS_TOO_WEAK,      /* what is known at the start of the stretch does not give the rest */
} Diagnosis;

typedef enum Reach { REACH_UNKNOWN, REACH_YES, REACH_NO } Reach;

typedef struct ObligationResult {
    Answer answer;
    bool cached;
    const Failure *failure; /* from the obligation's own cut point, if it fails */
    Reach reachable;        /* whether a real run gets to the state that `failure` starts in */
    Diagnosis diagnosis;
    const Failure *real_run; /* with DIAGNOSIS_FALSE: from the precondition */
} ObligationResult;

typedef enum RepairChange {
    REPAIR_ADD,           /* a conjunct */
    REPAIR_REPLACE,       /* the whole expression */
    REPAIR_NEW_INVARIANT, /* for a loop that has none; the span is the loop's guard */
} RepairChange;

/* A change to one annotation. */
typedef struct Repair {
    RepairChange change;
    const char *what; /* "invariant", "assertion" or "measure" */
    Span span;        /* of the expression that it changes */
    const char *assertion;
    const char *remark; /* why it is needed, or NULL */
    Span edit_span;     /* the same change as an edit: these bytes give way to `edit` */
    const char *edit;
} Repair;

typedef VEC(Repair) RepairList;

typedef struct ItemResult {
    const Item *item;
    KadVerdict verdict;
    bool refused; /* it is past a limit of the input, and has an error in place of a verdict */
    bool cached;
    const char *reason; /* why it is unknown, or what is left open in another verdict */
    const char *method; /* what proved it, where that is not kad's own engines */

    LawResult law;

    const Triple *triple; /* NULL for a law, or if a limit came first */
    Obligations obligations;
    ObligationResult *results;    /* one for each obligation */
    VEC(const Stmt *) bare_loops; /* those without an invariant, where one is required */
    Status truth;                 /* of the triple itself */
    const Failure *counterexample;
    RepairList repairs;
    bool vacuous; /* no run from the precondition ends */

    /* Of a `bounded` triple: how many start states there are, and how many of them have a run
     * that leaves the window. NULL where counting would take long. */
    const char *starts, *leave;
} ItemResult;

#endif
