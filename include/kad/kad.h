/* libkad: verify Hoare triples and laws of Kleene algebra with domain.
 *
 * Every operation takes options and source texts and returns a result, which the caller frees. The
 * library never prints, never exits and installs no signal handler.
 *
 * Threads: calls share no state, so any number may run at once, and a result may be read from any
 * thread. A call does its work, callbacks included, on a thread of its own while the caller waits.
 * Hard problems go to worker processes, made by fork and reaped before the call returns.
 *
 * This header has what all operations share, and kad_verify. The others have a header each. */
#ifndef KAD_KAD_H
#define KAD_KAD_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KAD_VERSION "0.1.0"

/* How an operation went. These are also the exit statuses of the program. */
typedef enum KadStatus {
    KAD_OK = 0,        /* everything is proved or bounded, or the output was made */
    KAD_FAILED = 1,    /* something is refuted, unproved or invalid */
    KAD_BAD_INPUT = 2, /* a wrong call or an error in the input; also no memory for a result */
    KAD_UNKNOWN = 3,   /* something was left open */
} KadStatus;

typedef enum KadVerdict {
    KAD_VERDICT_UNKNOWN,
    KAD_VERDICT_REFUTED,
    KAD_VERDICT_UNPROVED,
    KAD_VERDICT_BOUNDED,
    KAD_VERDICT_PROVED,
} KadVerdict;

/* A text to read: `length` bytes at `text`, or, if `text` is NULL, the file at `path`. In both
 * cases messages call it `path`. */
typedef struct KadSource {
    const char *path;
    const char *text;
    size_t length;
} KadSource;

/* Start from kad_default_options, since later versions add fields at the end. */
typedef struct KadOptions {
    const char *name;   /* only the item of this name; NULL for all */
    const char *format; /* "text" (or NULL), "json", or another that the operation documents */
    bool ascii;         /* no Unicode symbols in text */
    bool colour_output, colour_messages; /* ANSI colours */

    bool total;              /* read every triple as total */
    bool strict;             /* `bounded` gives KAD_UNKNOWN */
    bool require_invariants; /* a loop without an invariant makes its triple `unproved` */
    bool no_hints;           /* withhold repairs */
    int int_bits;            /* the window of `int`, 2 to 64; 0 to choose it for each item */

    double timeout;     /* seconds for each item */
    size_t memory_mb;   /* for each item */
    int jobs;           /* cores to use; 0 for all */
    const char *engine; /* one of kad_engine_name, to use alone; NULL to choose */
    const char *smt;    /* "z3" to try `bounded` triples over all integers, or NULL */
    bool stats;         /* say where the time went */

    bool no_cache;
    const char *cache; /* the store's file; NULL for $KAD_CACHE or $XDG_CACHE_HOME/kad/cache.db */
    bool recheck;      /* solve again, and report any difference from the store */
    int shard, shards; /* verify only share `shard` (from 1) of `shards`; both 0 for all */

    /* Set it to non-zero, from a signal handler if need be, and the call soon returns with what it
     * has finished. May be NULL. */
    const volatile sig_atomic_t *interrupt;

    /* Called a few times a second with a line on slow work, and with NULL when that has ended. */
    void (*progress)(void *data, const char *line);

    /* If set, text is handed over as each item is done, and is not in the result. */
    void (*stream)(void *data, const char *output, const char *messages);

    /* If set, it is asked before each allocation, and false makes that one fail. For tests. */
    bool (*may_allocate)(void *data);

    void *data; /* for the three callbacks */
} KadOptions;

KadOptions kad_default_options(void);

/* The engines and strategies that KadOptions.engine accepts; NULL past the last. */
const char *kad_engine_name(size_t index);

/* What an operation returns. It is NULL only if memory ran out; every function below takes that
 * for a result with KAD_BAD_INPUT and a message. Strings live as long as their result. */
typedef struct KadResult KadResult;

KadStatus kad_result_status(const KadResult *result);

/* The report, in the format that was asked for. `length` may be NULL. */
const char *kad_result_output(const KadResult *result, size_t *length);

/* Errors and warnings, as text for a person. */
const char *kad_result_messages(const KadResult *result);

/* The items that kad_verify decided, in order. */
size_t kad_result_item_count(const KadResult *result);
const char *kad_result_item_name(const KadResult *result, size_t index);
KadVerdict kad_result_item_verdict(const KadResult *result, size_t index);

void kad_result_free(KadResult *result);

/* "proved", "refuted" and so on. */
const char *kad_verdict_name(KadVerdict verdict);

/* Decides every triple and law of the sources. Formats: text, json, junit. */
KadResult *kad_verify(const KadOptions *options, const KadSource *sources, size_t count);

#ifdef __cplusplus
}
#endif

#endif
