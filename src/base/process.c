#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 20, CHUNK_BYTES = 4096 };

typedef struct Process {
    pid_t id; /* 0 until it has started */
    int input, output[2];
} Process;

static void close_once(int *file) {
    if (*file >= 0)
        close(*file);
    *file = -1;
}

static void release(void *data) {
    Process *process = data;
    close_once(&process->input);
    close_once(&process->output[0]);
    close_once(&process->output[1]);
    if (process->id && waitpid(process->id, NULL, WNOHANG) == 0) {
        kill(process->id, SIGKILL);
        while (waitpid(process->id, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
}

/* The input is a file, so that neither side can block the other and no SIGPIPE can come. */
static int open_files(Process *process, const Text *input) {
    process->input = memfd_create("kad", MFD_CLOEXEC);
    if (process->input < 0 || pipe2(process->output, O_CLOEXEC) != 0)
        return errno;
    for (size_t done = 0; done < input->length;) {
        ssize_t count =
            pwrite(process->input, input->bytes + done, input->length - done, (off_t)done);
        if (count < 0)
            return errno;
        done += (size_t)count;
    }
    return 0;
}

static int start(Process *process, const char *const *arguments) {
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    pid_t id = 0;
    error = posix_spawn_file_actions_adddup2(&actions, process->input, STDIN_FILENO);
    if (!error)
        error = posix_spawn_file_actions_adddup2(&actions, process->output[1], STDOUT_FILENO);
    if (!error)
        error = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (!error)
        error = posix_spawnp(&id, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    process->id = error ? 0 : id;
    close_once(&process->output[1]);
    return error;
}

int process_run(Arena *arena, const char *const *arguments, const Text *input, Text *output) {
    Process *process = NEW(arena, Process);
    *process = (Process){0, -1, {-1, -1}};
    arena_defer(arena, release, process);
    int error = open_files(process, input);
    if (!error)
        error = start(process, arguments);
    while (!error) {
        budget_check(arena_budget(arena));
        if (poll(&(struct pollfd){process->output[0], POLLIN, 0}, 1, POLL_MILLISECONDS) <= 0)
            continue;
        char chunk[CHUNK_BYTES];
        ssize_t count = read(process->output[0], chunk, sizeof chunk);
        if (count > 0)
            text_append(output, chunk, (size_t)count);
        else if (count == 0 || errno != EINTR)
            break;
    }
    return error;
}
