/* Kleene algebras as objects: count them, show them, classify them and compute in them.
 *
 * Formats: text, json. KadOptions.timeout and memory_mb hold for each call, and in
 * kad_algebra_verify for each law as well. */
#ifndef KAD_ALGEBRA_H
#define KAD_ALGEBRA_H

#include "kad/kad.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { KAD_ALGEBRA_MOST_COUNTED = 8, KAD_ALGEBRA_MOST_LISTED = 7, KAD_ALGEBRA_LARGEST_MATRIX = 12 };

typedef struct KadAlgebra {
    /* Its tables. Without a text, a path such as "A3_2", "tropical" or "K4_7" names a known one. */
    KadSource source;
    int matrix; /* if not 0, the algebra is that of the matrices of this order over it */
} KadAlgebra;

/* How many Kleene algebras have `size` elements, up to isomorphism; and their tables. */
KadResult *kad_algebra_count(const KadOptions *options, int size);
KadResult *kad_algebra_list(const KadOptions *options, int size);

/* Its tables, with the star, domain and codomain filled in. */
KadResult *kad_algebra_show(const KadOptions *options, const KadAlgebra *algebra);

/* Its classes, with a witness for each axiom that fails. The status is KAD_FAILED if it is no
 * Kleene algebra with tests, or if a row that it gives is wrong. */
KadResult *kad_algebra_check(const KadOptions *options, const KadAlgebra *algebra);

/* The value of a term. Each binding is NAME=VALUE. */
KadResult *kad_algebra_eval(const KadOptions *options, const KadAlgebra *algebra, const char *term,
                            const char *const *bindings, size_t count);

/* Decides each abstract law of `laws` in the algebra, whatever models the law names. */
KadResult *kad_algebra_verify(const KadOptions *options, const KadAlgebra *algebra,
                              const KadSource *laws);

#ifdef __cplusplus
}
#endif

#endif
