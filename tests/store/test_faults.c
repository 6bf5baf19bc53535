/* The store under bad luck. Faults of the disk are swept: SQLite lets a program replace the system
 * calls that it makes, and each call in turn is made the one that fails. */
#include "store/database.h"
#include "support/check.h"
#include "support/scratch.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { COMMITTED = 100, ALL = 200, PROCESSES = 16 };

/* The replaced calls have no parameter through which to reach this. */
static struct {
    int writes_left;
    bool kill, struck;
} disk;

static ssize_t faulty_write(int file, const void *bytes, size_t length, off_t offset) {
    if (disk.writes_left-- > 0)
        return pwrite(file, bytes, length, offset);
    disk.struck = true;
    if (disk.kill && pwrite(file, bytes, length / 2, offset) >= 0)
        raise(SIGKILL);
    errno = ENOSPC;
    return -1;
}

static void fail_after(int writes, bool kill) {
    disk.writes_left = writes;
    disk.kill = kill;
    disk.struck = false;
    sqlite3_vfs *files = sqlite3_vfs_find(NULL);
    files->xSetSystemCall(files, "pwrite", (sqlite3_syscall_ptr)faulty_write);
    files->xSetSystemCall(files, "pwrite64", (sqlite3_syscall_ptr)faulty_write);
}

static void mend_disk(void) {
    sqlite3_vfs *files = sqlite3_vfs_find(NULL);
    files->xSetSystemCall(files, NULL, NULL);
}

static void assert_recovers(Arena *arena, const char *path, int committed) {
    assert_int_equal(scratch_found(arena, path, 0, committed), committed);
    assert_true(scratch_keep(arena, path, committed, ALL));
    assert_int_equal(scratch_found(arena, path, 0, ALL), ALL);
    assert_true(scratch_sql(path, "SELECT integrity_check = 'ok' FROM pragma_integrity_check"));
}

/* Each of these writes the records from `committed` on, and says whether the fault struck. */
typedef bool Mishap(Arena *arena, const char *path, int committed, int writes);

static bool fill_disk(Arena *arena, const char *path, int committed, int writes) {
    fail_after(writes, false);
    bool kept = scratch_keep(arena, path, committed, ALL);
    mend_disk();
    assert_true(kept != disk.struck);
    return disk.struck;
}

static bool kill_writer(Arena *arena, const char *path, int committed, int writes) {
    pid_t child = fork();
    if (child == 0) {
        fail_after(writes, true);
        _exit(!scratch_keep(arena, path, committed, ALL));
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
    return status != 0;
}

/* Both while the file is being made and when it has results. */
static void sweep(Arena *arena, Mishap *mishap) {
    for (int committed = 0; committed <= COMMITTED; committed += COMMITTED) {
        int writes = 0;
        for (bool struck = true; struck; writes++) {
            const char *path = scratch_path(arena, "cache.db");
            assert_true(scratch_keep(arena, path, 0, committed));
            struck = mishap(arena, path, committed, writes);
            assert_recovers(arena, path, committed);
        }
        assert_true(writes > 5);
    }
}

ARENA_TEST(a_full_disk_at_any_write_loses_nothing_committed) {
    sweep(arena, fill_disk);
}

ARENA_TEST(a_kill_in_any_write_loses_nothing_committed) {
    sweep(arena, kill_writer);
}

ARENA_TEST(sixteen_processes_make_and_share_one_file) {
    enum { ROUNDS = 10, SHARE = ROUNDS * 5 };
    const char *path = scratch_path(arena, "new/cache.db");
    for (int process = 0; process < PROCESSES; process++) {
        if (fork() != 0)
            continue;
        bool sound = true;
        int first = process * SHARE;
        for (int end = first + 5; end <= first + SHARE; end += 5)
            sound = sound && scratch_keep(arena, path, end - 5, end) &&
                    scratch_keep(arena, path, 0, 5) &&
                    scratch_found(arena, path, first, end) == end - first;
        _exit(!sound);
    }
    for (int process = 0, status; process < PROCESSES; process++) {
        assert_true(wait(&status) > 0);
        assert_int_equal(status, 0);
    }
    assert_int_equal(scratch_found(arena, path, 0, PROCESSES * SHARE), PROCESSES * SHARE);
}

ARENA_TEST(damage_never_gives_another_answer) {
    enum { RECORDS = 20 };
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 0, RECORDS));
    Text file = scratch_read(arena, path);
    int harmful = 0;
    uint64_t seed = 1;
    for (size_t at = 0; at < file.length; at++) {
        char sound = file.bytes[at];
        if (!sound && at % 64)
            continue;
        file.bytes[at] = (char)(sound ^ 1 << random_next(&seed) % 8);
        scratch_write(path, &file);
        harmful += scratch_found(arena, path, 0, RECORDS) < RECORDS;
        file.bytes[at] = sound;
    }
    assert_true(harmful > 100);
}

static const char *warning_of_use(Arena *arena, const char *path) {
    Arena *session = arena_child(arena);
    Store *store = store_open(session, path);
    Key key = scratch_key(0);
    Record record = scratch_record(arena, 0), found;
    assert_false(store_lookup(store, arena, &key, &found));
    store_keep(store, &key, &record);
    store_flush(store);
    assert_non_null(store_warning(store));
    const char *warning = arena_printf(arena, "%s", store_warning(store));
    arena_free(session);
    assert_non_null(strstr(warning, path));
    return warning;
}

ARENA_TEST(an_altered_result_is_not_used_but_replaced) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 0, 1));
    scratch_sql(path, "UPDATE results SET result = 'fails'");
    assert_non_null(strstr(warning_of_use(arena, path), "damaged result"));
    assert_int_equal(scratch_found(arena, path, 0, 1), 1);
}

static void assert_left_alone(Arena *arena, const char *path, const char *cause) {
    Text before = scratch_read(arena, path);
    assert_non_null(strstr(warning_of_use(arena, path), cause));
    assert_false(scratch_keep(arena, path, 0, 1));
    assert_false(database_reset(database_new(arena, path)));
    Text after = scratch_read(arena, path);
    assert_int_equal(after.length, before.length);
    assert_memory_equal(text_string(&after), text_string(&before), before.length);
}

ARENA_TEST(other_files_are_left_alone) {
    const char *path = scratch_path(arena, "notes.txt");
    Text notes = {.arena = arena};
    for (text_add(&notes, "x"); notes.length < 5000; text_repeat(&notes, "y", notes.length)) {
        scratch_write(path, &notes);
        assert_left_alone(arena, path, "not a database");
    }
    assert_left_alone(arena, scratch_path(arena, ""), "not a regular file");

    path = scratch_path(arena, "other.db");
    scratch_sql(path, "CREATE TABLE results (student, mark); PRAGMA user_version = 1");
    assert_left_alone(arena, path, "another program");

    path = scratch_path(arena, "newer.db");
    assert_true(scratch_keep(arena, path, 0, 1));
    scratch_sql(path, "PRAGMA user_version = 1000");
    assert_left_alone(arena, path, "format 1000");
}

ARENA_TEST(another_programs_log_is_not_replayed) {
    const char *path = scratch_path(arena, "other.db");
    sqlite3 *other;
    assert_int_equal(sqlite3_open(path, &other), SQLITE_OK);
    sqlite3_db_config(other, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, (int *)NULL);
    sqlite3_exec(other, "PRAGMA journal_mode = WAL; CREATE TABLE marks (mark)", NULL, NULL, NULL);
    sqlite3_close(other);
    assert_left_alone(arena, path, "another program");
    assert_true(scratch_read(arena, arena_printf(arena, "%s-wal", path)).length > 0);
}

ARENA_TEST(a_format_that_changes_meanwhile_is_not_written) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 0, 1));
    Database *database = database_new(arena, path);
    assert_true(database_open(database, ACCESS_EXISTING));
    scratch_sql(path, "PRAGMA user_version = 1000");
    assert_false(database_begin(database));
    assert_int_equal(database->fault, FAULT_FOREIGN);
}

ARENA_TEST(waiting_for_a_lock_ends_and_costs_no_time_of_the_item) {
    const char *path = scratch_path(arena, "cache.db");
    assert_true(scratch_keep(arena, path, 0, 1));
    Database *holder = database_new(arena, path), *waiter = database_new(arena, path);
    assert_true(database_open(holder, ACCESS_EXISTING) && database_begin(holder));
    Budget budget = budget_unlimited();
    budget.deadline = 1;
    waiter->budget = &budget;
    waiter->patience = 0.05;
    assert_true(database_open(waiter, ACCESS_EXISTING));
    assert_false(database_begin(waiter));
    assert_non_null(strstr(waiter->problem, "locked"));
    assert_true(budget.deadline > 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_at_any_write_loses_nothing_committed),
        cmocka_unit_test(a_kill_in_any_write_loses_nothing_committed),
        cmocka_unit_test(sixteen_processes_make_and_share_one_file),
        cmocka_unit_test(damage_never_gives_another_answer),
        cmocka_unit_test(an_altered_result_is_not_used_but_replaced),
        cmocka_unit_test(other_files_are_left_alone),
        cmocka_unit_test(another_programs_log_is_not_replayed),
        cmocka_unit_test(a_format_that_changes_meanwhile_is_not_written),
        cmocka_unit_test(waiting_for_a_lock_ends_and_costs_no_time_of_the_item),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
