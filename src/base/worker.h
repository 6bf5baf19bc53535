/* Worker processes: the way to hard limits, to more than one core, and to libraries that keep
 * global state.
 *
 * A worker is a fork. It sees all the memory that its parent had but none of its open files, and
 * only its reply comes back. It dies with its parent, and is reaped when the arena that it was
 * started in is freed. What it prints goes nowhere, except in a build with sanitizers. */
#ifndef KAD_BASE_WORKER_H
#define KAD_BASE_WORKER_H

#include "base/text.h"

typedef struct Worker Worker;

/* Runs in the worker, under the limits that its parent had. `reply->arena` is there to be used.
 * It must not touch the store, whose connection is the parent's. */
typedef void WorkerTask(void *data, Text *reply);

/* `bytes` caps all the memory that the worker adds, libraries' too; 0 means what the budget has
 * left. If the system refuses a process, the worker has ended at once, with STOP_MEMORY. */
Worker *worker_start(Arena *arena, size_t bytes, WorkerTask *task, void *data);

/* Waits up to `seconds` for one of the workers to end, and returns its index or -1. NULL entries
 * are skipped, and a worker that ended earlier is returned again. Stops the budget at its deadline
 * or on an interrupt. */
int worker_wait(Worker *const *workers, size_t count, double seconds);

/* How a worker ended. Only with STOP_NONE is there a reply: a dead worker has none. The reply lives
 * in the arena that the worker was started in. */
Stop worker_result(const Worker *worker, Text *reply);

/* Takes the processor from a worker, or gives it back. Workers of its own go on. */
void worker_pause(Worker *worker, bool paused);

/* Ends a worker that is still at work, with STOP_INTERRUPT as its result. */
void worker_kill(Worker *worker);

/* Runs one task in a worker under `limits`, and waits for it. The reply lives in `arena`. The
 * task's budget runs out a little before the worker is killed, so that a task which catches
 * STOP_TIME can still reply. */
Stop worker_call(Arena *arena, Limits limits, WorkerTask *task, void *data, Text *reply);

#endif
