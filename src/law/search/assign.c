#include "law/search/assign.h"

#include "law/algebra/table.h"
#include "law/search/encoding.h"

/* SAT pays once there are more assignments than this many for each entry of a table. */
enum { ASSIGNMENTS_PER_ENTRY = 400, LARGEST_ENCODED = 32 };

typedef struct Backtracking {
    const Interpretation *meaning;
    const Item *law;
    size_t reach;
    size_t *needs; /* by hypothesis: how many of the atoms it takes to evaluate it */
} Backtracking;

static size_t atoms_needed(Budget *budget, const Atoms *atoms, const LawTerm *const *terms,
                           size_t count) {
    budget_spend(budget, 1);
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        size_t needed = terms[i]->kind == LAW_NAME
                            ? atoms_number(atoms, terms[i]) + 1
                            : atoms_needed(budget, atoms, terms[i]->operands, terms[i]->count);
        most = needed > most ? needed : most;
    }
    return most;
}

static ElementList range_of(const Interpretation *meaning, size_t atom, size_t reach) {
    ElementList range = interpretation_range(meaning, atom);
    if (!atoms_is_test(meaning->atoms, atom) && reach < range.count)
        range.count = reach;
    return range;
}

static bool extend(const Backtracking *search, size_t assigned) {
    const Interpretation *meaning = search->meaning;
    const Item *law = search->law;
    budget_spend(arena_budget(meaning->algebra->arena), 2 + law->hypotheses.count / 8);
    Mismatch mismatch;
    for (size_t i = 0; i < law->hypotheses.count; i++)
        if (search->needs[i] == assigned &&
            !interpret_holds(meaning, &law->hypotheses.items[i], &mismatch))
            return false;
    if (assigned == meaning->atoms->first.count)
        return !interpret_holds(meaning, &law->conclusion, &mismatch);
    ElementList range = range_of(meaning, assigned, search->reach);
    for (size_t i = 0; i < range.count; i++) {
        meaning->values[assigned] = range.items[i];
        if (extend(search, assigned + 1))
            return true;
    }
    return false;
}

bool assign_in_turn(Arena *arena, const Interpretation *meaning, const Item *law, size_t reach) {
    Backtracking search = {meaning, law, reach, NEW_ARRAY(arena, size_t, law->hypotheses.count)};
    for (size_t i = 0; i < law->hypotheses.count; i++) {
        const LawFormula *hypothesis = &law->hypotheses.items[i];
        search.needs[i] = atoms_needed(arena_budget(arena), meaning->atoms, hypothesis->terms,
                                       law_formula_arity(hypothesis));
    }
    return extend(&search, 0);
}

void assign_at_random(const Interpretation *meaning, const Item *law, uint64_t *seed) {
    Mismatch mismatch;
    do {
        size_t reach = 1 + random_next(seed) % meaning->algebra->samples.count;
        for (size_t atom = 0; atom < meaning->atoms->first.count; atom++) {
            ElementList range = range_of(meaning, atom, reach);
            meaning->values[atom] = range.items[random_next(seed) % range.count];
        }
    } while (!interpret_refutes(meaning, law, &mismatch));
}

bool assign_exhaustively(Arena *arena, const Interpretation *meaning, const Claim *claim) {
    const Table *table = meaning->algebra->table;
    double assignments = 1;
    for (size_t atom = 0; atom < meaning->atoms->first.count; atom++)
        assignments *= (double)interpretation_range(meaning, atom).count;
    if (table && table->size <= LARGEST_ENCODED &&
        assignments > ASSIGNMENTS_PER_ENTRY * table->size * table->size)
        return encoding_refute_in_table(arena, meaning, claim);
    return assign_in_turn(arena, meaning, claim->law, SIZE_MAX);
}
