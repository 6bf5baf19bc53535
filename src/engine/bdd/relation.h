/* A term as one diagram, over the cells that it reads and the next values of those it writes.
 *
 * Relations are built at any cost, so callers make an attempt of it. The space owns them. */
#ifndef KAD_ENGINE_BDD_RELATION_H
#define KAD_ENGINE_BDD_RELATION_H

#include "engine/bdd/facts.h"

typedef enum Direction { FORWARD, BACKWARD } Direction;

typedef struct Relation {
    Dd graph;    /* other cells keep their values; one that is written is in range on both sides */
    Dd written;  /* a cube over COPY_NOW */
    size_t size; /* of the graph */
    Dd converse;
    bool has_converse;
} Relation;

/* With checks as tests. */
Relation *relation_of(Space *space, Term term);

/* The domain of f(a). It means nothing where a cell is out of range. */
Dd relation_faulting(Space *space, Term term);

/* The relation of a^(2^doublings). */
Relation *relation_power(Space *space, Term term, size_t doublings);

/* set:a or a:set. */
Dd relation_apply(Relation *relation, Dd set, Direction direction);

#endif
