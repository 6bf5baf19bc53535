/* The language's definition of a verdict, by brute force on the syntax tree. It shares nothing with
 * the terms, the obligations and the engines. For a few hundred states at most. */
#ifndef KAD_TESTS_REFERENCE_H
#define KAD_TESTS_REFERENCE_H

#include "kad/kad.h"
#include "syntax/layout.h"

KadVerdict reference_verdict(Arena *arena, const Layout *layout, const Item *triple);

#endif
