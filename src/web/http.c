#include "web/http.h"

#include "web/assets.h"
#include "web/origin.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum {
    LONGEST_BODY = 128 << 10,
    /* A client that is cut off while it sends may never see the refusal, so this much is read. */
    LONGEST_DISCARDED = 16 << 20,
    IDLE_SECONDS = 20,
};

typedef struct MHD_Connection Connection;
typedef struct MHD_Response Response;
typedef enum MHD_Result Result;

typedef struct Exchange {
    Job job; /* first, so that a job leads back to its exchange */
    Connection *connection;
    char *body;
    size_t length; /* of all that was sent; only up to LONGEST_BODY is it kept */
} Exchange;

static const char *header(Connection *connection, const char *name) {
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

/* Takes over the response, which may be NULL. */
static Result respond(Connection *connection, unsigned status, const char *type,
                      Response *response) {
    static const char *const always[][2] = {
        {"Content-Security-Policy",
         "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
         "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"X-Content-Type-Options", "nosniff"},
        {"Referrer-Policy", "same-origin"},
        {"Cache-Control", "no-cache"},
    };
    if (!response)
        return MHD_NO;
    for (size_t i = 0; i < sizeof always / sizeof *always; i++)
        MHD_add_response_header(response, always[i][0], always[i][1]);
    MHD_add_response_header(response, "Content-Type", type);
    Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static Response *refusal(const char *reason) {
    json_t *document = json_pack("{ss}", "error", reason);
    if (!document) /* the reason quotes bytes that are not UTF-8 */
        document = json_pack("{ss}", "error", "the request cannot be read");
    char *text = json_dumps(document, 0);
    json_decref(document);
    Response *response =
        text ? MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_COPY) : NULL;
    free(text);
    return response;
}

static Result refuse(Connection *connection, unsigned status, const char *reason) {
    Response *response = refusal(reason);
    if (response && status == MHD_HTTP_SERVICE_UNAVAILABLE)
        MHD_add_response_header(response, "Retry-After", "1");
    return respond(connection, status, "application/json", response);
}

static Result refuse_method(Connection *connection, const char *allowed) {
    Response *response = refusal("this address does not take that method");
    if (response)
        MHD_add_response_header(response, "Allow", allowed);
    return respond(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "application/json", response);
}

static Result refuse_size(Connection *connection) {
    return refuse(connection, MHD_HTTP_CONTENT_TOO_LARGE,
                  "the program is too long for the playground, which takes 128 KiB");
}

static Result refuse_origin(Connection *connection) {
    return refuse(connection, MHD_HTTP_FORBIDDEN, "requests from other origins are refused");
}

static Result send_asset(Connection *connection, const char *method, const char *path) {
    const Asset *asset = assets;
    while (asset->path && strcmp(asset->path, strcmp(path, "/") == 0 ? "/index.html" : path) != 0)
        asset++;
    if (!asset->path)
        return refuse(connection, MHD_HTTP_NOT_FOUND, "there is no such page");
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
        return refuse_method(connection, "GET, HEAD");
    Response *response = MHD_create_response_from_buffer(asset->length, (void *)asset->bytes,
                                                         MHD_RESPMEM_PERSISTENT);
    if (response)
        MHD_add_response_header(response, "ETag", asset->tag);
    const char *held = header(connection, "If-None-Match");
    bool same = held && strcmp(held, asset->tag) == 0;
    return respond(connection, same ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK, asset->type, response);
}

static Result send_answer(Exchange *exchange) {
    int reply = exchange->job.reply;
    off_t length = lseek(reply, 0, SEEK_END);
    Response *response = length < 0 ? NULL : MHD_create_response_from_fd((size_t)length, reply);
    if (response)
        exchange->job.reply = -1;
    return respond(exchange->connection, MHD_HTTP_OK, "application/json", response);
}

static Result send_outcome(Exchange *exchange) {
    Connection *connection = exchange->connection;
    switch (exchange->job.outcome) {
    case OUTCOME_ANSWERED:
        return send_answer(exchange);
    case OUTCOME_TIME:
        return refuse(connection, MHD_HTTP_UNPROCESSABLE_CONTENT, "the time limit was reached");
    case OUTCOME_TOO_LONG:
        return refuse(connection, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "the answer is too long for the playground");
    case OUTCOME_FAILED:
        return refuse(connection, MHD_HTTP_INTERNAL_SERVER_ERROR,
                      "the worker ended without an answer, perhaps at its memory limit");
    case OUTCOME_ABANDONED:
        return refuse(connection, MHD_HTTP_BAD_REQUEST,
                      "the client closed its side of the connection");
    case OUTCOME_CLOSING:
        return refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE, "the server is stopping");
    default:
        return refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "the server is busy; try again in a moment");
    }
}

static void wake(Job *job) {
    MHD_resume_connection(((Exchange *)job)->connection);
}

/* No other site can send this type without the browser asking first, and that is refused. */
static bool is_json(const char *type) {
    static const char json[] = "application/json";
    return type && strcspn(type, "; ") == strlen(json) &&
           strncasecmp(type, json, strlen(json)) == 0;
}

static Result ask(Pool *pool, Exchange *exchange, const char *method, const Operation *operation) {
    Connection *connection = exchange->connection;
    const char *site = header(connection, "Sec-Fetch-Site");
    if (site && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0)
        return refuse_origin(connection);
    if (strcmp(method, "POST") != 0)
        return refuse_method(connection, "POST");
    if (!is_json(header(connection, "Content-Type")))
        return refuse(connection, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
                      "the body must be application/json");
    Job *job = &exchange->job;
    json_error_t error;
    if (!question_read(&job->question, operation, exchange->body ? exchange->body : "",
                       exchange->length, &error))
        return refuse(connection, MHD_HTTP_BAD_REQUEST, error.text);
    job->client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    job->done = wake;
    if (!pool_take(pool, job)) {
        job->outcome = OUTCOME_BUSY;
        return send_outcome(exchange);
    }
    MHD_suspend_connection(connection);
    return MHD_YES;
}

static Result route(Pool *pool, Exchange *exchange, const char *method, const char *path) {
    static const char api[] = "/api/";
    Connection *connection = exchange->connection;
    const char *host = header(connection, "Host"), *origin = header(connection, "Origin");
    if (!host || !origin_knows_host(pool->settings, host))
        return refuse(connection, MHD_HTTP_FORBIDDEN,
                      "the server does not go by this name; `kad serve --origin URL` adds one");
    if (origin && !origin_is_own(pool->settings, host, origin))
        return refuse_origin(connection);
    if (exchange->length > LONGEST_BODY)
        return refuse_size(connection);
    const Operation *operation =
        strncmp(path, api, strlen(api)) == 0 ? question_operation(path + strlen(api)) : NULL;
    return operation ? ask(pool, exchange, method, operation)
                     : send_asset(connection, method, path);
}

static Result begin(Connection *connection, void **state) {
    const char *announced = header(connection, "Content-Length");
    if (announced && strtoull(announced, NULL, 10) > LONGEST_DISCARDED)
        return refuse_size(connection);
    Exchange *exchange = malloc(sizeof *exchange);
    if (!exchange)
        return MHD_NO;
    *exchange = (Exchange){.connection = connection};
    *state = exchange;
    return MHD_YES;
}

static Result receive(Exchange *exchange, const char *bytes, size_t count) {
    size_t kept = exchange->length;
    exchange->length += count;
    if (exchange->length > LONGEST_BODY)
        return exchange->length <= LONGEST_DISCARDED ? MHD_YES : MHD_NO;
    char *body = realloc(exchange->body, exchange->length);
    if (!body)
        return MHD_NO;
    memcpy(body + kept, bytes, count);
    exchange->body = body;
    return MHD_YES;
}

/* Called for the headers, for each piece of the body, at its end, and again when a job has ended.
 */
static Result handle(void *pool, Connection *connection, const char *path, const char *method,
                     const char *version, const char *bytes, size_t *count, void **state) {
    (void)version;
    Exchange *exchange = *state;
    if (!exchange)
        return begin(connection, state);
    if (*count) {
        size_t taken = *count;
        *count = 0;
        return receive(exchange, bytes, taken);
    }
    return exchange->job.outcome == OUTCOME_NONE ? route(pool, exchange, method, path)
                                                 : send_outcome(exchange);
}

static void forget(void *data, Connection *connection, void **state,
                   enum MHD_RequestTerminationCode code) {
    (void)data, (void)connection, (void)code;
    Exchange *exchange = *state;
    if (!exchange)
        return;
    if (exchange->job.outcome == OUTCOME_ANSWERED && exchange->job.reply >= 0)
        close(exchange->job.reply);
    question_free(&exchange->job.question);
    free(exchange->body);
    free(exchange);
    *state = NULL;
}

struct MHD_Daemon *http_start(Pool *pool, int listener, unsigned most_connections) {
    return MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, handle, pool,
                            MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT,
                            most_connections, MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
                            MHD_OPTION_NOTIFY_COMPLETED, forget, NULL, MHD_OPTION_END);
}
