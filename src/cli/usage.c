/* What the program says of itself, and of a wrong call. */
#include "cli/options.h"

#include <stdarg.h>
#include <string.h>

enum { HELP_COLUMN = 26 };

void cli_print_overview(FILE *out) {
    fputs("usage: kad COMMAND [OPTION...] [ARGUMENT...]\n\n"
          "Verifies while-programs over finite state with Kleene algebra with domain.\n\n",
          out);
    for (const Command *const *command = cli_commands; *command; command++)
        fprintf(out, "  %-13s%s\n", (*command)->name, (*command)->summary);
    fputs("\n`kad COMMAND --help` lists a command's options. To begin:\n"
          "  kad verify -e '{x > 0} x := x - 1 {x >= 0}'\n",
          out);
}

static void print_flag(FILE *out, const Flag *flag, const char *choices) {
    int width = fprintf(out, "  %s%s%s%s", flag->name[1] ? "--" : "-", flag->name,
                        flag->argument ? " " : "", flag->argument ? flag->argument : "");
    fprintf(out, "%*s%s%s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", flag->help,
            choices ? ": " : "", choices ? choices : "");
}

void cli_print_help(FILE *out, const Command *command) {
    fprintf(out, "usage: kad %s [OPTION...] %s\n\n%s\n\n", command->name,
            command->operands ? command->operands : "", command->summary);
    if (command->details)
        fprintf(out, "%s%s\n", command->details,
                command->details[strlen(command->details) - 1] == '\n' ? "" : "\n");
    for (const Flag *flag = command->flags; flag && flag->name; flag++)
        print_flag(out, flag, NULL);
    for (const Option *option = cli_options; option->flag.name; option++)
        if (option->group & command->takes)
            print_flag(out, &option->flag,
                       strcmp(option->flag.name, "format") == 0 ? command->formats : NULL);
}

int cli_usage_error(const Invocation *invocation, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("kad: error: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nsee `kad %s%s--help`\n",
            invocation->command ? invocation->command->name : "", invocation->command ? " " : "");
    return KAD_BAD_INPUT;
}
