/* From source text to its tree. */
#ifndef KAD_TESTS_PARSED_H
#define KAD_TESTS_PARSED_H

#include "syntax/tree.h"

/* Fails the test if the text has an error. */
const Module *parsed(Arena *arena, const char *text);

#endif
