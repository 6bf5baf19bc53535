/* Derivations. Whatever the checker accepts is a triple that the engines do not refute. */
#include "fuzz/fuzz.h"
#include "kad/proof.h"

#include <jansson.h>

static void confirm(const char *report) {
    json_t *document = json_loads(report, 0, NULL);
    const json_t *triple = json_object_get(document, "triple");
    if (!json_is_string(triple))
        fuzz_fail("a valid derivation states its triple", report);
    KadOptions options = fuzz_options("json");
    options.int_bits = (int)json_integer_value(json_object_get(document, "int_bits"));
    options.no_hints = true;
    KadSource source = {"conclusion", json_string_value(triple), json_string_length(triple)};
    KadResult *result = kad_verify(&options, &source, 1);
    if (kad_result_item_count(result) && kad_result_item_verdict(result, 0) == KAD_VERDICT_REFUTED)
        fuzz_fail("the conclusion of a valid derivation is true", source.text);
    fuzz_finish(&options, result);
    json_decref(document);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    KadOptions options = fuzz_options("json");
    KadSource source = fuzz_source(data, size);
    KadResult *result = kad_check(&options, &source, NULL);
    if (kad_result_status(result) == KAD_OK)
        confirm(kad_result_output(result, NULL));
    fuzz_finish(&options, result);
    return 0;
}
