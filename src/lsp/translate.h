/* From the library's JSON to the protocol's. Each function returns a new value. */
#ifndef KAD_LSP_TRANSLATE_H
#define KAD_LSP_TRANSLATE_H

#include "lsp/lines.h"

/* `report` is what kad_verify says of one file. While it is `provisional`, a longer try at its
 * unknown items follows. */
json_t *translate_diagnostics(const Lines *lines, const json_t *report, bool provisional);

/* The repairs of the items that a Range touches. */
json_t *translate_actions(const Lines *lines, const json_t *report, const char *uri,
                          const json_t *range);

/* Each is JSON's null where there is nothing to show. */
json_t *translate_hover(const Lines *lines, const json_t *answer);
json_t *translate_definition(const Lines *lines, const json_t *answer, const char *uri);

#endif
