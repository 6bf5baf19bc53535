/* The language server. One thread reads messages and writes all replies; jobs do the slow work. */
#ifndef KAD_LSP_SERVER_H
#define KAD_LSP_SERVER_H

#include "lsp/job.h"
#include "lsp/message.h"

#include <stdio.h>

enum {
    ERROR_PARSE = -32700,
    ERROR_INVALID_REQUEST = -32600,
    ERROR_NO_METHOD = -32601,
    ERROR_NOT_INITIALIZED = -32002,
    ERROR_CANCELLED = -32800,
    ERROR_MODIFIED = -32801,
};

/* So that one hard item does not hold up the others' errors, a file gets a quick try first. */
typedef enum Stage { STAGE_QUICK, STAGE_FULL, STAGE_DONE } Stage;

typedef struct Document {
    json_t *uri, *text, *version;
    json_t *report; /* kad_verify's on this very text, or NULL */
    Stage stage;    /* the verification that is due or running */
    struct Document *next;
} Document;

typedef struct Server {
    KadOptions options;
    FILE *out;
    int done[2]; /* the pipe on which jobs say that they have ended */
    Document *documents;
    Job *jobs;
    bool initialized, shut_down, exited;
} Server;

/* Serves until the client ends the session, and returns the exit status. */
int server_run(const KadOptions *options, int in, FILE *out);

void server_handle(Server *server, const Message *message);

/* Each takes over the JSON value that it sends. */
void server_reply(Server *server, json_t *id, json_t *result);
void server_refuse(Server *server, json_t *id, int code, const char *why);
void server_publish(Server *server, const Document *document, json_t *diagnostics);

Document *server_document(const Server *server, const json_t *uri);
void server_close(Server *server, Document *document);

/* False if the system refuses. */
bool server_start(Server *server, const Job *plan);

/* The document that should be verified next, or NULL if there is none or one is being verified. */
Document *server_due(const Server *server);
void server_verify(Server *server, Document *document);

/* Waits for a job, sends what it has found and frees it. */
void server_collect(Server *server, Job *job);

#endif
