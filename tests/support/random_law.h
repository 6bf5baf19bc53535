/* Random laws as text, over the actions a and b and the tests p and q. */
#ifndef KAD_TESTS_RANDOM_LAW_H
#define KAD_TESTS_RANDOM_LAW_H

#include "base/text.h"
#include "syntax/tree.h"

enum {
    LAW_WITH_STAR = 1,
    LAW_WITH_CHOICE = 2, /* sums of actions; without it and star, terms are `while` programs */
    LAW_WITH_DOMAIN = 4,
    LAW_WITH_CONVERSE = 8,
    LAW_WITH_ANY_FORMULA = 16, /* also those that put it outside the decided fragment */
    LAW_WITH_LOOP = 32,
    LAW_WITH_ALL = 63,
    LAW_AS_CLAUSES = 64, /* instead: clauses over nested diamonds of loops contradict each other */
};

/* What follows `law NAME:`. The sides of a comparison are often alike, so that many laws hold. */
const char *random_law(Arena *arena, uint64_t *seed, unsigned features);

/* The module of a text that must have no error. */
const Module *parse_or_fail(Arena *arena, const char *text);

/* The abstract law with this body. */
const Item *abstract_law(Arena *arena, const char *models, const char *body);

#endif
