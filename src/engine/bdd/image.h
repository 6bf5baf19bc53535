/* Images and preimages of terms, by their structure. Locality, (57) and (58), makes it needless to
 * multiply relations; a term gets one of its own only once it has been used enough to pay for it.
 */
#ifndef KAD_ENGINE_BDD_IMAGE_H
#define KAD_ENGINE_BDD_IMAGE_H

#include "engine/bdd/relation.h"

/* What to look out for, beside where runs end. Checks otherwise count as tests. */
typedef enum Trouble { TROUBLE_NONE, TROUBLE_FAULT, TROUBLE_DIVERGENCE } Trouble;

enum { IMAGE_TROUBLE = -1 };

/* Whether the term's shape allows that trouble. */
bool image_may_meet(const Terms *terms, Term term, Trouble trouble);

/* from:a, or IMAGE_TROUBLE if a run from there meets the trouble. */
Dd image_of(Space *space, Dd from, Term term, Trouble trouble);

/* The states of `within` from which a run ends in `to` or meets the trouble. */
Dd image_before(Space *space, Dd within, Term term, Dd to, Trouble trouble);

/* The place of a product's last part that has a star, if that part is a loop; else the count. */
size_t image_last_loop(const Terms *terms, const TermNode *product);

/* The states at the head of a loop that `rest` follows. If one is found from which a round or
 * `rest` faults, and that is the trouble, they may be only some. */
Dd image_loop_heads(Space *space, Dd from, const TermNode *loop, Term rest, Trouble trouble);

#endif
