#include "engine/explicit/runs.h"

#include "engine/explicit/methods.h"

enum { GRAIN = 8 };

/* Where to note the choices of a run; a NULL witness notes none. */
typedef struct Log {
    Arena *arena;
    Witness *witness;
    bool in_cycle;
} Log;

Runner runner_new(const Flow *flow) {
    Runner runner = {.flow = flow, .machine = machine_new(flow->arena, flow, false)};
    runner.watch = cycle_watch_new(flow->arena, runner.machine, true);
    for (Place place = 0; place < flow->nodes.count; place++)
        runner.has_havoc |= flow_node(flow, place)->term->op == TERM_HAVOC;
    return runner;
}

static inline void note(const Log *log, int64_t choice) {
    if (log->witness)
        witness_choose(log->arena, log->witness, choice, log->in_cycle);
}

/* From one station to the next halt. The tail after a star changes nothing, so it is tried first.
 */
static inline const Op *go_on(Runner *runner, const Op *station, const Log *log, Cruise *cruise) {
    Machine *machine = runner->machine;
    const TermNode *term = flow_node(runner->flow, station->place)->term;
    if (term->op == TERM_GUARDED_STAR)
        return machine_cruise(machine, station + 1, cruise);
    if (term->op == TERM_HAVOC) {
        for (uint32_t i = 0; log->witness && i < term->count; i++)
            note(log, cell_default(runner->flow->terms, term->cells[i]));
        return machine_cruise(machine, machine_take(machine, station, 0), cruise);
    }
    if (runner->flow->checks_fault) {
        const Op *end = machine_run(machine, machine_take(machine, station, 0));
        if (end->code == OP_FAULT) {
            note(log, 0);
            return end;
        }
    }
    runner->rounds++;
    note(log, 1);
    return machine_cruise(machine, machine_take(machine, station, 1), cruise);
}

/* Returns the last halt, which is a station if the run repeats there, or NULL at the limit. */
static const Op *follow(Runner *runner, const Sieve *starts, uint64_t limit, const Log *log) {
    Machine *machine = runner->machine;
    machine_set_point(machine, starts);
    cycle_watch_reset(&runner->watch);
    runner->rounds = 0;
    const Op *op = machine_run(machine, machine_at(machine, runner->flow->entry));
    while (op->code == OP_STATION && op->place != PLACE_END &&
           !cycle_watch_repeats(&runner->watch, machine, op->place, 0)) {
        Cruise cruise = cycle_watch_cruise(&runner->watch);
        uint64_t heads = cruise.heads;
        if (limit <= heads)
            return NULL;
        cruise.rounds = log->witness ? 0 : heads;
        cruise.tries_tails = runner->flow->checks_fault;
        runner->rounds += cruise.rounds;
        op = go_on(runner, op, log, &cruise);
        runner->rounds -= cruise.rounds;
        runner->watch.distance += heads - cruise.heads;
        limit -= 1 + heads - cruise.heads;
    }
    return op;
}

static void note_choices(Runner *runner, const Sieve *starts, bool diverges, Log log) {
    if (!runner->has_havoc) {
        /* Only a last star has choices. It is never left but to fail, which needs no choice. */
        if (runner->rounds)
            vec_push(log.arena, &log.witness->choices, (Choice){1, diverges ? 1 : runner->rounds});
        log.witness->cycle = diverges && runner->rounds;
        return;
    }
    const Op *op = follow(runner, starts, UINT64_MAX, &log);
    log.in_cycle = true;
    for (uint64_t left = diverges ? runner->watch.distance : 0; left; left--)
        op = go_on(runner, op, &log, &(Cruise){0});
}

Fate runner_run(Runner *runner, const Sieve *starts, uint64_t limit, Arena *arena,
                Witness *witness) {
    const Op *op = follow(runner, starts, limit, &(Log){0});
    if (!op)
        return FATE_OPEN;
    bool diverges = op->code == OP_STATION && op->place != PLACE_END;
    if (runner->flow->checks_fault ? op->code != OP_FAULT : !diverges)
        return diverges ? FATE_ENDLESS : FATE_HARMLESS;
    witness_start_from(arena, witness, runner->flow, starts);
    note_choices(runner, starts, diverges, (Log){arena, witness, false});
    return FATE_FAILS;
}

Status explicit_runs(Arena *arena, const Flow *flow, Share share, Witness *witness) {
    Runner runner = runner_new(flow);
    Sieve *starts = sieve_of_starts(flow->arena, flow, GRAIN);
    for (bool more = sieve_first(starts) && sieve_skip(starts, share.index); more;
         more = sieve_skip(starts, share.count))
        if (runner_run(&runner, starts, UINT64_MAX, arena, witness) == FATE_FAILS)
            return STATUS_FAILS;
    return STATUS_HOLDS;
}
