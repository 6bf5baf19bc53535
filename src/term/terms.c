#include "term/terms.h"

#include "term/expr.h"

enum { FIRST_INDEX_CAPACITY = 64 };

static void grow_index(Arena *arena, NodeIndex *index) {
    size_t capacity = index->capacity ? 2 * index->capacity : FIRST_INDEX_CAPACITY;
    uint64_t *slots = NEW_ARRAY(arena, uint64_t, capacity);
    for (size_t i = 0; i < index->capacity; i++) {
        if (!index->slots[i])
            continue;
        size_t place = index->slots[i] >> 32;
        while (slots[place & (capacity - 1)])
            place++;
        slots[place & (capacity - 1)] = index->slots[i];
    }
    arena_release(arena, index->slots, index->capacity * sizeof *slots);
    *index = (NodeIndex){slots, capacity};
}

uint64_t *node_index_slot(Terms *terms, NodeIndex *index, size_t count, uint64_t hash,
                          SameNode *same, const void *wanted) {
    if (count >= INT32_MAX)
        budget_stop(terms->budget, STOP_MEMORY);
    if (2 * count >= index->capacity)
        grow_index(terms->arena, index);
    for (size_t place = hash >> 32;; place++) {
        uint64_t *slot = &index->slots[place & (index->capacity - 1)];
        if (!*slot || (*slot >> 32 == hash >> 32 && same(terms, (uint32_t)*slot - 1, wanted)))
            return slot;
    }
}

Terms *terms_new(Arena *arena) {
    Terms *terms = NEW(arena, Terms);
    terms->arena = arena;
    terms->budget = arena_budget(arena);
    expr_number(terms, 0);
    expr_number(terms, 1);
    terms_add_constants(terms);
    return terms;
}

Cell cell_new(Terms *terms, int64_t low, int64_t high) {
    Cell cell = (Cell)terms->cells.count;
    vec_push(terms->arena, &terms->cells, (CellInfo){.low = low, .high = high, .original = cell});
    return cell;
}

Cell cell_copy(Terms *terms, Cell original) {
    vec_push(terms->arena, &terms->cells, terms->cells.items[original]);
    vec_last(&terms->cells).original = original;
    return (Cell)terms->cells.count - 1;
}

int64_t *terms_default_state(Arena *arena, const Terms *terms) {
    int64_t *state = NEW_ARRAY(arena, int64_t, terms->cells.count);
    for (Cell cell = 0; cell < terms->cells.count; cell++)
        state[cell] = cell_default(terms, cell);
    return state;
}
