/* The frames of property-directed reachability, and the questions that it asks of them.
 *
 * Frame 0 is the initial states. Frame i holds every state that i steps or fewer can reach: it is
 * all states but the cubes that are blocked at level i or above. */
#ifndef KAD_ENGINE_SAT_FRAMES_H
#define KAD_ENGINE_SAT_FRAMES_H

#include "engine/sat/cnf.h"
#include "engine/sat/machine.h"
#include "engine/sat/simulate.h"

/* The states in which all of some latches, or their negations, are true. */
typedef struct Cube {
    Bit *literals; /* ascending */
    size_t count;
} Cube;

typedef struct Lemma {
    Cube cube;
    uint64_t signature; /* a bit for each literal, to rule out most inclusions at once */
} Lemma;

typedef struct Frame {
    Cnf *cnf;
    VEC(Lemma) lemmas; /* those of exactly this level */
} Frame;

typedef struct Frames {
    Arena *arena;
    const Machine *machine;
    VEC(Frame) levels;
    Simulator *simulator;
    double *activity; /* by latch: how often lemmas have needed it of late */
    double bump;
    BitList ordered;
    VEC(Literal) clause;
} Frames;

Cube cube_copy(Arena *arena, Cube cube);
bool cube_has(Cube cube, Bit literal);

/* With frames 0 and 1. */
Frames *frames_new(Arena *arena, const Machine *machine);

static inline size_t frames_top(const Frames *frames) {
    return frames->levels.count - 1;
}

void frames_extend(Frames *frames);

bool frames_is_initial(const Frames *frames, Cube cube);

/* Whether a lemma of this level or above covers the cube. */
bool frames_cover(const Frames *frames, size_t level, Cube cube);

/* Blocks a copy of the cube at a level. The frames below `from` are known to have it already. */
void frames_block(Frames *frames, size_t from, size_t level, Cube cube);

/* Whether a bad step can be taken from the frame. */
bool frames_reach_bad(Frames *frames, size_t level);

/* Whether a step leads from the frame, outside the cube, into the cube, which must not be initial.
 * If not, the cube loses the literals that this does not rest on. */
bool frames_reach(Frames *frames, size_t level, Cube *cube);

/* After one of those two has said yes, with NULL for the bad step: a cube of states that all take
 * such a step. If `inputs` is not NULL it is given the inputs that they take it with. */
Cube frames_predecessor(Frames *frames, Arena *arena, size_t level, const Cube *target,
                        bool *inputs);

/* Checks with a new solver that the frame holds the initial states, has no bad step, and is closed
 * under steps. */
bool frames_certify(const Frames *frames, size_t level);

#endif
