/* Tests as formulas of propositional dynamic logic with converse, in a net.
 *
 * A formula is a Boolean function of test symbols and of steps: leaves that say "an a-successor
 * (or a-predecessor) meets this body" for an action symbol a. A star gives steps whose bodies lead
 * back to themselves. They form a loop, and mean its least fixed point. */
#ifndef KAD_LAW_DECIDE_MODAL_H
#define KAD_LAW_DECIDE_MODAL_H

#include "law/claim.h"
#include "law/decide/net.h"

typedef enum LeafKind {
    LEAF_FREE,   /* it means nothing in a model */
    LEAF_TEST,   /* with its atom */
    LEAF_STEP,   /* with a step */
    LEAF_FOCUS,  /* with a step of a loop: it holds, and is the way out that is being followed */
    LEAF_SIGNAL, /* with a step: its body holds here, so it holds next door */
} LeafKind;

enum { LEAF_KIND_BITS = 3 };

static inline uint32_t leaf_tag(LeafKind kind, uint32_t number) {
    return number << LEAF_KIND_BITS | kind;
}

static inline LeafKind leaf_kind(const Net *net, Wire leaf) {
    return net_gate(net, leaf)->tag & ((1 << LEAF_KIND_BITS) - 1);
}

static inline uint32_t leaf_number(const Net *net, Wire leaf) {
    return net_gate(net, leaf)->tag >> LEAF_KIND_BITS;
}

typedef struct ModalStep {
    Wire leaf, body;
    uint32_t direction; /* twice the action's atom, plus one for predecessors */
    Wire loop; /* the first wire made for its outermost star; all of the loop is above. Or 0. */
} ModalStep;

typedef struct Modal {
    const Claim *claim;
    Net *net;
    VEC(ModalStep) steps;
    Map step_index, idle_index, moving_index;
    Wire loop; /* of the steps that are being made */
} Modal;

Modal *modal_new(Arena *arena, const Claim *claim);

/* Where the term can run without an action. For a test, that is the test. */
Wire modal_idle(Modal *modal, Node term);

/* t:goal, or with `backwards` goal:t. */
Wire modal_diamond(Modal *modal, Node term, bool backwards, Wire goal);

#endif
