/* Terms of Kleene algebra with domain over cells. A term denotes a relation on states.
 *
 * The encodings (79) and (80) are kept as single nodes, the guarded sum and the guarded star,
 * because their guards leave no choice. So a run is fixed by its start and by one choice at each
 * TERM_SUM, at each visit of a TERM_STAR and for each cell of a TERM_HAVOC.
 *
 * A check is a test whose failure is a fault. The runs that end in one are
 *     f(check b) = b'   f(s t) = f(s) + s f(t)   f(s + t) = f(s) + f(t)   f(s*) = s* f(s)
 * and f of any other atom is 0.
 *
 * Constructors keep a term's faults, its infinite runs and the choices along each of its runs, so
 * 1* stays 1*, and s 0 is 0 only if s has no check and no star. Products are not flattened, and
 * have two or more factors. */
#ifndef KAD_TERM_TERM_H
#define KAD_TERM_TERM_H

#include "term/expr.h"

/* A tag that says where a node came from. Engines hand it back and give it no meaning. */
typedef uint32_t Site;

enum { SITE_NONE };
enum { TERM_ZERO, TERM_ONE }; /* the tests false and true */

typedef enum TermOp {
    TERM_TEST,    /* test */
    TERM_CHECK,   /* test */
    TERM_ASSIGN,  /* cells := values, at once; no run where a value is outside its cell's range */
    TERM_HAVOC,   /* the cells take any values in their ranges */
    TERM_PRODUCT, /* parts */
    TERM_SUM,     /* parts */
    TERM_STAR,    /* part 0 */
    TERM_GUARDED_SUM,  /* b s + b' t, for the test b and the parts s and t */
    TERM_GUARDED_STAR, /* (b s)* b', for the test b and the part s */
} TermOp;

/* What a term or any of its parts has. */
enum {
    TERM_HAS_CHECK = 1,
    TERM_HAS_STAR = 2,   /* of either kind */
    TERM_HAS_CHOICE = 4, /* a TERM_SUM, TERM_STAR or TERM_HAVOC */
    TERM_HAS_MARK = 8,   /* see term_mark */
};

typedef struct TermNode {
    TermOp op;
    Site site;
    Expr test;
    uint32_t count;     /* of the parts, or of the cells, which are distinct */
    const Term *parts;  /* NULL in an atom */
    const Cell *cells;  /* of TERM_ASSIGN and TERM_HAVOC */
    const Expr *values; /* of TERM_ASSIGN */
    uint32_t size;      /* nodes as a tree, up to UINT32_MAX */
    uint8_t has;
    bool never_ends; /* its shape alone shows that no run gets through */
} TermNode;

static inline const TermNode *term_node(const Terms *terms, Term term) {
    return terms->terms.items[term];
}

Term term_test(Terms *terms, Expr test, Site site);
Term term_check(Terms *terms, Expr test, Site site);

/* A check that is yet to be replaced. No constructor folds it away or drops a part that has one,
 * even where no run gets there. Engines are never given one. */
Term term_mark(Terms *terms, Expr test, Site site);

Term term_assign(Terms *terms, const Cell *cells, const Expr *values, size_t count, Site site);
Term term_havoc(Terms *terms, const Cell *cells, size_t count, Site site);
Term term_product(Terms *terms, const Term *parts, size_t count);
Term term_then(Terms *terms, Term first, Term second);
Term term_sum(Terms *terms, const Term *parts, size_t count, Site site);
Term term_star(Terms *terms, Term body, Site site);
Term term_guarded_sum(Terms *terms, Expr guard, Term then, Term otherwise, Site site);
Term term_guarded_star(Terms *terms, Expr guard, Term body, Site site);

/* A compound term like `node`, with other parts and, if it is guarded, another guard. */
Term term_rebuild(Terms *terms, const TermNode *node, Expr guard, const Term *parts);

/* Replaces each check by what `replace` returns for it. */
typedef Term CheckReplacer(Terms *terms, Term check, void *data);
Term term_replace_checks(Terms *terms, Term term, CheckReplacer *replace, void *data);

/* The same runs without the faults: every check becomes a test. */
Term term_without_faults(Terms *terms, Term term);

/* Adds the cells that a term reads or writes; only those that it writes. A Support serves one of
 * the two. */
void support_add_term(Support *support, const Terms *terms, Term term);
void support_add_written(Support *support, const Terms *terms, Term term);

#endif
