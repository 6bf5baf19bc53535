/* The order of the bits, from the structure of a term and never from the order of declarations.
 *
 * Wide cells that meet in arithmetic or comparisons form a block, whose bits are interleaved with
 * the most significant first. Blocks that are used together are put near each other. */
#ifndef KAD_ENGINE_BDD_ORDER_H
#define KAD_ENGINE_BDD_ORDER_H

#include "engine/bdd/space.h"

/* Fills in the `bits` of the space's codes. */
void order_bits(Space *space, Term typical);

#endif
