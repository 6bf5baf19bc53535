/* Evaluates an and-inverter graph on one assignment, and says which inputs a value rests on. */
#ifndef KAD_ENGINE_SAT_SIMULATE_H
#define KAD_ENGINE_SAT_SIMULATE_H

#include "engine/sat/aig.h"

/* `truth` has an entry for each node. This sets those of the gates from those of the inputs. */
void aig_evaluate(const Aig *aig, bool *truth);

/* For the nodes that a graph has when it is made. The user sets `truth` and `cost` of the inputs.
 */
typedef struct Simulator {
    Arena *arena;
    const Aig *aig;
    size_t nodes;
    bool *truth;
    uint32_t *cost;  /* by node: how unwelcome it is as a reason */
    BitList reasons; /* inputs, each with the sign that makes it true */
    uint32_t *visited, round;
    BitList pending;
} Simulator;

Simulator *simulator_new(Arena *arena, const Aig *aig);

/* Evaluates the gates, and forgets the reasons. */
void simulator_run(Simulator *simulator);

/* Adds reasons until they alone force the value that `bit` has. */
void simulator_justify(Simulator *simulator, Bit bit);

#endif
