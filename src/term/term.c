/* The constructors of KAD terms. */
#include "term/term.h"

#include <assert.h>
#include <string.h>

enum { FEW_FACTORS = 16 };

static bool same_handles(const uint32_t *a, const uint32_t *b, size_t count) {
    return !a || !b || memcmp(a, b, count * sizeof *a) == 0;
}

static bool same_term(const Terms *terms, uint32_t handle, const void *wanted) {
    const TermNode *a = term_node(terms, handle), *b = wanted;
    return a->op == b->op && a->site == b->site && a->test == b->test && a->count == b->count &&
           a->has == b->has && same_handles(a->parts, b->parts, a->count) &&
           same_handles(a->cells, b->cells, a->count) &&
           same_handles(a->values, b->values, a->count);
}

static uint64_t hash_handles(uint64_t hash, const uint32_t *handles, size_t count) {
    for (size_t i = 0; handles && i < count; i++)
        hash = hash_mix(hash, handles[i]);
    return hash;
}

static const uint32_t *copy_handles(Arena *arena, const uint32_t *handles, size_t count) {
    return handles ? arena_copy(arena, handles, count, sizeof *handles) : NULL;
}

/* Completes `size` and `has` from the parts, and returns the node's handle. */
static Term intern(Terms *terms, TermNode node) {
    budget_spend(terms->budget, 2 + node.count);
    uint64_t size = 1;
    for (size_t i = 0; node.parts && i < node.count; i++) {
        size += term_node(terms, node.parts[i])->size;
        node.has |= term_node(terms, node.parts[i])->has;
    }
    node.size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    uint64_t hash = hash_mix(hash_mix(node.op, 0), (uint64_t)node.site << 32 | node.test);
    hash = hash_handles(hash, node.parts ? node.parts : node.cells, node.count);
    hash = hash_mix(hash_handles(hash, node.values, node.count), 0);
    size_t handle = terms->terms.count;
    uint64_t *slot = node_index_slot(terms, &terms->term_index, handle, hash, same_term, &node);
    if (*slot)
        return (Term)*slot - 1;
    node.parts = copy_handles(terms->arena, node.parts, node.count);
    node.cells = copy_handles(terms->arena, node.cells, node.count);
    node.values = copy_handles(terms->arena, node.values, node.count);
    vec_push(terms->arena, &terms->terms, arena_copy(terms->arena, &node, 1, sizeof node));
    node_index_fill(slot, hash, handle);
    return (Term)handle;
}

void terms_add_constants(Terms *terms) {
    intern(terms, (TermNode){.op = TERM_TEST, .test = EXPR_FALSE, .never_ends = true});
    intern(terms, (TermNode){.op = TERM_TEST, .test = EXPR_TRUE});
}

static bool has_mark(const Terms *terms, Term term) {
    return term_node(terms, term)->has & TERM_HAS_MARK;
}

static bool never_ends(const Terms *terms, Term term) {
    return term_node(terms, term)->never_ends;
}

Term term_test(Terms *terms, Expr test, Site site) {
    assert(expr_is_test(terms, test));
    if (test <= EXPR_TRUE)
        return test ? TERM_ONE : TERM_ZERO;
    return intern(terms, (TermNode){.op = TERM_TEST, .site = site, .test = test});
}

Term term_check(Terms *terms, Expr test, Site site) {
    assert(expr_is_test(terms, test));
    if (test == EXPR_TRUE)
        return TERM_ONE;
    return intern(terms, (TermNode){.op = TERM_CHECK,
                                    .site = site,
                                    .test = test,
                                    .has = TERM_HAS_CHECK,
                                    .never_ends = test == EXPR_FALSE});
}

Term term_mark(Terms *terms, Expr test, Site site) {
    return intern(terms, (TermNode){.op = TERM_CHECK,
                                    .site = site,
                                    .test = test,
                                    .has = TERM_HAS_CHECK | TERM_HAS_MARK});
}

Term term_assign(Terms *terms, const Cell *cells, const Expr *values, size_t count, Site site) {
    if (!count)
        return TERM_ONE;
    return intern(
        terms,
        (TermNode){
            .op = TERM_ASSIGN, .site = site, .count = count, .cells = cells, .values = values});
}

Term term_havoc(Terms *terms, const Cell *cells, size_t count, Site site) {
    if (!count)
        return TERM_ONE;
    return intern(terms, (TermNode){.op = TERM_HAVOC,
                                    .site = site,
                                    .count = count,
                                    .cells = cells,
                                    .has = TERM_HAS_CHOICE});
}

static Term product_of(Terms *terms, const Term *parts, size_t count, Term *kept) {
    TermNode node = {.op = TERM_PRODUCT, .parts = kept};
    bool marked = false;
    for (size_t i = 0; i < count; i++)
        marked |= has_mark(terms, parts[i]);
    for (size_t i = 0; i < count && (marked || !node.never_ends); i++) {
        if (parts[i] == TERM_ONE)
            continue;
        kept[node.count++] = parts[i];
        node.has |= term_node(terms, parts[i])->has;
        node.never_ends |= never_ends(terms, parts[i]);
    }
    if (node.never_ends && !(node.has & (TERM_HAS_CHECK | TERM_HAS_STAR)))
        return TERM_ZERO;
    if (node.count < 2)
        return node.count ? kept[0] : TERM_ONE;
    return intern(terms, node);
}

Term term_product(Terms *terms, const Term *parts, size_t count) {
    Term few[FEW_FACTORS];
    if (count <= FEW_FACTORS)
        return product_of(terms, parts, count, few);
    Arena *scratch = arena_child(terms->arena);
    Term product = product_of(terms, parts, count, NEW_ARRAY(scratch, Term, count));
    arena_free(scratch);
    return product;
}

Term term_then(Terms *terms, Term first, Term second) {
    return term_product(terms, (Term[]){first, second}, 2);
}

Term term_sum(Terms *terms, const Term *parts, size_t count, Site site) {
    TermNode node = {.op = TERM_SUM,
                     .site = site,
                     .count = count,
                     .parts = parts,
                     .has = TERM_HAS_CHOICE,
                     .never_ends = true};
    bool zero = true;
    for (size_t i = 0; i < count; i++) {
        node.never_ends &= never_ends(terms, parts[i]);
        zero &= parts[i] == TERM_ZERO;
    }
    return zero ? TERM_ZERO : intern(terms, node);
}

Term term_star(Terms *terms, Term body, Site site) {
    return intern(terms, (TermNode){.op = TERM_STAR,
                                    .site = site,
                                    .count = 1,
                                    .parts = &body,
                                    .has = TERM_HAS_STAR | TERM_HAS_CHOICE});
}

Term term_guarded_sum(Terms *terms, Expr guard, Term then, Term otherwise, Site site) {
    assert(expr_is_test(terms, guard));
    if (guard <= EXPR_TRUE && !has_mark(terms, guard ? otherwise : then))
        return guard ? then : otherwise;
    if (then == otherwise && (then == TERM_ZERO || site == SITE_NONE))
        return then;
    return intern(
        terms, (TermNode){.op = TERM_GUARDED_SUM,
                          .site = site,
                          .test = guard,
                          .count = 2,
                          .parts = (Term[]){then, otherwise},
                          .never_ends = never_ends(terms, then) && never_ends(terms, otherwise)});
}

Term term_guarded_star(Terms *terms, Expr guard, Term body, Site site) {
    assert(expr_is_test(terms, guard));
    /* Where the body cannot come round again, (b s)* b' = b s + b'. */
    if (!has_mark(terms, body) && (guard == EXPR_FALSE || never_ends(terms, body)))
        return term_guarded_sum(terms, guard, body, TERM_ONE, site);
    return intern(terms, (TermNode){.op = TERM_GUARDED_STAR,
                                    .site = site,
                                    .test = guard,
                                    .count = 1,
                                    .parts = &body,
                                    .has = TERM_HAS_STAR,
                                    .never_ends = guard == EXPR_TRUE});
}

Term term_rebuild(Terms *terms, const TermNode *node, Expr guard, const Term *parts) {
    switch (node->op) {
    case TERM_SUM:
        return term_sum(terms, parts, node->count, node->site);
    case TERM_STAR:
        return term_star(terms, parts[0], node->site);
    case TERM_GUARDED_SUM:
        return term_guarded_sum(terms, guard, parts[0], parts[1], node->site);
    case TERM_GUARDED_STAR:
        return term_guarded_star(terms, guard, parts[0], node->site);
    default:
        assert(node->op == TERM_PRODUCT);
        return term_product(terms, parts, node->count);
    }
}
