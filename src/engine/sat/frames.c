#include "engine/sat/frames.h"

#include <stdlib.h>

static const double ACTIVITY_GROWTH = 1.01, HIGHEST_BUMP = 1e100;

Cube cube_copy(Arena *arena, Cube cube) {
    return (Cube){arena_copy(arena, cube.literals, cube.count, sizeof(Bit)), cube.count};
}

static int by_bit(const void *left, const void *right) {
    return (*(const Bit *)left > *(const Bit *)right) - (*(const Bit *)left < *(const Bit *)right);
}

bool cube_has(Cube cube, Bit literal) {
    return bsearch(&literal, cube.literals, cube.count, sizeof literal, by_bit);
}

static Lemma lemma_of(Cube cube) {
    Lemma lemma = {cube, 0};
    for (size_t i = 0; i < cube.count; i++)
        lemma.signature |= (uint64_t)1 << (hash_mix(0, cube.literals[i]) >> 58);
    return lemma;
}

/* Whether every state of `narrow` is one of `wide`. */
static bool covers(Lemma wide, Lemma narrow) {
    if (wide.signature & ~narrow.signature)
        return false;
    size_t found = 0;
    for (size_t i = 0; i < narrow.cube.count && found < wide.cube.count; i++)
        found += narrow.cube.literals[i] == wide.cube.literals[found];
    return found == wide.cube.count;
}

static const Latch *latch_of(const Frames *frames, Bit literal) {
    return &frames->machine->latches.items[machine_latch_index(frames->machine, literal)];
}

static Bit after_step(const Frames *frames, Bit literal) {
    return latch_of(frames, literal)->next ^ aig_is_negated(literal);
}

static bool excludes_initial(const Frames *frames, Bit literal) {
    return (latch_of(frames, literal)->reset ^ aig_is_negated(literal)) == BIT_FALSE;
}

bool frames_is_initial(const Frames *frames, Cube cube) {
    for (size_t i = 0; i < cube.count; i++)
        if (excludes_initial(frames, cube.literals[i]))
            return false;
    return true;
}

void frames_extend(Frames *frames) {
    vec_push(frames->arena, &frames->levels,
             (Frame){.cnf = cnf_new(frames->arena, frames->machine->aig, SOLVER_MANY_CALLS)});
}

Frames *frames_new(Arena *arena, const Machine *machine) {
    Frames *frames = NEW(arena, Frames);
    *frames = (Frames){.arena = arena, .machine = machine, .bump = 1};
    frames->simulator = simulator_new(arena, machine->aig);
    frames->activity = NEW_ARRAY(arena, double, machine->latches.count);
    frames_extend(frames);
    frames_extend(frames);
    for (size_t i = 0; i < machine->latches.count; i++) {
        Latch latch = machine->latches.items[i];
        frames->simulator->cost[aig_number(latch.now)] = 1;
        if (bit_is_const(latch.reset))
            cnf_assert(frames->levels.items[0].cnf, latch.now ^ !latch.reset);
    }
    return frames;
}

bool frames_cover(const Frames *frames, size_t level, Cube cube) {
    Lemma wanted = lemma_of(cube);
    for (; level < frames->levels.count; level++) {
        const Frame *frame = &frames->levels.items[level];
        budget_spend(frames->machine->aig->budget, 1 + frame->lemmas.count / 4);
        for (size_t i = 0; i < frame->lemmas.count; i++)
            if (covers(frame->lemmas.items[i], wanted))
                return true;
    }
    return false;
}

/* Leaves in frames->clause that a state is outside the cube. */
static void negate_cube(Frames *frames, Cnf *cnf, Cube cube) {
    frames->clause.count = 0;
    for (size_t i = 0; i < cube.count; i++)
        vec_push(frames->arena, &frames->clause, -cnf_literal(cnf, cube.literals[i]));
}

static void raise_activity(Frames *frames, Cube cube) {
    for (size_t i = 0; i < cube.count; i++)
        frames->activity[machine_latch_index(frames->machine, cube.literals[i])] += frames->bump;
    frames->bump *= ACTIVITY_GROWTH;
    if (frames->bump < HIGHEST_BUMP)
        return;
    for (size_t i = 0; i < frames->machine->latches.count; i++)
        frames->activity[i] /= frames->bump;
    frames->bump = 1;
}

void frames_block(Frames *frames, size_t from, size_t level, Cube cube) {
    Lemma lemma = lemma_of(cube_copy(frames->arena, cube));
    for (size_t i = from > 1 ? from - 1 : 1; i <= level; i++) {
        Frame *frame = &frames->levels.items[i];
        budget_spend(frames->machine->aig->budget, 1 + frame->lemmas.count / 4);
        size_t kept = 0;
        for (size_t k = 0; k < frame->lemmas.count; k++)
            if (!covers(lemma, frame->lemmas.items[k]))
                frame->lemmas.items[kept++] = frame->lemmas.items[k];
        frame->lemmas.count = kept;
        if (i < from)
            continue;
        negate_cube(frames, frame->cnf, cube);
        solver_clause(frame->cnf->solver, frames->clause.items, frames->clause.count);
    }
    vec_push(frames->arena, &frames->levels.items[level].lemmas, lemma);
    if (from == 1)
        raise_activity(frames, cube);
}

bool frames_reach_bad(Frames *frames, size_t level) {
    return cnf_possible(frames->levels.items[level].cnf, frames->machine->bad);
}

static int by_activity(const void *left, const void *right, void *data) {
    const Frames *frames = data;
    double a = frames->activity[machine_latch_index(frames->machine, *(const Bit *)left)];
    double b = frames->activity[machine_latch_index(frames->machine, *(const Bit *)right)];
    return a != b ? (a < b) - (a > b) : by_bit(left, right);
}

/* Keeps the literals that the refutation used, and one more if the cube would become initial. */
static void shrink(Frames *frames, Cnf *cnf, Cube *cube) {
    BitList *needed = &frames->ordered;
    size_t count = 0;
    Bit anchor = BIT_FALSE;
    for (size_t i = 0; i < cube->count; i++) {
        Bit literal = needed->items[i];
        if (!anchor && excludes_initial(frames, literal))
            anchor = literal;
        if (solver_needed(cnf->solver, cnf_literal(cnf, after_step(frames, literal))))
            cube->literals[count++] = literal;
    }
    cube->count = count;
    if (frames_is_initial(frames, *cube))
        cube->literals[cube->count++] = anchor;
    qsort(cube->literals, cube->count, sizeof(Bit), by_bit);
}

bool frames_reach(Frames *frames, size_t level, Cube *cube) {
    Cnf *cnf = frames->levels.items[level].cnf;
    BitList *ordered = &frames->ordered;
    ordered->count = 0;
    for (size_t i = 0; i < cube->count; i++) {
        vec_push(frames->arena, ordered, cube->literals[i]);
        cnf_literal(cnf, after_step(frames, cube->literals[i]));
    }
    qsort_r(ordered->items, ordered->count, sizeof(Bit), by_activity, frames);
    negate_cube(frames, cnf, *cube);
    solver_assume(cnf->solver, cnf_literal(cnf, frames->machine->moves));
    for (size_t i = 0; i < ordered->count; i++)
        solver_assume(cnf->solver, cnf_literal(cnf, after_step(frames, ordered->items[i])));
    solver_assume_clause(cnf->solver, frames->clause.items, frames->clause.count);
    if (solver_satisfiable(cnf->solver))
        return true;
    shrink(frames, cnf, cube);
    return false;
}

Cube frames_predecessor(Frames *frames, Arena *arena, size_t level, const Cube *target,
                        bool *inputs) {
    const Machine *machine = frames->machine;
    Simulator *simulator = frames->simulator;
    for (size_t i = 0; i < machine->inputs + machine->latches.count; i++)
        simulator->truth[i + 1] = cnf_value(frames->levels.items[level].cnf, machine_input(i));
    for (size_t i = 0; inputs && i < machine->inputs; i++)
        inputs[i] = simulator->truth[i + 1];
    simulator_run(simulator);
    for (size_t i = 0; target && i < target->count; i++)
        simulator_justify(simulator, after_step(frames, target->literals[i]));
    simulator_justify(simulator, target ? machine->moves : machine->bad);
    Cube cube = {NEW_ARRAY(arena, Bit, simulator->reasons.count), 0};
    for (size_t i = 0; i < simulator->reasons.count; i++)
        if (machine_is_latch(machine, simulator->reasons.items[i]))
            cube.literals[cube.count++] = simulator->reasons.items[i];
    qsort(cube.literals, cube.count, sizeof(Bit), by_bit);
    return cube;
}

static bool can_enter(const Frames *frames, Cnf *cnf, Cube cube) {
    for (size_t i = 0; i < cube.count; i++)
        cnf_literal(cnf, after_step(frames, cube.literals[i]));
    for (size_t i = 0; i < cube.count; i++)
        solver_assume(cnf->solver, cnf_literal(cnf, after_step(frames, cube.literals[i])));
    return solver_satisfiable(cnf->solver);
}

bool frames_certify(const Frames *frames, size_t level) {
    Arena *arena = frames->arena;
    Cnf *cnf = cnf_new(arena, frames->machine->aig, SOLVER_MANY_CALLS);
    VEC(Cube) cubes = {0};
    for (; level < frames->levels.count; level++)
        for (size_t i = 0; i < frames->levels.items[level].lemmas.count; i++)
            vec_push(arena, &cubes, frames->levels.items[level].lemmas.items[i].cube);
    for (size_t i = 0; i < cubes.count; i++) {
        if (frames_is_initial(frames, cubes.items[i]))
            return false;
        Literal *clause = NEW_ARRAY(arena, Literal, cubes.items[i].count);
        for (size_t k = 0; k < cubes.items[i].count; k++)
            clause[k] = -cnf_literal(cnf, cubes.items[i].literals[k]);
        solver_clause(cnf->solver, clause, cubes.items[i].count);
    }
    if (cnf_possible(cnf, frames->machine->bad))
        return false;
    cnf_assert(cnf, frames->machine->moves);
    for (size_t i = 0; i < cubes.count; i++)
        if (can_enter(frames, cnf, cubes.items[i]))
            return false;
    return true;
}
