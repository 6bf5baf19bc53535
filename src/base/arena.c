#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Chunks double in size up to LAST_SMALL_CHUNK. The later ones are a huge page each, for which the
 * system takes one fault where it would take 512. */
enum { ALIGNMENT = 16, FIRST_CHUNK = 4096, LAST_SMALL_CHUNK = 1 << 17, HUGE_PAGE = 2 << 20 };

/* So many huge pages must fit in what the budget has left, since most of one may go unused. */
enum { HUGE_PAGES_OF_ROOM = 16 };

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
    bool mapped; /* it is a huge page, and not from malloc */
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
        if (block->mapped)
            munmap(block, HUGE_PAGE);
        else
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

static void *add_block(Arena *arena, Block *block, size_t bytes, bool mapped) {
    if (!block)
        starve(arena->budget);
    *block = (Block){arena->blocks, &arena->blocks, bytes, mapped};
    link_block(block);
    arena->budget->bytes += bytes;
    return block + 1;
}

static void *new_block(Arena *arena, size_t bytes, bool zeroed) {
    admit(arena->budget, bytes);
    size_t whole = sizeof(Block) + bytes;
    return add_block(arena, zeroed ? calloc(1, whole) : malloc(whole), bytes, false);
}

static void *new_huge_page(Arena *arena, size_t bytes) {
    admit(arena->budget, bytes);
    void *page = mmap(NULL, HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page != MAP_FAILED)
        madvise(page, HUGE_PAGE, MADV_HUGEPAGE);
    return add_block(arena, page == MAP_FAILED ? NULL : page, bytes, true);
}

static void add_chunk(Arena *arena) {
    const Budget *budget = arena->budget;
    bool grown = arena->chunk_size > LAST_SMALL_CHUNK;
    bool huge =
        grown && budget->bytes + (size_t)HUGE_PAGES_OF_ROOM * HUGE_PAGE < budget->byte_limit;
    size_t bytes = huge ? HUGE_PAGE - sizeof(Block) : arena->chunk_size;
    arena->free = huge ? new_huge_page(arena, bytes) : new_block(arena, bytes, false);
    arena->left = bytes;
    arena->chunk_size <<= !grown;
}

static inline void *take(Arena *arena, size_t bytes, bool zeroed) {
    if (bytes >= LARGE)
        return new_block(arena, bytes, zeroed);
    size_t padded = bytes ? (bytes + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1) : ALIGNMENT;
    if (padded > arena->left)
        add_chunk(arena);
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
