/* A draft as changes to the author's text. */
#ifndef KAD_HOARE_REPAIR_EDITS_H
#define KAD_HOARE_REPAIR_EDITS_H

#include "hoare/repair/draft.h"

/* The changes that give the conjuncts that are on, in the order of the text. `length` is how many
 * tokens they add, with a penalty where nothing but `true` is left. */
RepairList edits_of(Draft *draft, size_t *length);

const Source *edits_apply(Arena *arena, const Source *source, RepairList repairs);

void edits_pack(Text *out, RepairList repairs);
RepairList edits_unpack(Arena *arena, const Text *packed);

#endif
