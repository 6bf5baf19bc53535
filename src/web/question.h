/* What the page can ask, and the library call that answers it. docs/playground.md has the format.
 *
 * A question holds a program's text and never a path, and is answered without the store and without
 * other programs. */
#ifndef KAD_WEB_QUESTION_H
#define KAD_WEB_QUESTION_H

#include "kad/kad.h"

#include <jansson.h>

typedef struct Operation Operation;

typedef struct Question {
    const Operation *operation;
    json_t *fields; /* owns the strings */
    KadSource source;
    const char *name, *format, *variables, *from;
    int line, column, total, require_invariants, algebra;
} Question;

/* The operation of that name, or NULL. */
const Operation *question_operation(const char *name);

/* Reads a request's body. If it returns false, `error->text` says why. Either way the question is
 * to be freed. */
bool question_read(Question *question, const Operation *operation, const char *body, size_t length,
                   json_error_t *error);

/* A new {"status", "output", "messages"}, found within the limits that `options` sets. NULL if
 * memory ran out. */
json_t *question_answer(const Question *question, KadOptions options);

void question_free(Question *question);

#endif
