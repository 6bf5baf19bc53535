/* Random runs, for faults and cycles that lie too deep or among too many starts for a search.
 *
 * Walks are short at first, and ever longer ones get the same share of the time. A walk is made
 * from a seed, and made again to note its choices if it fails. */
#include "engine/explicit/cycle.h"
#include "engine/explicit/methods.h"

enum {
    SHORTEST_WALK = 8, /* in stations */
    RETRIES = 64,      /* of a choice that is blocked before the next station */
    FUTILE_WALKS = 64, /* for each state, after which it gives up */
};

typedef struct Walker {
    Arena *arena; /* of the witness */
    const Flow *flow;
    Machine *machine;
    CycleWatch watch;
    Sieve *starts;
    Sieve **havocs; /* by place, made as needed */
    int64_t *saved;
    uint64_t seed;
    uint64_t stations_left;
    uint64_t cycle_from; /* the value of `stations_left` from which choices belong to the cycle */
    Witness *witness;    /* NULL but in the second walk from a seed */
    uint64_t habit;      /* how many times in 8 a sum is decided as the last one was */
    uint64_t last_way;
    uint64_t
        steady; /* a havoc leaves a cell as it is if it can, where its slot's bit here is set */
} Walker;

static void note(const Walker *walker, int64_t choice) {
    if (walker->witness)
        witness_choose(walker->arena, walker->witness, choice,
                       walker->stations_left < walker->cycle_from);
}

static bool goes_on(const Op *op) {
    return op->code == OP_STATION && op->place != PLACE_END;
}

static bool is_fault(const Walker *walker, const Op *op) {
    return op->code == OP_FAULT && walker->flow->checks_fault;
}

static Sieve *havoc_sieve(Walker *walker, Place place) {
    Sieve **sieve = &walker->havocs[place];
    if (!*sieve)
        *sieve = sieve_of_havoc(walker->flow->arena, walker->flow, place, 1);
    machine_tell_sieve(walker->machine, *sieve);
    return *sieve;
}

/* Many faults need an input, such as a reset, to keep its value for a long time. */
static void hold_steady(const Walker *walker, Sieve *sieve) {
    for (size_t i = 0; i < sieve->count; i++) {
        int64_t value = machine_get(walker->machine, sieve->slots[i]);
        if (walker->steady >> sieve->slots[i] % 64 & 1)
            sieve->box[i] = (Range){value, value};
    }
}

/* A star is left on trial, where that comes to an end at once; otherwise now and then. */
static size_t pick_way(Walker *walker, const FlowNode *node, int attempt) {
    uint64_t random = random_next(&walker->seed);
    if (node->term->op == TERM_STAR)
        return attempt == 1;
    if (attempt || random % 8 >= walker->habit)
        walker->last_way = random / 8;
    return walker->last_way % node->next_count;
}

/* Makes a choice that gets somewhere, and returns the next halt; NULL if it finds none. */
static const Op *choose(Walker *walker, const Op *station) {
    Machine *machine = walker->machine;
    const FlowNode *node = flow_node(walker->flow, station->place);
    bool is_star = node->term->op == TERM_STAR;
    Sieve *sieve = node->term->op == TERM_HAVOC ? havoc_sieve(walker, station->place) : NULL;
    size_t bytes = machine->words * sizeof(int64_t);
    budget_spend(machine->budget, 1 + machine->words / 8);
    memcpy(walker->saved, machine->registers.items, bytes);
    for (int attempt = 0; attempt < (is_star ? 3 : RETRIES); attempt++) {
        if (attempt)
            memcpy(machine->registers.items, walker->saved, bytes);
        if (sieve && !sieve_sample(sieve, &walker->seed))
            continue;
        if (sieve && !attempt)
            hold_steady(walker, sieve);
        if (sieve)
            machine_set_point(machine, sieve);
        size_t way = sieve ? 0 : pick_way(walker, node, attempt);
        const Op *op = machine_run(machine, machine_take(machine, station, way));
        bool stays = is_star && !attempt && random_next(&walker->seed) % 1024 >> walker->habit;
        if (!is_fault(walker, op) && (!goes_on(op) || stays))
            continue;
        for (size_t i = 0; i < (sieve ? sieve->count : 1); i++)
            note(walker, sieve ? sieve_value(sieve, i) : (int64_t)way);
        return op;
    }
    return NULL;
}

/* Whether the walk from a seed shows the query to fail. */
static bool walk(Walker *walker, uint64_t seed, uint64_t length) {
    Machine *machine = walker->machine;
    walker->seed = seed;
    walker->stations_left = length;
    walker->habit = random_next(&walker->seed) % 8;
    walker->last_way = random_next(&walker->seed);
    walker->steady = random_next(&walker->seed) % 2 ? random_next(&walker->seed) : 0;
    if (!sieve_sample(walker->starts, &walker->seed))
        return false;
    machine_set_point(machine, walker->starts);
    if (walker->witness)
        witness_start_from(walker->arena, walker->witness, walker->flow, walker->starts);
    cycle_watch_reset(&walker->watch);
    const Op *op = machine_run(machine, machine_at(machine, walker->flow->entry));
    while (op && goes_on(op) && walker->stations_left) {
        if (!walker->flow->checks_fault &&
            cycle_watch_repeats(&walker->watch, machine, op->place, 0))
            return true;
        walker->stations_left--;
        bool guarded = flow_node(walker->flow, op->place)->term->op == TERM_GUARDED_STAR;
        op = guarded ? machine_run(machine, op + 1) : choose(walker, op);
    }
    return op && is_fault(walker, op);
}

static double count_states(const Flow *flow) {
    double states = (double)flow->nodes.count;
    for (SlotId slot = 0; slot < flow_slot_count(flow); slot++)
        states *= (double)flow_cell(flow, slot)->high - (double)flow_cell(flow, slot)->low + 1;
    return states;
}

Status explicit_walk(Arena *arena, const Flow *flow, Witness *witness) {
    Machine *machine = machine_new(flow->arena, flow, false);
    Walker walker = {.arena = arena,
                     .flow = flow,
                     .machine = machine,
                     .watch = cycle_watch_new(flow->arena, machine, true),
                     .starts = sieve_of_starts(flow->arena, flow, 1),
                     .havocs = NEW_ARRAY(flow->arena, Sieve *, flow->nodes.count),
                     .saved = NEW_ARRAY(flow->arena, int64_t, machine->words)};
    double most_walks = FUTILE_WALKS * count_states(flow);
    for (uint64_t number = 1; (double)number <= most_walks; number++) {
        uint64_t length = SHORTEST_WALK * (number & -number);
        budget_spend(machine->budget, 4);
        if (!walk(&walker, hash_mix(0, number), length))
            continue;
        walker.witness = witness;
        if (!flow->checks_fault)
            walker.cycle_from = walker.stations_left + walker.watch.distance;
        walk(&walker, hash_mix(0, number), length);
        return STATUS_FAILS;
    }
    return STATUS_UNKNOWN;
}
