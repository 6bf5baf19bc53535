/* Tables of algebras. Those that pass `kad algebra check` pass it again as they are shown. */
#include "kad/algebra.h"

#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    KadOptions json = fuzz_options("json"), text = fuzz_options("text");
    KadAlgebra given = {fuzz_source(data, size), 0};
    if (fuzz_finish(&json, kad_algebra_check(&json, &given)) != KAD_OK)
        return 0;
    KadResult *shown = kad_algebra_show(&text, &given);
    if (kad_result_status(shown) == KAD_OK) {
        KadAlgebra again = {{.path = "shown"}, 0};
        again.source.text = kad_result_output(shown, &again.source.length);
        KadStatus status = fuzz_finish(&text, kad_algebra_check(&text, &again));
        if (status != KAD_OK && status != KAD_UNKNOWN)
            fuzz_fail("an algebra reads back as it is shown", again.source.text);
    }
    if (fuzz_finish(&text, shown) == KAD_BAD_INPUT)
        fuzz_fail("an algebra that passes the check can be shown", "");
    return 0;
}
