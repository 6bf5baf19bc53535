#include "law/relation/kripke.h"

enum { DROPPED = UINT32_MAX };

typedef struct Shrinker {
    Arena *arena;
    const Atoms *atoms;
    const Item *law;
    Kripke *best; /* a counter-model at every moment */
} Shrinker;

static uint32_t renumbered(uint32_t state, uint32_t gone, uint32_t heir) {
    return state == gone ? heir : state - (state > gone);
}

/* The model without a state. Its actions go to `heir`, an earlier state, unless that is DROPPED. */
static Kripke *without_state(Arena *arena, const Shrinker *shrinker, uint32_t gone, uint32_t heir) {
    const Kripke *model = shrinker->best;
    Kripke *smaller = kripke_new(arena, model->atom_count, model->states - 1);
    for (size_t atom = 0; atom < model->atom_count; atom++) {
        Relation relation = model->relations[atom];
        uint32_t target = atoms_is_test(shrinker->atoms, atom) ? DROPPED : heir;
        budget_spend(arena_budget(arena), 1 + relation.count);
        for (size_t i = 0; i < relation.count; i++) {
            uint32_t from = renumbered(relation.items[i].from, gone, target);
            uint32_t to = renumbered(relation.items[i].to, gone, target);
            if (from != DROPPED && to != DROPPED)
                kripke_relate(arena, smaller, atom, from, to);
        }
    }
    return smaller;
}

static bool try_without_state(Shrinker *shrinker, uint32_t gone, uint32_t heir) {
    Arena *scratch = arena_child(shrinker->arena);
    const Kripke *smaller = without_state(scratch, shrinker, gone, heir);
    bool refutes = kripke_refutes(scratch, smaller, shrinker->atoms, shrinker->law, NULL);
    if (refutes)
        shrinker->best = kripke_copy(shrinker->arena, smaller);
    arena_free(scratch);
    return refutes;
}

static void remove_states(Shrinker *shrinker) {
    for (uint32_t state = shrinker->best->states; state-- > 0 && shrinker->best->states > 1;) {
        bool gone = try_without_state(shrinker, state, DROPPED);
        for (uint32_t heir = state; !gone && heir-- > 0;)
            gone = try_without_state(shrinker, state, heir);
    }
}

static void try_without_pair(Shrinker *shrinker, size_t atom, size_t index) {
    Arena *scratch = arena_child(shrinker->arena);
    Kripke *smaller = kripke_copy(scratch, shrinker->best);
    Relation *relation = &smaller->relations[atom];
    relation->items[index] = relation->items[--relation->count];
    if (kripke_refutes(scratch, smaller, shrinker->atoms, shrinker->law, NULL))
        shrinker->best = kripke_copy(shrinker->arena, smaller);
    arena_free(scratch);
}

static void shrink(void *data) {
    Shrinker *shrinker = data;
    bool coarse = shrinker->best->blocks;
    if (!coarse)
        remove_states(shrinker);
    for (size_t atom = 0; atom < shrinker->best->atom_count; atom++) {
        if (coarse && atoms_is_test(shrinker->atoms, atom))
            continue;
        for (size_t i = shrinker->best->relations[atom].count; i-- > 0;)
            try_without_pair(shrinker, atom, i);
    }
}

const Kripke *kripke_shrink(Arena *arena, const Kripke *model, const Atoms *atoms, const Item *law,
                            uint64_t steps) {
    Shrinker shrinker = {arena, atoms, law, kripke_copy(arena, model)};
    budget_try(arena_budget(arena), (Limits){.steps = steps}, shrink, &shrinker);
    return shrinker.best;
}
