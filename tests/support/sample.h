/* From source text to the queries of its triple, and their answers by plain search. */
#ifndef KAD_TESTS_SAMPLE_H
#define KAD_TESTS_SAMPLE_H

#include "engine/query.h"
#include "support/generate.h"
#include "term/lower.h"

typedef struct Sample {
    const char *text;
    const Module *module;
    const Item *item; /* the last of the file */
    Lowering *lowering;
    Query image;      /* the triple is true, as a partial one */
    Query noetherian; /* every run from its precondition is finite */
} Sample;

/* Fails the test if the text has an error. `int_bits` is as for layout_new. */
Sample sample_of(Arena *arena, const char *text, int int_bits);

/* The sample of generate_program's text, with a window of GENERATED_INT_BITS. */
Sample sample_random(Arena *arena, uint64_t seed, Shape shape);

/* How many seeds a property test tries: `usual`, times $KAD_TEST_EFFORT if that is set. */
uint64_t sample_rounds(uint64_t usual);

/* The right answer, by replay_all from every start. */
Status sample_status(Arena *arena, const Sample *sample, const Query *query);

/* The query with its precondition cut down to the starts from which it holds, and `bad_starts` of
 * the others, picked by `seed`. With none it barely holds; with one it barely fails, unless no
 * start is bad. */
Query sample_tightened(Arena *arena, const Sample *sample, const Query *query, size_t bad_starts,
                       uint64_t seed);

#endif
