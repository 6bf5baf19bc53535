#include "support/check.h"

enum { USABLE_STACK = 6 << 20 }; /* cmocka's assertions must stay on the main thread's stack */

typedef struct Test {
    Budget budget;
    Arena *arena;
    void (*body)(Arena *arena);
} Test;

static void run_body(void *data) {
    Test *test = data;
    test->arena = arena_new(&test->budget);
    test->body(test->arena);
}

void check_with_arena(void (*body)(Arena *arena)) {
    Test test = {budget_unlimited(), NULL, body};
    test.budget.stack_floor = (uintptr_t)__builtin_frame_address(0) - USABLE_STACK;
    Stop stop = budget_try(&test.budget, (Limits){0}, run_body, &test);
    arena_free(test.arena);
    if (stop != STOP_NONE)
        fail_msg("%s", stop_reason(stop));
}
