/* Breadth-first search on a Machine. A vertex is a station and the cells that are live there.
 * Edges keep no choices: those of a witness are found by expanding its vertices once more. */
#include "engine/explicit/machine.h"
#include "engine/explicit/methods.h"
#include "engine/explicit/sieve.h"
#include "engine/explicit/visited.h"

#include <string.h>

enum {
    GRAIN = 8,
    FIRST_STARTS = 64, /* more starts join at each level, so that many do not hide a deep bug */
};

/* Where a word of the machine's state stands in a key. */
typedef struct Field {
    int64_t low;
    uint64_t mask;
    uint32_t word, shift;
} Field;

typedef struct Search {
    Arena *arena;
    const Flow *flow;
    Machine *machine;
    Visited *visited;
    Field *fields; /* by word of the state; the place stands before them */
    uint64_t place_mask;
    uint64_t **live; /* by place, made as needed, and likewise the next */
    Sieve **havocs;
    Sieve *starts;
    bool starts_left;
    int64_t *saved;
    uint64_t *key;
    /* While a witness is being made, the successor that is looked for, or NULL for a fault. */
    bool retracing;
    const uint64_t *wanted;
    size_t way; /* the successor of its station that the last expansion took last */
} Search;

static size_t lay_out_keys(Search *search) {
    const Machine *machine = search->machine;
    unsigned *bits = NEW_ARRAY(search->arena, unsigned, machine->words);
    search->fields = NEW_ARRAY(search->arena, Field, machine->words);
    for (SlotId slot = 0; slot < flow_slot_count(search->flow); slot++) {
        const CellInfo *cell = flow_cell(search->flow, slot);
        Register word = machine->homes[slot].word;
        bits[word] += bits_for(range_span((Range){cell->low, cell->high}));
        search->fields[word].low = cell->low;
    }
    size_t used = bits_for(search->flow->nodes.count);
    search->place_mask = ((uint64_t)1 << used) - 1;
    for (size_t i = 0; i < machine->words; i++) {
        Field *field = &search->fields[i];
        if (!bits[i])
            continue;
        if (used % 64 + bits[i] > 64)
            used += 64 - used % 64;
        field->mask = UINT64_MAX >> (64 - bits[i]);
        field->word = (uint32_t)(used / 64);
        field->shift = used % 64;
        used += bits[i];
    }
    return used;
}

/* At the entry the dead cells are kept too, since the precondition may read them. */
static void pack(Search *search, Place place) {
    const Machine *machine = search->machine;
    if (!search->live[place]) {
        search->live[place] = machine_live_mask(search->arena, machine, place);
        if (place == search->flow->entry)
            memset(search->live[place], 0xFF, machine->words * sizeof(uint64_t));
    }
    memset(search->key, 0, search->visited->key_words * sizeof(uint64_t));
    search->key[0] = place;
    budget_spend(machine->budget, 1 + machine->words / 4);
    for (size_t i = 0; i < machine->words; i++) {
        const Field *field = &search->fields[i];
        uint64_t offset = (uint64_t)machine->registers.items[i] - (uint64_t)field->low;
        search->key[field->word] |= (offset & search->live[place][i]) << field->shift;
    }
}

static Place unpack(Search *search, Vertex vertex) {
    const uint64_t *key = visited_key(search->visited, vertex);
    for (size_t i = 0; i < search->machine->words; i++) {
        const Field *field = &search->fields[i];
        uint64_t offset = key[field->word] >> field->shift & field->mask;
        search->saved[i] = (int64_t)(offset + (uint64_t)field->low);
    }
    return (Place)(key[0] & search->place_mask);
}

static void load_saved(Search *search) {
    Machine *machine = search->machine;
    memcpy(machine->registers.items, search->saved, machine->words * sizeof(int64_t));
}

/* Runs to the next station. True if this is the run that is looked for. */
static bool follow(Search *search, Vertex from, const Op *op) {
    op = machine_run(search->machine, op);
    if (op->code != OP_STATION || op->place == PLACE_END)
        return op->code == OP_FAULT && search->flow->checks_fault && !search->wanted;
    pack(search, op->place);
    if (!search->retracing)
        visited_add(search->visited, search->key, &from, 1);
    return search->wanted &&
           memcmp(search->key, search->wanted, search->visited->key_words * sizeof(uint64_t)) == 0;
}

static bool expand_havoc(Search *search, Vertex vertex, const Op *station) {
    Sieve **sieve = &search->havocs[station->place];
    if (!*sieve)
        *sieve = sieve_of_havoc(search->arena, search->flow, station->place, GRAIN);
    machine_tell_sieve(search->machine, *sieve);
    for (bool more = sieve_first(*sieve); more; more = sieve_advance(*sieve, 1)) {
        load_saved(search);
        machine_set_point(search->machine, *sieve);
        if (follow(search, vertex, machine_take(search->machine, station, 0)))
            return true;
    }
    return false;
}

/* Follows each way on from a vertex, up to the one that is looked for. */
static bool expand(Search *search, Vertex vertex) {
    Place place = unpack(search, vertex);
    const FlowNode *node = flow_node(search->flow, place);
    const Op *op = machine_at(search->machine, place);
    load_saved(search);
    if (node->term->op == TERM_HAVOC)
        return expand_havoc(search, vertex, op);
    if (!term_op_is_choice(node->term->op))
        return follow(search, vertex, place == search->flow->entry ? op : op + 1);
    for (search->way = 0; search->way < node->next_count; search->way++) {
        load_saved(search);
        if (follow(search, vertex, machine_take(search->machine, op, search->way)))
            return true;
    }
    return false;
}

static void note_choices(Search *search, Arena *arena, Witness *witness, Vertex vertex,
                         bool in_cycle) {
    if (!expand(search, vertex))
        budget_stop(arena_budget(arena), STOP_INTERNAL);
    Place place = unpack(search, vertex);
    const TermNode *term = flow_node(search->flow, place)->term;
    if (term->op == TERM_SUM || term->op == TERM_STAR)
        witness_choose(arena, witness, (int64_t)search->way, in_cycle);
    for (uint32_t i = 0; term->op == TERM_HAVOC && i < term->count; i++)
        witness_choose(arena, witness, sieve_value(search->havocs[place], i), in_cycle);
}

/* The path ends in a fault if `cycle_start` is past it. */
static Status retrace(Search *search, Path path, size_t cycle_start, Arena *arena,
                      Witness *witness) {
    search->retracing = true;
    unpack(search, path.items[0]);
    load_saved(search);
    for (SlotId slot = 0; slot < flow_slot_count(search->flow); slot++)
        witness_start_at(arena, witness, search->flow, slot, machine_get(search->machine, slot));
    size_t edges = path.count - (cycle_start < path.count);
    for (size_t i = 0; i < edges; i++) {
        search->wanted =
            i + 1 < path.count ? visited_key(search->visited, path.items[i + 1]) : NULL;
        note_choices(search, arena, witness, path.items[i], i >= cycle_start);
    }
    return STATUS_FAILS;
}

static void add_starts(Search *search, size_t count) {
    for (; count && search->starts_left; count--) {
        machine_set_point(search->machine, search->starts);
        pack(search, search->flow->entry);
        visited_add(search->visited, search->key, &(Vertex){NO_VERTEX}, 1);
        search->starts_left = sieve_advance(search->starts, 1);
    }
}

Status explicit_search(Arena *arena, const Flow *flow, Witness *witness) {
    Arena *scratch = flow->arena;
    Search search = {.arena = scratch,
                     .flow = flow,
                     .machine = machine_new(scratch, flow, false),
                     .live = NEW_ARRAY(scratch, uint64_t *, flow->nodes.count),
                     .havocs = NEW_ARRAY(scratch, Sieve *, flow->nodes.count),
                     .starts = sieve_of_starts(scratch, flow, GRAIN)};
    Visited *visited = search.visited =
        visited_new(scratch, lay_out_keys(&search), !flow->checks_fault);
    search.saved = NEW_ARRAY(scratch, int64_t, search.machine->words);
    search.key = NEW_ARRAY(scratch, uint64_t, visited->key_words);
    search.starts_left = sieve_first(search.starts);
    for (Vertex next = 0;;) {
        add_starts(&search, FIRST_STARTS);
        for (size_t level_end = visited_size(visited); next < level_end; next++)
            if (expand(&search, next))
                return retrace(&search, visited_path(visited, next), SIZE_MAX, arena, witness);
        bool done = next == visited_size(visited) && !search.starts_left;
        Path lasso;
        size_t cycle_start;
        if (visited_find_lasso(visited, done, &lasso, &cycle_start))
            return retrace(&search, lasso, cycle_start, arena, witness);
        if (done)
            return STATUS_HOLDS;
    }
}
