/* replay_all: images of sets of whole states, straight from the meaning of terms. It shares nothing
 * with the rest of the engine, so that tests can hold the one against the other. */
#include "engine/replay.h"
#include "term/eval.h"

#include <string.h>

typedef uint32_t StateId;

typedef struct StateSet {
    VEC(StateId) ids;
    Map position;
} StateSet;

typedef struct Explorer {
    Arena *arena;
    const Terms *terms;
    Evaluator *evaluator;
    Interner states;
    int64_t *draft;
    size_t state_bytes;
    bool faults, diverges;
} Explorer;

static const int64_t *state_of(const Explorer *explorer, StateId id) {
    return (const int64_t *)(const void *)explorer->states.keys.items[id].bytes;
}

static size_t set_add(Explorer *explorer, StateSet *set, StateId id) {
    if (!map_find(&set->position, id)) {
        map_put(explorer->arena, &set->position, id, set->ids.count);
        vec_push(explorer->arena, &set->ids, id);
    }
    return *map_find(&set->position, id);
}

static void add_draft(Explorer *explorer, StateSet *set) {
    budget_spend(arena_budget(explorer->arena), 4 + explorer->state_bytes / 32);
    set_add(
        explorer, set,
        interner_add(explorer->arena, &explorer->states, explorer->draft, explorer->state_bytes));
}

static bool holds(Explorer *explorer, Expr test, StateId id) {
    evaluator_enter(explorer->evaluator, state_of(explorer, id));
    return evaluator_holds(explorer->evaluator, test);
}

static void add_assigned(Explorer *explorer, const TermNode *node, StateId id, StateSet *to) {
    memcpy(explorer->draft, state_of(explorer, id), explorer->state_bytes);
    evaluator_enter(explorer->evaluator, state_of(explorer, id));
    for (uint32_t i = 0; i < node->count; i++) {
        const CellInfo *cell = &explorer->terms->cells.items[node->cells[i]];
        Int value = evaluator_value(explorer->evaluator, node->values[i]);
        if (!int_is_small(value) || value.small < cell->low || value.small > cell->high)
            return;
        explorer->draft[node->cells[i]] = value.small;
    }
    add_draft(explorer, to);
}

static void add_havocked(Explorer *explorer, const TermNode *node, uint32_t index, StateSet *to) {
    budget_spend(arena_budget(explorer->arena), 1);
    if (index == node->count) {
        add_draft(explorer, to);
        return;
    }
    const CellInfo *cell = &explorer->terms->cells.items[node->cells[index]];
    for (Wide value = cell->low; value <= cell->high; value++) {
        explorer->draft[node->cells[index]] = (int64_t)value;
        add_havocked(explorer, node, index + 1, to);
    }
}

static void add_image(Explorer *explorer, Term term, const StateSet *from, StateSet *to);

/* Whether a graph has a cycle: some state is left when those without predecessors are peeled. */
static bool has_cycle(Explorer *explorer, const StateSet *heads, const StateSet *successors) {
    size_t count = heads->ids.count;
    size_t *predecessors = NEW_ARRAY(explorer->arena, size_t, count);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < successors[i].ids.count; k++)
            predecessors[*map_find(&heads->position, successors[i].ids.items[k])]++;
    VEC(size_t) peeled = {0};
    for (size_t i = 0; i < count; i++)
        if (!predecessors[i])
            vec_push(explorer->arena, &peeled, i);
    for (size_t i = 0; i < peeled.count; i++) {
        const StateSet *next = &successors[peeled.items[i]];
        for (size_t k = 0; k < next->ids.count; k++) {
            size_t target = *map_find(&heads->position, next->ids.items[k]);
            if (!--predecessors[target])
                vec_push(explorer->arena, &peeled, target);
        }
    }
    return peeled.count < count;
}

static void add_star(Explorer *explorer, const TermNode *node, const StateSet *from, StateSet *to) {
    StateSet heads = {0};
    VEC(StateSet) successors = {0};
    for (size_t i = 0; i < from->ids.count; i++)
        set_add(explorer, &heads, from->ids.items[i]);
    for (size_t i = 0; i < heads.ids.count; i++) {
        StateId id = heads.ids.items[i];
        bool goes_round = node->op == TERM_STAR || holds(explorer, node->test, id);
        if (node->op == TERM_STAR || !goes_round)
            set_add(explorer, to, id);
        StateSet one = {.ids = {&id, 1, 1}}, next = {0};
        if (goes_round)
            add_image(explorer, node->parts[0], &one, &next);
        for (size_t k = 0; k < next.ids.count; k++)
            set_add(explorer, &heads, next.ids.items[k]);
        vec_push(explorer->arena, &successors, next);
    }
    explorer->diverges |= has_cycle(explorer, &heads, successors.items);
}

static void add_product(Explorer *explorer, const TermNode *node, StateSet from, StateSet *to) {
    for (uint32_t i = 0; i + 1 < node->count; i++) {
        StateSet next = {0};
        add_image(explorer, node->parts[i], &from, &next);
        from = next;
    }
    add_image(explorer, node->parts[node->count - 1], &from, to);
}

static void add_guarded_sum(Explorer *explorer, const TermNode *node, const StateSet *from,
                            StateSet *to) {
    StateSet sides[2] = {0};
    for (size_t i = 0; i < from->ids.count; i++) {
        StateId id = from->ids.items[i];
        set_add(explorer, &sides[!holds(explorer, node->test, id)], id);
    }
    add_image(explorer, node->parts[0], &sides[0], to);
    add_image(explorer, node->parts[1], &sides[1], to);
}

static void add_atom(Explorer *explorer, const TermNode *node, StateId id, StateSet *to) {
    if (node->op == TERM_ASSIGN) {
        add_assigned(explorer, node, id, to);
    } else if (node->op == TERM_HAVOC) {
        memcpy(explorer->draft, state_of(explorer, id), explorer->state_bytes);
        add_havocked(explorer, node, 0, to);
    } else if (holds(explorer, node->test, id)) {
        set_add(explorer, to, id);
    } else if (node->op == TERM_CHECK) {
        explorer->faults = true;
    }
}

static void add_image(Explorer *explorer, Term term, const StateSet *from, StateSet *to) {
    const TermNode *node = term_node(explorer->terms, term);
    budget_spend(arena_budget(explorer->arena), 1 + from->ids.count);
    if (!from->ids.count)
        return;
    switch (node->op) {
    case TERM_PRODUCT:
        add_product(explorer, node, *from, to);
        break;
    case TERM_SUM:
        for (uint32_t i = 0; i < node->count; i++)
            add_image(explorer, node->parts[i], from, to);
        break;
    case TERM_GUARDED_SUM:
        add_guarded_sum(explorer, node, from, to);
        break;
    case TERM_STAR:
    case TERM_GUARDED_STAR:
        add_star(explorer, node, from, to);
        break;
    default:
        for (size_t i = 0; i < from->ids.count; i++)
            add_atom(explorer, node, from->ids.items[i], to);
    }
}

Outcomes replay_all(Arena *arena, const Terms *terms, Term program, const int64_t *start) {
    Arena *scratch = arena_child(arena);
    size_t cells = terms->cells.count;
    Explorer explorer = {.arena = scratch,
                         .terms = terms,
                         .evaluator = evaluator_new(scratch, terms),
                         .draft = arena_copy(scratch, start, cells, sizeof *start),
                         .state_bytes = cells * sizeof *start};
    StateSet from = {0}, ends = {0};
    add_draft(&explorer, &from);
    add_image(&explorer, program, &from, &ends);
    Outcomes outcomes = {.faults = explorer.faults, .diverges = explorer.diverges};
    for (size_t i = 0; i < ends.ids.count; i++)
        vec_push(arena, &outcomes.ends,
                 arena_copy(arena, state_of(&explorer, ends.ids.items[i]), cells, sizeof *start));
    arena_free(scratch);
    return outcomes;
}
