/* Looking after the store of results, which is the file that KadOptions.cache names.
 *
 * Formats: text, json. A store that does not exist is an empty one. A file that cannot be used
 * gives KAD_BAD_INPUT; one that is no store, or a newer one, is never written. All of these are
 * safe while other processes verify with the same store. */
#ifndef KAD_CACHE_H
#define KAD_CACHE_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Checks the file, and counts its results by kind, outcome and engine. */
KadResult *kad_cache_stats(const KadOptions *options);

/* The results, the most recently used first: at most `limit`, or all if that is 0. */
KadResult *kad_cache_list(const KadOptions *options, size_t limit);

/* Removes damaged results, those that were not used in the last `days` days, and all but the `keep`
 * most recently used. A negative number switches its rule off. */
KadResult *kad_cache_prune(const KadOptions *options, long days, long keep);

/* Empties the store, even a damaged one. */
KadResult *kad_cache_clear(const KadOptions *options);

/* Adds the results of other stores, which stay as they are. A question on which two stores disagree
 * is reported and removed, and gives KAD_FAILED. */
KadResult *kad_cache_merge(const KadOptions *options, const char *const *paths, size_t count);

#ifdef __cplusplus
}
#endif

#endif
