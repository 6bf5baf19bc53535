#include "lsp/message.h"

#include "base/map.h"
#include "support/check.h"

#include <stdlib.h>
#include <string.h>

static const char REQUEST[] = "content-length: 30\r\nContent-Type: x\r\n\r\n"
                              "{\"id\":7,\"method\":\"initialize\"}";

/* On a copy of the exact size, so that the sanitizers see a read past its end. */
static Message parse_copy(const char *bytes, size_t length) {
    char *copy = malloc(length ? length : 1);
    assert_non_null(copy);
    memcpy(copy, bytes, length);
    Message message = message_parse(copy, length);
    free(copy);
    json_decref(message.body);
    return message;
}

static void a_message_is_read_only_once_it_is_whole(void **state) {
    (void)state;
    for (size_t length = 0; length < strlen(REQUEST); length++)
        assert_int_equal(parse_copy(REQUEST, length).kind, MESSAGE_INCOMPLETE);
    Message message = message_parse(REQUEST, sizeof REQUEST);
    assert_int_equal(message.kind, MESSAGE_REQUEST);
    assert_int_equal(message.size, strlen(REQUEST));
    assert_int_equal(json_integer_value(message.id), 7);
    assert_string_equal(message.method, "initialize");
    json_decref(message.body);
}

static void each_kind_is_told_apart(void **state) {
    (void)state;
    static const struct {
        MessageKind kind;
        const char *bytes;
    } cases[] = {
        {MESSAGE_UNFRAMED, "\r\n{}"},
        {MESSAGE_UNFRAMED, "Content-Length: -1\r\n\r\n"},
        {MESSAGE_UNFRAMED, "Content-Length: 2x\r\n\r\n{}"},
        {MESSAGE_UNFRAMED, "Content-Length: 99999999999999999999999\r\n\r\n"},
        {MESSAGE_NOT_JSON, "Content-Length: 0\r\n\r\n"},
        {MESSAGE_INVALID, "Content-Length: 2\r\n\r\n[]"},
        {MESSAGE_INVALID, "Content-Length: 22\r\n\r\n{\"id\":[],\"method\":\"a\"}"},
        {MESSAGE_NOTIFICATION, "Content-Length: 14\n\n{\"method\":\"a\"}"},
        {MESSAGE_RESPONSE, "Content-Length: 22\r\n\r\n{\"id\":1,\"result\":null}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(parse_copy(cases[i].bytes, strlen(cases[i].bytes)).kind, cases[i].kind);
    char endless[LONGEST_HEADERS];
    memset(endless, 'x', sizeof endless);
    assert_int_equal(parse_copy(endless, sizeof endless).kind, MESSAGE_UNFRAMED);
}

static void damaged_messages_stay_within_their_bytes(void **state) {
    (void)state;
    for (uint64_t round = 0, seed = 1; round < 20000; round++) {
        char bytes[sizeof REQUEST];
        memcpy(bytes, REQUEST, sizeof bytes);
        for (uint64_t i = 0; i <= round % 3; i++) {
            size_t at = random_next(&seed) % sizeof bytes;
            bytes[at] = REQUEST[random_next(&seed) % sizeof bytes];
        }
        Message message = parse_copy(bytes, sizeof bytes);
        assert_true(message.size <= sizeof bytes);
        assert_int_equal(message.size > 0, message.kind > MESSAGE_UNFRAMED);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_is_read_only_once_it_is_whole),
        cmocka_unit_test(each_kind_is_told_apart),
        cmocka_unit_test(damaged_messages_stay_within_their_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
