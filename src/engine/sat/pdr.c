#include "engine/sat/pdr.h"

#include "engine/sat/frames.h"

enum {
    MOST_OBSTACLES = 3,         /* that are blocked in a row to let one literal go */
    MOST_FRAME_NODES = 1 << 21, /* every frame has a copy of the circuit */
    FRAME_OVERHEAD = 256,
};

/* States that lead to a bad step, and so must be shown unreachable. */
typedef struct Threat {
    Cube cube;
    const bool *inputs;
    const struct Threat *successor; /* NULL if its own step is the bad one */
} Threat;

typedef VEC(const Threat *) ThreatList;

typedef struct Pdr {
    Frames *frames;
    Arena *threats;         /* for one bad cube */
    Arena *scratch;         /* for one generalisation */
    VEC(ThreatList) queues; /* by level */
} Pdr;

static Cube without(Arena *arena, Cube cube, Bit literal) {
    Cube rest = {NEW_ARRAY(arena, Bit, cube.count), 0};
    for (size_t i = 0; i < cube.count; i++)
        if (cube.literals[i] != literal)
            rest.literals[rest.count++] = cube.literals[i];
    return rest;
}

static size_t learn(Pdr *pdr, size_t level, Cube cube, bool clears_obstacles);

/* A state that steps into a candidate may itself be unreachable. Then it is blocked first. */
static bool clear_obstacle(Pdr *pdr, size_t level, Cube obstacle) {
    if (level == 0 || frames_is_initial(pdr->frames, obstacle) ||
        frames_reach(pdr->frames, level - 1, &obstacle))
        return false;
    learn(pdr, level, obstacle, false);
    return true;
}

/* Keeps the literals that do not tell the cube from `other`. False if one of `kept` would go. */
static bool join(Cube *cube, Cube other, const Map *kept) {
    size_t count = 0, before = cube->count;
    for (size_t i = 0; i < before; i++) {
        if (!cube_has(other, aig_not(cube->literals[i])))
            cube->literals[count++] = cube->literals[i];
        else if (map_find(kept, cube->literals[i]))
            return false;
    }
    cube->count = count;
    return count < before;
}

/* Whether the candidate, or a wider cube that it is changed to, can be blocked at the level. */
static bool can_block(Pdr *pdr, size_t level, Cube *candidate, const Map *kept,
                      bool clears_obstacles) {
    for (size_t cleared = 0; !frames_is_initial(pdr->frames, *candidate);) {
        if (!frames_reach(pdr->frames, level - 1, candidate))
            return true;
        if (!clears_obstacles)
            return false;
        Cube obstacle = frames_predecessor(pdr->frames, pdr->scratch, level - 1, candidate, NULL);
        if (cleared++ < MOST_OBSTACLES && clear_obstacle(pdr, level - 1, obstacle))
            continue;
        cleared = 0;
        if (!join(candidate, obstacle, kept))
            return false;
    }
    return false;
}

/* The literal that lemmas have needed least, among those not yet tried; or BIT_FALSE. */
static Bit next_to_drop(const Frames *frames, Cube cube, const Map *kept) {
    Bit best = BIT_FALSE;
    double least = 0;
    for (size_t i = 0; i < cube.count; i++) {
        double activity = frames->activity[machine_latch_index(frames->machine, cube.literals[i])];
        if ((!best || activity < least) && !map_find(kept, cube.literals[i])) {
            best = cube.literals[i];
            least = activity;
        }
    }
    return best;
}

/* Widens a cube that no step enters from the frame below, and blocks it at as high a level as it
 * can, which it returns. */
static size_t learn(Pdr *pdr, size_t level, Cube cube, bool clears_obstacles) {
    Map kept = {0};
    for (Bit literal; (literal = next_to_drop(pdr->frames, cube, &kept));) {
        Cube candidate = without(pdr->scratch, cube, literal);
        if (can_block(pdr, level, &candidate, &kept, clears_obstacles))
            cube = candidate;
        else
            map_put(pdr->scratch, &kept, literal, true);
    }
    while (level < frames_top(pdr->frames) && !frames_reach(pdr->frames, level, &cube))
        level++;
    frames_block(pdr->frames, 1, level, cube);
    return level;
}

static const Threat *new_threat(Pdr *pdr, size_t level, const Threat *successor) {
    Threat *threat = NEW(pdr->threats, Threat);
    bool *inputs = NEW_ARRAY(pdr->threats, bool, pdr->frames->machine->inputs);
    Cube cube = frames_predecessor(pdr->frames, pdr->threats, level,
                                   successor ? &successor->cube : NULL, inputs);
    *threat = (Threat){cube, inputs, successor};
    return threat;
}

static void enqueue(Pdr *pdr, size_t level, const Threat *threat) {
    while (pdr->queues.count <= level)
        vec_push(pdr->threats, &pdr->queues, (ThreatList){0});
    vec_push(pdr->threats, &pdr->queues.items[level], threat);
}

/* Blocks a threat and queues it for a higher level, or else returns a predecessor of it. */
static const Threat *confront(Pdr *pdr, size_t level, const Threat *threat) {
    const Threat *predecessor = NULL;
    pdr->scratch = arena_child(pdr->threats);
    Cube cube = cube_copy(pdr->scratch, threat->cube);
    if (frames_cover(pdr->frames, level, cube))
        level++;
    else if (frames_reach(pdr->frames, level - 1, &cube))
        predecessor = new_threat(pdr, level - 1, threat);
    else
        level = learn(pdr, level, cube, true) + 1;
    arena_free(pdr->scratch);
    if (level <= frames_top(pdr->frames))
        enqueue(pdr, level, threat);
    return predecessor;
}

/* Works off the threats, lowest level first. Returns one that has an initial state, if it can. */
static const Threat *block(Pdr *pdr, size_t level, const Threat *threat) {
    pdr->queues.items = NULL;
    pdr->queues.count = pdr->queues.capacity = 0;
    while (!frames_is_initial(pdr->frames, threat->cube)) {
        threat = confront(pdr, level, threat);
        if (threat) {
            level--;
            continue;
        }
        while (level < pdr->queues.count && !pdr->queues.items[level].count)
            level++;
        if (level >= pdr->queues.count)
            return NULL;
        ThreatList *queue = &pdr->queues.items[level];
        threat = queue->items[--queue->count];
    }
    return threat;
}

/* Moves lemmas up. Returns a level that has none left, whose frame is then inductive; or 0. */
static size_t propagate(Frames *frames) {
    for (size_t level = 1; level < frames_top(frames); level++) {
        Arena *scratch = arena_child(frames->arena);
        Frame *frame = &frames->levels.items[level];
        size_t count = frame->lemmas.count;
        const Lemma *lemmas = arena_copy(scratch, frame->lemmas.items, count, sizeof *lemmas);
        for (size_t i = 0; i < count; i++) {
            Cube cube = cube_copy(scratch, lemmas[i].cube);
            if (frames_cover(frames, level + 1, cube) || frames_reach(frames, level, &cube))
                continue;
            frames_block(frames, cube.count < lemmas[i].cube.count ? 1 : level + 1, level + 1,
                         cube);
        }
        arena_free(scratch);
        if (!frame->lemmas.count)
            return level;
    }
    return 0;
}

static void write_trace(Arena *arena, const Machine *machine, const Threat *first, Trace *trace) {
    bool *initial = NEW_ARRAY(arena, bool, machine->latches.count);
    for (size_t i = 0; i < machine->latches.count; i++) {
        Latch latch = machine->latches.items[i];
        initial[i] = latch.reset == BIT_TRUE || cube_has(first->cube, latch.now);
    }
    trace->initial = initial;
    for (const Threat *threat = first; threat; threat = threat->successor)
        vec_push(arena, &trace->inputs, threat->inputs);
}

Status pdr_safety(Arena *arena, const Machine *machine, Trace *trace) {
    Pdr pdr = {.frames = frames_new(arena, machine)};
    while (frames_top(pdr.frames) * (machine->aig->nodes.count + FRAME_OVERHEAD) <
           MOST_FRAME_NODES) {
        size_t top = frames_top(pdr.frames);
        while (frames_reach_bad(pdr.frames, top)) {
            pdr.threats = arena_child(arena);
            const Threat *first = block(&pdr, top, new_threat(&pdr, top, NULL));
            if (first) {
                write_trace(arena, machine, first, trace);
                return STATUS_FAILS;
            }
            arena_free(pdr.threats);
        }
        frames_extend(pdr.frames);
        size_t inductive = propagate(pdr.frames);
        if (!inductive)
            continue;
        if (!frames_certify(pdr.frames, inductive))
            budget_stop(arena_budget(arena), STOP_INTERNAL);
        return STATUS_HOLDS;
    }
    return STATUS_UNKNOWN;
}
