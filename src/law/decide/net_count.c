/* Cardinality reasoning. The open choices are demands, each with its ways to be met. Ways that
 * exclude each other pairwise form a group, which can meet one demand at most. If the demands
 * cannot be matched with groups, they cannot all be met. */
#include "law/decide/net_search.h"

enum { FEWEST_WAYS = 3, MOST_WAYS_IN_ALL = 4096, UNMATCHED = UINT32_MAX };

typedef struct Way {
    Wire wire;
    uint32_t group;
} Way;

typedef struct Counting {
    NetSearch *search;
    Arena *arena;
    VEC(Way) ways;
    VEC(uint32_t) starts; /* demand d has the ways from starts[d] up to starts[d + 1] */
    bool *excludes;       /* a square matrix over the ways */
    uint32_t *holder;     /* by group: the demand that it is matched with */
    uint32_t *visited;    /* by group: the last demand, from 1, whose search came by */
} Counting;

/* Takes a choice that is not yet met. Two demands may have a way in common: it does not exclude
 * itself, so its two entries never share a group. */
static void add_demand(Counting *counting, const Gate *gate) {
    size_t start = counting->ways.count;
    bool met = false;
    for (size_t i = 0; i < gate->count; i++) {
        Wire way = wire_not(gate->inputs[i]);
        met |= counting->search->is_true[way];
        if (net_search_is_open(counting->search, way))
            vec_push(counting->arena, &counting->ways, (Way){way, UNMATCHED});
    }
    size_t end = counting->ways.count;
    if (met || end - start < FEWEST_WAYS || end > MOST_WAYS_IN_ALL)
        counting->ways.count = start;
    else
        vec_push(counting->arena, &counting->starts, end);
}

static void probe_exclusions(Counting *counting) {
    NetSearch *search = counting->search;
    size_t count = counting->ways.count;
    counting->excludes = NEW_ARRAY(counting->arena, bool, count *count);
    for (size_t i = 0; i < count; i++) {
        net_search_open_level(search);
        net_search_assign(search, counting->ways.items[i].wire, 0);
        net_search_propagate(search); /* what it assigns is implied, with a conflict or without */
        budget_spend(arena_budget(counting->arena), count / 4);
        for (size_t j = 0; j < count; j++)
            if (search->is_true[wire_not(counting->ways.items[j].wire)])
                counting->excludes[i * count + j] = counting->excludes[j * count + i] = true;
        net_search_backtrack(search, 1);
    }
}

/* Grows each group greedily, with at most one way of each demand. */
static void form_groups(Counting *counting) {
    size_t count = counting->ways.count;
    Way *ways = counting->ways.items;
    uint32_t *members = NEW_ARRAY(counting->arena, uint32_t, count);
    for (uint32_t group = 0; group < count; group++) {
        size_t size = 0;
        for (size_t demand = 0; demand + 1 < counting->starts.count; demand++) {
            for (size_t way = counting->starts.items[demand];
                 way < counting->starts.items[demand + 1]; way++) {
                bool fits = ways[way].group == UNMATCHED;
                for (size_t i = 0; fits && i < size; i++)
                    fits = counting->excludes[way * count + members[i]];
                if (fits) {
                    ways[way].group = group;
                    members[size++] = way;
                    break;
                }
            }
        }
        budget_spend(arena_budget(counting->arena), count);
        if (!size)
            return;
    }
}

/* Looks for an augmenting path. */
static bool match(Counting *counting, uint32_t demand, uint32_t round) {
    for (size_t way = counting->starts.items[demand]; way < counting->starts.items[demand + 1];
         way++) {
        budget_spend(arena_budget(counting->arena), 1);
        uint32_t group = counting->ways.items[way].group;
        if (counting->visited[group] == round)
            continue;
        counting->visited[group] = round;
        if (counting->holder[group] == UNMATCHED ||
            match(counting, counting->holder[group], round)) {
            counting->holder[group] = demand;
            return true;
        }
    }
    return false;
}

bool net_search_outnumbered(NetSearch *search) {
    Counting counting = {.search = search, .arena = arena_child(search->arena)};
    vec_push(counting.arena, &counting.starts, 0);
    for (size_t i = 0; i < search->choices.count; i++)
        add_demand(&counting, net_gate(search->net, search->choices.items[i]));
    probe_exclusions(&counting);
    form_groups(&counting);
    counting.holder = NEW_ARRAY(counting.arena, uint32_t, counting.ways.count);
    counting.visited = NEW_ARRAY(counting.arena, uint32_t, counting.ways.count);
    for (size_t group = 0; group < counting.ways.count; group++)
        counting.holder[group] = UNMATCHED;
    bool matched = true;
    for (uint32_t demand = 0; matched && demand + 1 < counting.starts.count; demand++)
        matched = match(&counting, demand, demand + 1);
    arena_free(counting.arena);
    return !matched;
}
