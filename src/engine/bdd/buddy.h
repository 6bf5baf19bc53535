/* Binary decision diagrams: the only file that knows BuDDy.
 *
 * A process has one table at a time. Each bit of the state has three neighbouring variables, one
 * for each Copy; bit 0 is at the top, and the order never changes.
 *
 * Every result is put on a stack that protects it from the collector, until a mark from before is
 * released. Operations count their work in the budget, and stop it with STOP_MEMORY at the node
 * limit: none ever returns a wrong diagram. After STOP_MEMORY the table can only be closed. */
#ifndef KAD_ENGINE_BDD_BUDDY_H
#define KAD_ENGINE_BDD_BUDDY_H

#include "base/map.h"

typedef int32_t Dd;
typedef VEC(Dd) DdList;

enum { DD_FALSE, DD_TRUE };

typedef enum Copy { COPY_NOW, COPY_BETWEEN, COPY_NEXT, COPY_COUNT } Copy;

/* Opens the table, in place of any that was inherited. It closes when `arena` is freed. */
void dd_open(Arena *arena, size_t bits);

size_t dd_mark(void);
void dd_release(size_t mark);

/* Protects a diagram once more, and returns it. */
Dd dd_keep(Dd dd);

/* Releases a mark, but keeps `result`, which may also be a negative number. */
Dd dd_leave(size_t mark, Dd result);

/* A place on the stack for a value that a loop replaces. */
typedef struct DdSlot {
    Dd value;
    size_t place;
} DdSlot;

DdSlot dd_slot(Dd value);
void dd_store(DdSlot *slot, Dd value);

/* Protects a diagram apart from the stack, until it is unpinned or the table closes. */
Dd dd_pin(Dd dd);
void dd_unpin(Dd dd);

static inline uint32_t dd_variable_of(uint32_t bit, Copy copy) {
    return bit * COPY_COUNT + copy;
}

Dd dd_variable(uint32_t variable);

/* The first variable of a diagram; for a constant, the number of variables. */
uint32_t dd_top(Dd dd);

/* The branches of a diagram that is not constant. They live as long as it does. */
Dd dd_low(Dd dd);
Dd dd_high(Dd dd);

size_t dd_size(Dd dd);

Dd dd_not(Dd dd);
Dd dd_and(Dd left, Dd right);
Dd dd_or(Dd left, Dd right);
Dd dd_xor(Dd left, Dd right);
Dd dd_same(Dd left, Dd right);
Dd dd_minus(Dd left, Dd right);
Dd dd_ite(Dd test, Dd then, Dd otherwise);

/* Combine pairwise, as a balanced tree, and overwrite `items` on the way. */
Dd dd_and_all(Dd *items, size_t count);
Dd dd_or_all(Dd *items, size_t count);

/* Whether the conjunction is not false. It leaves nothing on the stack. */
bool dd_meets(Dd left, Dd right);

/* The generalised cofactor: it agrees with `dd` on `care`, which must not be false, and it
 * commutes with every Boolean operation. */
Dd dd_constrain(Dd dd, Dd care);

/* A set of variables is given as their conjunction, a cube. */
Dd dd_exists(Dd dd, Dd cube);
Dd dd_and_exists(Dd left, Dd right, Dd cube);
Dd dd_support(Dd dd);

/* One valuation of the cube's variables that satisfies a diagram over them. */
Dd dd_pick(Dd dd, Dd cube);

/* Puts one copy for another in the bits of `cube`, or exchanges COPY_NOW and COPY_NEXT in them. */
Dd dd_rename(Dd dd, Dd cube, Copy from, Copy to);
Dd dd_exchange(Dd dd, Dd cube);

/* Puts COPY_NOW for COPY_NEXT, of which `dd` has none outside the bits of `cube`. It is faster
 * than dd_rename because all calls share their work. */
Dd dd_advance(Dd dd, Dd cube);

/* dd_and_exists and then dd_advance, with the same cube, in one pass. */
Dd dd_image(Dd set, Dd graph, Dd cube);

#endif
