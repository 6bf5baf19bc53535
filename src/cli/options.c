#include "cli/options.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define AT(field) offsetof(Invocation, field)

// clang-format off
const Option cli_options[] = {
    {{"e", "TEXT", "read the source from TEXT, in place of a file"},
     TAKES_SOURCE, OPTION_TEXT, AT(inline_source), 0, 0},
    {{"name", "ITEM", "only the triple or law of this name"},
     TAKES_SOURCE, OPTION_TEXT, AT(options.name), 0, 0},
    {{"total", NULL, "read every triple as total"},
     TAKES_SOURCE, OPTION_SWITCH, AT(options.total), 0, 0},
    {{"int-bits", "B", "explore `int` with B bits (default: 6, or what the constants need)"},
     TAKES_SOURCE, OPTION_INT, AT(options.int_bits), 2, 64},
    {{"json", NULL, "print one JSON document"},
     TAKES_FORMAT, OPTION_JSON, AT(options.format), 0, 0},
    {{"format", "FORMAT", "the format of the output"},
     TAKES_FORMAT, OPTION_TEXT, AT(options.format), 0, 0},
    {{"ascii", NULL, "use no Unicode symbols"},
     TAKES_FORMAT, OPTION_SWITCH, AT(options.ascii), 0, 0},
    {{"color", "WHEN", "auto, always or never (default: on a terminal, unless NO_COLOR is set)"},
     TAKES_FORMAT, OPTION_COLOUR, 0, 0, 0},
    {{"strict", NULL, "exit for `bounded` as for `unknown`"},
     TAKES_VERDICT, OPTION_SWITCH, AT(options.strict), 0, 0},
    {{"require-invariants", NULL, "a loop without an invariant makes its triple `unproved`"},
     TAKES_VERDICT, OPTION_SWITCH, AT(options.require_invariants), 0, 0},
    {{"no-hints", NULL, "withhold repairs, as for homework"},
     TAKES_VERDICT, OPTION_SWITCH, AT(options.no_hints), 0, 0},
    {{"smt", "SOLVER", "try `bounded` triples over all integers with z3"},
     TAKES_VERDICT, OPTION_TEXT, AT(options.smt), 0, 0},
    {{"recheck", NULL, "solve again, and report any difference from the store"},
     TAKES_VERDICT, OPTION_SWITCH, AT(options.recheck), 0, 0},
    {{"shard", "I/N", "verify only every N-th item, from the I-th on"},
     TAKES_VERDICT, OPTION_SHARD, 0, 1, INT_MAX},
    {{"timeout", "SECONDS", "the time limit for each item (default: 60)"},
     TAKES_LIMITS, OPTION_SECONDS, AT(options.timeout), 0, 0},
    {{"memory", "MB", "the memory limit for each item (default: 4096)"},
     TAKES_LIMITS, OPTION_MEGABYTES, AT(options.memory_mb), 1, 1 << 30},
    {{"jobs", "N", "the cores to use (default: all)"},
     TAKES_LIMITS, OPTION_INT, AT(options.jobs), 1, 4096},
    {{"engine", "NAME", "use only explicit, bdd or sat, or one of their strategies"},
     TAKES_LIMITS, OPTION_TEXT, AT(options.engine), 0, 0},
    {{"stats", NULL, "say where the time went"},
     TAKES_LIMITS, OPTION_SWITCH, AT(options.stats), 0, 0},
    {{"cache", "FILE", "the store (default: $KAD_CACHE, else $XDG_CACHE_HOME/kad/cache.db)"},
     TAKES_CACHE, OPTION_TEXT, AT(options.cache), 0, 0},
    {{"no-cache", NULL, "neither read nor write a store"},
     TAKES_CACHE, OPTION_SWITCH, AT(options.no_cache), 0, 0},
    {{NULL, NULL, NULL}, 0, OPTION_SWITCH, 0, 0, 0},
};
// clang-format on

static bool read_number(const char *text, char end_mark, long low, long high, long *value) {
    char *end;
    errno = 0;
    *value = strtol(text, &end, 10);
    return end != text && *end == end_mark && !errno && *value >= low && *value <= high;
}

static bool whole_number(const Invocation *invocation, const char *name, const char *text, long low,
                         long high, long *value) {
    if (read_number(text, '\0', low, high, value))
        return true;
    cli_usage_error(invocation, "--%s takes a whole number from %ld to %ld, not '%s'", name, low,
                    high, text);
    return false;
}

const char *cli_flag(const Invocation *invocation, const char *name) {
    const Flag *flags = invocation->command->flags;
    for (size_t i = 0; flags && flags[i].name; i++)
        if (strcmp(flags[i].name, name) == 0)
            return invocation->flag_values[i];
    return NULL;
}

bool cli_flag_number(const Invocation *invocation, const char *name, long low, long high,
                     long *value) {
    const char *text = cli_flag(invocation, name);
    return !text || whole_number(invocation, name, text, low, high, value);
}

static bool set_seconds(const Invocation *invocation, const char *text, double *seconds) {
    char *end;
    *seconds = strtod(text, &end);
    if (end != text && !*end && *seconds > 0 && isfinite(*seconds))
        return true;
    cli_usage_error(invocation, "--timeout takes a positive number of seconds, not '%s'", text);
    return false;
}

static bool set_shard(Invocation *invocation, const char *text) {
    long shard, shards;
    if (!read_number(text, '/', 1, INT_MAX, &shard) ||
        !read_number(strchr(text, '/') + 1, '\0', shard, INT_MAX, &shards)) {
        cli_usage_error(invocation, "--shard takes I/N with I from 1 to N, not '%s'", text);
        return false;
    }
    invocation->options.shard = (int)shard;
    invocation->options.shards = (int)shards;
    return true;
}

static bool set_colour(Invocation *invocation, const char *when) {
    bool always = strcmp(when, "always") == 0;
    if (always || strcmp(when, "never") == 0) {
        invocation->options.colour_output = invocation->options.colour_messages = always;
    } else if (strcmp(when, "auto") != 0) {
        cli_usage_error(invocation, "--color takes auto, always or never, not '%s'", when);
        return false;
    }
    return true;
}

static bool set_option(Invocation *invocation, const Option *option, const char *text) {
    void *field = (char *)invocation + option->offset;
    long number;
    switch (option->type) {
    case OPTION_SWITCH:
        *(bool *)field = true;
        return true;
    case OPTION_TEXT:
    case OPTION_JSON:
        *(const char **)field = option->type == OPTION_JSON ? "json" : text;
        return true;
    case OPTION_SECONDS:
        return set_seconds(invocation, text, field);
    case OPTION_SHARD:
        return set_shard(invocation, text);
    case OPTION_COLOUR:
        return set_colour(invocation, text);
    default:
        if (!whole_number(invocation, option->flag.name, text, option->low, option->high, &number))
            return false;
        if (option->type == OPTION_INT)
            *(int *)field = (int)number;
        else
            *(size_t *)field = (size_t)number;
        return true;
    }
}

/* Whether an argument is --name, --name=VALUE or, for a name of one letter, -n. */
static bool names(const char *argument, const Flag *flag) {
    size_t length = strlen(flag->name), dashes = length == 1 ? 1 : 2;
    if (strspn(argument, "-") != dashes || strncmp(argument + dashes, flag->name, length) != 0)
        return false;
    return !argument[dashes + length] || argument[dashes + length] == '=';
}

/* Reads the option at arguments[*next] and its value. */
static bool read_option(Invocation *invocation, int count, char **arguments, int *next) {
    const char *argument = arguments[*next];
    const Flag *own = invocation->command->flags;
    while (own && own->name && !names(argument, own))
        own++;
    /* Shared options are taken by every command, so that a script can pass the same to all. */
    const Option *shared = cli_options;
    while (shared->flag.name && !names(argument, &shared->flag))
        shared++;
    const Flag *flag = own && own->name ? own : &shared->flag;
    const char *attached = strchr(argument, '=');
    const char *problem = !flag->name                   ? "there is no option"
                          : attached && !flag->argument ? "no value goes with"
                          : !attached && flag->argument && *next + 1 == count
                              ? "a value must follow"
                              : NULL;
    if (problem) {
        cli_usage_error(invocation, "%s %.*s", problem, (int)strcspn(argument, "="), argument);
        return false;
    }
    const char *value = attached ? attached + 1 : flag->argument ? arguments[++*next] : "";
    if (flag != own)
        return set_option(invocation, shared, value);
    invocation->flag_values[own - invocation->command->flags] = value;
    return true;
}

bool cli_parse(Invocation *invocation, int count, char **arguments, bool *wants_help) {
    invocation->operands = arguments;
    bool options_ended = false;
    for (int next = 0; next < count; next++) {
        char *argument = arguments[next];
        if (options_ended || argument[0] != '-' || !argument[1])
            invocation->operands[invocation->operand_count++] = argument;
        else if (strcmp(argument, "--") == 0)
            options_ended = true;
        else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0)
            *wants_help = true;
        else if (!read_option(invocation, count, arguments, &next))
            return false;
    }
    return true;
}

const Command *cli_find_command(const char *name) {
    const Command *const *command = cli_commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}
