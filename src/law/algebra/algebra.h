/* One Kleene algebra with tests, finite or not, whose elements are numbered as they are met.
 *
 * Its test algebra is finite, so it has a predomain and a precodomain. The arena owns all of it,
 * and it stays valid when the budget stops an operation. */
#ifndef KAD_LAW_ALGEBRA_ALGEBRA_H
#define KAD_LAW_ALGEBRA_ALGEBRA_H

#include "base/map.h"
#include "base/text.h"

/* Equal elements have equal numbers. */
typedef uint32_t Element;
typedef VEC(Element) ElementList;

#define NO_ELEMENT UINT32_MAX

typedef enum Operator {
    OPERATOR_STAR,
    OPERATOR_DOMAIN,
    OPERATOR_CODOMAIN,
    OPERATOR_CONVERSE,
    OPERATOR_COMPLEMENT,
    OPERATOR_SUM,
    OPERATOR_PRODUCT,
} Operator;

typedef struct Algebra Algebra;

typedef struct AlgebraKind {
    /* Sum and product; for another operator NO_ELEMENT leaves it to its definition. */
    Element (*compute)(Algebra *algebra, Operator op, Element x, Element y);
    void (*print)(Text *out, Algebra *algebra, Element element);
    /* Takes an element from the start of the text, or gives NO_ELEMENT. */
    Element (*read)(Algebra *algebra, const char **text);
} AlgebraKind;

struct Algebra {
    Arena *arena;
    const AlgebraKind *kind;
    const void *data; /* for the kind */
    const char *name;
    const char *example;       /* how an element is written */
    const struct Table *table; /* if it is given by one */
    Element zero, one;
    ElementList tests;   /* all of them, from zero to one */
    ElementList samples; /* the values to try for an action, the simplest first */
    bool exhaustive;     /* those are all elements */
    bool has_star, has_converse;
    /* What is known of one that is not exhaustive. */
    bool integral; /* it has (35), and no tests but 0 and 1 */
    bool local;
    bool all_tests; /* every subidentity is a test */
    Interner elements;
    Map results;
};

Element algebra_binary(Algebra *algebra, Operator op, Element x, Element y);

/* The complement is NO_ELEMENT if no test is one. */
Element algebra_unary(Algebra *algebra, Operator op, Element x);

static inline Element algebra_sum(Algebra *algebra, Element x, Element y) {
    return algebra_binary(algebra, OPERATOR_SUM, x, y);
}

static inline Element algebra_product(Algebra *algebra, Element x, Element y) {
    return algebra_binary(algebra, OPERATOR_PRODUCT, x, y);
}

static inline bool algebra_below(Algebra *algebra, Element x, Element y) {
    return algebra_sum(algebra, x, y) == y;
}

bool algebra_is_test(const Algebra *algebra, Element element);

/* Whether (47) holds of its samples, which is locality of both domain and codomain. */
bool algebra_is_local(Algebra *algebra);

const char *algebra_text(Algebra *algebra, Element element);

/* The element that the whole text denotes, or NO_ELEMENT. */
Element algebra_read(Algebra *algebra, const char *text);

/* For the kinds: the element that these bytes stand for, and back. */
Element algebra_intern(Algebra *algebra, const void *bytes, size_t length);

static inline const void *algebra_bytes(const Algebra *algebra, Element element) {
    return algebra->elements.keys.items[element].bytes;
}

/* For the kinds: skips spaces, and then `word` if that is next. */
bool algebra_skip(const char **text, const char *word);

#endif
