#include "cli/command.h"

#include "kad/inspect.h"

enum { MOST_STEPS = 1000000 };

static int run(Invocation *invocation) {
    KadSource source;
    long steps = 0;
    if (!cli_flag_number(invocation, "steps", 1, MOST_STEPS, &steps) ||
        !cli_take_source(invocation, true, &source))
        return KAD_BAD_INPUT;
    KadRun request = {(const char *const *)invocation->operands, (size_t)invocation->operand_count,
                      cli_flag(invocation, "choices"), (size_t)steps};
    return cli_finish(kad_run(&invocation->options, &source, &request));
}

static const Flag flags[] = {
    {"choices", "LIST", "what free choices and `havoc` take in turn, as in 1,0,2"},
    {"steps", "N", "show N steps at each end of a long run (default: 100)"},
    {NULL, NULL, NULL},
};

const Command command_run = {
    .name = "run",
    .operands = "FILE [NAME=VALUE...]",
    .summary = "Run a triple's program from a state, step by step",
    .details = "Give the state as in x=3 ok=true pc=idle a=[1,2]; a variable left out starts\n"
               "nearest to zero. Among the choices, a branch counts from 0, and `while *` takes 1\n"
               "to go on. When they are used up, the first branch is taken and `while *` stops.",
    .formats = "text, json",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS,
    .flags = flags,
    .run = run,
};
