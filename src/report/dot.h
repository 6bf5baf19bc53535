/* Users' text inside Graphviz DOT. */
#ifndef KAD_REPORT_DOT_H
#define KAD_REPORT_DOT_H

#include "base/text.h"

/* Appends a quoted string that a label shows as it is; a newline breaks the line. */
void dot_quote(Text *out, const char *string);

#endif
