#include "lsp/message.h"

#include <string.h>
#include <strings.h>

static const char LENGTH_HEADER[] = "Content-Length:";

/* The number in a header's value, or -1. */
static long read_length(const char *next, const char *end) {
    while (next < end && *next == ' ')
        next++;
    const char *digits = next;
    long length = 0;
    for (; next < end && *next >= '0' && *next <= '9' && length <= LONGEST_BODY; next++)
        length = 10 * length + *next - '0';
    if (next == digits || length > LONGEST_BODY)
        return -1;
    while (next < end && (*next == ' ' || *next == '\r'))
        next++;
    return next == end ? length : -1;
}

static Message read_body(const char *bytes, size_t length, size_t size) {
    Message message = {MESSAGE_NOT_JSON, size,
                       .body = json_loadb(bytes, length, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL)};
    if (!message.body)
        return message;
    json_t *id = json_object_get(message.body, "id");
    message.id = json_is_integer(id) || json_is_string(id) ? id : NULL;
    message.method = json_string_value(json_object_get(message.body, "method"));
    message.params = json_object_get(message.body, "params");
    if (message.method)
        message.kind = message.id ? MESSAGE_REQUEST : id ? MESSAGE_INVALID : MESSAGE_NOTIFICATION;
    else if (json_object_get(message.body, "result") || json_object_get(message.body, "error"))
        message.kind = MESSAGE_RESPONSE;
    else
        message.kind = MESSAGE_INVALID;
    return message;
}

Message message_parse(const char *bytes, size_t length) {
    size_t limit = length < LONGEST_HEADERS ? length : LONGEST_HEADERS;
    long body = -1;
    for (size_t at = 0; at < limit;) {
        const char *line = bytes + at, *end = memchr(line, '\n', limit - at);
        if (!end)
            break;
        size_t size = (size_t)(end - line);
        at += size + 1;
        if (size >= strlen(LENGTH_HEADER) &&
            strncasecmp(line, LENGTH_HEADER, strlen(LENGTH_HEADER)) == 0)
            body = read_length(line + strlen(LENGTH_HEADER), end);
        if (size > 1 || (size == 1 && *line != '\r'))
            continue;
        if (body < 0)
            return (Message){.kind = MESSAGE_UNFRAMED};
        if (length - at < (size_t)body)
            return (Message){.kind = MESSAGE_INCOMPLETE};
        return read_body(bytes + at, (size_t)body, at + (size_t)body);
    }
    return (Message){.kind = length < LONGEST_HEADERS ? MESSAGE_INCOMPLETE : MESSAGE_UNFRAMED};
}
