#include "hoare/stretch.h"

#include <stdlib.h>

typedef struct Cutter {
    Arena *arena;
    const Triple *triple;
    Terms *terms;
    Map stopped;    /* from a compound term to its stopping form */
    Map has_cut;    /* from a compound term to whether it holds a cut point */
    TermList stack; /* the parts of the terms being built */
    StretchList found;
} Cutter;

static SiteRole role_of(const Cutter *cutter, const TermNode *node) {
    return lower_site(cutter->triple->lowering, node->site)->role;
}

static bool has_cut(Cutter *cutter, Term term) {
    const TermNode *node = term_node(cutter->terms, term);
    if (!(node->has & TERM_HAS_MARK) || !cutter->triple->annotated)
        return false;
    if (node->op == TERM_CHECK)
        return role_is_annotation(role_of(cutter, node));
    const uint64_t *known = map_find(&cutter->has_cut, term);
    if (known)
        return *known;
    budget_spend(cutter->terms->budget, node->count);
    bool found = false;
    for (size_t i = 0; i < node->count && !found; i++)
        found = has_cut(cutter, node->parts[i]);
    map_put(cutter->arena, &cutter->has_cut, term, found);
    return found;
}

static Term stopping(Cutter *cutter, Term term);

/* The stopping forms of `parts`, up to the first that no run gets through, and then `rest`. */
static Term stopping_product(Cutter *cutter, const Term *parts, size_t count, Term rest) {
    size_t base = cutter->stack.count;
    bool open = true;
    for (size_t i = 0; i <= count && open; i++) {
        vec_push(cutter->arena, &cutter->stack, i < count ? stopping(cutter, parts[i]) : rest);
        open = !term_node(cutter->terms, vec_last(&cutter->stack))->never_ends;
    }
    size_t length = cutter->stack.count - base;
    cutter->stack.count = base;
    return term_product(cutter->terms, cutter->stack.items + base, length);
}

/* The term whose runs stop at the first cut point that they meet. */
static Term stopping(Cutter *cutter, Term term) {
    const TermNode *node = term_node(cutter->terms, term);
    if (!(node->has & TERM_HAS_MARK))
        return term;
    if (node->op == TERM_CHECK) {
        if (role_is_annotation(role_of(cutter, node)))
            return term_then(cutter->terms, term, TERM_ZERO);
        return role_of(cutter, node) == ROLE_ABORT ? term : TERM_ONE;
    }
    const uint64_t *known = map_find(&cutter->stopped, term);
    if (known)
        return (Term)*known;
    budget_spend(cutter->terms->budget, node->count);
    Term result;
    if (node->op == TERM_PRODUCT) {
        result = stopping_product(cutter, node->parts, node->count, TERM_ONE);
    } else {
        Term *parts = NEW_ARRAY(cutter->arena, Term, node->count);
        for (size_t i = 0; i < node->count; i++)
            parts[i] = stopping(cutter, node->parts[i]);
        result = term_rebuild(cutter->terms, node, node->test, parts);
    }
    map_put(cutter->arena, &cutter->stopped, term, result);
    return result;
}

/* Finds the stretches that start inside `term`, after which runs go on with `rest`. */
static void collect(Cutter *cutter, Term term, Term rest) {
    if (!has_cut(cutter, term))
        return;
    const TermNode *node = term_node(cutter->terms, term);
    budget_spend(cutter->terms->budget, node->count);
    if (node->op == TERM_CHECK) {
        /* The head of a loop is one cut point, and both of its marks go on in the same way. */
        if (role_of(cutter, node) != ROLE_KEPT)
            vec_push(cutter->arena, &cutter->found, (Stretch){node->site, node->test, rest});
        return;
    }
    if (node->op == TERM_STAR || node->op == TERM_GUARDED_STAR)
        rest = stopping_product(cutter, &term, 1, rest);
    size_t done = node->count; /* in a product, `rest` covers the parts from here on */
    for (size_t i = node->count; i--;) {
        if (!has_cut(cutter, node->parts[i]))
            continue;
        if (node->op == TERM_PRODUCT) {
            rest = stopping_product(cutter, node->parts + i + 1, done - i - 1, rest);
            done = i + 1;
        }
        collect(cutter, node->parts[i], rest);
    }
}

static int by_site(const void *left, const void *right) {
    Site a = ((const Stretch *)left)->from, b = ((const Stretch *)right)->from;
    return (a > b) - (a < b);
}

StretchList stretches_of(Arena *arena, const Triple *triple) {
    Cutter cutter = {.arena = arena_child(arena), .triple = triple, .terms = triple->terms};
    vec_push(cutter.arena, &cutter.found,
             (Stretch){SITE_NONE, triple->pre, stopping(&cutter, triple->body)});
    collect(&cutter, triple->body, TERM_ONE);
    StretchList list = {.count = cutter.found.count, .capacity = cutter.found.count};
    list.items = arena_copy(arena, cutter.found.items, list.count, sizeof *list.items);
    qsort(list.items, list.count, sizeof *list.items, by_site);
    arena_free(cutter.arena);
    return list;
}
