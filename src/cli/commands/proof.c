#include "cli/command.h"

#include "kad/proof.h"

static int run(Invocation *invocation) {
    KadSource source;
    if (!cli_take_source(invocation, false, &source))
        return KAD_BAD_INPUT;
    bool algebra = cli_flag(invocation, "algebra") != NULL;
    return cli_finish(kad_proof(&invocation->options, &source, algebra));
}

static const Flag flags[] = {
    {"algebra", NULL, "show a calculation in Kleene algebra with domain, not a tree"},
    {NULL, NULL, NULL},
};

const Command command_proof = {
    .name = "proof",
    .operands = "FILE",
    .summary = "Write out a derivation of a true triple in Hoare logic",
    .details =
        "Invariants and measures that are missing or wrong are inferred. The format outline\n"
        "is the program with every assertion in its place; json is for `kad check`.",
    .formats = "text, outline, latex, html, json",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS | TAKES_CACHE,
    .flags = flags,
    .run = run,
};
