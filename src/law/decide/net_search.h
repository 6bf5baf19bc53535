/* The state of the search over a net: clauses with two watches each, and a trail. Private to the
 * files net_*.c. Level 0 holds what is always true, level 1 the goals, and the rest decisions. */
#ifndef KAD_LAW_DECIDE_NET_SEARCH_H
#define KAD_LAW_DECIDE_NET_SEARCH_H

#include "law/decide/net.h"

/* A place in NetSearch.pool, where a length, a flag and the wires stand. 0 is no clause. */
typedef uint32_t Clause;

enum { CLAUSE_LENGTH, CLAUSE_LEARNT, CLAUSE_WIRES };

typedef struct Watch {
    Clause clause;
    Wire other; /* if this is true, the clause need not be looked at */
} Watch;

typedef VEC(Watch) WatchList;

typedef struct Variable {
    uint32_t level;
    Clause reason;
    bool loaded; /* the clauses of its gate are in the pool */
    bool seen;
    bool hint; /* its value in the model that CaDiCaL found */
} Variable;

typedef struct NetSearch {
    Net *net;
    Arena *arena;
    size_t capacity; /* in gates */
    Variable *variables;
    bool *is_true;      /* by wire */
    WatchList *watches; /* by wire: the clauses to look at when it becomes false */
    uint64_t *marks;    /* by wire: equal to `stamp` if it is needed, or blamed */
    uint64_t stamp;

    VEC(uint32_t) pool, loaded, level_starts;
    size_t learnt_size; /* the part of the pool that may be dropped */
    WireList trail, clause, pending;
    size_t propagated;
    bool contradictory;

    WireList needed, choices, leaves; /* of the justification under way */
    size_t next_needed, next_choice;
} NetSearch;

static inline bool net_search_is_open(const NetSearch *search, Wire wire) {
    return !search->is_true[wire] && !search->is_true[wire_not(wire)];
}

/* net_clauses.c */

/* The net's search, at level 0, with the clauses of all gates below these wires. */
NetSearch *net_search_prepare(Net *net, const Wire *wires, size_t count);

void net_search_assign(NetSearch *search, Wire wire, Clause reason);
void net_search_open_level(NetSearch *search);
void net_search_backtrack(NetSearch *search, uint32_t level);

/* A clause that has become false, or 0. */
Clause net_search_propagate(NetSearch *search);

/* Stores NetSearch.clause, which has two wires or more, watching the first two. */
Clause net_search_store(NetSearch *search, bool learnt);

/* net_hard.c, net_count.c */

/* Asks CaDiCaL, at level 0. Sets the hints, or marks the goals that are to blame. */
bool net_search_delegate(NetSearch *search, const Wire *goals, size_t count);

/* At level 1, with NetSearch.choices filled: whether more of them are open than there are ways to
 * meet them, by a counting argument that clause learning needs exponential time for. */
bool net_search_outnumbered(NetSearch *search);

#endif
