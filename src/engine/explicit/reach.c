/* Breadth-first search, a column of states at a time.
 *
 * A state with a havoc ahead is first expanded with one choice, which also shows whether the others
 * can matter there. Neither starts nor choices are stored: those of a witness are found by
 * expanding the states along it once more. */
#include "engine/explicit/keys.h"
#include "engine/explicit/methods.h"
#include "engine/explicit/visited.h"

#include <string.h>

enum {
    GRAIN = 128,
    START_COLUMNS_PER_LEVEL = 4,
    COPIES_WORTH_DROPPING = 32,
    SPARE_COPIES = 4 * COPIES_WORTH_DROPPING,
    FEW_LANES = 16, /* are read one by one */
};

typedef struct Batch {
    Vertex *vertices;
    size_t count;
} Batch;

/* The step that was looked for. The rack still holds its inputs. */
typedef struct Hit {
    const Exit *exit;
    size_t lane;
    Vertex from;
} Hit;

typedef struct Reach {
    Arena *arena;
    const Flow *flow;
    const Lanes *lanes;
    KeyPlan plan;
    Visited *visited;
    Sieve *starts;
    bool starts_left;
    Batch *batches;   /* by station: the vertices that wait to be expanded */
    Vertex *sources;  /* of the lanes in the rack */
    Vertex *choosers; /* of a batch, those whose choice matters */
    Vertex *parents;  /* of `keys` */
    uint64_t *keys, *words;
    Lane *list;
    /* While a witness is being made, the key that is looked for, or NULL for a fault. */
    bool retracing;
    const uint64_t *wanted;
    Hit hit;
} Reach;

static size_t chunks_in_word(const Reach *reach, size_t word) {
    size_t per_word = 64 / reach->lanes->bits, left = reach->plan.chunks - word * per_word;
    return left < per_word ? left : per_word;
}

static void load(Reach *reach, const Vertex *vertices, size_t count) {
    const Lanes *lanes = reach->lanes;
    for (size_t word = 0; word < reach->visited->key_words; word++) {
        for (size_t i = 0; i < count; i++)
            reach->words[i] = visited_key(reach->visited, vertices[i])[word];
        lanes->split(reach->plan.rack->columns.items + word * 64 / lanes->bits,
                     chunks_in_word(reach, word), reach->words, count);
    }
    budget_spend(arena_budget(reach->arena), 1 + count * reach->visited->key_words / 8);
    memmove(reach->sources, vertices, count * sizeof *vertices);
}

static uint64_t word_of_lane(const Lanes *lanes, char *const *columns, size_t parts, size_t lane) {
    uint64_t word = 0, mask = UINT64_MAX >> (64 - lanes->bits);
    for (size_t part = 0; part < parts; part++)
        word |= ((uint64_t)lanes->get(columns[part], lane) & mask) << part * lanes->bits;
    return word;
}

/* Fills `keys` and `parents` for the `taken` lanes of `list`. */
static void collect(Reach *reach, char *const *chunks, size_t count, size_t taken) {
    size_t key_words = reach->visited->key_words;
    const Lane *list = reach->list;
    for (size_t word = 0; word < key_words; word++) {
        char *const *columns = chunks + word * 64 / reach->lanes->bits;
        size_t parts = chunks_in_word(reach, word);
        for (size_t i = 0; taken <= FEW_LANES && i < taken; i++)
            reach->words[list[i]] = word_of_lane(reach->lanes, columns, parts, list[i]);
        if (taken > FEW_LANES)
            reach->lanes->join(reach->words, columns, parts, count);
        for (size_t i = 0; i < taken; i++)
            reach->keys[i * key_words + word] = reach->words[list[i]];
    }
    lanes_of_width(8 * sizeof(Vertex))->gather(reach->parents, reach->sources, list, taken);
}

/* Lists the lanes that take an exit. Most choices of a circuit's inputs lead to the same few
 * states, so for as long as a state fills many lanes, all but one of them are dropped at once. */
static size_t list_successors(Reach *reach, char *const *outputs, size_t count) {
    const Lanes *lanes = reach->lanes;
    if (lanes != &bit_lanes || reach->visited->keeps_edges || count < lanes->count / 4)
        return lanes->list_true(outputs[0], count, reach->list);
    uint64_t *open = reach->words;
    memcpy(open, outputs[0], lanes_bytes(lanes, lanes->count));
    size_t listed = 0, left = lanes->count_true(open, count), dropped = 0;
    for (size_t word = 0; left && dropped + SPARE_COPIES >= listed * COPIES_WORTH_DROPPING;) {
        while (!open[word])
            word++;
        size_t lane = 64 * word + (size_t)__builtin_ctzll(open[word]), before = left;
        reach->list[listed++] = (Lane)lane;
        left = bit_lanes_drop_copies(open, outputs + 1, reach->plan.chunks, lane, count);
        dropped += before - left;
        budget_spend(arena_budget(reach->arena), 4 + reach->plan.chunks / 4);
    }
    return listed + lanes->list_true(open, count, reach->list + listed);
}

static bool take_exit(Reach *reach, const Exit *exit, char *const *outputs, size_t count) {
    bool is_fault = exit->to == PLACE_END;
    if ((reach->retracing && is_fault == (reach->wanted != NULL)) ||
        !reach->lanes->count_true(outputs[0], count))
        return false;
    size_t taken = is_fault ? reach->lanes->list_true(outputs[0], count, reach->list)
                            : list_successors(reach, outputs, count);
    size_t found = 0;
    if (!is_fault) {
        collect(reach, outputs + 1, count, taken);
        if (!reach->retracing) {
            visited_add(reach->visited, reach->keys, reach->parents, taken);
            return false;
        }
        size_t words = reach->visited->key_words;
        while (found < taken &&
               memcmp(&reach->keys[found * words], reach->wanted, words * sizeof(uint64_t)) != 0)
            found++;
        if (found == taken)
            return false;
    }
    reach->hit = (Hit){exit, reach->list[found], reach->sources[reach->list[found]]};
    return true;
}

/* Expands the lanes in the rack. Like its callers it is true at a hit, and stops there. */
static bool run(Reach *reach, const KeyStation *station, const Kernel *kernel, size_t count) {
    bool is_repeat = station->choices && kernel == &station->kernel;
    kernel_run(reach->plan.rack, kernel, count);
    char *const *outputs = kernel->outputs;
    for (size_t i = 0; i < station->stretch.exits.count; i++) {
        const Exit *exit = &station->stretch.exits.items[i];
        if ((exit->reads_inputs || !is_repeat) && take_exit(reach, exit, outputs, count))
            return true;
        outputs += exit_outputs(&reach->plan, exit);
    }
    return false;
}

static void set_choice(Reach *reach, const Sieve *choices, size_t count) {
    budget_spend(arena_budget(reach->arena), choices->count);
    for (size_t i = 0; i < choices->count; i++)
        reach->lanes->fill(reach->plan.rack->columns.items[reach->plan.chunks + i], count,
                           sieve_value(choices, i), 0);
}

/* One state in all lanes, and another choice in each. */
static bool spread_choices(Reach *reach, const KeyStation *station, Vertex vertex) {
    size_t lanes = reach->lanes->count;
    if (station->choice_count < (double)lanes)
        lanes = (size_t)station->choice_count;
    for (size_t i = 0; i < lanes; i++)
        reach->sources[i] = vertex;
    load(reach, reach->sources, lanes);
    for (bool more = sieve_first(station->choices); more;) {
        size_t count = rack_feed(reach->plan.rack, reach->plan.chunks, station->choices, &more);
        if (run(reach, station, &station->kernel, count))
            return true;
    }
    return false;
}

static bool try_other_choices(Reach *reach, const KeyStation *station, size_t count) {
    if ((double)count < station->choice_count) {
        for (size_t i = 0; i < count; i++)
            if (spread_choices(reach, station, reach->choosers[i]))
                return true;
        return false;
    }
    load(reach, reach->choosers, count);
    while (sieve_advance(station->choices, 1)) {
        set_choice(reach, station->choices, count);
        if (run(reach, station, &station->kernel, count))
            return true;
    }
    return false;
}

static bool expand(Reach *reach, const KeyStation *station, const Vertex *vertices, size_t count) {
    load(reach, vertices, count);
    if (!station->choices)
        return run(reach, station, &station->kernel, count);
    bool has_choice = sieve_first(station->choices);
    if (has_choice)
        set_choice(reach, station->choices, count);
    else /* any values will do, as the tests that follow block them all */
        for (size_t i = 0; i < station->choices->count; i++)
            reach->lanes->fill(reach->plan.rack->columns.items[reach->plan.chunks + i], count,
                               flow_cell(reach->flow, station->choices->slots[i])->low, 0);
    if (run(reach, station, &station->first_kernel, count))
        return true;
    size_t last_output = 0;
    for (size_t i = 0; i < station->stretch.exits.count; i++)
        last_output += exit_outputs(&reach->plan, &station->stretch.exits.items[i]);
    size_t choosers =
        reach->lanes->list_true(station->first_kernel.outputs[last_output], count, reach->list);
    for (size_t i = 0; i < choosers; i++)
        reach->choosers[i] = vertices[reach->list[i]];
    return has_choice && try_other_choices(reach, station, choosers);
}

static size_t station_of(const Reach *reach, Vertex vertex) {
    return visited_key(reach->visited, vertex)[0] & reach->plan.station_mask;
}

static bool flush(Reach *reach, size_t station) {
    Batch *batch = &reach->batches[station];
    size_t count = batch->count;
    batch->count = 0;
    return count && expand(reach, &reach->plan.stations.items[station], batch->vertices, count);
}

static bool expand_level(Reach *reach, Vertex first, Vertex end) {
    for (Vertex vertex = first; vertex < end; vertex++) {
        size_t station = station_of(reach, vertex);
        Batch *batch = &reach->batches[station];
        if (!batch->vertices)
            batch->vertices = NEW_ARRAY(reach->arena, Vertex, reach->lanes->count);
        batch->vertices[batch->count++] = vertex;
        if (batch->count == reach->lanes->count && flush(reach, station))
            return true;
    }
    budget_spend(arena_budget(reach->arena), 1 + reach->plan.stations.count / 8);
    for (size_t station = 0; station < reach->plan.stations.count; station++)
        if (flush(reach, station))
            return true;
    return false;
}

static bool expand_starts(Reach *reach, size_t columns) {
    for (; columns && reach->starts_left; columns--) {
        size_t count = rack_feed(reach->plan.rack, 0, reach->starts, &reach->starts_left);
        memset(reach->sources, 0xFF, count * sizeof(Vertex)); /* NO_VERTEX */
        if (run(reach, &reach->plan.entry, &reach->plan.entry.kernel, count))
            return true;
    }
    return false;
}

static int64_t input_of_hit(const Reach *reach, size_t column) {
    return reach->lanes->get(reach->plan.rack->columns.items[column], reach->hit.lane);
}

static void note_route(const Reach *reach, const Route *route, Arena *arena, Witness *witness,
                       bool in_cycle) {
    if (!route)
        return;
    budget_spend(arena_budget(arena), 1);
    note_route(reach, route->before, arena, witness, in_cycle);
    const FlowNode *node = flow_node(reach->flow, route->place);
    if (node->term->op != TERM_HAVOC) {
        witness_choose(arena, witness, route->way, in_cycle);
        return;
    }
    bool is_read = flow_havoc_is_read(reach->flow, node);
    for (uint32_t i = 0; i < node->term->count; i++)
        witness_choose(arena, witness,
                       is_read ? input_of_hit(reach, reach->plan.chunks + i)
                               : cell_default(reach->flow->terms, node->term->cells[i]),
                       in_cycle);
}

/* Notes the step from a vertex, or from a start, to a vertex or to a fault. */
static void note_step(Reach *reach, Vertex from, Vertex to, Arena *arena, Witness *witness,
                      bool in_cycle) {
    reach->wanted = to == NO_VERTEX ? NULL : visited_key(reach->visited, to);
    if (from == NO_VERTEX)
        reach->starts_left = sieve_first(reach->starts);
    if (from == NO_VERTEX
            ? !expand_starts(reach, SIZE_MAX)
            : !expand(reach, &reach->plan.stations.items[station_of(reach, from)], &from, 1))
        budget_stop(arena_budget(arena), STOP_INTERNAL);
    for (SlotId slot = 0; from == NO_VERTEX && slot < flow_slot_count(reach->flow); slot++)
        witness_start_at(arena, witness, reach->flow, slot, input_of_hit(reach, slot));
    note_route(reach, reach->hit.exit->route, arena, witness, in_cycle);
}

/* The path ends in a fault if `cycle_start` is past it. */
static Status retrace(Reach *reach, Path path, size_t cycle_start, Arena *arena, Witness *witness) {
    reach->retracing = true;
    for (size_t i = 0; i < path.count + (cycle_start >= path.count); i++)
        note_step(reach, i ? path.items[i - 1] : NO_VERTEX,
                  i < path.count ? path.items[i] : NO_VERTEX, arena, witness, i > cycle_start);
    return STATUS_FAILS;
}

static Reach reach_new(const Flow *flow, const Lanes *lanes) {
    Arena *arena = flow->arena;
    KeyPlan plan = key_plan_new(flow, lanes);
    Visited *visited = visited_new(arena, plan.key_bits, !flow->checks_fault);
    return (Reach){.arena = arena,
                   .flow = flow,
                   .lanes = lanes,
                   .plan = plan,
                   .visited = visited,
                   .starts = sieve_of_starts(arena, flow, GRAIN),
                   .batches = NEW_ARRAY(arena, Batch, plan.stations.count),
                   .sources = NEW_ARRAY(arena, Vertex, lanes->count),
                   .choosers = NEW_ARRAY(arena, Vertex, lanes->count),
                   .parents = NEW_ARRAY(arena, Vertex, lanes->count),
                   .keys = NEW_ARRAY(arena, uint64_t, lanes->count * visited->key_words),
                   .words = NEW_ARRAY(arena, uint64_t, lanes->count),
                   .list = NEW_ARRAY(arena, Lane, lanes->count)};
}

Status explicit_reach(Arena *arena, const Flow *flow, const Lanes *lanes, Witness *witness) {
    Reach reach = reach_new(flow, lanes);
    Visited *visited = reach.visited;
    reach.starts_left = sieve_first(reach.starts);
    for (Vertex next = 0;;) {
        bool faults = expand_starts(&reach, START_COLUMNS_PER_LEVEL);
        Vertex end = (Vertex)visited_size(visited);
        if (faults || expand_level(&reach, next, end))
            return retrace(&reach, visited_path(visited, reach.hit.from), SIZE_MAX, arena, witness);
        next = end;
        bool done = next == visited_size(visited) && !reach.starts_left;
        Path lasso;
        size_t cycle_start;
        if (visited_find_lasso(visited, done, &lasso, &cycle_start))
            return retrace(&reach, lasso, cycle_start, arena, witness);
        if (done)
            return STATUS_HOLDS;
    }
}
