#include "web/cell.h"

#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    LONGEST_ANSWER = 8 << 20,
    SPARE_MEGABYTES = 64, /* for what the library does not count, and what the server holds */
    SPARE_SECONDS = 5,
    NICENESS = 5, /* so that the server goes on answering while every core is taken */
};

/* A signal handler has nowhere else to write. */
static volatile sig_atomic_t interruption;

static void interrupt(int number) {
    interruption = number;
}

static void lower_limit(int resource, rlim_t most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 ||
        (limit.rlim_cur > most && setrlimit(resource, &(struct rlimit){most, most}) != 0))
        _exit(CELL_FAILED);
}

static void set_limits(const Settings *settings) {
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_FSIZE, LONGEST_ANSWER);
    lower_limit(RLIMIT_CPU, (rlim_t)settings->seconds + SPARE_SECONDS);
#ifndef KAD_SANITIZED /* their shadow memory defeats any cap */
    /* The library sets up to a quarter aside for its stack. */
    lower_limit(RLIMIT_DATA, ((rlim_t)(settings->megabytes + SPARE_MEGABYTES) << 20) / 3 * 4);
#endif
    (void)!nice(NICENESS);
}

static void settle_signals(void) {
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = SA_RESTART};
    sigaction(CELL_TIME_IS_UP, &action, NULL);
    sigaction(CELL_OTHERS_WAIT, &action, NULL);
    signal(SIGXFSZ, SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static _Noreturn void answer(const Settings *settings, const Question *question) {
    KadOptions options = kad_default_options();
    options.timeout = settings->seconds;
    options.memory_mb = settings->megabytes;
    options.jobs = 1;
    options.interrupt = &interruption;
    json_t *reply = question_answer(question, options);
    if (reply && interruption)
        json_object_set_new(reply, "stopped",
                            json_string(interruption == CELL_TIME_IS_UP ? "time" : "busy"));
    size_t length = reply ? json_dumpb(reply, NULL, 0, JSON_COMPACT) : 0;
    if (length > LONGEST_ANSWER)
        _exit(CELL_TOO_LONG);
    FILE *out = length ? fdopen(STDOUT_FILENO, "w") : NULL;
    bool written = out && json_dumpf(reply, out, JSON_COMPACT) == 0 && fflush(out) == 0;
    _exit(written ? CELL_ANSWERED : CELL_FAILED);
}

pid_t cell_start(const Settings *settings, const Question *question, int reply) {
    /* A signal that comes before the child has its handlers waits for them. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);
    pid_t server = getpid(), pid = fork();
    if (pid >= 0)
        setpgid(pid, pid); /* in both, since either may run first */
    if (pid != 0) {
        sigprocmask(SIG_SETMASK, &before, NULL);
        return pid;
    }
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != server ||
        dup2(reply, STDOUT_FILENO) < 0)
        _exit(CELL_FAILED);
    closefrom(STDERR_FILENO + 1);
    set_limits(settings);
    settle_signals();
    answer(settings, question);
}
