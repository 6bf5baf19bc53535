/* The clauses of a net, and unit propagation. */
#include "law/decide/net_search.h"

#include <string.h>

enum { LEARNT_WORDS_KEPT = 1 << 17 };

static void *grow_zeroed(Arena *arena, void *items, size_t old, size_t new, size_t size) {
    char *bytes = arena_grow(arena, items, old * size, new *size);
    memset(bytes + old * size, 0, (new - old) * size);
    return bytes;
}

static void make_room(NetSearch *search) {
    size_t old = search->capacity, needed = search->net->gates.count;
    if (needed <= old)
        return;
    size_t room = needed > 2 * old ? needed : 2 * old;
    Arena *arena = search->arena;
    search->variables = grow_zeroed(arena, search->variables, old, room, sizeof(Variable));
    search->is_true = grow_zeroed(arena, search->is_true, old, room, 2 * sizeof(bool));
    search->watches = grow_zeroed(arena, search->watches, old, room, 2 * sizeof(WatchList));
    search->marks = grow_zeroed(arena, search->marks, old, room, 2 * sizeof(uint64_t));
    vec_reserve(arena, &search->trail, room);
    search->capacity = room;
}

void net_search_assign(NetSearch *search, Wire wire, Clause reason) {
    search->is_true[wire] = true;
    search->variables[wire / 2].level = search->level_starts.count;
    search->variables[wire / 2].reason = reason;
    search->trail.items[search->trail.count++] = wire;
}

void net_search_open_level(NetSearch *search) {
    vec_push(search->arena, &search->level_starts, search->trail.count);
}

static void unassign_from(NetSearch *search, size_t start) {
    while (search->trail.count > start)
        search->is_true[search->trail.items[--search->trail.count]] = false;
    if (search->propagated > start)
        search->propagated = start;
}

void net_search_backtrack(NetSearch *search, uint32_t level) {
    if (search->level_starts.count <= level)
        return;
    unassign_from(search, search->level_starts.items[level]);
    search->level_starts.count = level;
}

static void watch_clause(NetSearch *search, Clause clause) {
    const Wire *wires = search->pool.items + clause + CLAUSE_WIRES;
    vec_push(search->arena, &search->watches[wires[0]], (Watch){clause, wires[1]});
    vec_push(search->arena, &search->watches[wires[1]], (Watch){clause, wires[0]});
}

Clause net_search_store(NetSearch *search, bool learnt) {
    size_t length = search->clause.count, clause = search->pool.count;
    if (clause + length > INT32_MAX)
        budget_stop(arena_budget(search->arena), STOP_MEMORY);
    vec_reserve(search->arena, &search->pool, CLAUSE_WIRES + length);
    uint32_t *words = search->pool.items + clause;
    words[CLAUSE_LENGTH] = length;
    words[CLAUSE_LEARNT] = learnt;
    memcpy(words + CLAUSE_WIRES, search->clause.items, length * sizeof(Wire));
    search->pool.count += CLAUSE_WIRES + length;
    search->learnt_size += learnt ? CLAUSE_WIRES + length : 0;
    watch_clause(search, clause);
    return clause;
}

/* Looks at a clause whose watched wire `falsified` is false. True if the watch stays. */
static bool revisit(NetSearch *search, Watch *watch, Wire falsified, Clause *conflict) {
    uint32_t length = search->pool.items[watch->clause + CLAUSE_LENGTH];
    Wire *wires = search->pool.items + watch->clause + CLAUSE_WIRES;
    Wire first = wires[0] ^ wires[1] ^ falsified;
    watch->other = first;
    if (search->is_true[first])
        return true;
    for (size_t i = 2; i < length; i++) {
        if (search->is_true[wire_not(wires[i])])
            continue;
        wires[0] = first;
        wires[1] = wires[i];
        wires[i] = falsified;
        vec_push(search->arena, &search->watches[wires[1]], *watch);
        return false;
    }
    if (search->is_true[wire_not(first)])
        *conflict = watch->clause;
    else
        net_search_assign(search, first, watch->clause);
    return true;
}

Clause net_search_propagate(NetSearch *search) {
    Clause conflict = 0;
    uint64_t work = 0;
    while (!conflict && search->propagated < search->trail.count) {
        Wire falsified = wire_not(search->trail.items[search->propagated++]);
        WatchList *list = &search->watches[falsified];
        size_t kept = 0;
        for (size_t i = 0; i < list->count; i++) {
            Watch watch = list->items[i];
            if (conflict || search->is_true[watch.other] ||
                revisit(search, &watch, falsified, &conflict))
                list->items[kept++] = watch;
        }
        work += 1 + list->count;
        list->count = kept;
    }
    budget_spend(arena_budget(search->arena), 1 + work / 2);
    return conflict;
}

/* Adds NetSearch.clause, whose wires differ, at level 0. */
static void add_clause(NetSearch *search) {
    WireList *clause = &search->clause;
    size_t kept = 0;
    for (size_t i = 0; i < clause->count; i++) {
        if (search->is_true[clause->items[i]])
            return;
        if (net_search_is_open(search, clause->items[i]))
            clause->items[kept++] = clause->items[i];
    }
    clause->count = kept;
    if (kept == 0)
        search->contradictory = true;
    else if (kept == 1)
        net_search_assign(search, clause->items[0], 0);
    else
        net_search_store(search, false);
}

static void load_gate(NetSearch *search, Wire output) {
    const Gate *gate = net_gate(search->net, output);
    budget_spend(arena_budget(search->arena), 1 + 3 * gate->count);
    vec_reserve(search->arena, &search->clause, gate->count + 2);
    Wire *wires = search->clause.items;
    for (size_t i = 0; i < gate->count; i++) {
        wires[0] = wire_not(output);
        wires[1] = gate->inputs[i];
        search->clause.count = 2;
        add_clause(search);
        vec_push(search->arena, &search->pending, gate->inputs[i]);
    }
    if (!gate->count && output != WIRE_TRUE)
        return;
    wires[0] = output;
    for (size_t i = 0; i < gate->count; i++)
        wires[1 + i] = wire_not(gate->inputs[i]);
    search->clause.count = gate->count + 1;
    add_clause(search);
}

static void load_cone(NetSearch *search, Wire root) {
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): each gate has its variable
    if (search->variables[root / 2].loaded)
        return;
    vec_push(search->arena, &search->pending, root);
    while (search->pending.count) {
        uint32_t gate = search->pending.items[--search->pending.count] / 2;
        if (search->variables[gate].loaded)
            continue;
        search->variables[gate].loaded = true;
        vec_push(search->arena, &search->loaded, gate);
        load_gate(search, 2 * gate);
    }
}

static void clear_watches(NetSearch *search) {
    budget_spend(arena_budget(search->arena), search->loaded.count);
    for (size_t i = 0; i < search->loaded.count; i++) {
        uint32_t gate = search->loaded.items[i];
        search->watches[2 * gate].count = search->watches[2 * gate + 1].count = 0;
    }
}

/* At level 0, whose reasons are never read. */
static void drop_learnt_clauses(NetSearch *search) {
    clear_watches(search);
    uint32_t *pool = search->pool.items;
    size_t end = 1;
    for (size_t clause = 1, size; clause < search->pool.count; clause += size) {
        size = CLAUSE_WIRES + pool[clause + CLAUSE_LENGTH];
        if (pool[clause + CLAUSE_LEARNT])
            continue;
        memmove(pool + end, pool + clause, size * sizeof *pool);
        watch_clause(search, end);
        end += size;
    }
    search->pool.count = end;
    search->learnt_size = 0;
}

NetSearch *net_search_prepare(Net *net, const Wire *wires, size_t count) {
    if (!net->search) {
        net->search = NEW(net->arena, NetSearch);
        *net->search = (NetSearch){.net = net, .arena = net->arena};
        vec_push(net->arena, &net->search->pool, 0);
    }
    NetSearch *search = net->search;
    make_room(search);
    net_search_backtrack(search, 0);
    if (search->learnt_size > LEARNT_WORDS_KEPT && 2 * search->learnt_size > search->pool.count)
        drop_learnt_clauses(search);
    for (size_t i = 0; i < count; i++)
        load_cone(search, wires[i]);
    return search;
}

void net_forbid(Net *net, const Wire *wires, size_t count) {
    NetSearch *search = net_search_prepare(net, wires, count);
    search->clause.count = 0;
    for (size_t i = 0; i < count; i++)
        vec_push(search->arena, &search->clause, wire_not(wires[i]));
    search->clause.count = wires_sort(search->clause.items, count);
    for (size_t i = 1; i < search->clause.count; i++)
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): sorting adds no wire
        if (search->clause.items[i] == wire_not(search->clause.items[i - 1]))
            return;
    add_clause(search);
}

void net_forget(Net *net) {
    NetSearch *search = net_search_prepare(net, NULL, 0);
    clear_watches(search);
    unassign_from(search, 0);
    for (size_t i = 0; i < search->loaded.count; i++)
        search->variables[search->loaded.items[i]].loaded = false;
    search->loaded.count = search->learnt_size = 0;
    search->pool.count = 1;
    search->contradictory = false;
}
