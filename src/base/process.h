/* Runs another program, without a shell. */
#ifndef KAD_BASE_PROCESS_H
#define KAD_BASE_PROCESS_H

#include "base/text.h"

/* Looks for arguments[0] on the PATH, gives it `input`, and appends what it prints to `output`;
 * its standard error goes nowhere. The list ends with NULL. Returns 0, or the errno of a failed
 * start. A limit stops the budget, and the program is killed when `arena` is freed. */
int process_run(Arena *arena, const char *const *arguments, const Text *input, Text *output);

#endif
