#include "engine/explicit/visited.h"

#include <string.h>

enum { FIRST_TABLE_BITS = 6, FETCH_AHEAD = 16, TUNING_SIZE = 1 << 18 };

Visited *visited_new(Arena *arena, size_t key_bits, bool keeps_edges) {
    Visited *visited = NEW(arena, Visited);
    *visited = (Visited){.arena = arena,
                         .key_words = key_bits ? (key_bits + 63) / 64 : 1,
                         .keeps_edges = keeps_edges,
                         .has_vertices = key_bits >= 64 || keeps_edges,
                         .table_bits = FIRST_TABLE_BITS};
    if (visited->has_vertices)
        visited->table = hash_table_new(arena, FIRST_TABLE_BITS);
    else
        visited->set = key_set_new(arena, (unsigned)key_bits);
    return visited;
}

/* A slot's place comes from the high bits, so growing a table reads and writes it in order. */
static inline uint64_t hash_key(const uint64_t *key, size_t words) {
    uint64_t hash = 0;
    for (size_t i = 0; i < words; i++)
        hash = hash_mix(hash, key[i]);
    return hash * 0xBF58476D1CE4E5B9u;
}

static void grow_table(Visited *visited) {
    size_t old_size = (size_t)1 << visited->table_bits, size = 2 * old_size;
    budget_spend(arena_budget(visited->arena), old_size / 4);
    uint64_t *table = hash_table_new(visited->arena, visited->table_bits + 1);
    unsigned shift = 63 - visited->table_bits;
    for (size_t i = 0; i < old_size; i++) {
        uint64_t slot = visited->table[i];
        if (!slot)
            continue;
        size_t at = slot >> shift;
        while (table[at])
            at = (at + 1) & (size - 1);
        table[at] = slot;
    }
    arena_release(visited->arena, visited->table, old_size * sizeof *table);
    visited->table = table;
    visited->table_bits++;
}

static void make_room(Visited *visited, size_t count) {
    size_t needed = visited_size(visited) + count;
    if (needed > INT32_MAX || visited->edges.count + count > INT32_MAX)
        budget_stop(arena_budget(visited->arena), STOP_MEMORY);
    while (visited->has_vertices && needed > ((size_t)5 << visited->table_bits) / 8)
        grow_table(visited);
    vec_reserve(visited->arena, &visited->keys, count * visited->key_words);
    vec_reserve(visited->arena, &visited->parents, count);
    if (visited->keeps_edges)
        vec_reserve(visited->arena, &visited->edges, count);
}

static void add_words(Visited *visited, const uint64_t *keys, const Vertex *parents, size_t count) {
    size_t size = visited_size(visited);
    uint64_t *new_keys = visited->keys.items + size;
    Vertex *new_parents = visited->parents.items + size; /* at first, positions in `parents` */
    size_t fresh = key_set_add(&visited->set, keys, count, new_parents);
    for (size_t i = 0; i < fresh; i++) {
        new_keys[i] = keys[new_parents[i]];
        new_parents[i] = parents[new_parents[i]];
    }
    visited->keys.count = visited->parents.count = size + fresh;
    if (size < TUNING_SIZE && size + fresh >= TUNING_SIZE)
        key_set_tune(&visited->set, visited->keys.items, size + fresh);
}

static Vertex add_key(Visited *visited, const uint64_t *key, Vertex parent) {
    size_t words = visited->key_words, mask = ((size_t)1 << visited->table_bits) - 1;
    uint64_t hash = hash_key(key, words);
    size_t at = hash >> (64 - visited->table_bits);
    for (; visited->table[at]; at = (at + 1) & mask) {
        Vertex vertex = (Vertex)visited->table[at] - 1;
        if (visited->table[at] >> 32 == hash >> 32 &&
            memcmp(visited_key(visited, vertex), key, words * sizeof *key) == 0)
            return vertex;
    }
    memcpy(&visited->keys.items[visited->keys.count], key, words * sizeof *key);
    visited->keys.count += words;
    visited->parents.items[visited->parents.count++] = parent;
    visited->table[at] = hash >> 32 << 32 | visited_size(visited);
    return (Vertex)visited_size(visited) - 1;
}

void visited_add(Visited *visited, const uint64_t *keys, const Vertex *parents, size_t count) {
    size_t words = visited->key_words;
    budget_spend(arena_budget(visited->arena), count * (1 + words / 4));
    make_room(visited, count);
    if (!visited->has_vertices) {
        add_words(visited, keys, parents, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (i + FETCH_AHEAD < count)
            __builtin_prefetch(&visited->table[hash_key(&keys[(i + FETCH_AHEAD) * words], words) >>
                                               (64 - visited->table_bits)]);
        Vertex vertex = add_key(visited, &keys[i * words], parents[i]);
        if (visited->keeps_edges && parents[i] != NO_VERTEX)
            visited->edges.items[visited->edges.count++] = (Edge){parents[i], vertex};
    }
}

/* Appends the way to `last` that `parents` gives. */
static void append_way(Arena *arena, const Vertex *parents, Vertex last, Path *path) {
    size_t length = 0;
    for (Vertex at = last; at != NO_VERTEX; at = parents[at])
        length++;
    vec_reserve(arena, path, length);
    size_t position = path->count += length;
    for (Vertex at = last; at != NO_VERTEX; at = parents[at])
        path->items[--position] = at;
}

Path visited_path(const Visited *visited, Vertex last) {
    Path path = {0};
    append_way(visited->arena, visited->parents.items, last, &path);
    return path;
}

/* The successors of v are targets[first[v]] up to targets[first[v + 1]]. */
typedef struct Adjacency {
    size_t size;
    uint32_t *first;
    Vertex *targets;
} Adjacency;

static Adjacency sort_edges(Arena *arena, const Visited *visited) {
    size_t size = visited_size(visited);
    Adjacency edges = {size, NEW_ARRAY(arena, uint32_t, size + 2),
                       NEW_ARRAY(arena, Vertex, visited->edges.count)};
    for (size_t i = 0; i < visited->edges.count; i++)
        edges.first[visited->edges.items[i].from + 2]++;
    for (size_t i = 2; i < size + 2; i++)
        edges.first[i] += edges.first[i - 1];
    for (size_t i = 0; i < visited->edges.count; i++)
        edges.targets[edges.first[visited->edges.items[i].from + 1]++] = visited->edges.items[i].to;
    return edges;
}

/* The earliest vertex of the first cycle that a depth-first search meets, or NO_VERTEX. */
static Vertex find_vertex_on_cycle(Arena *arena, const Adjacency *edges) {
    enum { UNSEEN, OPEN, CLOSED };
    uint8_t *colours = NEW_ARRAY(arena, uint8_t, edges->size);
    uint32_t *next = arena_copy(arena, edges->first, edges->size, sizeof *next);
    Vertex *stack = NEW_ARRAY(arena, Vertex, edges->size);
    for (Vertex root = 0; root < edges->size; root++) {
        size_t depth = colours[root] == UNSEEN;
        for (stack[0] = root; depth;) {
            Vertex vertex = stack[depth - 1];
            budget_spend(arena_budget(arena), 1);
            colours[vertex] = next[vertex] < edges->first[vertex + 1] ? OPEN : CLOSED;
            if (colours[vertex] == CLOSED) {
                depth--;
                continue;
            }
            Vertex target = edges->targets[next[vertex]++], earliest = target;
            if (colours[target] == UNSEEN)
                stack[depth++] = target;
            if (colours[target] != OPEN)
                continue;
            while (stack[--depth] != target)
                earliest = stack[depth] < earliest ? stack[depth] : earliest;
            return earliest;
        }
    }
    return NO_VERTEX;
}

/* Appends a shortest cycle from `start`, which lies on one, back to it. */
static void append_cycle(const Visited *visited, Arena *scratch, const Adjacency *edges,
                         Vertex start, Path *path) {
    Vertex *parents = NEW_ARRAY(scratch, Vertex, edges->size);
    Vertex *queue = NEW_ARRAY(scratch, Vertex, edges->size);
    memset(parents, 0xFF, edges->size * sizeof *parents);
    queue[0] = start;
    for (size_t head = 0, count = 1; head < count; head++) {
        Vertex vertex = queue[head];
        for (uint32_t i = edges->first[vertex]; i < edges->first[vertex + 1]; i++) {
            Vertex target = edges->targets[i];
            if (target == start) {
                append_way(visited->arena, parents, vertex, path);
                vec_push(visited->arena, path, start);
                return;
            }
            if (parents[target] == NO_VERTEX) {
                parents[target] = vertex;
                queue[count++] = target;
            }
        }
    }
}

bool visited_find_lasso(Visited *visited, bool last, Path *path, size_t *cycle_start) {
    if (visited->edges.count <= (last ? 1 : 2) * visited->searched_edges)
        return false;
    visited->searched_edges = visited->edges.count;
    Arena *scratch = arena_child(visited->arena);
    budget_spend(arena_budget(scratch), visited->edges.count / 2);
    Adjacency edges = sort_edges(scratch, visited);
    Vertex start = find_vertex_on_cycle(scratch, &edges);
    if (start != NO_VERTEX) {
        *path = visited_path(visited, start);
        *cycle_start = --path->count;
        append_cycle(visited, scratch, &edges, start, path);
    }
    arena_free(scratch);
    return start != NO_VERTEX;
}
