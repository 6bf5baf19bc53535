/* The SQLite store of obligations and their results.
 *
 * Nothing here stops the budget for a fault of the database: a store that cannot be read or
 * written finds nothing, keeps nothing, and has a warning. Every function takes NULL for no store.
 * A store belongs to the process that opened it. */
#ifndef KAD_STORE_STORE_H
#define KAD_STORE_STORE_H

#include "engine/query.h"

typedef struct Store Store;

/* A SHA-256 of the question, with the version of the semantics. */
typedef struct Key {
    uint8_t bytes[32];
} Key;

typedef struct Record {
    const char *kind;   /* "obligation", "law", "predicate", … */
    const char *text;   /* the question, for a reader */
    const char *result; /* "holds", "fails", …: never an unknown */
    const char *engine;
    double seconds;
    Text evidence; /* a packed counterexample, model or formula */
} Record;

/* `path` is NULL for the default place. The file is opened at its first use, and closed when the
 * arena is freed. */
Store *store_open(Arena *arena, const char *path);

/* The record is copied into `arena`. One that has been kept but not yet written is found too. */
bool store_lookup(Store *store, Arena *arena, const Key *key, Record *record);

/* Copies a record, to replace any of the same key. Records are written in batches: by store_flush,
 * when the arena is freed, and whenever those that wait stand for a quarter of a second's work. */
void store_keep(Store *store, const Key *key, const Record *record);
void store_flush(Store *store);

/* What went wrong, as a clause that names the file ("the store … is damaged"), or NULL. */
const char *store_warning(const Store *store);

/* The key of any other question, given as canonical bytes. */
Key key_of_bytes(const char *kind, const void *bytes, size_t length);

/* The key of a query, in which cells are numbered as they are met and sites are left out. */
typedef struct QueryKey {
    Key key;
    Support support; /* that numbering */
} QueryKey;

QueryKey key_of_query(Arena *arena, const Query *query);

/* A stored answer. One that fails is returned only if its witness replays. */
bool store_recall_answer(Store *store, Arena *arena, const Query *query, const QueryKey *key,
                         Answer *answer);

/* Keeps an answer, unless it is unknown. */
void store_keep_answer(Store *store, Arena *arena, const QueryKey *key, const char *text,
                       const Answer *answer);

#endif
