#include "cli/options.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define COMMAND(name) extern const Command command_##name;
#include "commands.inc"
#undef COMMAND

#define COMMAND(name) &command_##name,
const Command *const cli_commands[] = {
#include "commands.inc" // NOLINT(readability-duplicate-include)
    NULL};
#undef COMMAND

enum {
    USUAL_COLUMNS = 80,
    HEAP_PADDING = 4 << 20,
    SMALLEST_MAPPING = 2 << 20,
    HEAP_KEPT = 32 << 20
};

/* A signal handler has nowhere else to write. */
static volatile sig_atomic_t interrupted;

static void interrupt(int number) {
    interrupted = number;
}

/* The first signal asks for an orderly stop; a second has its usual effect. */
static void catch_signals(void) {
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* a cap on file size costs the store, not the verdict */
}

static bool is_smart_terminal(int descriptor) {
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && terminal && strcmp(terminal, "dumb") != 0;
}

static bool wants_colour(int descriptor) {
    const char *refusal = getenv("NO_COLOR");
    return !(refusal && *refusal) && is_smart_terminal(descriptor);
}

static void show_progress(void *data, const char *line) {
    (void)data;
    struct winsize size;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col;
    fprintf(stderr, "\r%.*s\033[K", (known ? size.ws_col : USUAL_COLUMNS) - 1, line ? line : "");
}

static int no_such_command(const char *name) {
    if (access(name, F_OK) == 0)
        return cli_usage_error(&(Invocation){0}, "'%s' is no command; to verify it: kad verify %s",
                               name, name);
    return cli_usage_error(&(Invocation){0}, "there is no command '%s'", name);
}

static int run_command(const Command *command, int count, char **arguments) {
    Invocation invocation = {command, kad_default_options(), .operands = NULL};
    invocation.options.colour_output = wants_colour(STDOUT_FILENO);
    invocation.options.colour_messages = wants_colour(STDERR_FILENO);
    invocation.options.interrupt = &interrupted;
    invocation.options.progress = is_smart_terminal(STDERR_FILENO) ? show_progress : NULL;
    bool wants_help = false;
    if (!cli_parse(&invocation, count, arguments, &wants_help))
        return KAD_BAD_INPUT;
    if (wants_help) {
        cli_print_help(stdout, command);
        return KAD_OK;
    }
    catch_signals();
    int status = command->run(&invocation);
    free(invocation.standard_input);
    if (interrupted) { /* a shell stops its own loop only for a child that died of the signal */
        fflush(stdout);
        raise(interrupted);
    }
    return status;
}

int main(int count, char **arguments) {
    /* The library works on a thread, whose own heap would grow a page at a time. */
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TOP_PAD, HEAP_PADDING);
    /* Memory that goes back to the system costs a fault a page when it is next needed. */
    mallopt(M_MMAP_THRESHOLD, SMALLEST_MAPPING);
    mallopt(M_TRIM_THRESHOLD, HEAP_KEPT);
    if (count < 2) {
        cli_print_overview(stderr);
        return KAD_BAD_INPUT;
    }
    if (strcmp(arguments[1], "--help") == 0 || strcmp(arguments[1], "-h") == 0) {
        cli_print_overview(stdout);
        return KAD_OK;
    }
    if (strcmp(arguments[1], "--version") == 0) {
        puts("kad " KAD_VERSION);
        return KAD_OK;
    }
    const Command *command = cli_find_command(arguments[1]);
    return command ? run_command(command, count - 2, arguments + 2) : no_such_command(arguments[1]);
}
