/* Building JSON with Jansson under an arena. If Jansson runs out of memory, the budget stops. */
#ifndef KAD_REPORT_JSON_H
#define KAD_REPORT_JSON_H

#include "base/text.h"
#include "syntax/layout.h"

#include <jansson.h>

/* Hands a new value to the arena, which releases it when it is freed. */
json_t *json_owned(Arena *arena, json_t *value);

/* Each takes over the new `value` and returns it, so that a child is attached before it is
 * filled: `json_t *items = json_put(arena, file, "items", json_array())`. */
json_t *json_put(Arena *arena, json_t *object, const char *key, json_t *value);
json_t *json_add(Arena *arena, json_t *array, json_t *value);

/* A new string in which bytes that are not UTF-8 are replaced; null for NULL. */
json_t *json_text(const char *string);

/* Sets `key` to a state: {"x": 1, "ok": true, "pc": "idle", "a": [0, 1]}. */
void json_put_state(Arena *arena, json_t *object, const char *key, const Layout *layout,
                    const int64_t *state);

/* Sets "line", "column", "end_line" and "end_column". Without a source all are 1. */
void json_put_position(Arena *arena, json_t *object, const Source *source, Span span);

/* Appends the errors of a list, or its warnings, to the array at `key`, which is made if need be.
 */
void json_put_diagnostics(Arena *arena, json_t *object, const char *key, const Diagnostics *list,
                          bool errors);

/* A new {"version": 1} that the arena owns. */
json_t *json_document(Arena *arena);

/* Appends a document and a newline. */
void json_write(Text *out, const json_t *document);

#endif
