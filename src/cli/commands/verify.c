#include "cli/paths.h"
#include "cli/watch.h"

#include <stdio.h>

static void print_part(void *data, const char *output, const char *messages) {
    (void)data;
    fputs(messages, stderr);
    fputs(output, stdout);
    fflush(stdout);
}

static int verify(Invocation *invocation) {
    SourceList sources = cli_sources(invocation);
    invocation->options.stream = print_part;
    int status = cli_finish(kad_verify(&invocation->options, sources.items, sources.count));
    cli_free_sources(&sources);
    return status;
}

static int run(Invocation *invocation) {
    if (!invocation->operand_count && !invocation->inline_source)
        return cli_usage_error(invocation,
                               "name files or folders, or - for standard input, or give -e TEXT");
    return cli_flag(invocation, "watch") ? cli_watch(invocation, verify) : verify(invocation);
}

static const Flag flags[] = {
    {"watch", NULL, "verify again whenever a file changes"},
    {NULL, NULL, NULL},
};

const Command command_verify = {
    .name = "verify",
    .operands = "PATH...",
    .summary = "Decide every triple and law",
    .details = "A folder means the .kad files below it, and - standard input. The status is 2 for\n"
               "an error in the input, else 1 if an item is refuted or unproved, else 3 if one is\n"
               "unknown, else 0.",
    .formats = "text, json, junit",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS | TAKES_CACHE | TAKES_VERDICT,
    .flags = flags,
    .run = run,
};
