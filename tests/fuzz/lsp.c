/* The language server's messages. Every request gets one reply, and all that is sent is JSON-RPC.
 *
 * Hardly a mutation leaves a Content-Length right, so the input is read twice: as a stream, and
 * as one body to a line. */
#include "fuzz/fuzz.h"
#include "lsp/server.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double JOB_SECONDS = 0.02;

/* Lets the jobs end, as in a pause of the client's. */
static void settle(Server *server) {
    Document *due = server_due(server);
    if (due)
        server_verify(server, due);
    void *job;
    while (server->jobs && read(server->done[0], (void *)&job, sizeof job) == sizeof job)
        server_collect(server, job);
}

/* Returns the number of replies that are owed. */
static size_t feed(Server *server, const char *bytes, size_t length) {
    size_t owed = 0;
    while (!server->exited) {
        Message message = message_parse(bytes, length);
        if (message.kind == MESSAGE_INCOMPLETE || message.kind == MESSAGE_UNFRAMED)
            break;
        if (!message.size || message.size > length)
            fuzz_fail("a message lies within the stream", "");
        owed += message.kind != MESSAGE_NOTIFICATION && message.kind != MESSAGE_RESPONSE;
        server_handle(server, &message);
        json_decref(message.body);
        bytes += message.size;
        length -= message.size;
    }
    return owed;
}

/* An empty line is a pause. */
static size_t feed_lines(Server *server, const char *bytes, size_t length) {
    size_t owed = 0;
    for (size_t at = 0, size; at < length; at += size + 1) {
        const char *end = memchr(bytes + at, '\n', length - at);
        size = end ? (size_t)(end - bytes) - at : length - at;
        if (!size) {
            settle(server);
            continue;
        }
        char *framed;
        size_t whole;
        FILE *stream = open_memstream(&framed, &whole);
        fprintf(stream, "Content-Length: %zu\r\n\r\n", size);
        fwrite(bytes + at, 1, size, stream);
        fclose(stream);
        owed += feed(server, framed, whole);
        free(framed);
    }
    return owed;
}

static size_t count_replies(const char *sent, size_t length) {
    size_t replies = 0;
    for (size_t at = 0; at < length;) {
        Message message = message_parse(sent + at, length - at);
        if (message.kind != MESSAGE_RESPONSE && message.kind != MESSAGE_NOTIFICATION)
            fuzz_fail("the server sends only replies and notifications", sent + at);
        replies += message.kind == MESSAGE_RESPONSE;
        json_decref(message.body);
        at += message.size;
    }
    return replies;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *sent;
    size_t length;
    Server server = {fuzz_options("json"), open_memstream(&sent, &length), .done = {-1, -1}};
    server.options.timeout = JOB_SECONDS;
    if (!server.out || pipe(server.done) != 0)
        abort();
    size_t owed = feed(&server, (const char *)data, size);
    owed += feed_lines(&server, (const char *)data, size);
    while (server.jobs)
        server_collect(&server, server.jobs);
    while (server.documents)
        server_close(&server, server.documents);
    close(server.done[0]);
    close(server.done[1]);
    fclose(server.out);
    if (count_replies(sent, length) != owed)
        fuzz_fail("every request gets one reply", sent);
    free(sent);
    return 0;
}
