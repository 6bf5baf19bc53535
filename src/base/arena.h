/* Arenas own all memory. They form a tree: freeing one frees those below it.
 *
 * An allocation is zeroed, aligned to 16 bytes and never NULL; failure stops the budget with
 * STOP_MEMORY. */
#ifndef KAD_BASE_ARENA_H
#define KAD_BASE_ARENA_H

#include "base/budget.h"

typedef struct Arena Arena;

/* A root arena that charges `budget`, which must outlive it. */
Arena *arena_new(Budget *budget);

/* An arena that goes when `parent` does, or earlier by arena_free. */
Arena *arena_child(Arena *parent);

/* Frees the children, runs the deferred calls (latest first), then frees the memory. */
void arena_free(Arena *arena);

Budget *arena_budget(const Arena *arena);

void *arena_alloc(Arena *arena, size_t count, size_t size);

#define NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Moves a block of this arena, or NULL, into a larger one. The new part is not zeroed. */
void *arena_grow(Arena *arena, void *block, size_t old_bytes, size_t new_bytes);

/* Gives a block back early; `bytes` is the size that it was asked for with. */
void arena_release(Arena *arena, void *block, size_t bytes);

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
char *arena_string(Arena *arena, const char *bytes, size_t length);
char *arena_printf(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Calls `release(resource)` when the arena is freed, or at once if that cannot be noted. */
void arena_defer(Arena *arena, void (*release)(void *), void *resource);

#endif
