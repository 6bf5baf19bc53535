/* Regular sets of words over three letters, as minimal automata numbered in a fixed order. So two
 * sets are equal exactly when their automata are, byte for byte. */
#ifndef KAD_LAW_ALGEBRA_AUTOMATON_H
#define KAD_LAW_ALGEBRA_AUTOMATON_H

#include "base/vec.h"

enum { LETTER_COUNT = 3 };

typedef struct AutomatonState {
    uint32_t next[LETTER_COUNT];
    uint32_t accepts;
} AutomatonState;

/* It starts in state 0. */
typedef struct Automaton {
    const AutomatonState *states;
    size_t count;
} Automaton;

/* The set of one word, whose letters are numbers. */
Automaton automaton_word(Arena *arena, const uint8_t *letters, size_t length);

Automaton automaton_union(Arena *arena, Automaton left, Automaton right);

/* With `fused` the last letter of one word must be the first of the next, and is kept once; the
 * empty word joins only itself. These are (14) to (17). */
Automaton automaton_product(Arena *arena, Automaton left, Automaton right, bool fused);

/* The products of one or more words of the set. */
Automaton automaton_plus(Arena *arena, Automaton operand, bool fused);

#endif
