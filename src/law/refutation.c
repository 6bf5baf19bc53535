#include "law/refutation.h"

#include "law/algebra/census.h"

void refutation_pack_model(Text *out, const Kripke *model) {
    pack_unsigned(out, REFUTED_IN_RELATIONS);
    kripke_pack(out, model);
}

void refutation_pack_values(Text *out, CensusPlace place, const Interpretation *meaning) {
    pack_unsigned(out, REFUTED_IN_ALGEBRA);
    pack_unsigned(out, place.size);
    pack_unsigned(out, place.number);
    pack_unsigned(out, place.tests);
    for (size_t atom = 0; atom < meaning->atoms->first.count; atom++) {
        ElementList range = interpretation_range(meaning, atom);
        size_t index = 0;
        while (index < range.count && range.items[index] != meaning->values[atom])
            index++;
        pack_unsigned(out, index);
    }
}

static bool read_model(Arena *arena, Unpacker *from, const Item *law, LawRefutation *found) {
    found->model = kripke_unpack(arena, from, found->atoms);
    return found->model && (!found->model->blocks || law->models == MODELS_KAP) &&
           kripke_refutes(arena, found->model, found->atoms, law, &found->breach);
}

static Algebra *read_algebra(Arena *arena, Unpacker *from, const Item *law, Algebra *own) {
    size_t size = unpack_unsigned(from), number = unpack_unsigned(from);
    unsigned tests = unpack_unsigned(from);
    if (own || law->models == MODELS_REL)
        return own;
    const Table *table = census_find(arena, size, number);
    Algebra *algebra = table ? census_with_tests(arena, table, number, tests) : NULL;
    return algebra && (law->models == MODELS_KAP || algebra_is_local(algebra)) ? algebra : NULL;
}

static bool read_values(Arena *arena, Unpacker *from, const Item *law, Algebra *own,
                        LawRefutation *found) {
    Algebra *algebra = read_algebra(arena, from, law, own);
    if (!algebra)
        return false;
    found->from_census = !own;
    found->meaning = interpretation_new(arena, algebra, found->atoms);
    for (size_t atom = 0; atom < found->atoms->first.count; atom++) {
        ElementList range = interpretation_range(&found->meaning, atom);
        uint64_t index = unpack_unsigned(from);
        if (index >= range.count)
            return false;
        found->meaning.values[atom] = range.items[index];
    }
    return !from->damaged && interpret_refutes(&found->meaning, law, &found->mismatch);
}

const LawRefutation *refutation_read(Arena *arena, const Text *evidence, const Item *law,
                                     const Atoms *atoms, Algebra *own) {
    Unpacker from = unpacker_of(evidence);
    LawRefutation *found = NEW(arena, LawRefutation);
    found->atoms = atoms;
    bool relational = unpack_unsigned(&from) == REFUTED_IN_RELATIONS;
    found->kind = relational ? REFUTED_IN_RELATIONS : REFUTED_IN_ALGEBRA;
    bool refutes = relational ? !own && read_model(arena, &from, law, found)
                              : read_values(arena, &from, law, own, found);
    return refutes ? found : NULL;
}
