#include "kad/cache.h"
#include "cli/command.h"

#include <limits.h>
#include <string.h>

enum { DEFAULT_DAYS = 30, WRONG_CALL = KAD_BAD_INPUT };

static const Flag FLAGS[] = {
    {"limit", "N", "list: only the N most recently used results"},
    {"older-than", "DAYS", "prune: remove results not used for DAYS days"},
    {"keep", "N", "prune: keep only the N most recently used results"},
    {0},
};

static int run_stats(Invocation *invocation) {
    return cli_finish(kad_cache_stats(&invocation->options));
}

static int run_list(Invocation *invocation) {
    long limit = 0;
    if (!cli_flag_number(invocation, "limit", 1, LONG_MAX, &limit))
        return WRONG_CALL;
    return cli_finish(kad_cache_list(&invocation->options, limit));
}

static int run_prune(Invocation *invocation) {
    long days = cli_flag(invocation, "keep") ? -1 : DEFAULT_DAYS, keep = -1;
    if (!cli_flag_number(invocation, "older-than", 0, LONG_MAX, &days) ||
        !cli_flag_number(invocation, "keep", 0, LONG_MAX, &keep))
        return WRONG_CALL;
    return cli_finish(kad_cache_prune(&invocation->options, days, keep));
}

static int run_clear(Invocation *invocation) {
    return cli_finish(kad_cache_clear(&invocation->options));
}

static int run_merge(Invocation *invocation) {
    if (invocation->operand_count < 2)
        return cli_usage_error(invocation, "`merge` needs the stores to take results from");
    const char *const *paths = (const char *const *)invocation->operands + 1;
    return cli_finish(kad_cache_merge(&invocation->options, paths, invocation->operand_count - 1));
}

typedef struct Action {
    const char *name;
    int (*run)(Invocation *invocation);
} Action;

static const Action ACTIONS[] = {
    {"stats", run_stats}, {"list", run_list},   {"prune", run_prune},
    {"clear", run_clear}, {"merge", run_merge}, {0},
};

/* An option's help starts with the action that it belongs to. `clear --keep 5` must not clear. */
static const Flag *misplaced_flag(const Invocation *invocation, const Action *action) {
    for (const Flag *flag = FLAGS; flag->name; flag++)
        if (cli_flag(invocation, flag->name) &&
            strncmp(flag->help, action->name, strlen(action->name)) != 0)
            return flag;
    return NULL;
}

static int run(Invocation *invocation) {
    const Action *action = ACTIONS;
    const char *name = invocation->operand_count ? invocation->operands[0] : "";
    while (action->name && strcmp(action->name, name) != 0)
        action++;
    if (!action->name)
        return cli_usage_error(invocation, "say one of stats, list, prune, clear and merge");
    const Flag *flag = misplaced_flag(invocation, action);
    if (flag)
        return cli_usage_error(invocation, "`%s` does not take --%s", name, flag->name);
    if (invocation->operand_count > 1 && action->run != run_merge)
        return cli_usage_error(invocation, "`%s` takes no file; name the store with --cache", name);
    return action->run(invocation);
}

const Command command_cache = {
    .name = "cache",
    .operands = "stats|list|prune|clear|merge [STORE...]",
    .summary = "look after the store of results",
    .details = "  stats   check the store and count its results\n"
               "  list    show the results, the most recently used first\n"
               "  prune   remove results; without options, those not used for 30 days\n"
               "  clear   remove all results, also from a damaged store\n"
               "  merge   add the results of other stores",
    .formats = "text, json",
    .takes = TAKES_FORMAT | TAKES_CACHE,
    .flags = FLAGS,
    .run = run,
};
