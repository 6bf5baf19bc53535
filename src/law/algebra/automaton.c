#include "law/algebra/automaton.h"

#include "base/map.h"

#include <string.h>

/* Moore's refinement. Classes are numbered by their first states, so if the states are in
 * breadth-first order the result is too. */
static Automaton minimal(Arena *arena, const AutomatonState *states, size_t count) {
    uint32_t *classes = NEW_ARRAY(arena, uint32_t, count);
    AutomatonState *rows = NEW_ARRAY(arena, AutomatonState, count);
    for (size_t before = 0, after = 1; before != after;) {
        budget_spend(arena_budget(arena), 30 + 8 * count);
        for (size_t state = 0; state < count; state++) {
            rows[state].accepts = states[state].accepts;
            for (size_t letter = 0; letter < LETTER_COUNT; letter++)
                rows[state].next[letter] = classes[states[state].next[letter]];
        }
        Arena *scratch = arena_child(arena);
        Interner distinct = {0};
        for (size_t state = 0; state < count; state++)
            classes[state] = interner_add(scratch, &distinct, &rows[state], sizeof *rows);
        before = after;
        after = distinct.keys.count;
        arena_free(scratch);
    }
    size_t kept = 0;
    for (size_t state = 0; state < count; state++)
        if (classes[state] == kept)
            rows[kept++] = rows[state];
    return (Automaton){rows, kept};
}

/* Two automata side by side, whose states the subset construction follows as a bit set. */
typedef struct Machine {
    Automaton parts[2]; /* the second may have no states */
    bool linked;        /* after a word of the first part, the last part starts */
    bool fused;
} Machine;

static size_t last_start(const Machine *machine) {
    return machine->parts[1].count ? machine->parts[0].count : 0;
}

/* Its targets are relative to its own part. */
static const AutomatonState *state_at(const Machine *machine, size_t state) {
    size_t first = machine->parts[0].count;
    return state < first ? &machine->parts[0].states[state]
                         : &machine->parts[1].states[state - first];
}

static size_t follow(const Machine *machine, size_t state, size_t letter) {
    size_t first = machine->parts[0].count;
    return state_at(machine, state)->next[letter] + (state < first ? 0 : first);
}

static void insert(uint8_t *set, size_t state) {
    set[state / 8] |= 1 << state % 8;
}

static bool has(const uint8_t *set, size_t state) {
    return set[state / 8] >> state % 8 & 1;
}

static void move(const Machine *machine, size_t state, size_t letter, uint8_t *set) {
    size_t next = follow(machine, state, letter), start = last_start(machine);
    insert(set, next);
    if (machine->linked && next < machine->parts[0].count && state_at(machine, next)->accepts)
        insert(set, machine->fused ? follow(machine, start, letter) : start);
}

/* The bit after the states marks the start, where the empty word needs a rule of its own. */
static Automaton determinise(Arena *arena, const Machine *machine) {
    size_t total = machine->parts[0].count + machine->parts[1].count, bytes = total / 8 + 1;
    size_t start = last_start(machine), first_accepting = machine->linked ? start : 0;
    bool empty_first = state_at(machine, 0)->accepts,
         empty_last = state_at(machine, start)->accepts;
    uint8_t *set = NEW_ARRAY(arena, uint8_t, bytes);
    insert(set, total);
    insert(set, 0);
    if (!machine->linked || (empty_first && !machine->fused))
        insert(set, start);
    Interner subsets = {0};
    interner_add(arena, &subsets, set, bytes);
    VEC(AutomatonState) states = {0};
    while (states.count < subsets.keys.count) {
        budget_spend(arena_budget(arena), 20 + total);
        const uint8_t *members = (const uint8_t *)subsets.keys.items[states.count].bytes;
        AutomatonState made = {0};
        for (size_t letter = 0; letter < LETTER_COUNT; letter++) {
            memset(set, 0, bytes);
            for (size_t state = 0; state < total; state++)
                if (has(members, state))
                    move(machine, state, letter, set);
            made.next[letter] = interner_add(arena, &subsets, set, bytes);
        }
        for (size_t state = first_accepting; state < total; state++)
            made.accepts |= has(members, state) && state_at(machine, state)->accepts;
        if (!states.count && machine->linked)
            made.accepts = empty_first && empty_last;
        vec_push(arena, &states, made);
    }
    return minimal(arena, states.items, states.count);
}

Automaton automaton_word(Arena *arena, const uint8_t *letters, size_t length) {
    AutomatonState *states = NEW_ARRAY(arena, AutomatonState, length + 2);
    for (size_t state = 0; state < length + 2; state++)
        for (size_t letter = 0; letter < LETTER_COUNT; letter++)
            states[state].next[letter] =
                state < length && letters[state] == letter ? state + 1 : length + 1;
    states[length].accepts = true;
    return determinise(arena, &(Machine){.parts = {{states, length + 2}}});
}

Automaton automaton_union(Arena *arena, Automaton left, Automaton right) {
    return determinise(arena, &(Machine){.parts = {left, right}});
}

Automaton automaton_product(Arena *arena, Automaton left, Automaton right, bool fused) {
    return determinise(arena, &(Machine){{left, right}, true, fused});
}

Automaton automaton_plus(Arena *arena, Automaton operand, bool fused) {
    return determinise(arena, &(Machine){{operand}, true, fused});
}
