/* Reads the start state and the choices of a run as they are typed on a command line. Each
 * function is false after reporting an error. */
#ifndef KAD_API_START_H
#define KAD_API_START_H

#include "api/call.h"
#include "syntax/layout.h"

/* Adds "x=3", "ok=true", "pc=idle" or "a=[1,2]" to the witness's start. */
bool start_read_value(Call *call, const Layout *layout, const char *text, Witness *witness);

/* Adds "1,0,2" to its choices. */
bool start_read_choices(Call *call, const char *text, Witness *witness);

#endif
