#include "cli/command.h"

#include "kad/proof.h"

#include <string.h>

static int run(Invocation *invocation) {
    const char *path = cli_flag(invocation, "against");
    if (path && strcmp(path, "-") == 0 && invocation->operand_count &&
        strcmp(invocation->operands[0], "-") == 0)
        return cli_usage_error(invocation, "only one of the two files can be standard input");
    KadSource derivation, against;
    if (!cli_take_source(invocation, false, &derivation))
        return KAD_BAD_INPUT;
    if (path)
        against = cli_source(invocation, path);
    return cli_finish(kad_check(&invocation->options, &derivation, path ? &against : NULL));
}

static const Flag flags[] = {
    {"against", "FILE", "confirm that what is proved is that file's triple"},
    {NULL, NULL, NULL},
};

const Command command_check = {
    .name = "check",
    .operands = "PROOF.json",
    .summary = "Check a derivation, without the verifier's engines",
    .details =
        "Prints the triple that is proved. The status is 0 if the derivation is valid, 1 if it\n"
        "is not, 2 if it cannot be read, and 3 at a limit. --name, --total and --int-bits\n"
        "say how to read the file of --against.",
    .formats = "text, json",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS | TAKES_CACHE,
    .flags = flags,
    .run = run,
};
