/* A command of the program. Each stands in a file src/cli/commands/NAME.c that defines
 * `const Command command_NAME`; the build lists those files. */
#ifndef KAD_CLI_COMMAND_H
#define KAD_CLI_COMMAND_H

#include "kad/kad.h"

/* The groups of shared options that a command takes. */
enum {
    TAKES_SOURCE = 1,  /* -e, --name, --int-bits, --total */
    TAKES_FORMAT = 2,  /* --json, --format, --ascii, --color */
    TAKES_LIMITS = 4,  /* --timeout, --memory, --jobs, --engine */
    TAKES_CACHE = 8,   /* --cache, --no-cache */
    TAKES_VERDICT = 16 /* --strict, --require-invariants, --no-hints, --smt, --stats, … */
};

/* An option of one command. */
typedef struct Flag {
    const char *name;     /* without the dashes */
    const char *argument; /* its name in the help, or NULL if there is none */
    const char *help;
} Flag;

typedef struct Invocation Invocation;

typedef struct Command {
    const char *name;
    const char *operands; /* for the help, as in "FILE [NAME=VALUE…]" */
    const char *summary;  /* one line */
    const char *details;  /* more for `kad NAME --help`, or NULL */
    const char *formats;  /* for the help, as in "text, json" */
    unsigned takes;
    const Flag *flags; /* ends with an entry that has no name; may be NULL */
    int (*run)(Invocation *invocation);
} Command;

enum { MAX_FLAGS = 16 };

struct Invocation {
    const Command *command;
    KadOptions options;
    char **operands;
    int operand_count;
    const char *inline_source;          /* the text of -e, or NULL */
    const char *flag_values[MAX_FLAGS]; /* by position in command->flags */
    char *standard_input;               /* once it has been read */
    size_t standard_input_length;
};

/* The argument of one of the command's own options: "" if it has none, NULL if it was not given. */
const char *cli_flag(const Invocation *invocation, const char *name);

/* Reads an option's argument as a whole number, if it was given. False after a usage error. */
bool cli_flag_number(const Invocation *invocation, const char *name, long low, long high,
                     long *value);

/* The source that an operand names; "-" is standard input. */
KadSource cli_source(Invocation *invocation, const char *operand);

/* The source that -e gave. */
KadSource cli_inline_source(const Invocation *invocation);

/* Takes the source from -e or from the first operand, which is then removed. False after a usage
 * error, which further operands are unless `more` allows them. */
bool cli_take_source(Invocation *invocation, bool more, KadSource *source);

/* Prints a result, frees it and returns the exit status. */
int cli_finish(KadResult *result);

/* Reports a wrong call and returns the exit status for one. */
int cli_usage_error(const Invocation *invocation, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
