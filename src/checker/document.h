/* A derivation as it was read: its conclusion parsed, and its steps as a tree of texts. */
#ifndef KAD_CHECKER_DOCUMENT_H
#define KAD_CHECKER_DOCUMENT_H

#include "checker/checker.h"

typedef struct Inference Inference;
struct Inference {
    size_t id;
    const char *rule, *pre, *program, *post;
    bool total;
    VEC(const Inference *) premises;
    const char *measure, *variable, *up_to; /* NULL where they are left out */
};

/* Fills in all of `checked` but its validity, and returns the last step. NULL after a complaint. */
const Inference *document_read(Arena *arena, const char *json, size_t length, Checked *checked);

/* An assertion in the scope of the derivation and of `bound`. NULL after a complaint. */
const Ast *document_assertion(Arena *arena, Checked *checked, const Inference *step,
                              const Binding *bound, const char *text);

/* A list of statements without its `{ }`. */
Block block_statements(Arena *arena, Block block);

/* Statements on one line, without annotations; "skip" if there are none. */
const char *block_text(Arena *arena, Block block);

#endif
