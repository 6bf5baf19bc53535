/* Finite relational models, and the evaluation of a law's syntax tree in one.
 *
 * The evaluator checks what the decision procedures find, so it shares no code with them. */
#ifndef KAD_LAW_RELATION_KRIPKE_H
#define KAD_LAW_RELATION_KRIPKE_H

#include "base/text.h"
#include "law/atoms.h"

enum { KRIPKE_MAX_COARSE_STATES = 8 };

typedef struct StatePair {
    uint32_t from, to;
} StatePair;

typedef VEC(StatePair) Relation;

typedef struct Kripke {
    uint32_t states;
    size_t atom_count;
    Relation *relations; /* by atom; that of a test holds pairs (s, s) */
    /* NULL if every set of states is a test. Otherwise only unions of blocks are, and this gives
     * each state's block, a number below `states`: a model of predomain, but not of locality. */
    const uint32_t *blocks;
} Kripke;

Kripke *kripke_new(Arena *arena, size_t atom_count, uint32_t states);

static inline void kripke_relate(Arena *arena, Kripke *model, size_t atom, uint32_t from,
                                 uint32_t to) {
    vec_push(arena, &model->relations[atom], (StatePair){from, to});
}

/* A copy in which each relation is sorted and has no pair twice. */
Kripke *kripke_copy(Arena *arena, const Kripke *model);

void kripke_pack(Text *out, const Kripke *model);

/* NULL unless the bytes are a well-formed model for these atoms. */
Kripke *kripke_unpack(Arena *arena, Unpacker *from, const Atoms *atoms);

typedef enum BreachKind {
    BREACH_ONLY_LEFT,    /* the pair is in the left side and not in the right */
    BREACH_ONLY_RIGHT,   /* the other way round */
    BREACH_TRIPLE,       /* the pair is in t, from a state in p to one outside q */
    BREACH_CYCLE,        /* t leads from each state to the next, and from the last to the first */
    BREACH_INTRANSITIVE, /* the pair is in t t and not in t */
    BREACH_TEST,         /* the states are a test for which (73), (74) or (76) fails */
} BreachKind;

/* Why a formula is false. */
typedef struct Breach {
    BreachKind kind;
    VEC(uint32_t) states;
} Breach;

/* Whether the law's hypotheses hold in the model and its conclusion does not. If so and `breach`
 * is not NULL, it is filled in `arena`. */
bool kripke_refutes(Arena *arena, const Kripke *model, const Atoms *atoms, const Item *law,
                    Breach *breach);

/* Drops states and pairs of a counter-model, and merges states, while it stays one and until
 * about `steps` are spent. */
const Kripke *kripke_shrink(Arena *arena, const Kripke *model, const Atoms *atoms, const Item *law,
                            uint64_t steps);

#endif
