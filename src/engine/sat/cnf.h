/* Gives the gates of an and-inverter graph to a solver as clauses, each when it is first needed.
 *
 * Choices, exclusive ors and trees of conjunctions become one variable each. The graph may grow
 * between calls. After the budget has stopped cnf_literal, the encoding is of no further use. */
#ifndef KAD_ENGINE_SAT_CNF_H
#define KAD_ENGINE_SAT_CNF_H

#include "engine/sat/aig.h"
#include "engine/sat/solver.h"

typedef struct CnfNode {
    Literal literal;  /* 0 until it is encoded */
    uint32_t readers; /* the gates that read it */
} CnfNode;

typedef struct Cnf {
    Arena *arena;
    const Aig *aig;
    Solver *solver;
    VEC(CnfNode) nodes;
    BitList pending; /* gates that have a variable and no clauses yet */
    BitList leaves;
    VEC(Literal) clause;
} Cnf;

/* With a solver of its own. */
Cnf *cnf_new(Arena *arena, const Aig *aig, SolverUse use);

/* A literal that is equivalent to the bit. */
Literal cnf_literal(Cnf *cnf, Bit bit);

void cnf_assert(Cnf *cnf, Bit bit);

/* Whether the clauses have a model in which the bit is true. */
bool cnf_possible(Cnf *cnf, Bit bit);

/* The value in the last model of an input or an encoded bit. An input that no clause reads is
 * false. */
bool cnf_value(const Cnf *cnf, Bit bit);

#endif
