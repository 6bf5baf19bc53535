/* The Language Server Protocol's messages: headers, then JSON-RPC. Parsing does no input or output
 * and keeps no state, so a fuzzer can call it. */
#ifndef KAD_LSP_MESSAGE_H
#define KAD_LSP_MESSAGE_H

#include <jansson.h>
#include <stdbool.h>

/* A file at kad's limit, with room for JSON's escapes. */
enum { LONGEST_HEADERS = 1 << 12, LONGEST_BODY = 1 << 28 };

typedef enum MessageKind {
    MESSAGE_INCOMPLETE, /* more bytes are needed */
    MESSAGE_UNFRAMED,   /* the headers are wrong, so no later message can be found either */
    MESSAGE_NOT_JSON,
    MESSAGE_INVALID, /* JSON, but not JSON-RPC */
    MESSAGE_REQUEST,
    MESSAGE_NOTIFICATION,
    MESSAGE_RESPONSE,
} MessageKind;

typedef struct Message {
    MessageKind kind;
    size_t size;  /* of headers and body; 0 if it is incomplete or unframed */
    json_t *body; /* the caller releases it; it owns the fields below, which may be NULL */
    json_t *id, *params;
    const char *method;
} Message;

/* Reads the first message of a stream. */
Message message_parse(const char *bytes, size_t length);

#endif
