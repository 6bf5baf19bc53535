/* One call of the library on a thread of its own, so that the server can go on reading. */
#ifndef KAD_LSP_JOB_H
#define KAD_LSP_JOB_H

#include "kad/editor.h"

#include <jansson.h>
#include <pthread.h>

typedef enum JobKind { JOB_VERIFY, JOB_HOVER, JOB_DEFINITION } JobKind;

typedef struct Job {
    JobKind kind;
    json_t *uri, *text, *id; /* `id` is NULL for JOB_VERIFY */
    KadPosition position;
    KadOptions options;
    int cancelled; /* the protocol's error code for why, or 0 */
    struct Job *next;

    /* The rest is job.c's. */
    volatile sig_atomic_t interrupt;
    int done;
    pthread_t thread;
    KadResult *result;
} Job;

/* Starts a copy of `plan`, with references of its own to the JSON values. At its end the job writes
 * its address to the pipe `done`. NULL if the system refuses. */
Job *job_start(const Job *plan, int done);

void job_cancel(Job *job, int code);

/* Waits for the job, and returns the library's answer as a new value, or NULL. */
json_t *job_finish(Job *job);
void job_free(Job *job);

#endif
