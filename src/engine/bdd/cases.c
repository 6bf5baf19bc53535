#include "engine/bdd/cases.h"

#include "engine/bdd/atom.h"
#include "engine/bdd/image.h"

#include <stdlib.h>

enum {
    LEAST_SPLIT_CELLS = 8,
    LEAST_IDLE_CELLS = 3, /* that a signal must leave unchanged */
    SIGNAL_DEPTH = 2,     /* of a multiplexer, negations aside */
    MOST_CANDIDATES = 4,
    MOST_SPLITS = 256,
};

typedef struct Case {
    Expr guard;
    Term assignment; /* without the cells that keep their values under the guard */
    bool is_reached;
    Expr signal;
    struct Case *parts; /* where the signal is false and true; NULL if it is not split */
} Case;

struct Cases {
    Arena *arena;
    Space *space;
    Term before, after;
    Case root;
    size_t splits;
    TermList branches;
};

typedef struct Candidate {
    Expr signal;
    size_t uses;
} Candidate;

typedef struct Candidates {
    Arena *arena;
    Map places;
    VEC(Candidate) all;
} Candidates;

static void count_uses(const Terms *terms, Candidates *candidates, Expr expr, int depth) {
    const ExprNode *node = expr_node(terms, expr);
    budget_spend(terms->budget, 3);
    if (node->op != EXPR_NOT && node->op != EXPR_CONST && expr_is_test(terms, expr)) {
        const uint64_t *place = map_find(&candidates->places, expr);
        if (place) {
            candidates->all.items[*place].uses++;
        } else {
            map_put(candidates->arena, &candidates->places, expr, candidates->all.count);
            vec_push(candidates->arena, &candidates->all, (Candidate){expr, 1});
        }
    }
    for (size_t i = 0; depth && node->count <= 3 && i < node->count; i++)
        count_uses(terms, candidates, node->operands[i], depth - (node->op != EXPR_NOT));
}

static int most_used_first(const void *left, const void *right) {
    const Candidate *a = left, *b = right;
    if (a->uses != b->uses)
        return a->uses > b->uses ? -1 : 1;
    return a->signal < b->signal ? -1 : 1;
}

static Term cofactor(Arena *arena, Terms *terms, const TermNode *node, Expr signal, Expr value) {
    Map done = {0};
    map_put(arena, &done, signal, value);
    CellList cells = {0};
    ExprList values = {0};
    for (size_t i = 0; i < node->count; i++) {
        Expr next = expr_substitute(terms, arena, &done, node->values[i]);
        if (next == expr_substitute(terms, arena, &done, expr_cell(terms, node->cells[i])))
            continue;
        vec_push(arena, &cells, node->cells[i]);
        vec_push(arena, &values, next);
    }
    return term_assign(terms, cells.items, values.items, cells.count, SITE_NONE);
}

static bool try_signal(Cases *cases, Arena *scratch, Case *whole, Expr signal) {
    Terms *terms = cases->space->terms;
    const TermNode *node = term_node(terms, whole->assignment);
    Case parts[2];
    bool gains = false;
    for (Expr value = EXPR_FALSE; value <= EXPR_TRUE; value++) {
        parts[value] = (Case){
            .guard = expr_and(terms, whole->guard, value ? signal : expr_not(terms, signal)),
            .assignment = cofactor(scratch, terms, node, signal, value),
        };
        gains |= term_node(terms, parts[value].assignment)->count + LEAST_IDLE_CELLS <= node->count;
    }
    if (gains) {
        whole->parts = arena_copy(cases->arena, parts, COUNT_OF(parts), sizeof *parts);
        whole->signal = signal;
        cases->splits++;
    }
    return gains;
}

/* A signal is looked for among the tests that are most often near the top of the values. */
static void split(Cases *cases, Case *whole) {
    Terms *terms = cases->space->terms;
    const TermNode *node = term_node(terms, whole->assignment);
    whole->is_reached = true;
    if (node->count < LEAST_SPLIT_CELLS || cases->splits >= MOST_SPLITS)
        return;
    Candidates candidates = {.arena = arena_child(cases->space->scratch)};
    vec_reserve(candidates.arena, &candidates.all, node->count);
    for (size_t i = 0; i < node->count; i++)
        count_uses(terms, &candidates, node->values[i], SIGNAL_DEPTH);
    const Candidate *all = candidates.all.items;
    qsort(candidates.all.items, candidates.all.count, sizeof *all, most_used_first);
    for (size_t i = 0; i < candidates.all.count && i < MOST_CANDIDATES; i++)
        if (all[i].uses < LEAST_IDLE_CELLS ||
            try_signal(cases, candidates.arena, whole, all[i].signal))
            break;
    arena_free(candidates.arena);
}

/* Finds the first wide assignment among the factors, and what stands round it. */
static bool find_assignment(Cases *cases, Term term) {
    Terms *terms = cases->space->terms;
    const TermNode *node = term_node(terms, term);
    budget_spend(terms->budget, 1);
    if (node->op == TERM_ASSIGN && !term_forgets(node) && node->count >= LEAST_SPLIT_CELLS) {
        cases->root = (Case){.guard = EXPR_TRUE, .assignment = term};
        return true;
    }
    for (size_t i = 0; node->op == TERM_PRODUCT && i < node->count; i++) {
        if (!find_assignment(cases, node->parts[i]))
            continue;
        Term rest = term_product(terms, node->parts + i + 1, node->count - i - 1);
        cases->before = term_then(terms, term_product(terms, node->parts, i), cases->before);
        cases->after = term_then(terms, cases->after, rest);
        return true;
    }
    return false;
}

Cases *cases_new(Arena *arena, Space *space, Term round) {
    Cases cases = {arena, space, .before = TERM_ONE, .after = TERM_ONE};
    if (!find_assignment(&cases, round))
        return NULL;
    split(&cases, &cases.root);
    return cases.root.parts ? arena_copy(arena, &cases, 1, sizeof cases) : NULL;
}

static void descend(Cases *cases, Case *whole, Dd states) {
    Terms *terms = cases->space->terms;
    if (states == DD_FALSE)
        return;
    if (!whole->is_reached) {
        split(cases, whole);
        if (!whole->parts) {
            Term parts[] = {cases->before, term_test(terms, whole->guard, SITE_NONE),
                            whole->assignment, cases->after};
            vec_push(cases->arena, &cases->branches, term_product(terms, parts, COUNT_OF(parts)));
        }
    }
    if (!whole->parts)
        return;
    size_t mark = dd_mark();
    Dd enabled = atom_where(cases->space, states, whole->signal);
    descend(cases, &whole->parts[EXPR_TRUE], enabled);
    descend(cases, &whole->parts[EXPR_FALSE], dd_xor(states, enabled));
    dd_release(mark);
}

bool cases_extend(Cases *cases, Dd states) {
    size_t mark = dd_mark(), known = cases->branches.count;
    descend(cases, &cases->root, image_of(cases->space, states, cases->before, TROUBLE_NONE));
    dd_release(mark);
    return cases->branches.count > known;
}

TermList cases_branches(const Cases *cases) {
    return cases->branches;
}
