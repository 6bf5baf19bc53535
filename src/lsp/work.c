/* The open documents and the jobs on them. */
#include "lsp/server.h"
#include "lsp/translate.h"

#include <stdlib.h>

static const double QUICK_SECONDS = 1;

Document *server_document(const Server *server, const json_t *uri) {
    Document *document = server->documents;
    while (document && !json_equal(document->uri, uri))
        document = document->next;
    return document;
}

void server_close(Server *server, Document *document) {
    Document **link = &server->documents;
    while (*link != document)
        link = &(*link)->next;
    *link = document->next;
    json_decref(document->uri);
    json_decref(document->text);
    json_decref(document->version);
    json_decref(document->report);
    free(document);
}

bool server_start(Server *server, const Job *plan) {
    Job *job = job_start(plan, server->done[1]);
    if (job) {
        job->next = server->jobs;
        server->jobs = job;
    }
    return job;
}

Document *server_due(const Server *server) {
    for (const Job *job = server->jobs; job; job = job->next)
        if (job->kind == JOB_VERIFY)
            return NULL;
    Document *due = NULL;
    for (Document *document = server->documents; document; document = document->next)
        if (document->stage < (due ? due->stage : STAGE_DONE))
            due = document;
    return server->shut_down ? NULL : due;
}

void server_verify(Server *server, Document *document) {
    Job plan = {JOB_VERIFY, document->uri, document->text, .options = server->options};
    if (document->stage == STAGE_QUICK && plan.options.timeout > QUICK_SECONDS)
        plan.options.timeout = QUICK_SECONDS;
    server_start(server, &plan); /* if it fails, the document is still due */
}

static void take_report(Server *server, const Job *job, const Lines *lines, json_t *answer) {
    Document *document = server_document(server, job->uri);
    json_t *report = json_array_get(json_object_get(answer, "files"), 0);
    json_decref(document->report);
    document->report = json_incref(report ? report : answer);
    const json_t *items = json_object_get(report, "items");
    bool provisional = false;
    for (size_t i = 0; job->options.timeout < server->options.timeout && i < json_array_size(items);
         i++)
        provisional |= json_object_get(json_array_get(items, i), "reason") != NULL;
    document->stage = provisional ? STAGE_FULL : STAGE_DONE;
    server_publish(server, document, translate_diagnostics(lines, document->report, provisional));
}

void server_collect(Server *server, Job *job) {
    Job **link = &server->jobs;
    while (*link != job)
        link = &(*link)->next;
    *link = job->next;
    json_t *answer = job_finish(job);
    if (!job->cancelled) {
        Lines lines = lines_of(job->text);
        if (job->kind == JOB_VERIFY)
            take_report(server, job, &lines, answer);
        else if (job->kind == JOB_HOVER)
            server_reply(server, job->id, translate_hover(&lines, answer));
        else
            server_reply(server, job->id,
                         translate_definition(&lines, answer, json_string_value(job->uri)));
        lines_free(&lines);
    } else if (job->id) {
        server_refuse(server, job->id, job->cancelled,
                      job->cancelled == ERROR_MODIFIED ? "the document has changed" : "cancelled");
    }
    json_decref(answer);
    job_free(job);
}
