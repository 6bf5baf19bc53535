/* cmocka, and tests that run under a budget with an arena of their own. */
#ifndef KAD_TESTS_CHECK_H
#define KAD_TESTS_CHECK_H

#include "base/arena.h"

#include <stdarg.h>

#include <cmocka.h>

/* Defines a test whose body has `arena`. It fails if the budget is stopped. */
#define ARENA_TEST(name)                                                                           \
    static void name##_body(Arena *arena);                                                         \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        check_with_arena(name##_body);                                                             \
    }                                                                                              \
    static void name##_body(Arena *arena)

void check_with_arena(void (*body)(Arena *arena));

#endif
