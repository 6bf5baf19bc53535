/* --recheck does not believe the store, and says where that is wrong. */
#include "support/check.h"
#include "support/sample.h"
#include "support/scratch.h"

#include "hoare/verify.h"

ARENA_TEST(a_wrong_result_is_reported_and_replaced) {
    Sample sample = sample_of(arena, "var x : 0..7 {true} skip {x < 7}", 0);
    KadOptions options = kad_default_options();
    Diagnostics diagnostics = {.arena = arena};
    Context context = {arena, &options, .store = store_open(arena, scratch_path(arena, "store.db")),
                       .module = sample.module, .diagnostics = &diagnostics};
    QueryKey key = key_of_query(arena, &sample.image);
    store_keep_answer(context.store, arena, &key, "planted",
                      &(Answer){.status = STATUS_HOLDS, .strategy = "none"});
    assert_true(verify_item(&context, sample.item, DETAIL_VERDICT)->cached);

    options.recheck = true;
    assert_int_equal(verify_item(&context, sample.item, DETAIL_VERDICT)->verdict,
                     KAD_VERDICT_REFUTED);
    assert_int_equal(diagnostics.all.count, 1);
    assert_string_equal(diagnostics.all.items[0].code, "store-differs");

    options.recheck = false;
    assert_int_equal(verify_item(&context, sample.item, DETAIL_VERDICT)->verdict,
                     KAD_VERDICT_REFUTED);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_wrong_result_is_reported_and_replaced)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
