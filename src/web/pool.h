/* The questions that are being answered, and those that wait for a worker.
 *
 * Every job that is taken ends, in bounded time: with an answer, at a limit, or because its client
 * has gone. While jobs wait, one that has had its share of time must make room. */
#ifndef KAD_WEB_POOL_H
#define KAD_WEB_POOL_H

#include "web/question.h"
#include "web/settings.h"

#include <poll.h>
#include <sys/types.h>

typedef enum Outcome {
    OUTCOME_NONE,
    OUTCOME_ANSWERED,
    OUTCOME_BUSY,
    OUTCOME_TIME,
    OUTCOME_TOO_LONG,
    OUTCOME_FAILED,
    OUTCOME_ABANDONED,
    OUTCOME_CLOSING,
} Outcome;

/* The caller owns a job and sets the first three fields. */
typedef struct Job {
    Question question;
    int client;                    /* the socket, watched for its closing */
    void (*done)(struct Job *job); /* called once the pool has let go of the job */
    Outcome outcome;
    int reply; /* with OUTCOME_ANSWERED, a file with the answer, which is now the caller's */
    pid_t pid; /* 0 while it waits */
    double started, interrupted;
    Outcome if_killed; /* set once it has been interrupted */
} Job;

typedef struct Pool {
    const Settings *settings;
    Job **jobs; /* in the order of arrival, so those that run come first */
    struct pollfd *watched;
    size_t count, running;
    bool closed;
} Pool;

/* False if memory ran out. The process's children are the pool's from now on, orphans included. */
bool pool_open(Pool *pool, const Settings *settings);

/* False if there is no room. */
bool pool_take(Pool *pool, Job *job);

/* Sleeps until a job needs attention, one of the two files can be read, or the time has passed. The
 * caller sees to it that one of those files tells of SIGCHLD. */
void pool_sleep(Pool *pool, int first, int second, double seconds);

/* Ends, starts and interrupts jobs as is due. Returns whether any has ended. */
bool pool_advance(Pool *pool);

/* Ends every job, waits for every process, and takes no more jobs. */
void pool_close(Pool *pool);

#endif
