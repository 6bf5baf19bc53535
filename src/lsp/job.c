#include "lsp/job.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static void *work(void *data) {
    Job *job = data;
    KadSource source = {"this file", json_string_value(job->text), json_string_length(job->text)};
    job->result = job->kind == JOB_VERIFY  ? kad_verify(&job->options, &source, 1)
                  : job->kind == JOB_HOVER ? kad_hover(&job->options, &source, job->position)
                                           : kad_definition(&job->options, &source, job->position);
    (void)!TEMP_FAILURE_RETRY(write(job->done, (void *)&data, sizeof data));
    return NULL;
}

Job *job_start(const Job *plan, int done) {
    Job *job = malloc(sizeof *job);
    if (!job)
        return NULL;
    *job = *plan;
    job->done = done;
    job->options.interrupt = &job->interrupt;
    job->options.format = "json";
    job->options.progress = NULL;
    json_incref(job->uri);
    json_incref(job->text);
    json_incref(job->id);
    if (pthread_create(&job->thread, NULL, work, job) == 0)
        return job;
    job_free(job);
    return NULL;
}

void job_cancel(Job *job, int code) {
    job->cancelled = code;
    job->interrupt = 1;
}

json_t *job_finish(Job *job) {
    pthread_join(job->thread, NULL);
    size_t length;
    const char *output = kad_result_output(job->result, &length);
    return job->cancelled ? NULL : json_loadb(output, length, 0, NULL);
}

void job_free(Job *job) {
    kad_result_free(job->result);
    json_decref(job->uri);
    json_decref(job->text);
    json_decref(job->id);
    free(job);
}
