/* Errors and warnings as `file:line:column: error: …`, with the source line and a caret. */
#ifndef KAD_REPORT_DIAGNOSTICS_H
#define KAD_REPORT_DIAGNOSTICS_H

#include "base/diagnostic.h"
#include "base/text.h"

/* A diagnostic without a source is shown as `kad: error: …`. */
void report_diagnostic(Text *out, const Diagnostic *diagnostic, bool colour);

/* Adds bytes so that a terminal shows them and does not act on them. They start at `column`,
 * counted from 0; the column after them is returned. */
size_t report_harmless(Text *out, const char *bytes, size_t length, size_t column);

#endif
