#include "cli/command.h"

#include "kad/graph.h"

enum { MOST_STATES = 1000 };

static int run(Invocation *invocation) {
    KadSource source;
    long states = 0;
    if (!cli_flag_number(invocation, "max-states", 1, MOST_STATES, &states) ||
        !cli_take_source(invocation, false, &source))
        return KAD_BAD_INPUT;
    KadGraph request = {cli_flag(invocation, "vars"), cli_flag(invocation, "from"), (size_t)states};
    return cli_finish(kad_graph(&invocation->options, &source, &request));
}

static const Flag flags[] = {
    {"vars", "NAMES", "show only these variables, as in x,y"},
    {"from", "ASSERTION", "show only the start states that meet it"},
    {"max-states", "N", "draw at most N states in a column (default: 32)"},
    {NULL, NULL, NULL},
};

const Command command_graph = {
    .name = "graph",
    .operands = "FILE",
    .summary = "Draw a program's relation, or a law's counter-model",
    .details = "Start states stand on the left and end states on the right, with p, q, the image\n"
               "p:a and the counterexample marked. The format svg needs Graphviz.",
    .formats = "dot, svg, json",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS | TAKES_CACHE,
    .flags = flags,
    .run = run,
};
