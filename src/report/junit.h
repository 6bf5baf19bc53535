/* One JUnit XML suite. Start it as `Junit junit = {.cases = {.arena = arena}}`. */
#ifndef KAD_REPORT_JUNIT_H
#define KAD_REPORT_JUNIT_H

#include "base/diagnostic.h"
#include "base/text.h"

typedef enum JunitOutcome { JUNIT_PASSED, JUNIT_FAILURE, JUNIT_ERROR } JunitOutcome;

typedef struct Junit {
    Text cases;
    size_t counts[JUNIT_ERROR + 1];
    double seconds;
} Junit;

/* `message` and `details` are shown only for a case that has not passed. */
void junit_add(Junit *junit, const char *group, const char *name, JunitOutcome outcome,
               const char *message, const char *details, double seconds);

/* A case for the errors that kept a file or an item from being verified. */
void junit_add_errors(Junit *junit, const char *path, const Diagnostics *diagnostics);

void junit_write(Text *out, const Junit *junit, const char *name);

#endif
