/* A program's relation between start states and end states, small enough to draw.
 *
 * A node stands for all the states that agree on the shown variables and lie on the same side of
 * the precondition (for a start) or of the postcondition (for an end). */
#ifndef KAD_HOARE_PICTURE_H
#define KAD_HOARE_PICTURE_H

#include "hoare/result.h"

typedef enum NodeKind { NODE_START, NODE_END, NODE_FAULT, NODE_DIVERGES, NODE_LEAVES } NodeKind;

typedef struct PictureNode {
    NodeKind kind;
    bool inside;          /* a start is in p, or an end is in q */
    bool reached;         /* an edge from p leads here */
    const int64_t *state; /* of the layout; only the shown cells mean anything */
} PictureNode;

typedef struct PictureEdge {
    size_t from, to;
    bool bad; /* it makes the triple false */
    bool counterexample;
} PictureEdge;

typedef struct PictureRequest {
    const Triple *triple;
    const Layout *shown; /* the triple's layout, with only some of its slots */
    Expr from;           /* the start states to draw */
    size_t most;         /* nodes in a column */
} PictureRequest;

typedef struct Picture {
    VEC(PictureNode) nodes;
    VEC(PictureEdge) edges;
    bool only_pre; /* the start states outside p did not fit */

    /* If even the rest does not fit: the length of the longer column, and variables that do. */
    const char *too_many, *suggestion;
} Picture;

/* A limit stops the budget. */
Picture picture_new(Arena *arena, const PictureRequest *request);

/* Marks the edge that a failing run takes, if it is drawn. */
void picture_mark(Picture *picture, const Layout *shown, const Failure *failure);

#endif
