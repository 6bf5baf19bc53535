/* Errors and warnings as `file:line:column: error: …`, with the source line and a caret. */
#ifndef KAD_REPORT_DIAGNOSTICS_H
#define KAD_REPORT_DIAGNOSTICS_H

#include "base/diagnostic.h"
#include "base/text.h"

/* A diagnostic without a source is shown as `kad: error: …`. */
void report_diagnostic(Text *out, const Diagnostic *diagnostic, bool colour);

#endif
