/* Growable arrays. A zeroed vector is empty. All pushes to one vector name the same arena, and a
 * push may move the items. */
#ifndef KAD_BASE_VEC_H
#define KAD_BASE_VEC_H

#include "base/arena.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* Makes room for `extra` more items. */
#define vec_reserve(arena, vec, extra)                                                             \
    do {                                                                                           \
        if (!(vec)->items || (vec)->count + (extra) > (vec)->capacity)                             \
            (vec)->items = vec_grow(arena, (vec)->items, &(vec)->capacity, (vec)->count + (extra), \
                                    sizeof *(vec)->items);                                         \
    } while (0)

/* The item is evaluated first, so computing it may itself push. */
#define vec_push(arena, vec, ...)                                                                  \
    do {                                                                                           \
        __typeof__(*(vec)->items) vec_item = __VA_ARGS__;                                          \
        vec_reserve(arena, vec, 1);                                                                \
        (vec)->items[(vec)->count++] = vec_item;                                                   \
    } while (0)

#define vec_last(vec) ((vec)->items[(vec)->count - 1])

static inline void *vec_grow(Arena *arena, void *items, size_t *capacity, size_t needed,
                             size_t size) {
    size_t larger = *capacity ? 2 * *capacity : 4;
    if (larger < needed)
        larger = needed;
    if (larger > SIZE_MAX / size)
        budget_stop(arena_budget(arena), STOP_MEMORY);
    items = arena_grow(arena, items, *capacity * size, larger * size);
    *capacity = larger;
    return items;
}

#endif
