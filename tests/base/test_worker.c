#include "base/worker.h"
#include "support/check.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MEGABYTE = 1 << 20 };

static void repeat(void *times, Text *reply) {
    text_repeat(reply, "kad ", *(size_t *)times);
}

static void sleep_for_ever(void *data, Text *reply) {
    (void)data, (void)reply;
    for (;;)
        pause();
}

ARENA_TEST(replies_of_any_size_come_back) {
    const size_t sizes[] = {0, 1, 16384, 500000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        size_t times = sizes[i];
        Text reply, expected = {.arena = arena};
        repeat(&times, &expected);
        assert_int_equal(worker_call(arena, (Limits){0}, repeat, &times, &reply), STOP_NONE);
        assert_string_equal(text_string(&reply), text_string(&expected));
    }
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
}

static void die_by(void *signal_number, Text *reply) {
    text_add(reply, "half an answer");
    if (*(int *)signal_number)
        raise(*(int *)signal_number);
    _exit(0);
}

ARENA_TEST(a_dead_worker_has_no_reply) {
    int signals[] = {0, SIGABRT, SIGSEGV, SIGTERM, SIGKILL};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        Text reply;
        Stop stop = worker_call(arena, (Limits){0}, die_by, &signals[i], &reply);
        assert_int_equal(stop, signals[i] == SIGKILL ? STOP_MEMORY : STOP_INTERNAL);
        assert_int_equal(reply.length, 0);
    }
}

static void give_up(void *data, Text *reply) {
    (void)data;
    text_add(reply, "half an answer");
    budget_stop(arena_budget(reply->arena), STOP_INTEGER);
}

ARENA_TEST(a_stop_comes_back_without_the_reply) {
    Text reply;
    Worker *worker = worker_start(arena, 0, give_up, NULL);
    assert_int_equal(worker_wait(&worker, 1, INFINITY), 0);
    assert_int_equal(worker_result(worker, &reply), STOP_INTEGER);
    assert_int_equal(reply.length, 0);
}

ARENA_TEST(a_deaf_task_is_killed_at_the_deadline) {
    Text reply;
    Limits limits = {.seconds = 0.02};
    assert_int_equal(worker_call(arena, limits, sleep_for_ever, NULL, &reply), STOP_TIME);
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
}

static void tell_deadline(void *data, Text *reply) {
    (void)data;
    text_append(reply, &arena_budget(reply->arena)->deadline, sizeof(double));
}

ARENA_TEST(a_task_sees_its_deadline_before_the_kill) {
    Text reply;
    double seen, deadline = arena_budget(arena)->deadline = budget_now() + 1000;
    assert_int_equal(worker_call(arena, (Limits){0}, tell_deadline, NULL, &reply), STOP_NONE);
    memcpy(&seen, reply.bytes, sizeof seen);
    assert_true(deadline - 1 < seen && seen < deadline);
}

static void hoard_in_arena(void *data, Text *reply) {
    (void)data;
    for (int i = 0; i < 64; i++)
        arena_alloc(reply->arena, 1, MEGABYTE);
}

#ifndef KAD_SANITIZED
static void hoard_as_a_library(void *data, Text *reply) {
    (void)data, (void)reply;
    static void *volatile blocks[64];
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        if (!(blocks[i] = malloc(MEGABYTE)))
            abort();
}
#endif

ARENA_TEST(memory_is_capped) {
    WorkerTask *tasks[] = {
        hoard_in_arena,
#ifndef KAD_SANITIZED
        hoard_as_a_library,
#endif
    };
    for (size_t i = 0; i < COUNT_OF(tasks); i++) {
        Text reply;
        Limits tight = {.bytes = 16 * MEGABYTE}, ample = {.bytes = 128 * MEGABYTE};
        assert_int_equal(worker_call(arena, tight, tasks[i], NULL, &reply), STOP_MEMORY);
        assert_int_equal(worker_call(arena, ample, tasks[i], NULL, &reply), STOP_NONE);
    }
}

static volatile sig_atomic_t interrupted;

static void note_interrupt(int signal_number) {
    interrupted = signal_number;
}

static void press_control_c(void *data, Text *reply) {
    raise(SIGINT);
    kill(getppid(), SIGINT);
    sleep_for_ever(data, reply);
}

ARENA_TEST(an_interrupt_ends_the_wait) {
    Text reply;
    signal(SIGINT, note_interrupt);
    arena_budget(arena)->interrupt = &interrupted;
    assert_int_equal(worker_call(arena, (Limits){0}, press_control_c, NULL, &reply),
                     STOP_INTERRUPT);
    signal(SIGINT, SIG_DFL);
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
}

static void beat(void *pulse, Text *reply) {
    (void)reply;
    for (;; usleep(100))
        ++*(volatile long *)pulse;
}

static void beat_in_a_worker(void *pulse, Text *reply) {
    worker_call(reply->arena, (Limits){0}, beat, pulse, reply);
}

static long *new_pulse(void) {
    return mmap(NULL, sizeof(long), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

/* Whether the pulse comes to beat, or to rest, within ten seconds. */
static bool comes_to(const volatile long *pulse, bool beating) {
    for (int tries = 0; tries < 500; tries++) {
        long before = *pulse;
        usleep(20000);
        if ((*pulse != before) == beating)
            return true;
    }
    return false;
}

ARENA_TEST(nested_workers_die_with_the_arena) {
    long *pulse = new_pulse();
    Arena *child = arena_child(arena);
    worker_start(child, 0, beat_in_a_worker, pulse);
    assert_true(comes_to(pulse, true));
    arena_free(child);
    assert_true(comes_to(pulse, false));
}

ARENA_TEST(a_paused_worker_rests) {
    long *pulse = new_pulse();
    Worker *worker = worker_start(arena, 0, beat, pulse);
    assert_true(comes_to(pulse, true));
    worker_pause(worker, true);
    assert_true(comes_to(pulse, false));
    assert_int_equal(worker_wait(&worker, 1, 0), -1);
    worker_pause(worker, false);
    assert_true(comes_to(pulse, true));
}

/* The fork stands for one by another thread of the host, which inherits the pipe. */
static void die_leaving_the_pipe_open(void *pulse, Text *reply) {
    (void)reply;
    if (fork() == 0)
        for (int i = 0; i < 10000 && !*(volatile long *)pulse; i++)
            usleep(1000);
    _exit(0);
}

ARENA_TEST(a_death_is_seen_while_another_holds_the_pipe) {
    long *pulse = new_pulse();
    Text reply;
    Stop stop =
        worker_call(arena, (Limits){.seconds = 8}, die_leaving_the_pipe_open, pulse, &reply);
    *pulse = 1;
    assert_int_equal(stop, STOP_INTERNAL);
}

static void call_often(void *data) {
    Budget *budget = data;
    Arena *arena = arena_new(budget);
    bool right = true;
    for (size_t times = 0; times < 20; times++) {
        Text reply;
        right &= worker_call(arena, (Limits){0}, repeat, &times, &reply) == STOP_NONE &&
                 reply.length == 4 * times;
    }
    arena_free(arena);
    if (!right)
        budget_stop(budget, STOP_INTERNAL);
}

static void *be_a_host_thread(void *stop) {
    Budget budget = budget_unlimited();
    *(Stop *)stop = budget_try(&budget, (Limits){.seconds = 60}, call_often, &budget);
    return NULL;
}

static void threads_fork_side_by_side(void **state) {
    (void)state;
#ifdef KAD_SANITIZED
    skip(); /* their allocator's locks do not survive a fork */
#endif
    pthread_t threads[4];
    Stop stops[COUNT_OF(threads)];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, be_a_host_thread, &stops[i]), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        pthread_join(threads[i], NULL);
        assert_int_equal(stops[i], STOP_NONE);
    }
}

static void chatter(void *data, Text *reply) {
    (void)data, (void)reply;
    puts("from a library");
    fflush(NULL);
}

ARENA_TEST(nothing_is_printed_or_flushed) {
    FILE *file = tmpfile();
    fputs("buffered", file);
    fflush(stdout);
    int output = dup(STDOUT_FILENO);
    dup2(fileno(file), STDOUT_FILENO);
    Text reply;
    Stop stop = worker_call(arena, (Limits){0}, chatter, NULL, &reply);
    dup2(output, STDOUT_FILENO);
    close(output);
    assert_int_equal(stop, STOP_NONE);
    assert_int_equal(lseek(fileno(file), 0, SEEK_END), 0);
    fclose(file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(replies_of_any_size_come_back),
        cmocka_unit_test(a_dead_worker_has_no_reply),
        cmocka_unit_test(a_stop_comes_back_without_the_reply),
        cmocka_unit_test(a_deaf_task_is_killed_at_the_deadline),
        cmocka_unit_test(a_task_sees_its_deadline_before_the_kill),
        cmocka_unit_test(memory_is_capped),
        cmocka_unit_test(an_interrupt_ends_the_wait),
        cmocka_unit_test(nested_workers_die_with_the_arena),
        cmocka_unit_test(a_paused_worker_rests),
        cmocka_unit_test(a_death_is_seen_while_another_holds_the_pipe),
        cmocka_unit_test(threads_fork_side_by_side),
        cmocka_unit_test(nothing_is_printed_or_flushed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
