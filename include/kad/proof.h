/* Derivations in Hoare logic: making one, and checking one. */
#ifndef KAD_PROOF_H
#define KAD_PROOF_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Derives one triple, and infers the annotations that are missing or wrong. Formats: text, outline,
 * latex, html, json. With `algebra`, text, latex and html show a calculation in place of a tree.
 *
 * Without a derivation the messages say why: KAD_FAILED if the triple is false, KAD_UNKNOWN if none
 * was found within the limits. */
KadResult *kad_proof(const KadOptions *options, const KadSource *source, bool algebra);

/* Checks a derivation in the format json. `against` may be NULL; otherwise the derivation must be
 * one of the triple of its name in that source (or of KadOptions.name). Formats: text, json.
 *
 * KAD_OK if it is valid, KAD_FAILED if not, KAD_BAD_INPUT if it cannot be read, and KAD_UNKNOWN at
 * a limit. It opens no store and starts no worker. */
KadResult *kad_check(const KadOptions *options, const KadSource *derivation,
                     const KadSource *against);

#ifdef __cplusplus
}
#endif

#endif
