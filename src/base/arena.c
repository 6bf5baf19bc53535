#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 16, FIRST_CHUNK = 4096, LARGEST_CHUNK = 1 << 18 };

/* Allocations of this size or more get a block of their own, which can grow and be released.
 * AddressSanitizer sees the bounds of such blocks only, so under it all of them do. */
#ifdef KAD_SANITIZED
enum { LARGE = 1 };
#else
enum { LARGE = 2048 };
#endif

typedef struct Block {
    _Alignas(ALIGNMENT) struct Block *next;
    struct Block **link; /* the pointer that points here */
    size_t bytes;
} Block;

typedef struct Deferred {
    struct Deferred *next;
    void (*release)(void *);
    void *resource;
} Deferred;

struct Arena {
    Budget *budget;
    char *free;
    size_t left;
    size_t chunk_size;
    Block *blocks;
    Deferred *deferred;
    Arena *children, *sibling;
    Arena **link; /* the pointer that points here; NULL in a root */
};

static _Noreturn void starve(Budget *budget) {
    budget->starved = true;
    budget_stop(budget, STOP_MEMORY);
}

static void admit(Budget *budget, size_t bytes) {
    if (bytes > SIZE_MAX / 4 || budget->bytes + bytes > budget->byte_limit)
        budget_stop(budget, STOP_MEMORY);
    if (budget->starved ||
        (budget->may_allocate && !budget->may_allocate(budget->may_allocate_data)))
        starve(budget);
}

Arena *arena_new(Budget *budget) {
    admit(budget, sizeof(Arena));
    Arena *arena = malloc(sizeof *arena);
    if (!arena)
        starve(budget);
    *arena = (Arena){.budget = budget, .chunk_size = FIRST_CHUNK};
    return arena;
}

Arena *arena_child(Arena *parent) {
    Arena *arena = arena_new(parent->budget);
    arena->sibling = parent->children;
    if (arena->sibling)
        arena->sibling->link = &arena->sibling;
    arena->link = &parent->children;
    parent->children = arena;
    return arena;
}

void arena_free(Arena *arena) {
    if (!arena)
        return;
    for (Arena *child = arena->children, *next; child; child = next) {
        next = child->sibling;
        arena_free(child);
    }
    for (const Deferred *call = arena->deferred; call; call = call->next)
        call->release(call->resource);
    for (Block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        arena->budget->bytes -= block->bytes;
        free(block);
    }
    if (arena->link) {
        *arena->link = arena->sibling;
        if (arena->sibling)
            arena->sibling->link = arena->link;
    }
    free(arena);
}

Budget *arena_budget(const Arena *arena) {
    return arena->budget;
}

static void link_block(Block *block) {
    *block->link = block;
    if (block->next)
        block->next->link = &block->next;
}

static void *new_block(Arena *arena, size_t bytes, bool zeroed) {
    admit(arena->budget, bytes);
    Block *block = zeroed ? calloc(1, sizeof *block + bytes) : malloc(sizeof *block + bytes);
    if (!block)
        starve(arena->budget);
    *block = (Block){arena->blocks, &arena->blocks, bytes};
    link_block(block);
    arena->budget->bytes += bytes;
    return block + 1;
}

static void *take(Arena *arena, size_t bytes, bool zeroed) {
    if (bytes >= LARGE)
        return new_block(arena, bytes, zeroed);
    size_t padded = bytes ? (bytes + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1) : ALIGNMENT;
    if (padded > arena->left) {
        arena->free = new_block(arena, arena->chunk_size, false);
        arena->left = arena->chunk_size;
        if (arena->chunk_size < LARGEST_CHUNK)
            arena->chunk_size *= 2;
    }
    void *memory = arena->free;
    arena->free += padded;
    arena->left -= padded;
    return zeroed ? memset(memory, 0, padded) : memory;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes))
        budget_stop(arena->budget, STOP_MEMORY);
    return take(arena, bytes, true);
}

void *arena_grow(Arena *arena, void *block, size_t old_bytes, size_t new_bytes) {
    if (old_bytes < LARGE) {
        void *moved = take(arena, new_bytes, false);
        return old_bytes ? memcpy(moved, block, old_bytes) : moved;
    }
    admit(arena->budget, new_bytes - old_bytes);
    Block *moved = realloc((Block *)block - 1, sizeof *moved + new_bytes);
    if (!moved)
        starve(arena->budget);
    link_block(moved);
    arena->budget->bytes += new_bytes - moved->bytes;
    moved->bytes = new_bytes;
    return moved + 1;
}

void arena_release(Arena *arena, void *block, size_t bytes) {
    if (bytes < LARGE)
        return;
    Block *header = (Block *)block - 1;
    *header->link = header->next;
    if (header->next)
        header->next->link = header->link;
    arena->budget->bytes -= header->bytes;
    free(header);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = take(arena, count * size, false);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *arena_string(Arena *arena, const char *bytes, size_t length) {
    char *copy = take(arena, length + 1, false);
    if (length)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0)
        budget_stop(arena->budget, STOP_MEMORY);
    char *text = take(arena, (size_t)length + 1, false);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

typedef struct Deferral {
    Arena *arena;
    Deferred call;
} Deferral;

static void note_deferred(void *data) {
    Deferral *deferral = data;
    deferral->arena->deferred = arena_copy(deferral->arena, &deferral->call, 1, sizeof(Deferred));
}

void arena_defer(Arena *arena, void (*release)(void *), void *resource) {
    Deferral deferral = {arena, {arena->deferred, release, resource}};
    Stop stop = budget_try(arena->budget, (Limits){0}, note_deferred, &deferral);
    if (stop != STOP_NONE) {
        release(resource);
        budget_stop(arena->budget, stop);
    }
}
