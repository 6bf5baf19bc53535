#include "cli/command.h"

#include "kad/export.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

static int run(Invocation *invocation) {
    KadSource source;
    long obligation = 0;
    if (!cli_flag_number(invocation, "obligation", 1, INT_MAX, &obligation) ||
        !cli_take_source(invocation, false, &source))
        return KAD_BAD_INPUT;
    const char *format = invocation->options.format;
    if (format && strcmp(format, "aiger") == 0 && isatty(STDOUT_FILENO))
        return cli_usage_error(invocation,
                               "aiger is binary; send it to a file, or use --format aag for text");
    KadExport request = {(size_t)obligation, cli_flag(invocation, "truth") != NULL};
    return cli_finish(kad_export(&invocation->options, &source, &request));
}

static const Flag flags[] = {
    {"obligation", "N", "only the Nth obligation"},
    {"truth", NULL, "whether the triple is true, without its annotations"},
    {NULL, NULL, NULL},
};

const Command command_export = {
    .name = "export",
    .operands = "FILE",
    .summary = "Write a triple's obligations for an SMT solver or a model checker",
    .details =
        "In smt2, an obligation without a loop holds if its script is unsat, and one with a\n"
        "loop if its Horn clauses are sat. In aiger, or aag for text, it holds if its output\n"
        "never becomes true.",
    .formats = "smt2, aiger, aag",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS,
    .flags = flags,
    .run = run,
};
