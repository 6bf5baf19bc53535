/* Evaluates syntax trees in a relational model. No relation is built: a term is applied to a set
 * of states, forwards or backwards. */
#include "law/relation/kripke.h"

#include <string.h>

enum { NO_STATE = UINT32_MAX };

/* A set of states, a bit each. Functions change their first set in place. */
typedef uint64_t *States;

/* The neighbours of state s are targets[starts[s]] up to targets[starts[s + 1]]. */
typedef struct Neighbours {
    uint32_t *starts, *targets;
} Neighbours;

/* What is remembered of a subterm: the value of a test, or the states that have entered a loop
 * during one application of the whole term. */
typedef struct Note {
    States states;
    uint64_t application;
} Note;

typedef struct Evaluator {
    Arena *arena;
    const Kripke *model;
    const Atoms *atoms;
    size_t words;
    Neighbours *neighbours; /* two for each atom: forwards, backwards */
    Map note_of_term;
    VEC(Note) notes;
    uint64_t applications;
    VEC(States) spare;
} Evaluator;

static bool has(const uint64_t *set, uint32_t state) {
    return set[state / 64] >> state % 64 & 1;
}

static void insert(States set, uint32_t state) {
    set[state / 64] |= (uint64_t)1 << state % 64;
}

static States empty(Evaluator *eval) {
    budget_spend(arena_budget(eval->arena), 2 + eval->words / 4);
    if (!eval->spare.count)
        return NEW_ARRAY(eval->arena, uint64_t, eval->words);
    return memset(eval->spare.items[--eval->spare.count], 0, eval->words * sizeof(uint64_t));
}

static void drop(Evaluator *eval, States set) {
    vec_push(eval->arena, &eval->spare, set);
}

static States join(const Evaluator *eval, States set, const uint64_t *other) {
    for (size_t i = 0; i < eval->words; i++)
        set[i] |= other[i];
    return set;
}

/* Keeps the states that are in `other`, or those that are not. */
static States keep(const Evaluator *eval, States set, const uint64_t *other, bool inside) {
    for (size_t i = 0; i < eval->words; i++)
        set[i] &= inside ? other[i] : ~other[i];
    return set;
}

static States join_and_drop(Evaluator *eval, States set, States other) {
    join(eval, set, other);
    drop(eval, other);
    return set;
}

static States copy(Evaluator *eval, const uint64_t *set) {
    return join(eval, empty(eval), set);
}

static States flip(const Evaluator *eval, States set) {
    for (size_t i = 0; i < eval->words; i++)
        set[i] = ~set[i];
    if (eval->model->states % 64)
        set[eval->words - 1] &= ((uint64_t)1 << eval->model->states % 64) - 1;
    return set;
}

static States only(Evaluator *eval, uint32_t state) {
    States set = empty(eval);
    insert(set, state);
    return set;
}

/* The least state of the set from `state` on, or NO_STATE. */
static uint32_t next_state(const Evaluator *eval, const uint64_t *set, uint32_t state) {
    for (size_t i = state / 64; i < eval->words; i++) {
        uint64_t word = i == state / 64 ? set[i] >> state % 64 << state % 64 : set[i];
        if (word)
            return 64 * i + __builtin_ctzll(word);
    }
    return NO_STATE;
}

static bool is_empty(const Evaluator *eval, const uint64_t *set) {
    return next_state(eval, set, 0) == NO_STATE;
}

/* The least state of `set` that is not in `other`, or NO_STATE. */
static uint32_t first_outside(Evaluator *eval, const uint64_t *set, const uint64_t *other) {
    States rest = keep(eval, copy(eval, set), other, false);
    uint32_t state = next_state(eval, rest, 0);
    drop(eval, rest);
    return state;
}

/* The least test above a set. */
static States round_up(const Evaluator *eval, States set) {
    const Kripke *model = eval->model;
    for (uint32_t s = 0; model->blocks && s < model->states; s++)
        for (uint32_t t = 0; has(set, s) && t < model->states; t++)
            if (model->blocks[s] == model->blocks[t])
                insert(set, t);
    return set;
}

static const Neighbours *neighbours_of(Evaluator *eval, uint32_t atom, bool backwards) {
    Neighbours *lists = &eval->neighbours[2 * atom + backwards];
    if (lists->starts)
        return lists;
    Relation relation = eval->model->relations[atom];
    uint32_t states = eval->model->states;
    budget_spend(arena_budget(eval->arena), relation.count + states / 4);
    lists->targets = NEW_ARRAY(eval->arena, uint32_t, relation.count);
    lists->starts = NEW_ARRAY(eval->arena, uint32_t, states + 1);
    for (size_t i = 0; i < relation.count; i++)
        lists->starts[backwards ? relation.items[i].to : relation.items[i].from]++;
    for (uint32_t state = 0; state < states; state++)
        lists->starts[state + 1] += lists->starts[state];
    for (size_t i = 0; i < relation.count; i++) {
        StatePair pair = relation.items[i];
        lists->targets[--lists->starts[backwards ? pair.to : pair.from]] =
            backwards ? pair.from : pair.to;
    }
    return lists;
}

static Note *note_of(Evaluator *eval, const LawTerm *term) {
    const uint64_t *number = map_find(&eval->note_of_term, (uintptr_t)term);
    if (number)
        return &eval->notes.items[*number];
    map_put(eval->arena, &eval->note_of_term, (uintptr_t)term, eval->notes.count);
    vec_push(eval->arena, &eval->notes, (Note){0});
    return &vec_last(&eval->notes);
}

static States test_value(Evaluator *eval, const LawTerm *test);

static const uint64_t *kept_test_value(Evaluator *eval, const LawTerm *test) {
    if (test->kind == LAW_NAME || test->kind == LAW_ASSERTION)
        test = eval->atoms->first.items[atoms_number(eval->atoms, test)];
    States value = note_of(eval, test)->states;
    if (!value) {
        value = test_value(eval, test);
        note_of(eval, test)->states = value;
    }
    return value;
}

/* One application of a whole term. */
typedef struct Pass {
    uint64_t number;
    bool backwards;
} Pass;

static States pass_through(Evaluator *eval, const LawTerm *term, States set, Pass pass);

static States pass_action(Evaluator *eval, const LawTerm *term, States set, bool backwards) {
    const Neighbours *lists = neighbours_of(eval, atoms_number(eval->atoms, term), backwards);
    States reached = empty(eval);
    uint64_t work = 0;
    for (uint32_t s = next_state(eval, set, 0); s != NO_STATE; s = next_state(eval, set, s + 1))
        for (uint32_t i = lists->starts[s]; i < lists->starts[s + 1]; i++, work++)
            insert(reached, lists->targets[i]);
    budget_spend(arena_budget(eval->arena), work / 4);
    drop(eval, set);
    return reached;
}

/* A state that has entered this loop before is left out: what follows from it reaches the result
 * of the pass anyway. So nested loops take polynomial time. */
static States pass_loop(Evaluator *eval, const LawTerm *loop, States set, Pass pass) {
    Note *note = note_of(eval, loop);
    if (note->application != pass.number) {
        if (note->states)
            drop(eval, note->states);
        *note = (Note){empty(eval), pass.number};
    }
    States entered = note->states, reached = empty(eval);
    const uint64_t *guard = loop->kind == LAW_WHILE ? kept_test_value(eval, *loop->operands) : NULL;
    if (guard && pass.backwards)
        keep(eval, set, guard, false);
    while (!is_empty(eval, keep(eval, set, entered, false))) {
        join(eval, entered, set);
        if (loop->kind != LAW_PLUS)
            join(eval, reached, set);
        if (guard && !pass.backwards)
            keep(eval, set, guard, true);
        set = pass_through(eval, loop->operands[loop->count - 1], set, pass);
        if (guard && pass.backwards)
            keep(eval, set, guard, true);
        if (loop->kind == LAW_PLUS)
            join(eval, reached, set);
    }
    drop(eval, set);
    return guard && !pass.backwards ? keep(eval, reached, guard, false) : reached;
}

static States pass_branch(Evaluator *eval, const LawTerm *term, bool taken, States set, Pass pass) {
    const uint64_t *guard = kept_test_value(eval, term->operands[0]);
    if (!pass.backwards)
        keep(eval, set, guard, taken);
    set = pass_through(eval, term->operands[taken ? 1 : 2], set, pass);
    return pass.backwards ? keep(eval, set, guard, taken) : set;
}

/* Takes over `set` and returns its image or its preimage. */
static States pass_through(Evaluator *eval, const LawTerm *term, States set, Pass pass) {
    budget_spend(arena_budget(eval->arena), 1 + eval->words / 8);
    if (is_empty(eval, set))
        return set;
    if (term->is_test)
        return keep(eval, set, kept_test_value(eval, term), true);
    States reached;
    switch (term->kind) {
    case LAW_NAME:
        return pass_action(eval, term, set, pass.backwards);
    case LAW_SUM:
        reached = empty(eval);
        for (size_t i = 0; i < term->count; i++)
            join_and_drop(eval, reached,
                          pass_through(eval, term->operands[i], copy(eval, set), pass));
        drop(eval, set);
        return reached;
    case LAW_PRODUCT:
        for (size_t i = 0; i < term->count; i++)
            set = pass_through(eval, term->operands[pass.backwards ? term->count - 1 - i : i], set,
                               pass);
        return set;
    case LAW_CONVERSE:
        return pass_through(eval, term->operands[0], set, (Pass){pass.number, !pass.backwards});
    case LAW_IF:
        reached = pass_branch(eval, term, true, copy(eval, set), pass);
        return join_and_drop(eval, reached, pass_branch(eval, term, false, set, pass));
    default:
        return pass_loop(eval, term, set, pass);
    }
}

static States apply(Evaluator *eval, const LawTerm *term, States set, bool backwards) {
    return pass_through(eval, term, set, (Pass){++eval->applications, backwards});
}

static States everything(Evaluator *eval) {
    return flip(eval, empty(eval));
}

/* p:t, or t:p backwards. */
static States diamond(Evaluator *eval, const LawTerm *term, States test, bool backwards) {
    return round_up(eval, apply(eval, term, test, backwards));
}

static States atom_value(Evaluator *eval, const LawTerm *atom) {
    Relation relation = eval->model->relations[atoms_number(eval->atoms, atom)];
    budget_spend(arena_budget(eval->arena), relation.count / 4);
    States set = empty(eval);
    for (size_t i = 0; i < relation.count; i++)
        insert(set, relation.items[i].from);
    return set;
}

static States operand_value(Evaluator *eval, const LawTerm *term, size_t index) {
    const LawTerm *operand = term->operands[index];
    if (operand->kind == LAW_NAME)
        return copy(eval, kept_test_value(eval, operand));
    return test_value(eval, operand);
}

static States connective_value(Evaluator *eval, const LawTerm *test) {
    States set = operand_value(eval, test, 0);
    if (test->kind == LAW_COMPLEMENT || test->kind == LAW_IMPLIES || test->kind == LAW_IFF)
        flip(eval, set);
    for (size_t i = 1; i < test->count; i++) {
        States other = operand_value(eval, test, i);
        for (size_t j = 0; j < eval->words; j++)
            set[j] = test->kind == LAW_PRODUCT ? set[j] & other[j]
                     : test->kind == LAW_IFF   ? set[j] ^ other[j]
                                               : set[j] | other[j];
        drop(eval, other);
    }
    return set;
}

static States test_value(Evaluator *eval, const LawTerm *test) {
    budget_spend(arena_budget(eval->arena), 1);
    const LawTerm *const *x = test->operands;
    switch (test->kind) {
    case LAW_ZERO:
        return empty(eval);
    case LAW_ONE:
        return everything(eval);
    case LAW_NAME:
    case LAW_ASSERTION:
        return atom_value(eval, test);
    case LAW_DOMAIN:
    case LAW_CODOMAIN:
        return diamond(eval, x[0], everything(eval), test->kind == LAW_DOMAIN);
    case LAW_IMAGE:
        return diamond(eval, x[1], operand_value(eval, test, 0), false);
    case LAW_PREIMAGE:
        return diamond(eval, x[0], operand_value(eval, test, 1), true);
    case LAW_WLP:
        return flip(eval, diamond(eval, x[0], flip(eval, operand_value(eval, test, 1)), true));
    default:
        return connective_value(eval, test);
    }
}

/* The functions below return whether a formula holds, and otherwise fill in `breach`. */
static bool fail_at(Evaluator *eval, Breach *breach, BreachKind kind, uint32_t from, uint32_t to) {
    breach->kind = kind;
    vec_push(eval->arena, &breach->states, from);
    vec_push(eval->arena, &breach->states, to);
    return false;
}

static bool fail_with_test(Evaluator *eval, Breach *breach, const uint64_t *test) {
    breach->kind = BREACH_TEST;
    for (uint32_t s = next_state(eval, test, 0); s != NO_STATE; s = next_state(eval, test, s + 1))
        vec_push(eval->arena, &breach->states, s);
    return false;
}

static bool comparison_holds(Evaluator *eval, const LawFormula *formula, Breach *breach) {
    bool tests = formula->terms[0]->is_test && formula->terms[1]->is_test;
    for (uint32_t from = 0; from < (tests ? 1 : eval->model->states); from++) {
        States rows[2];
        for (size_t side = 0; side < 2; side++)
            rows[side] = apply(eval, formula->terms[side],
                               tests ? everything(eval) : only(eval, from), false);
        for (size_t side = 0; side < (formula->kind == FORMULA_EQUAL ? 2 : 1); side++) {
            uint32_t to = first_outside(eval, rows[side], rows[!side]);
            if (to != NO_STATE)
                return fail_at(eval, breach, side ? BREACH_ONLY_RIGHT : BREACH_ONLY_LEFT,
                               tests ? to : from, to);
        }
        drop(eval, rows[0]);
        drop(eval, rows[1]);
    }
    return true;
}

static bool triple_holds(Evaluator *eval, const LawTerm *const *x, Breach *breach) {
    States bad = flip(eval, test_value(eval, x[2]));
    States starts = apply(eval, x[1], copy(eval, bad), true);
    uint32_t from = next_state(eval, keep(eval, starts, test_value(eval, x[0]), true), 0);
    if (from == NO_STATE)
        return true;
    keep(eval, bad, apply(eval, x[1], only(eval, from), false), true);
    return fail_at(eval, breach, BREACH_TRIPLE, from, next_state(eval, bad, 0));
}

/* Every state of `within` has a neighbour in it, so a walk comes back to some state. */
static bool fail_with_cycle(Evaluator *eval, const LawTerm *term, const uint64_t *within,
                            bool backwards, Breach *breach) {
    uint32_t *place = NEW_ARRAY(eval->arena, uint32_t, eval->model->states); /* from 1 */
    VEC(uint32_t) walk = {0};
    States walked = empty(eval);
    uint32_t state = next_state(eval, within, 0);
    while (!place[state]) {
        vec_push(eval->arena, &walk, state);
        place[state] = walk.count;
        insert(walked, state);
        States next = keep(eval, apply(eval, term, only(eval, state), backwards), within, true);
        state = next_state(eval, next, 0);
        if (!is_empty(eval, keep(eval, next, walked, true)))
            state = next_state(eval, next, 0);
        drop(eval, next);
    }
    breach->kind = BREACH_CYCLE;
    for (size_t i = place[state] - 1, j = walk.count; i < walk.count; i++)
        vec_push(eval->arena, &breach->states, walk.items[backwards ? --j : i]);
    return false;
}

/* (74) and (73): the greatest test p with p <= t:p, or with p <= p:t, is 0. */
static bool chains_end(Evaluator *eval, const LawTerm *term, bool forwards, Breach *breach) {
    States test = everything(eval);
    for (bool stable = false; !stable;) {
        States smaller = diamond(eval, term, copy(eval, test), forwards);
        stable = first_outside(eval, test, smaller) == NO_STATE;
        drop(eval, test);
        test = smaller;
    }
    if (is_empty(eval, test))
        return true;
    return eval->model->blocks ? fail_with_test(eval, breach, test)
                               : fail_with_cycle(eval, term, test, !forwards, breach);
}

static bool transitive(Evaluator *eval, const LawTerm *term, Breach *breach) {
    for (uint32_t from = 0; from < eval->model->states; from++) {
        States once = apply(eval, term, only(eval, from), false);
        States twice = apply(eval, term, copy(eval, once), false);
        uint32_t to = first_outside(eval, twice, once);
        if (to != NO_STATE)
            return fail_at(eval, breach, BREACH_INTRANSITIVE, from, to);
        drop(eval, once);
        drop(eval, twice);
    }
    return true;
}

/* (76), t:p <= t:(p - t:p), for each of the few tests of a model with blocks. */
static bool loebian_by_tests(Evaluator *eval, const LawTerm *term, Breach *breach) {
    for (uint64_t members = 0; members >> eval->model->states == 0; members++) {
        States test = round_up(eval, copy(eval, &members));
        States before = diamond(eval, term, copy(eval, test), true);
        States last = diamond(eval, term, keep(eval, copy(eval, test), before, false), true);
        if (first_outside(eval, before, last) != NO_STATE)
            return fail_with_test(eval, breach, test);
    }
    return true;
}

static bool formula_holds(Evaluator *eval, const LawFormula *formula, Breach *breach) {
    const LawTerm *term = formula->terms[0];
    switch (formula->kind) {
    case FORMULA_BELOW:
    case FORMULA_EQUAL:
        return comparison_holds(eval, formula, breach);
    case FORMULA_TRIPLE:
        return triple_holds(eval, formula->terms, breach);
    case FORMULA_LOEBIAN:
        if (eval->model->blocks)
            return loebian_by_tests(eval, term, breach);
        return chains_end(eval, term, true, breach) && transitive(eval, term, breach);
    default:
        return chains_end(eval, term, formula->kind == FORMULA_NOETHERIAN, breach);
    }
}

bool kripke_refutes(Arena *arena, const Kripke *model, const Atoms *atoms, const Item *law,
                    Breach *breach) {
    Evaluator eval = {.arena = arena_child(arena), .model = model, .atoms = atoms};
    eval.words = (model->states + (size_t)63) / 64;
    eval.neighbours = NEW_ARRAY(eval.arena, Neighbours, 2 * model->atom_count);
    Breach found = {0};
    bool refutes = true;
    for (size_t i = 0; refutes && i < law->hypotheses.count; i++)
        refutes = formula_holds(&eval, &law->hypotheses.items[i], &found);
    refutes = refutes && !formula_holds(&eval, &law->conclusion, &found);
    if (refutes && breach) {
        *breach = (Breach){.kind = found.kind};
        for (size_t i = 0; i < found.states.count; i++)
            vec_push(arena, &breach->states, found.states.items[i]);
    }
    arena_free(eval.arena);
    return refutes;
}
