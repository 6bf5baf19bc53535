#include "law/atoms.h"

static uint64_t identity(const LawTerm *atom) {
    return atom->kind == LAW_NAME ? (uintptr_t)atom->symbol : (uintptr_t)atom->assertion;
}

static void add_term(Arena *arena, Atoms *atoms, const LawTerm *term) {
    budget_spend(arena_budget(arena), 1);
    atoms->iterates |= term->kind == LAW_STAR || term->kind == LAW_PLUS || term->kind == LAW_WHILE;
    atoms->converse |= term->kind == LAW_CONVERSE;
    bool is_atom = term->kind == LAW_NAME || term->kind == LAW_ASSERTION;
    if (is_atom && !map_find(&atoms->numbers, identity(term))) {
        map_put(arena, &atoms->numbers, identity(term), atoms->first.count);
        vec_push(arena, &atoms->first, term);
    }
    for (size_t i = 0; i < term->count; i++)
        add_term(arena, atoms, term->operands[i]);
}

static void add_formula(Arena *arena, Atoms *atoms, const LawFormula *formula) {
    for (size_t i = 0; i < law_formula_arity(formula); i++)
        add_term(arena, atoms, formula->terms[i]);
}

const Atoms *atoms_of_law(Arena *arena, const Item *law) {
    Atoms *atoms = NEW(arena, Atoms);
    for (size_t i = 0; i < law->hypotheses.count; i++)
        add_formula(arena, atoms, &law->hypotheses.items[i]);
    add_formula(arena, atoms, &law->conclusion);
    return atoms;
}

uint32_t atoms_number(const Atoms *atoms, const LawTerm *atom) {
    return (uint32_t)*map_find(&atoms->numbers, identity(atom));
}
