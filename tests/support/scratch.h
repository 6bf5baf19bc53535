/* Files and stores for tests, in a temporary folder that goes with the arena. */
#ifndef KAD_TESTS_SCRATCH_H
#define KAD_TESTS_SCRATCH_H

#include "store/store.h"

/* The path of a file that does not exist yet, in a new folder. */
const char *scratch_path(Arena *arena, const char *name);

/* Empty if the file is missing. */
Text scratch_read(Arena *arena, const char *path);
void scratch_write(const char *path, const Text *bytes);

/* Runs SQL on a database, which is created if need be. Returns the first number that it gives. */
int64_t scratch_sql(const char *path, const char *sql);

/* Numbered records, whose result and evidence follow from the number. */
Key scratch_key(int number);
Record scratch_record(Arena *arena, int number);

/* Keeps the records from `first` up to `end` in one batch. False if the store has a warning. */
bool scratch_keep(Arena *arena, const char *path, int first, int end);

/* How many of them the store has. The test fails if one comes back changed. */
int scratch_found(Arena *arena, const char *path, int first, int end);

#endif
