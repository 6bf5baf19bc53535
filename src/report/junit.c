#include "report/junit.h"

#include "report/diagnostics.h"
#include "report/markup.h"

static void attribute(Text *out, const char *name, const char *value) {
    text_printf(out, " %s=\"", name);
    markup_escape(out, value);
    text_add(out, "\"");
}

/* Written from integers, since a host program's locale may spell the point otherwise. */
static void time_attribute(Text *out, double seconds) {
    long milliseconds = (long)(1000 * seconds);
    text_printf(out, " time=\"%ld.%03ld\"", milliseconds / 1000, milliseconds % 1000);
}

void junit_add(Junit *junit, const char *group, const char *name, JunitOutcome outcome,
               const char *message, const char *details, double seconds) {
    Text *out = &junit->cases;
    junit->counts[outcome]++;
    junit->seconds += seconds;
    text_add(out, "    <testcase");
    attribute(out, "classname", group);
    attribute(out, "name", name);
    time_attribute(out, seconds);
    if (outcome == JUNIT_PASSED) {
        text_add(out, "/>\n");
        return;
    }
    const char *element = outcome == JUNIT_FAILURE ? "failure" : "error";
    text_printf(out, ">\n      <%s", element);
    attribute(out, "message", message);
    text_add(out, ">");
    markup_escape(out, details);
    text_printf(out, "</%s>\n    </testcase>\n", element);
}

void junit_add_errors(Junit *junit, const char *path, const Diagnostics *diagnostics) {
    Text details = {.arena = diagnostics->arena};
    for (size_t i = 0; i < diagnostics->all.count; i++)
        report_diagnostic(&details, &diagnostics->all.items[i], false);
    junit_add(junit, path, "input", JUNIT_ERROR, "error in the input", text_string(&details), 0);
}

void junit_write(Text *out, const Junit *junit, const char *name) {
    const size_t *counts = junit->counts;
    text_add(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite");
    attribute(out, "name", name);
    text_printf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"",
                counts[JUNIT_PASSED] + counts[JUNIT_FAILURE] + counts[JUNIT_ERROR],
                counts[JUNIT_FAILURE], counts[JUNIT_ERROR]);
    time_attribute(out, junit->seconds);
    text_printf(out, ">\n%s  </testsuite>\n</testsuites>\n", text_string(&junit->cases));
}
