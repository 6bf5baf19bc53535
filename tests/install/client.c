/* Verifies two triples with nothing but the installed header and library. */
#include <kad/kad.h>

#include <stdio.h>

static const char PROGRAM[] = "var x : 0..9\n"
                              "triple right: { x < 5 } x := x + 1 { x <= 5 }\n"
                              "triple wrong: { x < 5 } x := x + 2 { x <= 5 }\n";

int main(void) {
    KadOptions options = kad_default_options();
    options.no_cache = true;
    KadSource source = {.path = "example.kad", .text = PROGRAM, .length = sizeof PROGRAM - 1};

    KadResult *result = kad_verify(&options, &source, 1);
    fputs(kad_result_messages(result), stderr);
    for (size_t i = 0; i < kad_result_item_count(result); i++)
        printf("%s: %s\n", kad_result_item_name(result, i),
               kad_verdict_name(kad_result_item_verdict(result, i)));
    KadStatus status = kad_result_status(result);
    kad_result_free(result);
    return status == KAD_BAD_INPUT;
}
