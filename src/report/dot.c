#include "report/dot.h"

void dot_quote(Text *out, const char *string) {
    text_add(out, "\"");
    for (; *string; string++) {
        if (*string == '"' || *string == '\\')
            text_printf(out, "\\%c", *string);
        else if (*string == '\n')
            text_add(out, "\\n");
        else if (*string == '&') /* Graphviz reads entities in labels */
            text_add(out, "&amp;");
        else
            text_append(out, string, 1);
    }
    text_add(out, "\"");
}
