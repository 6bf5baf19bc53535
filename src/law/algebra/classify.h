/* Which of the paper's classes a table is in. */
#ifndef KAD_LAW_ALGEBRA_CLASSIFY_H
#define KAD_LAW_ALGEBRA_CLASSIFY_H

#include "law/algebra/table.h"

typedef enum AlgebraClass {
    CLASS_SEMIRING,
    CLASS_KLEENE,
    CLASS_TESTS,
    CLASS_PREDOMAIN,
    CLASS_DOMAIN,
    CLASS_PRECODOMAIN,
    CLASS_CODOMAIN,
    CLASS_CONVERSE,
    CLASS_INTEGRAL,
    CLASS_COUNT,
} AlgebraClass;

typedef struct NamedValue {
    const char *name, *value;
} NamedValue;

/* An axiom that fails. */
typedef struct Violation {
    const char *axiom;
    VEC(NamedValue) witness;
} Violation;

typedef struct Membership {
    const char *name;
    bool member;
    const char
        *needs; /* a class that it rests on and the table is not in; then nothing was checked */
    VEC(Violation) violations;
} Membership;

typedef struct Classification {
    Membership classes[CLASS_COUNT];

} Classification;

/* Where the table gives no converse, one is searched for. */
Classification classify_table(Arena *arena, const Table *table);

#endif
