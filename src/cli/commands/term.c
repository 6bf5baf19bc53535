#include "cli/command.h"

#include "kad/inspect.h"

static int run(Invocation *invocation) {
    KadSource source;
    if (!cli_take_source(invocation, false, &source))
        return KAD_BAD_INPUT;
    return cli_finish(kad_term(&invocation->options, &source));
}

const Command command_term = {
    .name = "term",
    .operands = "FILE",
    .summary = "Show each triple as an inequation on a KAD term",
    .formats = "text, json",
    .takes = TAKES_SOURCE | TAKES_FORMAT,
    .run = run,
};
