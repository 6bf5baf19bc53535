/* A derivation laid out for a reader: in one notation, with names for what is long, and cut into
 * lemmas of a given width. Text, LaTeX and HTML all draw it. */
#ifndef KAD_REPORT_FIGURE_H
#define KAD_REPORT_FIGURE_H

#include "proof/proof.h"

typedef enum BoxKind {
    BOX_STEP,      /* a triple, under its premises */
    BOX_SIDE,      /* a side condition */
    BOX_REFERENCE, /* to the lemmas `first` to `last` */
} BoxKind;

typedef struct Box Box;
struct Box {
    BoxKind kind;
    const Derivation *step;
    const char *pre, *program, *post; /* a side condition has only `program` */
    const char *proviso;              /* the range of a logical variable, or NULL */
    VEC(Box *) premises;
    size_t first, last;
    size_t own_width, width, height; /* in characters and in lines */
};

typedef struct Definition {
    const char *name, *meaning;
} Definition;

typedef VEC(Definition) DefinitionList;

typedef struct Figure {
    VEC(Box *) parts; /* the theorem, then lemma 1 and so on */
    DefinitionList names;
} Figure;

/* With a `width` of 0 there are no lemmas, and fewer names. */
Figure figure_of(Arena *arena, const Proof *proof, Notation notation, size_t width);

/* A step's triple, in square brackets if it is total; or a side condition. */
const char *figure_claim(Arena *arena, const Box *box, Notation notation);

/* A letter with a number, as a name that the file does not have. `last` counts on. */
const char *figure_name(Arena *arena, const Module *module, const char *letter, size_t *last,
                        Notation notation);

/* A name as the notation writes it. */
const char *figure_spelling(Arena *arena, const char *name, Notation notation);

#endif
