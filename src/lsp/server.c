/* The streams and the loop over them. */
#include "lsp/server.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Verification waits until typing has paused for a moment. */
enum { READ_SIZE = 1 << 16, PAUSE_MS = 60, IDLE_MS = 250 };

typedef struct Inbox {
    char *bytes;
    size_t length, capacity;
} Inbox;

static void send(Server *server, json_t *message) {
    char *body = json_dumps(message, JSON_COMPACT);
    json_decref(message);
    if (body)
        fprintf(server->out, "Content-Length: %zu\r\n\r\n%s", strlen(body), body);
    free(body);
    server->exited |= fflush(server->out) != 0;
}

void server_reply(Server *server, json_t *id, json_t *result) {
    send(server, json_pack("{ss sO so?}", "jsonrpc", "2.0", "id", id, "result", result));
}

void server_refuse(Server *server, json_t *id, int code, const char *why) {
    send(server, json_pack("{ss sO? s{si ss}}", "jsonrpc", "2.0", "id", id, "error", "code", code,
                           "message", why));
}

void server_publish(Server *server, const Document *document, json_t *diagnostics) {
    send(server, json_pack("{ss ss s{sO sO* so}}", "jsonrpc", "2.0", "method",
                           "textDocument/publishDiagnostics", "params", "uri", document->uri,
                           "version", document->version, "diagnostics", diagnostics));
}

static bool make_room(Inbox *inbox) {
    if (inbox->capacity - inbox->length >= READ_SIZE)
        return true;
    char *larger = realloc(inbox->bytes, 2 * inbox->capacity + READ_SIZE);
    if (!larger)
        return false;
    inbox->bytes = larger;
    inbox->capacity = 2 * inbox->capacity + READ_SIZE;
    return true;
}

/* False once no more can be read. */
static bool receive(Server *server, Inbox *inbox, int in) {
    if (!make_room(inbox))
        return false;
    ssize_t got = read(in, inbox->bytes + inbox->length, inbox->capacity - inbox->length);
    if (got <= 0)
        return got < 0 && (errno == EINTR || errno == EAGAIN);
    inbox->length += (size_t)got;
    size_t used = 0;
    while (!server->exited) {
        Message message = message_parse(inbox->bytes + used, inbox->length - used);
        if (message.kind == MESSAGE_UNFRAMED) {
            fputs("kad: error: a message has no valid Content-Length header\n", stderr);
            return false;
        }
        if (message.kind == MESSAGE_INCOMPLETE)
            break;
        server_handle(server, &message);
        json_decref(message.body);
        used += message.size;
    }
    inbox->length -= used;
    memmove(inbox->bytes, inbox->bytes + used, inbox->length);
    return true;
}

static void serve(Server *server, int in) {
    Inbox inbox = {0};
    const volatile sig_atomic_t *interrupt = server->options.interrupt;
    while (!server->exited && !(interrupt && *interrupt)) {
        Document *due = server_due(server);
        struct pollfd streams[] = {{in, POLLIN, 0}, {server->done[0], POLLIN, 0}};
        int ready = poll(streams, 2, due ? PAUSE_MS : IDLE_MS);
        if (!ready && due)
            server_verify(server, due);
        if (streams[0].revents && !receive(server, &inbox, in))
            break;
        void *job;
        if (streams[1].revents && read(server->done[0], (void *)&job, sizeof job) == sizeof job)
            server_collect(server, job);
    }
    free(inbox.bytes);
}

int server_run(const KadOptions *options, int in, FILE *out) {
    Server server = {*options, out, .done = {-1, -1}};
    if (pipe2(server.done, O_CLOEXEC) != 0) {
        fprintf(stderr, "kad: error: cannot start the server: %s\n", strerror(errno));
        return KAD_BAD_INPUT;
    }
    serve(&server, in);
    for (Job *job = server.jobs; job; job = job->next)
        job_cancel(job, ERROR_CANCELLED);
    while (server.jobs)
        server_collect(&server, server.jobs);
    while (server.documents)
        server_close(&server, server.documents);
    close(server.done[0]);
    close(server.done[1]);
    return server.shut_down ? KAD_OK : KAD_FAILED;
}
