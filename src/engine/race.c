/* Races strategies in workers. At most `jobs` of them run at a time, each for a share of the time
 * that grows with its promise, and their caps on memory add up to what the budget has left. */
#include "engine/contest.h"

#include "base/worker.h"

#include <math.h>
#include <string.h>

enum {
    LEAST_BYTES = 16 << 20,
    MOST_BYTES_BITS = 60,
    SLICES_PER_ELAPSED = 8,
    DOUBT_PER_SECOND = 4,
    MOST_DOUBT = 20,
    SHARE_BITS = 11, /* fewer starts than this are not worth a worker of their own */
};

static const double shortest_slice = 0.004, longest_slice = 0.2;

typedef struct Runner {
    const Contest *contest;
    Entry *entry;
    Share share;
    size_t bytes;      /* its cap while it has a worker */
    size_t starved_at; /* a cap that was too small, or 0 */
    double seconds;    /* for which it has had a core */
    bool running, chosen, done;
} Runner;

typedef struct Race {
    Contest *contest;
    size_t count;
    Runner *runners;
    Worker **workers; /* NULL where there is none at present */
    int jobs;
    size_t bytes, bytes_free;
    double elapsed;
} Race;

static void run_entry(void *data, Text *reply) {
    const Runner *runner = data;
    Witness witness;
    Status status = entry_solve(reply->arena, runner->entry, runner->share, &witness);
    pack_unsigned(reply, status);
    if (status == STATUS_FAILS) {
        contest_confirm(runner->contest, reply->arena, &witness);
        witness_pack(reply, &witness);
    }
}

static bool is_out(const Runner *runner) {
    return runner->done || runner->entry->withdrawn;
}

/* The cap that a runner would get now, or 0 if it has to wait for memory. One that has starved is
 * worth another start only with much more. */
static size_t bytes_for(const Race *race, const Runner *runner) {
    double claims = 0;
    for (size_t i = 0; i < race->count; i++) {
        const Runner *other = &race->runners[i];
        if (!race->workers[i] && !is_out(other) && (!other->starved_at || other == runner))
            claims += other->entry->promise;
    }
    size_t bytes = (size_t)((double)race->bytes_free * runner->entry->promise / claims);
    bytes = bytes < LEAST_BYTES ? LEAST_BYTES : bytes;
    bytes = bytes > race->bytes_free ? race->bytes_free : bytes;
    if (race->bytes_free == race->bytes)
        return bytes > runner->starved_at ? bytes : race->bytes;
    return bytes >= LEAST_BYTES && bytes >= 2 * runner->starved_at ? bytes : 0;
}

/* The longer a race lasts, the less the promises were worth, so every runner's share gains. */
static double weight_of(const Race *race, const Runner *runner) {
    double doubt = fmin(race->elapsed * DOUBT_PER_SECOND, MOST_DOUBT);
    return runner->entry->promise + doubt;
}

/* The runner that is furthest behind its share, of those that can run and are not yet chosen. */
static Runner *next_runner(Race *race, double slice) {
    Runner *best = NULL;
    double earliest = INFINITY;
    for (size_t i = 0; i < race->count; i++) {
        Runner *runner = &race->runners[i];
        double due = (runner->seconds + slice) / weight_of(race, runner);
        if (runner->chosen || is_out(runner) || due >= earliest ||
            (!race->workers[i] && !bytes_for(race, runner)))
            continue;
        best = runner;
        earliest = due;
    }
    return best;
}

static void tell_progress(const Race *race) {
    const EngineOptions *options = race->contest->options;
    if (!options->progress)
        return;
    Text names = {.arena = arena_child(race->contest->arena)};
    for (size_t i = 0; i < race->count; i++) {
        const char *name = race->runners[i].entry->strategy->name;
        if (race->workers[i] && !strstr(text_string(&names), name))
            text_printf(&names, "%s%s", names.length ? ", " : "", name);
    }
    options->progress(options->data, text_string(&names));
    arena_free(names.arena);
}

static void start_runner(Race *race, Runner *runner) {
    size_t bytes = bytes_for(race, runner);
    race->workers[runner - race->runners] =
        worker_start(race->contest->arena, bytes, run_entry, runner);
    runner->bytes = bytes;
    race->bytes_free -= bytes;
    runner->running = true;
    tell_progress(race);
}

/* Hands out the cores for the next slice. False if nobody is left to take one. */
static bool schedule(Race *race, double slice) {
    for (size_t i = 0; i < race->count; i++)
        race->runners[i].chosen = false;
    int busy = 0;
    for (Runner *runner; busy < race->jobs && (runner = next_runner(race, slice)); busy++) {
        runner->chosen = true;
        if (!race->workers[runner - race->runners])
            start_runner(race, runner);
    }
    for (size_t i = 0; i < race->count; i++) {
        Runner *runner = &race->runners[i];
        if (race->workers[i] && runner->running != runner->chosen)
            worker_pause(race->workers[i], !runner->chosen);
        runner->running = runner->chosen;
    }
    return busy > 0;
}

static void dismiss(Race *race, size_t index) {
    worker_kill(race->workers[index]);
    race->workers[index] = NULL;
    race->bytes_free += race->runners[index].bytes;
}

/* Stops the runners that are out, or all of them. */
static void stop_runners(Race *race, bool all) {
    for (size_t i = 0; i < race->count; i++) {
        const Runner *runner = &race->runners[i];
        if (!race->workers[i] || !(all || is_out(runner)))
            continue;
        dismiss(race, i);
        contest_record(race->contest, runner->entry->strategy->name, STATUS_UNKNOWN, NULL,
                       runner->seconds);
    }
}

static void collect(Race *race, size_t index) {
    Contest *contest = race->contest;
    Runner *runner = &race->runners[index];
    Text reply;
    Stop stop = worker_result(race->workers[index], &reply);
    dismiss(race, index);
    Unpacker from = unpacker_of(&reply);
    Status status = stop == STOP_NONE ? (Status)unpack_unsigned(&from) : STATUS_UNKNOWN;
    Witness witness = {0};
    if (status == STATUS_FAILS && !witness_unpack(contest->arena, &from, &witness)) {
        status = STATUS_UNKNOWN;
        stop = STOP_INTERNAL;
    }
    runner->done = status == STATUS_HOLDS;
    bool partial = runner->done && ++runner->entry->shares_held < runner->share.count;
    contest_record(contest, runner->entry->strategy->name, partial ? STATUS_UNKNOWN : status,
                   &witness, runner->seconds);
    runner->seconds = 0;
    contest->answer.raced = contest_is_decided(contest);
    if (stop == STOP_MEMORY && runner->bytes < race->bytes)
        runner->starved_at = runner->bytes;
    else if (status == STATUS_UNKNOWN)
        contest_withdraw(contest, runner->entry, stop == STOP_NONE ? STOP_EFFORT : stop);
    stop_runners(race, contest_is_decided(contest));
    tell_progress(race);
}

static void run_race(void *data) {
    Race *race = data;
    for (double now = budget_now(); !contest_is_decided(race->contest);) {
        double slice = race->elapsed / SLICES_PER_ELAPSED;
        slice = fmin(fmax(slice, shortest_slice), longest_slice);
        if (!schedule(race, slice))
            return;
        int ended = worker_wait(race->workers, race->count, slice);
        double before = now;
        now = budget_now();
        race->elapsed += now - before;
        for (size_t i = 0; i < race->count; i++)
            race->runners[i].seconds += race->runners[i].running ? now - before : 0;
        if (ended >= 0)
            collect(race, (size_t)ended);
    }
}

/* An entry that can be divided runs on every core, if it is the most promising one left. */
static uint64_t shares_of(const Race *race, const Entry *entry) {
    if (race->count || !entry->strategy->divisible)
        return 1;
    return (uint64_t)fmax(1, fmin(race->jobs, exp2(entry->form->features.start_bits - SHARE_BITS)));
}

static Race line_up(Contest *contest) {
    const Budget *budget = arena_budget(contest->arena);
    Race race = {.contest = contest,
                 .jobs = contest->options->jobs > 1 ? contest->options->jobs : 1};
    VEC(Runner) runners = {0};
    for (size_t i = 0; i < contest->entries.count; i++) {
        Entry *entry = &contest->entries.items[i];
        uint64_t shares = entry->withdrawn ? 0 : shares_of(&race, entry);
        for (Share share = {0, shares}; share.index < shares; share.index++)
            vec_push(contest->arena, &runners, (Runner){contest, entry, .share = share});
        race.count = runners.count;
    }
    race.runners = runners.items;
    race.workers = NEW_ARRAY(contest->arena, Worker *, race.count);
    race.bytes = budget->byte_limit > budget->bytes ? budget->byte_limit - budget->bytes : 1;
    if (race.bytes >> MOST_BYTES_BITS)
        race.bytes = (size_t)1 << MOST_BYTES_BITS;
    race.bytes_free = race.bytes;
    return race;
}

void contest_race(Contest *contest) {
    Budget *budget = arena_budget(contest->arena);
    Race race = line_up(contest);
    Stop stop = budget_try(budget, (Limits){0}, run_race, &race);
    stop_runners(&race, true);
    if (contest->options->progress)
        contest->options->progress(contest->options->data, "");
    if (stop != STOP_NONE && !contest_is_decided(contest))
        budget_stop(budget, stop);
}
