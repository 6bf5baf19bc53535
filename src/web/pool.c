#include "web/pool.h"

#include "web/cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { OTHER_FILES = 2 };

static const double share_seconds = 1;   /* what a job may take however many wait */
static const double slack_seconds = 0.2; /* for the library to notice the time limit by itself */
static const double tick_seconds = 0.05; /* between looks at the clock while jobs run */
#ifdef KAD_SANITIZED
static const double grace_seconds = 10;
#else
static const double grace_seconds = 1; /* between the interrupt and the kill */
#endif

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

bool pool_open(Pool *pool, const Settings *settings) {
    size_t most = settings->workers + settings->queue;
    *pool = (Pool){settings, calloc(most, sizeof(Job *)),
                   .watched = calloc(most + OTHER_FILES, sizeof(struct pollfd))};
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    return pool->jobs && pool->watched;
}

bool pool_take(Pool *pool, Job *job) {
    if (pool->closed || pool->count == pool->settings->workers + pool->settings->queue)
        return false;
    job->reply = -1;
    pool->jobs[pool->count++] = job;
    return true;
}

static void finish(Pool *pool, size_t index, Outcome outcome) {
    Job *job = pool->jobs[index];
    pool->running -= job->pid != 0;
    pool->count--;
    memmove(pool->jobs + index, pool->jobs + index + 1, (pool->count - index) * sizeof(Job *));
    if (outcome != OUTCOME_ANSWERED && job->reply >= 0)
        close(job->reply);
    job->outcome = outcome;
    job->done(job);
}

/* The job stays until its process has been reaped, so that no more run than there are workers. */
static void kill_job(Job *job, Outcome outcome) {
    kill(-job->pid, SIGKILL);
    job->outcome = outcome;
}

static Outcome outcome_of(const Job *job, const siginfo_t *death) {
    if (death->si_code == CLD_EXITED && death->si_status == CELL_ANSWERED)
        return OUTCOME_ANSWERED;
    if (death->si_code == CLD_EXITED && death->si_status == CELL_TOO_LONG)
        return OUTCOME_TOO_LONG;
    return job->outcome != OUTCOME_NONE ? job->outcome : OUTCOME_FAILED;
}

static void reap(Pool *pool) {
    for (;;) {
        siginfo_t death = {0};
        if (waitid(P_ALL, 0, &death, WEXITED | WNOHANG | WNOWAIT) != 0 || !death.si_pid)
            return;
        for (size_t i = 0; i < pool->running; i++) {
            if (pool->jobs[i]->pid != death.si_pid)
                continue;
            kill(-death.si_pid, SIGKILL); /* before reaping, while the number is still its own */
            finish(pool, i, outcome_of(pool->jobs[i], &death));
            break;
        }
        waitpid(death.si_pid, NULL, 0);
    }
}

/* A job that has been killed is not watched, since its socket would never let poll sleep. */
static void list_clients(Pool *pool) {
    for (size_t i = 0; i < pool->count; i++) {
        const Job *job = pool->jobs[i];
        pool->watched[i] =
            (struct pollfd){job->outcome == OUTCOME_NONE ? job->client : -1, POLLRDHUP, 0};
    }
}

static void drop_abandoned(Pool *pool) {
    list_clients(pool);
    if (poll(pool->watched, pool->count, 0) <= 0)
        return;
    for (size_t i = pool->count; i--;) {
        if (!pool->watched[i].revents)
            continue;
        if (pool->jobs[i]->pid)
            kill_job(pool->jobs[i], OUTCOME_ABANDONED);
        else
            finish(pool, i, OUTCOME_ABANDONED);
    }
}

static void start_waiting(Pool *pool) {
    while (pool->running < pool->count && pool->running < pool->settings->workers) {
        Job *job = pool->jobs[pool->running];
        job->reply = memfd_create("reply", MFD_CLOEXEC);
        pid_t pid = job->reply < 0 ? -1 : cell_start(pool->settings, &job->question, job->reply);
        if (pid < 0) {
            finish(pool, pool->running, OUTCOME_BUSY);
            continue;
        }
        job->pid = pid;
        job->started = now();
        pool->running++;
    }
}

static void interrupt(Job *job, int signal_number, Outcome if_killed) {
    kill(job->pid, signal_number);
    job->interrupted = now();
    job->if_killed = if_killed;
}

static bool is_ending(const Job *job) {
    return job->outcome != OUTCOME_NONE || job->if_killed != OUTCOME_NONE;
}

static void keep_time(Pool *pool) {
    size_t ending = 0, waiting = pool->count - pool->running;
    for (size_t i = 0; i < pool->running; i++)
        ending += is_ending(pool->jobs[i]);
    for (size_t i = 0; i < pool->running; i++) {
        Job *job = pool->jobs[i];
        double age = now() - job->started;
        if (is_ending(job)) {
            if (job->outcome == OUTCOME_NONE && now() - job->interrupted > grace_seconds)
                kill_job(job, job->if_killed);
        } else if (age > pool->settings->seconds + slack_seconds) {
            interrupt(job, CELL_TIME_IS_UP, OUTCOME_TIME);
            ending++;
        } else if (age > share_seconds && ending < waiting) {
            interrupt(job, CELL_OTHERS_WAIT, OUTCOME_BUSY);
            ending++;
        }
    }
}

bool pool_advance(Pool *pool) {
    size_t before = pool->count;
    reap(pool);
    drop_abandoned(pool);
    start_waiting(pool);
    keep_time(pool);
    return pool->count < before;
}

void pool_sleep(Pool *pool, int first, int second, double seconds) {
    list_clients(pool);
    pool->watched[pool->count] = (struct pollfd){first, POLLIN, 0};
    pool->watched[pool->count + 1] = (struct pollfd){second, POLLIN, 0};
    if (pool->count)
        seconds = fmin(seconds, tick_seconds);
    poll(pool->watched, pool->count + OTHER_FILES, isinf(seconds) ? -1 : (int)ceil(seconds * 1e3));
}

void pool_close(Pool *pool) {
    while (pool->count) {
        Job *job = pool->jobs[pool->count - 1];
        if (job->pid)
            kill_job(job, OUTCOME_CLOSING);
        finish(pool, pool->count - 1, OUTCOME_CLOSING);
    }
    while (wait(NULL) > 0)
        continue;
    free(pool->jobs);
    free(pool->watched);
    *pool = (Pool){pool->settings, .closed = true};
}
