/* The states that a breadth-first search has met, as packed keys, numbered in the order in which
 * they came. It finds the way to a state, and a lasso among the edges that it was told of. */
#ifndef KAD_ENGINE_EXPLICIT_VISITED_H
#define KAD_ENGINE_EXPLICIT_VISITED_H

#include "engine/explicit/key_set.h"

typedef uint32_t Vertex;
typedef VEC(Vertex) Path;

#define NO_VERTEX UINT32_MAX

typedef struct Edge {
    Vertex from, to;
} Edge;

typedef struct Visited {
    Arena *arena;
    size_t key_words;
    bool keeps_edges;
    bool has_vertices; /* in `table`, each plus one below half a hash; else it has only `set` */
    KeySet set;
    VEC(uint64_t) keys;
    VEC(Vertex) parents;
    VEC(Edge) edges;
    uint64_t *table;
    unsigned table_bits;
    size_t searched_edges; /* at the last search for a lasso */
} Visited;

Visited *visited_new(Arena *arena, size_t key_bits, bool keeps_edges);

/* Adds an edge from each of `parents`, which may be NO_VERTEX, to the state with that key. Many
 * keys at once are faster, since their places in the table are fetched ahead. */
void visited_add(Visited *visited, const uint64_t *keys, const Vertex *parents, size_t count);

/* The way from a vertex without a parent to `last`. */
Path visited_path(const Visited *visited, Vertex last);

/* Looks for a path whose last vertex is also its number `*cycle_start`. Unless it is the `last`
 * call, it only looks once the edges have doubled, which keeps all calls together linear. */
bool visited_find_lasso(Visited *visited, bool last, Path *path, size_t *cycle_start);

static inline size_t visited_size(const Visited *visited) {
    return visited->parents.count;
}

/* It holds until the next visited_add. */
static inline const uint64_t *visited_key(const Visited *visited, Vertex vertex) {
    return &visited->keys.items[vertex * visited->key_words];
}

#endif
