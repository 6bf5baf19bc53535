/* Queries as one sequential circuit in the AIGER format, in which every latch starts false. It has
 * an output for each query, which can become true exactly if the query fails. */
#ifndef KAD_EXPORT_AIGER_H
#define KAD_EXPORT_AIGER_H

#include "engine/query.h"

typedef struct AigerCircuit AigerCircuit;

AigerCircuit *aiger_new(Arena *arena);

/* The name is one line. Calls, unbounded cells and values that are too wide for a circuit stop the
 * budget with STOP_EFFORT. */
void aiger_add(AigerCircuit *circuit, const Query *query, const char *name);

/* As "aig", or else as "aag". */
void aiger_write(Text *out, const AigerCircuit *circuit, bool binary);

#endif
