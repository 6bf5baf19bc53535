#include "cli/manual.h"

#include <string.h>

typedef struct Generator {
    const char *format;
    void (*print)(FILE *out);
} Generator;

static const Generator GENERATORS[] = {
    {"text", cli_print_overview},  {"man", manual_print_page},      {"bash", completion_print_bash},
    {"zsh", completion_print_zsh}, {"fish", completion_print_fish}, {0},
};

static int describe_command(const Invocation *invocation, const char *name) {
    const Command *command = cli_find_command(name);
    if (!command)
        return cli_usage_error(invocation, "there is no command '%s'", name);
    cli_print_help(stdout, command);
    return KAD_OK;
}

static int run(Invocation *invocation) {
    const char *format = cli_flag(invocation, "format");
    const Generator *generator = GENERATORS;
    while (format && generator->format && strcmp(generator->format, format) != 0)
        generator++;
    if (!generator->format)
        return cli_usage_error(invocation, "the formats are %s", invocation->command->formats);
    if (invocation->operand_count > (generator == GENERATORS))
        return cli_usage_error(invocation, "only one command can be described, and only as text");
    if (invocation->operand_count)
        return describe_command(invocation, invocation->operands[0]);
    generator->print(stdout);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return KAD_OK;
    perror("kad: error: the output could not be written");
    return KAD_BAD_INPUT;
}

const Command command_help = {
    .name = "help",
    .operands = "[COMMAND]",
    .summary = "describe a command, or print the man page or a shell's completions",
    .formats = "text, man, bash, zsh, fish",
    .flags = (const Flag[]){{"format", "FORMAT", "text, man, bash, zsh or fish"}, {0}},
    .run = run,
};
