/* Carries the set of live cells backward through a term, and drops what writes to the others. */
#include "term/rewrite/exchange.h"
#include "term/rewrite/rewrite.h"

#include <string.h>

typedef struct Slicer {
    Arena *arena;
    Terms *terms;
    uint8_t telling; /* TERM_HAS_CHECK or TERM_HAS_STAR: what a run has to meet to matter */
    size_t words;
    uint64_t *live;        /* a bit for each cell whose value may still be read */
    uint64_t version;      /* grows whenever a cell may have left `live` */
    VEC(uint64_t) read_at; /* by expression: the version at which its cells were last made live */
    TermList stack;
} Slicer;

static void read_expr(Slicer *slicer, Expr expr) {
    while (slicer->read_at.count <= expr)
        vec_push(slicer->arena, &slicer->read_at, 0);
    if (slicer->read_at.items[expr] == slicer->version)
        return;
    slicer->read_at.items[expr] = slicer->version;
    budget_spend(slicer->terms->budget, 1);
    const ExprNode *node = expr_node(slicer->terms, expr);
    if (node->op == EXPR_CELL)
        slicer->live[node->index / CELL_SET_WORD] |= (uint64_t)1 << node->index % CELL_SET_WORD;
    for (size_t i = 0; i < node->count; i++)
        read_expr(slicer, node->operands[i]);
}

static void overwrite(Slicer *slicer, const Cell *cells, size_t count) {
    for (size_t i = 0; i < count; i++)
        slicer->live[cells[i] / CELL_SET_WORD] &= ~((uint64_t)1 << cells[i] % CELL_SET_WORD);
    slicer->version++;
}

/* A value that may not fit its cell stays, since it blocks the run. */
static bool is_dead(const Slicer *slicer, Cell cell, Expr value) {
    const CellInfo *info = &slicer->terms->cells.items[cell];
    Bounds bounds = expr_node(slicer->terms, value)->bounds;
    return !cell_set_has(slicer->live, cell) && info->low <= bounds.low &&
           bounds.high <= info->high;
}

static Term slice_assignment(Slicer *slicer, const TermNode *node) {
    vec_reserve(slicer->arena, &slicer->stack, 2 * (size_t)node->count);
    Cell *cells = slicer->stack.items + slicer->stack.count;
    Expr *values = cells + node->count;
    size_t count = 0;
    for (size_t i = 0; i < node->count; i++) {
        cells[count] = node->cells[i];
        values[count] = node->values[i];
        count += !is_dead(slicer, node->cells[i], node->values[i]);
    }
    overwrite(slicer, cells, count);
    for (size_t i = 0; i < count; i++)
        read_expr(slicer, values[i]);
    return term_assign(slicer->terms, cells, values, count, SITE_NONE);
}

static uint64_t *copy_live(const Slicer *slicer, Arena *arena) {
    return arena_copy(arena, slicer->live, slicer->words, sizeof *slicer->live);
}

static void restore_live(Slicer *slicer, const uint64_t *set) {
    budget_spend(slicer->terms->budget, 1 + slicer->words / 8);
    memcpy(slicer->live, set, slicer->words * sizeof *set);
    slicer->version++;
}

/* Adds the live cells to `set`. False if it had them all. */
static bool gather_live(const Slicer *slicer, uint64_t *set) {
    uint64_t gained = 0;
    for (size_t i = 0; i < slicer->words; i++) {
        gained |= slicer->live[i] & ~set[i];
        set[i] |= slicer->live[i];
    }
    return gained != 0;
}

static Term slice(Slicer *slicer, Term term, bool is_last);

static Term slice_product(Slicer *slicer, const TermNode *node, bool is_last) {
    Arena *scratch = arena_child(slicer->arena);
    Term *parts = NEW_ARRAY(scratch, Term, node->count);
    for (size_t i = node->count; i-- > 0;) {
        parts[i] = slice(slicer, node->parts[i], is_last);
        is_last &= parts[i] == TERM_ONE;
    }
    Term product = term_product(slicer->terms, parts, node->count);
    arena_free(scratch);
    return product;
}

static Term slice_sum(Slicer *slicer, const TermNode *node, bool is_last) {
    Arena *scratch = arena_child(slicer->arena);
    Term *parts = NEW_ARRAY(scratch, Term, node->count);
    uint64_t *after = copy_live(slicer, scratch);
    uint64_t *before = NEW_ARRAY(scratch, uint64_t, slicer->words);
    for (size_t i = 0; i < node->count; i++) {
        restore_live(slicer, after);
        parts[i] = slice(slicer, node->parts[i], is_last);
        gather_live(slicer, before);
    }
    restore_live(slicer, before);
    if (node->op == TERM_GUARDED_SUM && parts[0] != parts[1])
        read_expr(slicer, node->test);
    Term sum = term_rebuild(slicer->terms, node, node->test, parts);
    if (term_node(slicer->terms, sum)->op == TERM_GUARDED_SUM)
        exchange_of(scratch, slicer->terms, sum, after, &sum);
    arena_free(scratch);
    return sum;
}

static Term slice_star(Slicer *slicer, const TermNode *node) {
    Arena *scratch = arena_child(slicer->arena);
    read_expr(slicer, node->test);
    uint64_t *head = copy_live(slicer, scratch);
    Term body;
    for (bool grew = true; grew; restore_live(slicer, head)) {
        body = slice(slicer, node->parts[0], false);
        grew = gather_live(slicer, head);
    }
    arena_free(scratch);
    return term_rebuild(slicer->terms, node, node->test, &body);
}

/* With `is_last`, nothing that follows the term matters. */
static Term slice(Slicer *slicer, Term term, bool is_last) {
    const TermNode *node = term_node(slicer->terms, term);
    budget_spend(slicer->terms->budget, 2);
    if (is_last && !(node->has & slicer->telling))
        return TERM_ONE;
    switch (node->op) {
    case TERM_TEST:
    case TERM_CHECK:
        read_expr(slicer, node->test);
        return term;
    case TERM_ASSIGN:
        return slice_assignment(slicer, node);
    case TERM_HAVOC:
        overwrite(slicer, node->cells, node->count);
        return term;
    case TERM_PRODUCT:
        return slice_product(slicer, node, is_last);
    case TERM_SUM:
    case TERM_GUARDED_SUM:
        return slice_sum(slicer, node, is_last);
    case TERM_STAR:
    case TERM_GUARDED_STAR:
        return slice_star(slicer, node);
    }
    budget_stop(slicer->terms->budget, STOP_INTERNAL);
}

static Expr slice_precondition(Slicer *slicer, const Rewriting *rewriting) {
    Terms *terms = slicer->terms;
    Map fixed = {0};
    for (Cell cell = 0; cell < rewriting->origin.count; cell++) {
        Bounds start = rewriting->start[cell];
        if (start.low == start.high && !cell_set_has(slicer->live, cell))
            map_put(slicer->arena, &fixed, expr_cell(terms, cell),
                    expr_number(terms, (int64_t)start.low));
    }
    Expr pre = rewriting->triple.pre;
    return fixed.count ? expr_substitute(terms, slicer->arena, &fixed, pre) : pre;
}

void rewrite_slice(Rewriting *rewriting, Concern concern) {
    TermTriple *triple = &rewriting->triple;
    Slicer slicer = {.arena = arena_child(triple->terms->arena),
                     .terms = triple->terms,
                     .telling = concern == CONCERN_SAFETY ? TERM_HAS_CHECK : TERM_HAS_STAR,
                     .words = triple->terms->cells.count / CELL_SET_WORD + 1,
                     .version = 1};
    slicer.live = NEW_ARRAY(slicer.arena, uint64_t, slicer.words);
    read_expr(&slicer, triple->post);
    Term whole = triple->program;
    triple->program = slice(&slicer, whole, triple->post == EXPR_TRUE);
    rewriting->sliced = triple->program != whole;
    triple->pre = slice_precondition(&slicer, rewriting);
    arena_free(slicer.arena);
}
