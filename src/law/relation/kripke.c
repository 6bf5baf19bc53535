#include "law/relation/kripke.h"

#include <stdlib.h>

Kripke *kripke_new(Arena *arena, size_t atom_count, uint32_t states) {
    Kripke *model = NEW(arena, Kripke);
    *model = (Kripke){states, atom_count, NEW_ARRAY(arena, Relation, atom_count), NULL};
    return model;
}

static int compare_pairs(const void *first, const void *second) {
    const StatePair *x = first, *y = second;
    if (x->from != y->from)
        return x->from < y->from ? -1 : 1;
    return (x->to > y->to) - (x->to < y->to);
}

static Relation sorted_copy(Arena *arena, Relation relation) {
    if (!relation.count)
        return (Relation){0};
    budget_spend(arena_budget(arena), 2 * relation.count);
    StatePair *pairs = arena_copy(arena, relation.items, relation.count, sizeof *pairs);
    qsort(pairs, relation.count, sizeof *pairs, compare_pairs);
    size_t kept = 1;
    for (size_t i = 1; i < relation.count; i++)
        if (compare_pairs(&pairs[i], &pairs[kept - 1]) != 0)
            pairs[kept++] = pairs[i];
    return (Relation){pairs, kept, relation.count};
}

Kripke *kripke_copy(Arena *arena, const Kripke *model) {
    Kripke *copy = kripke_new(arena, model->atom_count, model->states);
    for (size_t atom = 0; atom < model->atom_count; atom++)
        copy->relations[atom] = sorted_copy(arena, model->relations[atom]);
    if (model->blocks)
        copy->blocks = arena_copy(arena, model->blocks, model->states, sizeof *model->blocks);
    return copy;
}

void kripke_pack(Text *out, const Kripke *model) {
    pack_unsigned(out, model->blocks != NULL);
    /* A byte for each state keeps a damaged count from asking for much memory. */
    pack_unsigned(out, model->states);
    for (uint32_t state = 0; state < model->states; state++)
        pack_unsigned(out, model->blocks ? model->blocks[state] : 0);
    for (size_t atom = 0; atom < model->atom_count; atom++) {
        Relation relation = model->relations[atom];
        pack_unsigned(out, relation.count);
        for (size_t i = 0; i < relation.count; i++) {
            pack_unsigned(out, relation.items[i].from);
            pack_unsigned(out, relation.items[i].to);
        }
    }
}

static uint32_t unpack_state(Unpacker *from, const Kripke *model) {
    uint64_t state = unpack_unsigned(from);
    from->damaged |= state >= model->states;
    return from->damaged ? 0 : (uint32_t)state;
}

static bool is_test_of(const Kripke *model, Relation relation) {
    unsigned inside = 0, touched = 0;
    for (size_t i = 0; i < relation.count; i++) {
        StatePair pair = relation.items[i];
        if (pair.from != pair.to)
            return false;
        if (model->blocks) {
            inside |= 1u << pair.from;
            touched |= 1u << model->blocks[pair.from];
        }
    }
    for (uint32_t state = 0; model->blocks && state < model->states; state++)
        if ((touched >> model->blocks[state] & 1) != (inside >> state & 1))
            return false;
    return true;
}

Kripke *kripke_unpack(Arena *arena, Unpacker *from, const Atoms *atoms) {
    bool coarse = unpack_unsigned(from);
    size_t states = unpack_count(from);
    if (!states || states > (coarse ? KRIPKE_MAX_COARSE_STATES : UINT32_MAX))
        return NULL;
    Kripke *model = kripke_new(arena, atoms->first.count, states);
    uint32_t *blocks = NEW_ARRAY(arena, uint32_t, states);
    for (size_t state = 0; state < states; state++)
        blocks[state] = unpack_state(from, model);
    model->blocks = coarse ? blocks : NULL;
    for (size_t atom = 0; atom < model->atom_count; atom++) {
        for (size_t left = unpack_count(from); left > 0; left--) {
            uint32_t source = unpack_state(from, model);
            kripke_relate(arena, model, atom, source, unpack_state(from, model));
        }
        if (atoms_is_test(atoms, atom) && !is_test_of(model, model->relations[atom]))
            return NULL;
    }
    return from->damaged ? NULL : model;
}
