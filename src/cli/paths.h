/* The sources that a command's operands name. */
#ifndef KAD_CLI_PATHS_H
#define KAD_CLI_PATHS_H

#include "cli/command.h"

typedef struct SourceList {
    KadSource *items; /* each path is the list's own copy */
    size_t count, capacity;
} SourceList;

/* The text of -e, then each operand; a folder stands for the .kad files below it, sorted by name.
 * Hidden files are passed over. Exits if memory runs out. */
SourceList cli_sources(Invocation *invocation);

void cli_free_sources(SourceList *list);

#endif
