#include "cli/command.h"
#include "web/settings.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { FEWEST_WORKERS = 4, LONGEST_NUMBER = 24 };

typedef struct Number {
    const char *flag;
    int position;
    long low, high, value;
} Number;

static long usual_workers(void) {
    cpu_set_t cores;
    long count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 0;
    return count > FEWEST_WORKERS ? count : FEWEST_WORKERS;
}

static bool is_origin(const char *text) {
    if (strncmp(text, "http://", strlen("http://")) != 0 &&
        strncmp(text, "https://", strlen("https://")) != 0)
        return false;
    const char *authority = strchr(text, '/') + 2;
    return *authority && !strpbrk(authority, "/?#@ ");
}

/* The server stands beside kad in a build folder, and in libexec once installed. */
static int start_server(char **arguments) {
    static const char *const places[] = {".", KAD_LIBEXEC_FROM_BIN};
    char folder[PATH_MAX] = "", path[2 * PATH_MAX] = "kad-serve";
    char *slash =
        readlink("/proc/self/exe", folder, sizeof folder - 1) > 0 ? strrchr(folder, '/') : NULL;
    for (size_t i = 0; slash && i < sizeof places / sizeof *places; i++) {
        *slash = '\0';
        snprintf(path, sizeof path, "%s/%s/kad-serve", folder, places[i]);
        execv(path, arguments);
        if (errno != ENOENT)
            break;
    }
    fprintf(stderr, "kad: error: cannot start the playground's server, %s: %s\n", path,
            strerror(errno));
    return KAD_BAD_INPUT;
}

static int run(Invocation *invocation) {
    if (invocation->operand_count)
        return cli_usage_error(invocation, "the playground reads no file, so '%s' is one too many",
                               invocation->operands[0]);
    const char *host = cli_flag(invocation, "host"), *origin = cli_flag(invocation, "origin");
    if (host && !*host)
        return cli_usage_error(invocation, "--host takes an address or a name");
    if (origin && !is_origin(origin))
        return cli_usage_error(invocation,
                               "--origin takes a URL without a path, as in https://kad.example");
    char *arguments[ARGUMENT_COUNT + 1] = {
        "kad-serve",
        [ARGUMENT_HOST] = (char *)(host ? host : "127.0.0.1"),
        [ARGUMENT_ORIGIN] = (char *)(origin ? origin : ""),
    };
    Number numbers[] = {
        {"port", ARGUMENT_PORT, 0, 65535, 8080},
        {"workers", ARGUMENT_WORKERS, 1, 1024, usual_workers()},
        {"queue", ARGUMENT_QUEUE, 0, 1024, 64},
        {"timeout", ARGUMENT_SECONDS, 1, 3600, 10},
        {"memory", ARGUMENT_MEGABYTES, 16, 1 << 20, 512},
    };
    char texts[ARGUMENT_COUNT][LONGEST_NUMBER];
    for (Number *number = numbers; number < numbers + sizeof numbers / sizeof *numbers; number++) {
        if (!cli_flag_number(invocation, number->flag, number->low, number->high, &number->value))
            return KAD_BAD_INPUT;
        snprintf(texts[number->position], LONGEST_NUMBER, "%ld", number->value);
        arguments[number->position] = texts[number->position];
    }
    return start_server(arguments);
}

static const Flag flags[] = {
    {"host", "ADDRESS", "listen on this address (default 127.0.0.1: this machine only)"},
    {"port", "N", "listen on this port; 0 for any free one (default 8080)"},
    {"origin", "URL", "also answer under this name, as behind a proxy"},
    {"workers", "N", "requests to work on at once (default: the cores, at least 4)"},
    {"queue", "N", "requests that may wait; more are refused (default 64)"},
    {"timeout", "SECONDS", "limit for each request (default 10)"},
    {"memory", "MB", "limit for each request (default 512)"},
    {NULL, NULL, NULL},
};

const Command command_serve = {
    .name = "serve",
    .operands = "",
    .summary = "Run the playground, for a browser",
    .details =
        "Prints the playground's address and serves it until interrupted. The page verifies\n"
        "as you type, and shows counterexamples, repairs, proofs and state graphs.",
    .flags = flags,
    .run = run,
};
