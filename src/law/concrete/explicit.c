/* Runs each program from each state, which makes the law's meaning a relational model. */
#include "engine/replay.h"
#include "law/concrete/parts.h"

static uint64_t span_of(const Concrete *concrete, Cell cell) {
    const CellInfo *info = &concrete->terms->cells.items[cell];
    return (uint64_t)info->high - (uint64_t)info->low;
}

size_t concrete_count(const Concrete *concrete, size_t most) {
    size_t count = 1;
    for (Cell cell = 0; cell < concrete->layout->cell_count; cell++) {
        if (span_of(concrete, cell) >= most / count)
            return SIZE_MAX;
        count *= span_of(concrete, cell) + 1;
    }
    return count;
}

/* The last cell counts fastest. */
static int64_t *state_at(Arena *arena, const Concrete *concrete, uint64_t number) {
    int64_t *state = terms_default_state(arena, concrete->terms);
    for (Cell cell = concrete->layout->cell_count; cell-- > 0;) {
        uint64_t values = span_of(concrete, cell) + 1;
        state[cell] = concrete->terms->cells.items[cell].low + (int64_t)(number % values);
        number /= values;
    }
    return state;
}

static uint32_t number_of(const Concrete *concrete, const int64_t *state) {
    uint64_t number = 0;
    for (Cell cell = 0; cell < concrete->layout->cell_count; cell++)
        number = number * (span_of(concrete, cell) + 1) +
                 (state[cell] - concrete->terms->cells.items[cell].low);
    return number;
}

static const Kripke *build_graph(Concrete *concrete, Arena *scratch) {
    const Atoms *atoms = concrete->atoms;
    Kripke *graph = kripke_new(scratch, atoms->first.count, concrete_count(concrete, UINT32_MAX));
    for (size_t atom = 0; atom < atoms->first.count; atom++) {
        Term term = concrete_term(concrete, atoms->first.items[atom]);
        for (uint32_t from = 0; from < graph->states; from++) {
            Arena *runs = arena_child(scratch);
            budget_spend(arena_budget(runs), 50);
            Outcomes outcomes =
                replay_all(runs, concrete->terms, term, state_at(runs, concrete, from));
            for (size_t i = 0; i < outcomes.ends.count; i++)
                kripke_relate(scratch, graph, atom, from,
                              number_of(concrete, outcomes.ends.items[i]));
            arena_free(runs);
        }
    }
    return kripke_copy(concrete->context->arena, graph);
}

bool concrete_holds_by_listing(Concrete *concrete, Arena *scratch, const LawFormula *formula,
                               StateBreach *breach) {
    if (!concrete->graph)
        concrete->graph = build_graph(concrete, scratch);
    Breach found;
    if (!kripke_refutes(scratch, concrete->graph, concrete->atoms, &(Item){.conclusion = *formula},
                        &found))
        return true;
    Arena *arena = concrete->context->arena;
    *breach = (StateBreach){.kind = found.kind};
    for (size_t i = 0; i < found.states.count; i++)
        vec_push(arena, &breach->states, state_at(arena, concrete, found.states.items[i]));
    return false;
}
