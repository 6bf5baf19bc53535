#include "cli/transformer.h"

#include "kad/predicate.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

const Flag cli_backward_flags[] = {
    {"post", "EXPR", "use this postcondition in place of the triple's"},
    {"compare", "EXPR", "say whether EXPR is the weakest, too strong or not sufficient"},
    {"at", "LINE[:COL]", "what must hold before the statement there"},
    {"steps", NULL, "show the calculation, from the last statement to the first"},
    {"full", NULL, "print the formula however long it is"},
    {NULL, NULL, NULL},
};

const Flag cli_forward_flags[] = {
    {"pre", "EXPR", "use this precondition in place of the triple's"},
    {"compare", "EXPR", "say whether EXPR is the strongest, too weak or not valid"},
    {"at", "LINE[:COL]", "the states in which runs arrive at the statement there"},
    {"steps", NULL, "show the calculation, from the first statement to the last"},
    {"full", NULL, "print the formula however long it is"},
    {NULL, NULL, NULL},
};

/* A positive number; 0 if there is none. */
static unsigned read_count(const char **text) {
    if (!isdigit((unsigned char)**text))
        return 0;
    char *end;
    unsigned long value = strtoul(*text, &end, 10);
    *text = end;
    return value <= INT_MAX ? (unsigned)value : 0;
}

static bool read_position(const char *text, KadPredicate *request) {
    request->line = read_count(&text);
    if (*text != ':')
        return request->line && !*text;
    text++;
    request->column = read_count(&text);
    return request->line && request->column && !*text;
}

int cli_transform(Invocation *invocation) {
    const char *name = invocation->command->name, *at = cli_flag(invocation, "at");
    KadPredicate request = {
        .transformer = !strcmp(name, "sp")   ? KAD_SP
                       : !strcmp(name, "wp") ? KAD_WP
                                             : KAD_WLP,
        .given = cli_flag(invocation, invocation->command->flags[0].name),
        .compare = cli_flag(invocation, "compare"),
        .steps = cli_flag(invocation, "steps") != NULL,
        .full = cli_flag(invocation, "full") != NULL,
    };
    if (at && !read_position(at, &request))
        return cli_usage_error(invocation, "--at takes LINE or LINE:COL, from 1, not '%s'", at);
    if (request.compare && request.steps)
        return cli_usage_error(invocation, "--compare and --steps do not go together");
    KadSource source;
    if (!cli_take_source(invocation, false, &source))
        return KAD_BAD_INPUT;
    return cli_finish(kad_predicate(&invocation->options, &source, &request));
}
