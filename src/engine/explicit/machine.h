/* A flow compiled for one state at a time, on machine words.
 *
 * The state is the first `words` registers. Boolean cells share words, a bit each, so that a
 * conjunction of literals is one comparison and a shift of many of them one rotation. Where bounds
 * do not rule out an overflow the operation is checked, and a node that overflows, or that needs a
 * call, is done again by the exact evaluator. */
#ifndef KAD_ENGINE_EXPLICIT_MACHINE_H
#define KAD_ENGINE_EXPLICIT_MACHINE_H

#include "engine/explicit/sieve.h"
#include "term/eval.h"

typedef uint32_t Register;

typedef enum Opcode {
    /* The machine halts at these. */
    OP_STATION, /* it has come to the end, a choice or the head of a loop; `a` is a Passage */
    OP_BLOCKED,
    OP_FAULT,
    OP_STEP, /* counts a step in which `a` was taken, and halts from `pause_at` on */
    /* These may go to `to`. */
    OP_JUMP,
    OP_IF_EQ,
    OP_IF_NE,
    OP_IF_LT,
    OP_IF_GE,
    OP_IF_CUBE,     /* a & b is c */
    OP_IF_NOT_CUBE, /* a & b is not c */
    OP_IF_OUTSIDE,  /* a is not in b..c */
    OP_EXACT,       /* goes to a if the test is false or the assignment has no run, else to b */
    /* These set the register `to`; the checked ones go to c if they overflow. */
    OP_MOVE,
    OP_BIT,  /* bit number b of a */
    OP_BITS, /* c plus, modulo 2, the b rotations that start at number a */
    OP_AND,
    OP_OR,
    OP_XOR,
    OP_EQ,
    OP_LT,
    OP_ITE,
    OP_SELECT, /* by a, among the c registers that are listed from number b */
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_SHIFT, /* right, by the number b */
    OP_MIN,
    OP_MAX,
    OP_CHECKED_ADD,
    OP_CHECKED_SUB,
    OP_CHECKED_MUL,
    OP_CHECKED_DIV,
    OP_CHECKED_MOD,
    OP_CHECKED_POW,
    OP_CHECKED_GCD,
} Opcode;

/* How a cruise passes a station. At a star, `to` is its body, `b` its tail and `c` its steps. */
typedef enum Passage { PASS_NEVER, PASS_GUARDED_STAR, PASS_STAR } Passage;

typedef struct Op {
    Opcode code;
    Place place;
    uint32_t to, a, b, c;
} Op;

/* The bits `mask` of a register that has been rotated to the left. */
typedef struct Rotation {
    uint64_t mask;
    Register from;
    uint32_t by;
} Rotation;

typedef struct Home {
    Register word;
    int bit; /* -1 if the cell has the word to itself */
} Home;

/* A state to look out for. */
typedef struct Landmark {
    Place place; /* PLACE_END if there is none */
    int64_t *words;
    const uint64_t *mask; /* the bits that count; NULL if all do */
} Landmark;

/* Lets a run pass the heads of loops without halting, which is most of the cost of a short loop.
 * It halts at the landmark all the same. The machine counts `heads` and `rounds` down. */
typedef struct Cruise {
    uint64_t heads;
    uint64_t rounds;  /* of the heads, how many may be stars, which it goes round */
    bool tries_tails; /* it first runs what follows a star, which must only test, for a fault */
    const Landmark *landmark;
} Cruise;

typedef struct Machine {
    const Flow *flow;
    Budget *budget;
    VEC(Op) ops;
    VEC(int64_t) registers;
    VEC(Rotation) rotations;
    VEC(Register) lists;
    uint32_t *arrival; /* by place: the operation at which a run comes to it */
    Home *homes;       /* by slot */
    size_t words;      /* of the state */
    uint64_t steps, pause_at;
    Evaluator *evaluator; /* these three are made when they are first needed */
    int64_t *cells, *values;
} Machine;

/* Starts with every cell at its default. Only a `traced` machine has OP_STEP. */
Machine *machine_new(Arena *arena, const Flow *flow, bool traced);

/* Runs from `op` and returns the operation at which it halts. After OP_STEP, and at the head of a
 * guarded star, the run goes on with the next operation. */
const Op *machine_run(Machine *machine, const Op *op);

/* The same, on a cruise. A traced machine must have no pause set. */
const Op *machine_cruise(Machine *machine, const Op *op, Cruise *cruise);

/* Evaluates any test over the flow's cells, slowly. */
bool machine_holds(Machine *machine, Expr test);

/* The bits of each word of the state that belong to the cells that are live at a place. */
uint64_t *machine_live_mask(Arena *arena, const Machine *machine, Place place);

/* Gives a sieve's cells the values of its current point. */
void machine_set_point(Machine *machine, const Sieve *sieve);

/* Narrows the cells that a sieve only reads to their current values. */
void machine_tell_sieve(const Machine *machine, Sieve *sieve);

static inline const Op *machine_at(const Machine *machine, Place place) {
    return &machine->ops.items[machine->arrival[place]];
}

/* Where a run goes on from a station with the successor number `way`; the cells of a havoc must
 * have been set. */
static inline const Op *machine_take(const Machine *machine, const Op *station, size_t way) {
    return machine_at(machine, flow_node(machine->flow, station->place)->next[way]);
}

static inline bool machine_is_at(const Machine *machine, Place place, const Landmark *landmark) {
    if (place != landmark->place)
        return false;
    for (size_t i = 0; i < machine->words; i++)
        if ((uint64_t)(landmark->words[i] ^ machine->registers.items[i]) &
            (landmark->mask ? landmark->mask[i] : UINT64_MAX))
            return false;
    return true;
}

static inline int64_t machine_get(const Machine *machine, SlotId slot) {
    Home home = machine->homes[slot];
    int64_t word = machine->registers.items[home.word];
    return home.bit < 0 ? word : (int64_t)((uint64_t)word >> home.bit & 1);
}

static inline void machine_set(Machine *machine, SlotId slot, int64_t value) {
    Home home = machine->homes[slot];
    int64_t *word = &machine->registers.items[home.word];
    if (home.bit < 0)
        *word = value;
    else
        *word ^= (int64_t)((uint64_t)(machine_get(machine, slot) ^ value) << home.bit);
}

#endif
