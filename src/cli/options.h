/* The commands and the options that they share: the tables behind parsing, --help, the manual page
 * and the completions. */
#ifndef KAD_CLI_OPTIONS_H
#define KAD_CLI_OPTIONS_H

#include "cli/command.h"

#include <stdio.h>

typedef enum OptionType {
    OPTION_SWITCH,    /* sets a bool */
    OPTION_TEXT,      /* sets a string */
    OPTION_INT,       /* from `low` to `high` */
    OPTION_MEGABYTES, /* likewise, as a size_t */
    OPTION_SECONDS,
    OPTION_JSON,
    OPTION_SHARD,
    OPTION_COLOUR,
} OptionType;

typedef struct Option {
    Flag flag; /* a name of one letter takes one dash */
    unsigned group;
    OptionType type;
    size_t offset; /* in an Invocation */
    long low, high;
} Option;

extern const Option cli_options[];          /* ends with an entry that has no name */
extern const Command *const cli_commands[]; /* ends with NULL */

/* The command of that name, or NULL. */
const Command *cli_find_command(const char *name);

/* Reads the arguments after the command's name. False after a usage error. */
bool cli_parse(Invocation *invocation, int count, char **arguments, bool *wants_help);

void cli_print_overview(FILE *out);
void cli_print_help(FILE *out, const Command *command);

#endif
