#include "cli/command.h"

#include "kad/inspect.h"

static int run(Invocation *invocation) {
    KadSource source;
    if (!cli_take_source(invocation, false, &source))
        return KAD_BAD_INPUT;
    return cli_finish(kad_obligations(&invocation->options, &source));
}

const Command command_obligations = {
    .name = "obligations",
    .operands = "FILE",
    .summary = "Show what must hold for the annotations to be a proof",
    .formats = "text, json",
    .takes = TAKES_SOURCE | TAKES_FORMAT,
    .run = run,
};
