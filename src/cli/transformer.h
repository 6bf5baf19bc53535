/* What `kad wlp`, `kad wp` and `kad sp` share. */
#ifndef KAD_CLI_TRANSFORMER_H
#define KAD_CLI_TRANSFORMER_H

#include "cli/command.h"

extern const Flag cli_backward_flags[], cli_forward_flags[];

/* Runs the transformer that the command is named after. */
int cli_transform(Invocation *invocation);

#define TRANSFORMER_COMMAND(command_name, command_summary, command_flags)                          \
    {                                                                                              \
        .name = (command_name), .operands = "FILE", .summary = (command_summary),                  \
        .formats = "text, json, latex",                                                            \
        .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS | TAKES_CACHE,                         \
        .flags = (command_flags), .run = cli_transform,                                            \
    }

#endif
