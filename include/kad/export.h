/* A triple's obligations for other tools. */
#ifndef KAD_EXPORT_H
#define KAD_EXPORT_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct KadExport {
    size_t obligation; /* only this one, counted from 1; 0 for all */
    bool truth;        /* in their place, whether the triple is true without its annotations */
} KadExport;

/* Formats: smt2, aiger (binary, so take the output's length) and aag (AIGER as text). In smt2 an
 * `int` is any integer, unless KadOptions.int_bits is set. KAD_UNKNOWN if the format cannot say
 * something, or at a limit. `request` may be NULL. */
KadResult *kad_export(const KadOptions *options, const KadSource *source, const KadExport *request);

#ifdef __cplusplus
}
#endif

#endif
