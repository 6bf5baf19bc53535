#include "cli/command.h"
#include "lsp/server.h"

#include <unistd.h>

static int run(Invocation *invocation) {
    if (invocation->operand_count)
        return cli_usage_error(invocation, "the editor sends the files, so '%s' is one too many",
                               invocation->operands[0]);
    signal(SIGPIPE, SIG_IGN); /* an editor that has gone ends the session in good order */
    return server_run(&invocation->options, STDIN_FILENO, stdout);
}

static const Flag flags[] = {
    {"stdio", NULL, "speak on standard input and output, as always; some editors pass this"},
    {NULL, NULL, NULL},
};

const Command command_lsp = {
    .name = "lsp",
    .operands = "",
    .summary = "Run the language server",
    .details = "Editors start this command. It gives diagnostics as you type, the weakest\n"
               "precondition on hover, repairs as code actions, and go to definition.",
    .takes = TAKES_LIMITS | TAKES_CACHE | TAKES_VERDICT,
    .flags = flags,
    .run = run,
};
