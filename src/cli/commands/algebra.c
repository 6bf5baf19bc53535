#include "kad/algebra.h"
#include "cli/command.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const Flag FLAGS[] = {
    {"matrix", "N", "take the N by N matrices over the algebra"},
    {0},
};

typedef KadResult *Census(const KadOptions *options, int size);

static int run_census(Invocation *invocation, Census *census) {
    const char *operand = invocation->operands[1];
    char *end;
    long size = strtol(operand, &end, 10);
    if (end == operand || *end || size < 0 || size > INT_MAX)
        return cli_usage_error(invocation, "'%s' is not a number of elements", operand);
    if (cli_flag(invocation, "matrix"))
        return cli_usage_error(invocation, "`%s` does not take --matrix", invocation->operands[0]);
    return cli_finish(census(&invocation->options, (int)size));
}

static KadResult *eval(Invocation *invocation, const KadAlgebra *algebra) {
    return kad_algebra_eval(&invocation->options, algebra, invocation->operands[2],
                            (const char *const *)invocation->operands + 3,
                            invocation->operand_count - 3);
}

static KadResult *verify(Invocation *invocation, const KadAlgebra *algebra) {
    KadSource laws = invocation->inline_source ? cli_inline_source(invocation)
                                               : cli_source(invocation, invocation->operands[2]);
    return kad_algebra_verify(&invocation->options, algebra, &laws);
}

static KadResult *show(Invocation *invocation, const KadAlgebra *algebra) {
    return kad_algebra_show(&invocation->options, algebra);
}

static KadResult *check(Invocation *invocation, const KadAlgebra *algebra) {
    return kad_algebra_check(&invocation->options, algebra);
}

typedef struct Action {
    const char *name, *operands;
    int fewest, most;
    Census *census;
    KadResult *(*run)(Invocation *invocation, const KadAlgebra *algebra);
} Action;

static const Action ACTIONS[] = {
    {"count", "N", 1, 1, kad_algebra_count, NULL},
    {"list", "N", 1, 1, kad_algebra_list, NULL},
    {"show", "ALGEBRA", 1, 1, NULL, show},
    {"check", "ALGEBRA", 1, 1, NULL, check},
    {"eval", "ALGEBRA TERM [NAME=VALUE...]", 2, INT_MAX, NULL, eval},
    {"verify", "ALGEBRA FILE", 2, 2, NULL, verify},
    {0},
};

static int run(Invocation *invocation) {
    const Action *action = ACTIONS;
    const char *name = invocation->operand_count ? invocation->operands[0] : "";
    while (action->name && strcmp(action->name, name) != 0)
        action++;
    if (!action->name)
        return cli_usage_error(invocation, "say one of count, list, show, check, eval and verify");
    if (invocation->inline_source && action->run != verify)
        return cli_usage_error(invocation, "`%s` does not take -e", name);
    int given = invocation->operand_count - !invocation->inline_source;
    if (given < action->fewest || given > action->most)
        return cli_usage_error(invocation, "the call is `kad algebra %s %s`", name,
                               action->operands);
    if (action->census)
        return run_census(invocation, action->census);
    long matrix = 0;
    if (!cli_flag_number(invocation, "matrix", 1, KAD_ALGEBRA_LARGEST_MATRIX, &matrix))
        return KAD_BAD_INPUT;
    KadAlgebra algebra = {cli_source(invocation, invocation->operands[1]), (int)matrix};
    return cli_finish(action->run(invocation, &algebra));
}

const Command command_algebra = {
    .name = "algebra",
    .operands = "count|list|show|check|eval|verify ...",
    .summary = "count, show and classify Kleene algebras, and compute in them",
    .details = "  count N                    how many Kleene algebras have N elements\n"
               "  list N                     their tables\n"
               "  show ALGEBRA               its tables\n"
               "  check ALGEBRA              its classes, and a witness for each axiom that fails\n"
               "  eval ALGEBRA TERM [a=...]  the value of a term\n"
               "  verify ALGEBRA FILE        the abstract laws of a file, in this algebra\n\n"
               "ALGEBRA is a file of tables, a name from `list`, or one of A2, A3_1, A3_2, A3_3,\n"
               "A4_1, language, path, tropical and maxplus.",
    .formats = "text, json",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS | TAKES_CACHE,
    .flags = FLAGS,
    .run = run,
};
