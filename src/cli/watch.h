/* Runs a command again whenever the files that it names change. */
#ifndef KAD_CLI_WATCH_H
#define KAD_CLI_WATCH_H

#include "cli/command.h"

/* Goes on until the user interrupts. A change interrupts the run that it makes stale. */
int cli_watch(Invocation *invocation, int (*run)(Invocation *invocation));

#endif
