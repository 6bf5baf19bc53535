/* The set of keys against a Map. */
#include "engine/explicit/key_set.h"
#include "support/check.h"

enum { MOST_AT_ONCE = 1500 };

typedef struct Twins {
    KeySet set;
    Map map;
    VEC(uint64_t) members;
} Twins;

/* Keys come in clusters that differ in their three highest bits. */
static void add_some(Arena *arena, Twins *twins, uint64_t *seed) {
    uint64_t keys[MOST_AT_ONCE];
    uint32_t fresh[MOST_AT_ONCE];
    size_t count = 1 + random_next(seed) % MOST_AT_ONCE, size = twins->members.count;
    for (size_t i = 0; i < count; i++) {
        uint64_t cluster = hash_mix(1, random_next(seed) % 2000);
        keys[i] = (random_next(seed) << 61 | cluster >> 3) >> (64 - twins->set.key_bits);
        if (!map_find(&twins->map, keys[i]))
            vec_push(arena, &twins->members, keys[i]);
        if (!map_find(&twins->map, keys[i]))
            map_put(arena, &twins->map, keys[i], true);
    }
    assert_int_equal(key_set_add(&twins->set, keys, count, fresh), twins->members.count - size);
    for (size_t i = 0; i < twins->members.count - size; i++) {
        assert_true(*map_find(&twins->map, keys[fresh[i]]));
        map_put(arena, &twins->map, keys[fresh[i]], false);
    }
}

ARENA_TEST(each_key_is_new_once_wherever_the_window_stands) {
    static const unsigned widths[] = {1, 4, 13, 37, 38, 52, 53, 59, 60, 62, 63};
    uint64_t seed = 0;
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        Twins twins = {.set = key_set_new(arena, widths[i])};
        for (int round = 0; round < 20; round++)
            add_some(arena, &twins, &seed);
        size_t slots = twins.set.used;
        key_set_tune(&twins.set, twins.members.items, twins.members.count);
        assert_true(widths[i] < 37 || twins.set.used < slots);
        for (int round = 0; round < 20; round++)
            add_some(arena, &twins, &seed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_key_is_new_once_wherever_the_window_stands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
