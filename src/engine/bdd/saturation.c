#include "engine/bdd/saturation.h"

#include <stdlib.h>

enum { MOST_REMEMBERED = 1 << 20 };

typedef struct Event {
    uint32_t top; /* the first bit that it reads or writes */
    uint32_t number;
    Relation *relation;
    /* The latest set for which firing began here, and how far it got. Both are pinned. */
    Dd start, reached;
} Event;

struct Saturation {
    Arena *arena;
    Space *space;
    Dd from;
    TermList branches;
    Direction direction;
    Event *events; /* the highest first */
    Map closed;    /* from a diagram and the first event to its closure; both are pinned */
};

static void forget_closures(Saturation *saturation) {
    Map *closed = &saturation->closed;
    for (MapSlot *slot = closed->slots; closed->count; slot++) {
        if (!slot->key_plus_one)
            continue;
        dd_unpin((Dd)((slot->key_plus_one - 1) >> 32));
        dd_unpin((Dd)slot->value);
        *slot = (MapSlot){0};
        closed->count--;
    }
}

static void note_progress(Event *event, Dd start, Dd reached) {
    dd_unpin(event->start);
    dd_unpin(event->reached);
    event->start = dd_pin(start);
    event->reached = dd_pin(reached);
}

static void unpin_all(void *data) {
    Saturation *saturation = data;
    forget_closures(saturation);
    for (size_t i = 0; saturation->events && i < saturation->branches.count; i++)
        note_progress(&saturation->events[i], DD_FALSE, DD_FALSE);
}

Saturation *saturation_new(Arena *arena, Space *space, Dd from, TermList branches,
                           Direction direction) {
    Saturation *saturation = NEW(arena, Saturation);
    *saturation = (Saturation){arena, space, from, branches, direction, NULL, {0}};
    arena_defer(arena, unpin_all, saturation);
    return saturation;
}

static int higher_first(const void *left, const void *right) {
    const Event *a = left, *b = right;
    if (a->top != b->top)
        return a->top < b->top ? -1 : 1;
    return a->number < b->number ? -1 : 1;
}

static Event *build_events(const Saturation *saturation) {
    size_t count = saturation->branches.count;
    Event *events = NEW_ARRAY(saturation->arena, Event, count);
    for (uint32_t i = 0; i < count; i++) {
        Relation *relation = relation_of(saturation->space, saturation->branches.items[i]);
        uint32_t read = dd_top(relation->graph), written = dd_top(relation->written);
        events[i] =
            (Event){(read < written ? read : written) / COPY_COUNT, i, .relation = relation};
    }
    qsort(events, count, sizeof *events, higher_first);
    return events;
}

static uint64_t key_of(Dd set, size_t first) {
    return (uint64_t)set << 32 | first;
}

static void remember(Saturation *saturation, Dd set, size_t first, Dd closure) {
    if (map_find(&saturation->closed, key_of(set, first)))
        return;
    if (saturation->closed.count >= MOST_REMEMBERED)
        forget_closures(saturation);
    map_put(saturation->arena, &saturation->closed, key_of(set, first), closure);
    dd_pin(set);
    dd_pin(closure);
}

static Dd saturate(Saturation *saturation, Dd set, size_t first);

/* Takes the events that start where `first` does until nothing is new, closing each result under
 * the lower ones. A union of closed sets is closed. */
static Dd fire(Saturation *saturation, Dd set, size_t first) {
    Event *events = saturation->events;
    size_t lower = first;
    while (lower < saturation->branches.count && events[lower].top == events[first].top)
        lower++;
    DdSlot reached = dd_slot(events[first].start == set ? events[first].reached
                                                        : saturate(saturation, set, lower));
    size_t mark = dd_mark();
    for (size_t i = first, idle = 0; idle < lower - first;) {
        Dd image = relation_apply(events[i].relation, reached.value, saturation->direction);
        Dd more = dd_or(reached.value, image);
        if (more == reached.value) {
            idle++;
            i = i + 1 < lower ? i + 1 : first;
        } else {
            idle = 0;
            dd_store(&reached, saturate(saturation, more, lower));
            note_progress(&events[first], set, reached.value);
        }
        dd_release(mark);
    }
    return reached.value;
}

/* Closes a set under the events from `first` on. */
static Dd saturate(Saturation *saturation, Dd set, size_t first) {
    if (set <= DD_TRUE || first == saturation->branches.count)
        return dd_keep(set);
    budget_spend(saturation->space->budget, 4);
    const uint64_t *known = map_find(&saturation->closed, key_of(set, first));
    if (known)
        return dd_keep((Dd)*known);
    size_t mark = dd_mark();
    Dd closure;
    if (dd_top(set) / COPY_COUNT < saturation->events[first].top) {
        Dd low = saturate(saturation, dd_low(set), first);
        closure = dd_ite(dd_variable(dd_top(set)), saturate(saturation, dd_high(set), first), low);
    } else {
        closure = fire(saturation, set, first);
    }
    remember(saturation, set, first, closure);
    remember(saturation, closure, first, closure);
    return dd_leave(mark, closure);
}

Dd saturation_close(Saturation *saturation) {
    if (!saturation->events)
        saturation->events = build_events(saturation);
    return saturate(saturation, saturation->from, 0);
}
