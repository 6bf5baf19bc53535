/* Users' text inside XML and HTML. */
#ifndef KAD_REPORT_MARKUP_H
#define KAD_REPORT_MARKUP_H

#include "base/text.h"

/* Safe in an element and in a quoted attribute. What XML cannot hold becomes U+FFFD. */
void markup_escape(Text *out, const char *string);

#endif
