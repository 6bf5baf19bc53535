/* What the fuzz targets share. A target aborts when kad breaks a promise. */
#ifndef KAD_TESTS_FUZZ_H
#define KAD_TESTS_FUZZ_H

#include "kad/kad.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Tight limits, one core and no store. */
KadOptions fuzz_options(const char *format);

KadSource fuzz_source(const uint8_t *data, size_t size);

_Noreturn void fuzz_fail(const char *promise, const char *evidence);

/* Frees a result, after checking that a refusal has a message and that JSON is JSON. */
KadStatus fuzz_finish(const KadOptions *options, KadResult *result);

#endif
