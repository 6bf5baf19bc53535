/* The two questions that engines decide, and their answers. */
#ifndef KAD_ENGINE_QUERY_H
#define KAD_ENGINE_QUERY_H

#include "base/text.h"
#include "term/term.h"

typedef enum QueryKind {
    QUERY_IMAGE,      /* p:a <= q and p:f(a) <= 0: no run from p fails a check or ends outside q */
    QUERY_NOETHERIAN, /* no run of a from p is infinite; checks count as tests, and q is true */
} QueryKind;

typedef struct Query {
    Terms *terms;
    QueryKind kind;
    Expr pre;
    Term program;
    Expr post;
} Query;

typedef struct CellValue {
    Cell cell;
    int64_t value;
} CellValue;

/* The same choice, `times` times in a row. At a TERM_SUM it is the index of a part, at a TERM_STAR
 * 1 to go round and 0 to leave, and at a TERM_HAVOC a value for each of its cells in turn. */
typedef struct Choice {
    int64_t value;
    uint64_t times;
} Choice;

/* A run that shows a query to fail. */
typedef struct Witness {
    VEC(CellValue) start; /* a cell that is not listed has its default */
    VEC(Choice) choices;  /* in the order in which the run meets them */
    size_t cycle;         /* of an infinite run: the last `cycle` entries repeat for ever */
} Witness;

/* Appends a choice, to the stem or (from then on) to the cycle. */
void witness_choose(Arena *arena, Witness *witness, int64_t value, bool in_cycle);

void witness_pack(Text *out, const Witness *witness);

/* False if the bytes are damaged. The caller checks that the cells exist. */
bool witness_unpack(Arena *arena, Unpacker *from, Witness *witness);

typedef enum Status { STATUS_UNKNOWN, STATUS_HOLDS, STATUS_FAILS } Status;

typedef struct Answer {
    Status status;
    Stop stop;            /* why it is unknown */
    Witness witness;      /* where it fails */
    const char *strategy; /* the one that decided it, such as "bdd/forward" */
    double seconds;
    bool raced; /* it came from a worker, so another run might give another witness */
} Answer;

/* The cells that a query mentions, in the order in which they are met. */
Support query_support(Arena *arena, const Query *query);

#endif
