#include "kad/grade.h"

#include "cli/paths.h"

static int run(Invocation *invocation) {
    bool handout = cli_flag(invocation, "handout");
    KadSource solution;
    if (!cli_take_source(invocation, !handout, &solution))
        return KAD_BAD_INPUT;
    if (handout)
        return cli_finish(kad_handout(&invocation->options, &solution));
    if (!invocation->operand_count)
        return cli_usage_error(invocation,
                               "name the submissions after the solution, or give --handout");
    invocation->inline_source = NULL; /* it was the solution */
    SourceList submissions = cli_sources(invocation);
    KadGrading request = {submissions.items, submissions.count, cli_flag(invocation, "feedback")};
    int status = cli_finish(kad_grade(&invocation->options, &solution, &request));
    cli_free_sources(&submissions);
    return status;
}

static const Flag flags[] = {
    {"handout", NULL, "print the solution without its answers"},
    {"feedback", NULL, "print each submission's feedback before the table"},
    {NULL, NULL, NULL},
};

const Command command_grade = {
    .name = "grade",
    .operands = "SOLUTION SUBMISSION...",
    .summary = "Mark submissions against a solution",
    .details =
        "In the solution, `// exercise: KIND POINTS` before a triple makes it an exercise; KIND\n"
        "is annotate, precondition or program. A folder means the .kad files below it, each\n"
        "one submission. Lost marks do not change the exit status.",
    .formats = "text, json, csv, gradescope, junit",
    .takes = TAKES_SOURCE | TAKES_FORMAT | TAKES_LIMITS,
    .flags = flags,
    .run = run,
};
