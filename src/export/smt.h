/* Queries as SMT-LIB scripts that end in `(check-sat)`. Writing one adds cells and expressions to
 * the query's table, which must be the lowering's. */
#ifndef KAD_EXPORT_SMT_H
#define KAD_EXPORT_SMT_H

#include "engine/query.h"
#include "term/lower.h"

typedef struct SmtFormula SmtFormula;

/* For a QUERY_IMAGE: a formula that is unsatisfiable only if the query holds, and without stars
 * exactly then. Of a star it knows only which cells it leaves alone, and that its guard is false
 * afterwards. */
const SmtFormula *smt_write_formula(Arena *arena, Text *out, const Lowering *lowering,
                                    const Query *query);

/* The command that asks for the formula's model. */
void smt_write_model_request(Arena *arena, Text *out, const SmtFormula *formula);

/* Reads a solver's reply to that as a run, which has yet to be replayed. False if the reply is not
 * one, or has a value that no cell can hold. */
bool smt_read_model(Arena *arena, const SmtFormula *formula, const char *reply, Witness *witness);

/* Horn clauses that are satisfiable exactly if the query holds. For a QUERY_NOETHERIAN they say
 * that no run comes back to a state, which is the same only where no cell is unbounded. */
void smt_write_clauses(Arena *arena, Text *out, const Lowering *lowering, const Query *query);

#endif
