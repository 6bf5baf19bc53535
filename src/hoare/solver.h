/* Answers queries from the store where it can, and from the engines where it must. */
#ifndef KAD_HOARE_SOLVER_H
#define KAD_HOARE_SOLVER_H

#include "hoare/context.h"

typedef struct Solver {
    const Context *context;
    Span span;   /* of the item, for warnings */
    bool solved; /* an engine was asked */
} Solver;

/* A query on its way through the store. */
typedef struct Question {
    Query query;
    QueryKey key;
    Status stored; /* what the store said, under --recheck */
} Question;

/* Opens a question, whose key lives in `scratch`. True if the store has its answer. */
bool solver_recall(const Solver *solver, Arena *scratch, Question *question, Answer *answer);

/* Asks the engines. The witness lives in the context's arena. */
Answer solver_solve(Solver *solver, const Query *query, Limits limits);

/* Stores the answer to a question that solver_recall opened. */
void solver_keep(const Solver *solver, Arena *scratch, const Question *question, const char *text,
                 const Answer *answer);

/* All three. `text` says what is asked, for a reader of the store. */
Answer solver_ask(Solver *solver, Query query, const char *text, Limits limits);

/* The same within a few steps, for a question whose witness is not shown. */
Answer solver_glance(const Solver *solver, Query query, const char *text, uint64_t steps);

/* A share of the time that the item has left. */
Limits solver_share(const Solver *solver, double share);

/* "holds", "fails" or "unknown". */
const char *status_name(Status status);

#endif
