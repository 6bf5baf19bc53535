#include "fuzz/fuzz.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

KadOptions fuzz_options(const char *format) {
    KadOptions options = kad_default_options();
    options.format = format;
    options.timeout = 0.1;
    options.memory_mb = 128;
    options.jobs = 1;
    options.no_cache = true;
    return options;
}

KadSource fuzz_source(const uint8_t *data, size_t size) {
    return (KadSource){"input", size ? (const char *)data : "", size};
}

void fuzz_fail(const char *promise, const char *evidence) {
    fprintf(stderr, "broken promise: %s\n%s\n", promise, evidence);
    abort();
}

KadStatus fuzz_finish(const KadOptions *options, KadResult *result) {
    if (!result)
        fuzz_fail("a call has a result while there is memory", "");
    KadStatus status = kad_result_status(result);
    size_t length;
    const char *output = kad_result_output(result, &length);
    if (status == KAD_BAD_INPUT && !*kad_result_messages(result))
        fuzz_fail("a refusal has a message", output);
    if (strcmp(options->format, "json") == 0) {
        json_t *document = json_loadb(output, length, JSON_ALLOW_NUL, NULL);
        if (!document)
            fuzz_fail("the output is one JSON document", output);
        json_decref(document);
    }
    kad_result_free(result);
    return status;
}
