/* Looking after a store as a whole: counting, listing, pruning and merging.
 *
 * A missing file is an empty store. Each function returns false after a fault, which its Database
 * describes, and has then changed nothing. */
#ifndef KAD_STORE_UPKEEP_H
#define KAD_STORE_UPKEEP_H

#include "store/rows.h"

/* The results of one kind and outcome from one engine. */
typedef struct Tally {
    const char *kind, *result, *engine;
    int64_t count;
    double seconds;
} Tally;

typedef struct Census {
    int64_t bytes;
    int64_t count;   /* of sound results */
    int64_t damaged; /* rows that fail their checksum */
    double seconds;
    VEC(Tally) tallies; /* sorted */
} Census;

/* Reads every row, and has SQLite check the file. */
bool upkeep_census(Database *database, Arena *arena, Census *census);

typedef VEC(Row) RowList;

/* The sound rows, without evidence, latest first; at most `limit` unless that is 0. */
bool upkeep_list(Database *database, Arena *arena, size_t limit, RowList *rows);

typedef struct Pruning {
    int64_t used_before; /* Unix time: results that were last used earlier go */
    int64_t keep;        /* of the others, so many of the latest stay; negative for all */
    int64_t removed, left;
} Pruning;

/* Damaged rows go too, and the space is given back to the system. */
bool upkeep_prune(Database *database, Pruning *pruning);

typedef struct Merging {
    int64_t added, known;
    int64_t damaged;   /* in the source, and left out */
    RowList conflicts; /* the source's rows that contradict a row of the target */
} Merging;

typedef Interner KeySet;

/* Adds the results of `source`, which is not changed, in one transaction. Where the two disagree
 * neither can be trusted: the target's row is removed, and its key joins `disputed`, which grows in
 * `arena` and keeps later sources from bringing the row back. */
bool upkeep_merge(Database *target, Database *source, Arena *arena, KeySet *disputed,
                  Merging *merging);

#endif
