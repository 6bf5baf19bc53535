/* What each of the client's messages does. */
#include "lsp/server.h"
#include "lsp/translate.h"

#include <stdlib.h>
#include <string.h>

enum { SYNC_WHOLE_TEXT = 1, MOST_JOBS = 8 };
static const double HOVER_SECONDS = 5;

typedef struct Method {
    const char *name;
    MessageKind kind;
    void (*handle)(Server *server, const Message *message);
} Method;

static json_t *document_field(const Message *message, const char *key) {
    return json_object_get(json_object_get(message->params, "textDocument"), key);
}

static Document *document_of(const Server *server, const Message *message) {
    return server_document(server, document_field(message, "uri"));
}

static void initialize(Server *server, const Message *message) {
    server->initialized = true;
    server_reply(server, message->id,
                 json_pack("{s{ss s{sb si} sb sb s{s[s]}} s{ss ss}}", "capabilities",
                           "positionEncoding", "utf-16", "textDocumentSync", "openClose", true,
                           "change", SYNC_WHOLE_TEXT, "hoverProvider", true, "definitionProvider",
                           true, "codeActionProvider", "codeActionKinds", "quickfix", "serverInfo",
                           "name", "kad", "version", KAD_VERSION));
}

static void shut_down(Server *server, const Message *message) {
    server->shut_down = true;
    for (Job *job = server->jobs; job; job = job->next)
        job_cancel(job, ERROR_CANCELLED);
    server_reply(server, message->id, NULL);
}

/* A long verification of another document gives way too, and starts again afterwards. */
static void cancel_stale(Server *server, const Document *document) {
    for (Job *job = server->jobs; job; job = job->next)
        if (json_equal(job->uri, document->uri) ||
            (job->kind == JOB_VERIFY && job->options.timeout == server->options.timeout))
            job_cancel(job, ERROR_MODIFIED);
}

static void replace(json_t **field, json_t *value) {
    json_incref(value);
    json_decref(*field);
    *field = value;
}

static void set_text(Server *server, Document *document, json_t *text, json_t *version) {
    cancel_stale(server, document);
    replace(&document->text, text);
    replace(&document->version, json_is_integer(version) ? version : NULL);
    replace(&document->report, NULL);
    document->stage = STAGE_QUICK;
}

static void did_open(Server *server, const Message *message) {
    json_t *uri = document_field(message, "uri"), *text = document_field(message, "text");
    if (!json_is_string(uri) || !json_is_string(text))
        return;
    Document *document = document_of(server, message);
    if (!document) {
        document = malloc(sizeof *document);
        if (!document)
            return;
        *document = (Document){.uri = json_incref(uri), .next = server->documents};
        server->documents = document;
    }
    set_text(server, document, text, document_field(message, "version"));
}

static void did_change(Server *server, const Message *message) {
    Document *document = document_of(server, message);
    const json_t *changes = json_object_get(message->params, "contentChanges");
    json_t *text = json_object_get(json_array_get(changes, json_array_size(changes) - 1), "text");
    if (document && json_is_string(text))
        set_text(server, document, text, document_field(message, "version"));
}

static void did_close(Server *server, const Message *message) {
    Document *document = document_of(server, message);
    if (!document)
        return;
    cancel_stale(server, document);
    server_publish(server, document, json_array());
    server_close(server, document);
}

static void cancel_request(Server *server, const Message *message) {
    for (Job *job = server->jobs; job; job = job->next)
        if (json_equal(job->id, json_object_get(message->params, "id")))
            job_cancel(job, ERROR_CANCELLED);
}

static void look_up(Server *server, const Message *message, JobKind kind) {
    const Document *document = document_of(server, message);
    if (!document) {
        server_reply(server, message->id, NULL);
        return;
    }
    size_t running = 0;
    for (Job *job = server->jobs; job; job = job->next, running++)
        if (kind == JOB_HOVER && job->kind == JOB_HOVER) /* the pointer has moved on */
            job_cancel(job, ERROR_CANCELLED);
    Lines lines = lines_of(document->text);
    Job plan = {kind,
                document->uri,
                document->text,
                message->id,
                lines_to_kad(&lines, json_object_get(message->params, "position")),
                .options = server->options};
    lines_free(&lines);
    if (plan.options.timeout > HOVER_SECONDS)
        plan.options.timeout = HOVER_SECONDS;
    if (running >= MOST_JOBS || !server_start(server, &plan))
        server_refuse(server, message->id, ERROR_CANCELLED, "the server is busy");
}

static void hover(Server *server, const Message *message) {
    look_up(server, message, JOB_HOVER);
}

static void definition(Server *server, const Message *message) {
    look_up(server, message, JOB_DEFINITION);
}

static void code_action(Server *server, const Message *message) {
    const Document *document = document_of(server, message);
    if (!document) {
        server_reply(server, message->id, NULL);
        return;
    }
    Lines lines = lines_of(document->text);
    server_reply(server, message->id,
                 translate_actions(&lines, document->report, json_string_value(document->uri),
                                   json_object_get(message->params, "range")));
    lines_free(&lines);
}

static const Method METHODS[] = {
    {"initialize", MESSAGE_REQUEST, initialize},
    {"shutdown", MESSAGE_REQUEST, shut_down},
    {"$/cancelRequest", MESSAGE_NOTIFICATION, cancel_request},
    {"textDocument/didOpen", MESSAGE_NOTIFICATION, did_open},
    {"textDocument/didChange", MESSAGE_NOTIFICATION, did_change},
    {"textDocument/didClose", MESSAGE_NOTIFICATION, did_close},
    {"textDocument/hover", MESSAGE_REQUEST, hover},
    {"textDocument/definition", MESSAGE_REQUEST, definition},
    {"textDocument/codeAction", MESSAGE_REQUEST, code_action},
};

static const Method *method_of(const Message *message) {
    for (size_t i = 0; i < sizeof METHODS / sizeof *METHODS; i++)
        if (METHODS[i].kind == message->kind && strcmp(METHODS[i].name, message->method) == 0)
            return &METHODS[i];
    return NULL;
}

static void handle_request(Server *server, const Message *message) {
    const Method *method = method_of(message);
    bool first = method && method->handle == initialize;
    if (!server->initialized && !first)
        server_refuse(server, message->id, ERROR_NOT_INITIALIZED, "initialize must come first");
    else if (server->shut_down || (server->initialized && first))
        server_refuse(server, message->id, ERROR_INVALID_REQUEST,
                      "it is too late for this request");
    else if (!method)
        server_refuse(server, message->id, ERROR_NO_METHOD, "kad does not have this method");
    else
        method->handle(server, message);
}

void server_handle(Server *server, const Message *message) {
    if (message->kind == MESSAGE_NOT_JSON) {
        server_refuse(server, NULL, ERROR_PARSE, "the message is not JSON");
    } else if (message->kind == MESSAGE_INVALID) {
        server_refuse(server, message->id, ERROR_INVALID_REQUEST, "the message is not JSON-RPC");
    } else if (message->kind == MESSAGE_REQUEST) {
        handle_request(server, message);
    } else if (message->kind == MESSAGE_NOTIFICATION) {
        const Method *method = method_of(message);
        server->exited |= strcmp(message->method, "exit") == 0;
        if (method && server->initialized && !server->shut_down)
            method->handle(server, message);
    }
}
