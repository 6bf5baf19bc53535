/* The files are polled. Unlike inotify, that works on network and container mounts, and needs no
 * care for editors that save by renaming. */
#include "cli/watch.h"

#include "cli/paths.h"

#include <poll.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { POLL_MS = 100 };

typedef struct Watch {
    Invocation *invocation;
    const volatile sig_atomic_t *interrupt; /* the user's */
    volatile sig_atomic_t stale;
    uint64_t seen;
} Watch;

static uint64_t mix(uint64_t hash, uint64_t word) {
    return (hash ^ word ^ hash >> 32) * 0x100000001B3u;
}

static uint64_t fingerprint(Invocation *invocation) {
    SourceList sources = cli_sources(invocation);
    uint64_t hash = sources.count;
    for (size_t i = 0; i < sources.count; i++) {
        struct stat status;
        if (stat(sources.items[i].path, &status) != 0)
            continue;
        hash = mix(mix(hash, status.st_ino), (uint64_t)status.st_size);
        hash = mix(mix(hash, (uint64_t)status.st_ctim.tv_sec), (uint64_t)status.st_ctim.tv_nsec);
    }
    cli_free_sources(&sources);
    return hash;
}

static void *wait_for_change(void *data) {
    Watch *watch = data;
    while (!*watch->interrupt && fingerprint(watch->invocation) == watch->seen)
        poll(NULL, 0, POLL_MS);
    watch->stale = 1;
    return NULL;
}

/* Saving takes several steps, and a file may be empty or missing between them. */
static void wait_for_rest(Watch *watch) {
    for (uint64_t now = fingerprint(watch->invocation); now != watch->seen && !*watch->interrupt;
         now = fingerprint(watch->invocation)) {
        watch->seen = now;
        poll(NULL, 0, POLL_MS / 2);
    }
}

int cli_watch(Invocation *invocation, int (*run)(Invocation *invocation)) {
    bool piped = invocation->inline_source;
    for (int i = 0; i < invocation->operand_count; i++)
        piped |= strcmp(invocation->operands[i], "-") == 0;
    if (piped)
        return cli_usage_error(invocation, "--watch needs files or folders, not - or -e");
    Watch watch = {invocation, invocation->options.interrupt, 0, fingerprint(invocation)};
    invocation->options.interrupt = &watch.stale;
    int status = KAD_OK;
    while (!*watch.interrupt) {
        pthread_t watcher;
        watch.stale = 0;
        int failure = pthread_create(&watcher, NULL, wait_for_change, &watch);
        if (failure) {
            fprintf(stderr, "kad: error: cannot watch: %s\n", strerror(failure));
            status = KAD_BAD_INPUT;
            break;
        }
        if (invocation->options.progress) /* so there is a terminal to clear */
            fputs("\033[H\033[2J", stderr);
        status = run(invocation);
        if (!watch.stale)
            fputs("kad: waiting for changes; Ctrl-C stops\n", stderr);
        pthread_join(watcher, NULL);
        wait_for_rest(&watch);
    }
    invocation->options.interrupt = watch.interrupt;
    return status;
}
