#include "base/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    EXIT_CRASHED = 70,
    EXIT_STARVED = 71,
    READ_SIZE = 1 << 14,
    ALLOCATOR_SLACK = 1 << 20, /* so that arenas reach their limit before malloc fails */
    WATCHED_AT_ONCE = 256,
};

static const double tick_seconds = 0.01; /* between looks at the interrupt and for silent deaths */
static const double longest_grace_seconds = 0.05;

/* What precedes a reply in the pipe. A fork by another thread may hold the pipe open, so its end
 * cannot be what marks the end of a reply. */
typedef struct Envelope {
    uint64_t stop, length;
} Envelope;

struct Worker {
    Budget *budget;
    pid_t pid; /* 0 once it has been reaped */
    int fd;    /* -1 once it has ended */
    Stop stop;
    Text received;
};

typedef struct Job {
    Budget *budget;
    WorkerTask *task;
    void *data;
    Text reply;
} Job;

/* In the worker. */

/* Libraries abort, or use a null pointer, when malloc fails. */
static void on_crash(int signal_number) {
    (void)signal_number;
    _exit(errno == ENOMEM ? EXIT_STARVED : EXIT_CRASHED);
}

/* The host's handlers must not run here, so its signals stay blocked. That goes for SIGINT too: the
 * parent decides what an interrupt means. */
static void settle_signals(void) {
    sigset_t open;
    sigemptyset(&open);
    const int plain[] = {SIGTERM, SIGTSTP, SIGXCPU};
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        sigaction(plain[i], &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
        sigaddset(&open, plain[i]);
    }
    const int fatal[] = {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        sigaction(fatal[i], &(struct sigaction){.sa_handler = on_crash}, NULL);
        sigaddset(&open, fatal[i]);
    }
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    pthread_sigmask(SIG_UNBLOCK, &open, NULL);
}

/* Returns where the reply goes: a number that none of the host's streams has. */
static int settle_files(int reply_fd) {
    if (reply_fd <= STDERR_FILENO)
        reply_fd = fcntl(reply_fd, F_DUPFD, STDERR_FILENO + 1);
    if (reply_fd < 0)
        _exit(EXIT_CRASHED);
    for (int fd = STDERR_FILENO + 1; fd < reply_fd; fd++)
        close(fd);
    closefrom(reply_fd + 1);
#ifdef KAD_SANITIZED
    const int last_silenced = STDOUT_FILENO;
#else
    const int last_silenced = STDERR_FILENO;
#endif
    int nowhere = open("/dev/null", O_RDWR);
    for (int fd = 0; fd <= last_silenced; fd++)
        if (dup2(nowhere, fd) < 0)
            close(fd);
    if (nowhere > STDERR_FILENO)
        close(nowhere);
    return reply_fd;
}

#ifndef KAD_SANITIZED
/* The private writable memory of this process, which is what RLIMIT_DATA counts; 0 if not known. */
static size_t data_bytes(void) {
    char line[256];
    int fd = open("/proc/self/statm", O_RDONLY);
    if (fd < 0)
        return 0;
    ssize_t length = read(fd, line, sizeof line - 1);
    close(fd);
    line[length > 0 ? length : 0] = '\0';
    char *next = line;
    size_t pages = 0;
    for (int field = 0; field < 6; field++)
        pages = strtoull(next, &next, 10);
    return pages * (size_t)sysconf(_SC_PAGESIZE);
}
#endif

static void cap_memory(Budget *budget, size_t bytes) {
    size_t left = budget->byte_limit > budget->bytes ? budget->byte_limit - budget->bytes : 0;
    if (!bytes || bytes > left)
        bytes = left;
    budget->byte_limit = budget->bytes + bytes;
#ifndef KAD_SANITIZED /* their shadow memory defeats any cap */
    struct rlimit cap;
    size_t mapped = bytes < SIZE_MAX / 2 ? data_bytes() : 0;
    if (mapped && getrlimit(RLIMIT_DATA, &cap) == 0 &&
        mapped + bytes + ALLOCATOR_SLACK < cap.rlim_cur) {
        cap.rlim_cur = mapped + bytes + ALLOCATOR_SLACK;
        setrlimit(RLIMIT_DATA, &cap);
    }
#endif
}

static void send_bytes(int fd, const void *bytes, size_t length) {
    for (const char *next = bytes; length;) {
        ssize_t written = write(fd, next, length);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            _exit(EXIT_CRASHED);
        next += written;
        length -= (size_t)written;
    }
}

static void run_job(void *data) {
    Job *job = data;
    job->reply.arena = arena_new(job->budget);
    job->task(job->data, &job->reply);
}

static _Noreturn void be_worker(Job *job, size_t bytes, pid_t parent, int reply_fd) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(EXIT_CRASHED);
    settle_signals();
    reply_fd = settle_files(reply_fd);
    cap_memory(job->budget, bytes);
    job->budget->pulse = NULL;
    errno = 0;
    Stop stop = budget_try(job->budget, (Limits){0}, run_job, job);
    Envelope envelope = {stop, stop == STOP_NONE ? job->reply.length : 0};
    send_bytes(reply_fd, &envelope, sizeof envelope);
    send_bytes(reply_fd, job->reply.bytes, envelope.length);
    _exit(0);
}

/* In the parent. */

static bool has_ended(const Worker *worker) {
    return worker->fd < 0;
}

/* Notes how the process ended, if it has. Where the host ignores SIGCHLD there is no status. */
static void reap(Worker *worker, int options) {
    int status = 0;
    pid_t reaped;
    do
        reaped = waitpid(worker->pid, &status, options);
    while (reaped < 0 && errno == EINTR);
    if (reaped == 0)
        return;
    worker->pid = 0;
    bool starved = WIFEXITED(status) && WEXITSTATUS(status) == EXIT_STARVED;
    bool evicted = WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL; /* as the kernel does it */
    worker->stop = starved || evicted ? STOP_MEMORY : STOP_INTERNAL;
}

/* The process is waited for only when its arena goes, so that several can wind up at once. */
static void finish(Worker *worker) {
    if (worker->pid)
        kill(worker->pid, SIGKILL);
    close(worker->fd);
    worker->fd = -1;
}

void worker_kill(Worker *worker) {
    if (has_ended(worker))
        return;
    finish(worker);
    worker->stop = STOP_INTERRUPT;
}

static void release(void *data) {
    Worker *worker = data;
    worker_kill(worker);
    if (worker->pid)
        reap(worker, 0);
}

Worker *worker_start(Arena *arena, size_t bytes, WorkerTask *task, void *data) {
    Worker *worker = NEW(arena, Worker);
    *worker = (Worker){arena_budget(arena), 0, -1, STOP_MEMORY, {.arena = arena}};
    arena_defer(arena, release, worker);
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return worker;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pid_t parent = getpid(), pid = fork();
    if (pid == 0)
        be_worker(&(Job){.budget = worker->budget, .task = task, .data = data}, bytes, parent,
                  ends[1]);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return worker;
    }
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    worker->pid = pid;
    worker->fd = ends[0];
    return worker;
}

static bool open_envelope(const Worker *worker, Envelope *envelope) {
    if (worker->received.length < sizeof *envelope)
        return false;
    memcpy(envelope, worker->received.bytes, sizeof *envelope);
    return envelope->stop <= STOP_INTERNAL &&
           envelope->length == worker->received.length - sizeof *envelope;
}

/* Reads what the pipe holds, and ends the worker if no more can come. */
static void receive(Worker *worker) {
    char bytes[READ_SIZE];
    ssize_t length;
    while ((length = read(worker->fd, bytes, sizeof bytes)) > 0)
        text_append(&worker->received, bytes, (size_t)length);
    Envelope envelope;
    if (open_envelope(worker, &envelope)) {
        finish(worker);
        worker->stop = (Stop)envelope.stop;
    } else if (length == 0 || !worker->pid) {
        if (worker->pid)
            reap(worker, 0);
        finish(worker);
    }
}

/* Sleeps until a pipe has news. If none has, looks for deaths that left a pipe open. */
static void watch(Worker *const *workers, size_t count, double seconds) {
    struct pollfd pipes[WATCHED_AT_ONCE];
    size_t watched = count < WATCHED_AT_ONCE ? count : WATCHED_AT_ONCE;
    for (size_t i = 0; i < watched; i++)
        pipes[i] = (struct pollfd){workers[i] ? workers[i]->fd : -1, POLLIN, 0};
    struct timespec patience = {0, (long)(1e9 * fmin(fmax(seconds, 0), tick_seconds))};
    bool quiet = ppoll(pipes, watched, &patience, NULL) <= 0;
    for (size_t i = 0; i < count; i++) {
        if (!workers[i] || has_ended(workers[i]) || (!quiet && i < watched && !pipes[i].revents))
            continue;
        if (quiet && workers[i]->pid)
            reap(workers[i], WNOHANG);
        receive(workers[i]);
    }
}

int worker_wait(Worker *const *workers, size_t count, double seconds) {
    double until = budget_now() + seconds;
    for (bool looked = false;; looked = true) {
        Budget *budget = NULL;
        for (size_t i = 0; i < count; i++) {
            if (workers[i] && has_ended(workers[i]))
                return (int)i;
            if (workers[i])
                budget = workers[i]->budget;
        }
        if (!budget)
            return -1;
        budget_check(budget);
        double now = budget_now();
        if (looked && now >= until)
            return -1;
        watch(workers, count, fmin(until, budget->deadline) - now);
    }
}

Stop worker_result(const Worker *worker, Text *reply) {
    *reply = (Text){.arena = worker->received.arena};
    if (!has_ended(worker))
        return STOP_INTERNAL;
    if (worker->stop == STOP_NONE)
        text_append(reply, worker->received.bytes + sizeof(Envelope),
                    worker->received.length - sizeof(Envelope));
    return worker->stop;
}

void worker_pause(Worker *worker, bool paused) {
    if (worker->pid)
        kill(worker->pid, paused ? SIGSTOP : SIGCONT);
}

typedef struct WorkerCall {
    Arena *arena, *scratch;
    WorkerTask *task;
    void *data;
    Text *reply;
} WorkerCall;

static void run_with_grace(void *data, Text *reply) {
    const WorkerCall *call = data;
    Budget *budget = arena_budget(reply->arena);
    budget->deadline -= fmin(longest_grace_seconds, (budget->deadline - budget_now()) / 8);
    call->task(call->data, reply);
}

static void call_and_wait(void *data) {
    WorkerCall *call = data;
    Budget *budget = arena_budget(call->arena);
    budget_check(budget);
    call->scratch = arena_child(call->arena);
    Worker *worker = worker_start(call->scratch, 0, run_with_grace, call);
    worker_wait(&worker, 1, INFINITY);
    if (worker->stop != STOP_NONE)
        budget_stop(budget, worker->stop);
    text_append(call->reply, worker->received.bytes + sizeof(Envelope),
                worker->received.length - sizeof(Envelope));
}

Stop worker_call(Arena *arena, Limits limits, WorkerTask *task, void *data, Text *reply) {
    *reply = (Text){.arena = arena};
    WorkerCall call = {arena, NULL, task, data, reply};
    Stop stop = budget_try(arena_budget(arena), limits, call_and_wait, &call);
    arena_free(call.scratch);
    return stop;
}
