/* Sources in, results out. */
#include "cli/command.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One byte past the limit on a file, which is enough for the library to refuse it. */
enum { MOST_INPUT = (64 << 20) + 1 };

static void read_standard_input(Invocation *invocation) {
    invocation->standard_input = malloc(MOST_INPUT); /* pages are touched only as they are filled */
    if (invocation->standard_input)
        invocation->standard_input_length = fread(invocation->standard_input, 1, MOST_INPUT, stdin);
    if (!invocation->standard_input || ferror(stdin)) {
        fprintf(stderr, "kad: error: cannot read standard input: %s\n", strerror(errno));
        exit(KAD_BAD_INPUT);
    }
}

KadSource cli_source(Invocation *invocation, const char *operand) {
    if (strcmp(operand, "-") != 0)
        return (KadSource){operand, NULL, 0};
    if (!invocation->standard_input)
        read_standard_input(invocation);
    return (KadSource){"<stdin>", invocation->standard_input, invocation->standard_input_length};
}

KadSource cli_inline_source(const Invocation *invocation) {
    return (KadSource){"<text>", invocation->inline_source, strlen(invocation->inline_source)};
}

bool cli_take_source(Invocation *invocation, bool more, KadSource *source) {
    int needed = invocation->inline_source ? 0 : 1;
    if (invocation->operand_count < needed) {
        cli_usage_error(invocation, "name a file, or - for standard input, or give -e TEXT");
        return false;
    }
    if (invocation->operand_count > needed && !more) {
        cli_usage_error(invocation, "this command reads one source, so '%s' is one too many",
                        invocation->operands[needed]);
        return false;
    }
    *source =
        needed ? cli_source(invocation, invocation->operands[0]) : cli_inline_source(invocation);
    invocation->operands += needed;
    invocation->operand_count -= needed;
    return true;
}

int cli_finish(KadResult *result) {
    size_t length;
    const char *output = kad_result_output(result, &length);
    fwrite(output, 1, length, stdout);
    bool written = fflush(stdout) == 0 && !ferror(stdout);
    int failure = errno;
    fputs(kad_result_messages(result), stderr);
    int status = (int)kad_result_status(result);
    kad_result_free(result);
    if (written)
        return status;
    fprintf(stderr, "kad: error: cannot write the output: %s\n", strerror(failure));
    return KAD_BAD_INPUT;
}
