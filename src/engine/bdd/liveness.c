#include "engine/bdd/liveness.h"

#include "engine/bdd/facts.h"

enum {
    WORD_BITS = 64,
    MOST_WORDS = 1 << 20, /* the term's size times the words of one set of cells */
};

/* One bit for each place in the space. */
typedef uint64_t *CellSet;

typedef struct Summary {
    CellSet read;    /* perhaps before they are written */
    CellSet killed;  /* written on every run that ends */
    CellSet touched; /* read or written anywhere */
} Summary;

typedef struct Liveness {
    Arena *arena;
    Space *space;
    size_t words;
    Map expr_places, term_places; /* into `reads` and `summaries` */
    VEC(CellSet) reads;
    VEC(Summary) summaries;
    CellSet none;
} Liveness;

static CellSet cells_new(Liveness *liveness) {
    budget_spend(liveness->space->budget, 2 + liveness->words / 4);
    return NEW_ARRAY(liveness->arena, uint64_t, liveness->words);
}

static void cells_add(const Liveness *liveness, CellSet set, Cell cell) {
    size_t place = space_code(liveness->space, cell) - liveness->space->codes;
    set[place / WORD_BITS] |= (uint64_t)1 << place % WORD_BITS;
}

/* Adds the cells of `more` that are not in `except`. */
static void cells_merge(const Liveness *liveness, CellSet set, CellSet more, CellSet except) {
    for (size_t i = 0; i < liveness->words; i++)
        set[i] |= more[i] & ~except[i];
}

static CellSet cells_minus(Liveness *liveness, CellSet set, CellSet except) {
    CellSet rest = cells_new(liveness);
    cells_merge(liveness, rest, set, except);
    return rest;
}

static CellSet read_by(Liveness *liveness, Expr expr) {
    const ExprNode *node = expr_node(liveness->space->terms, expr);
    if (node->op == EXPR_CONST)
        return liveness->none;
    const uint64_t *place = map_find(&liveness->expr_places, expr);
    if (place)
        return liveness->reads.items[*place];
    CellSet read = cells_new(liveness);
    if (node->op == EXPR_CELL)
        cells_add(liveness, read, node->index);
    for (size_t i = 0; i < node->count; i++)
        cells_merge(liveness, read, read_by(liveness, node->operands[i]), liveness->none);
    map_put(liveness->arena, &liveness->expr_places, expr, liveness->reads.count);
    vec_push(liveness->arena, &liveness->reads, read);
    return read;
}

static Summary summary_of(Liveness *liveness, Term term);

static void add_part(Liveness *liveness, Summary whole, const TermNode *node, size_t i) {
    Summary part = summary_of(liveness, node->parts[i]);
    bool in_turn = node->op == TERM_PRODUCT;
    cells_merge(liveness, whole.read, part.read, in_turn ? whole.killed : liveness->none);
    cells_merge(liveness, whole.touched, part.touched, liveness->none);
    for (size_t j = 0; j < liveness->words && !term_is_loop(node); j++)
        whole.killed[j] =
            in_turn || !i ? whole.killed[j] | part.killed[j] : whole.killed[j] & part.killed[j];
}

static Summary summary_of(Liveness *liveness, Term term) {
    const uint64_t *place = map_find(&liveness->term_places, term);
    if (place)
        return liveness->summaries.items[*place];
    const TermNode *node = term_node(liveness->space->terms, term);
    Summary summary = {cells_new(liveness), cells_new(liveness), cells_new(liveness)};
    cells_merge(liveness, summary.read, read_by(liveness, node->test), liveness->none);
    for (size_t i = 0; i < node->count; i++) {
        if (node->parts)
            add_part(liveness, summary, node, i);
        if (node->cells)
            cells_add(liveness, summary.killed, node->cells[i]);
        if (node->values)
            cells_merge(liveness, summary.read, read_by(liveness, node->values[i]), liveness->none);
    }
    cells_merge(liveness, summary.touched, summary.read, liveness->none);
    cells_merge(liveness, summary.touched, summary.killed, liveness->none);
    map_put(liveness->arena, &liveness->term_places, term, liveness->summaries.count);
    vec_push(liveness->arena, &liveness->summaries, summary);
    return summary;
}

static CellSet live_before(Liveness *liveness, Term term, CellSet live_after) {
    Summary summary = summary_of(liveness, term);
    CellSet live = cells_minus(liveness, live_after, summary.killed);
    cells_merge(liveness, live, summary.read, liveness->none);
    return live;
}

static Term forgetting(Liveness *liveness, CellSet dead) {
    Terms *terms = liveness->space->terms;
    CellList cells = {0};
    ExprList values = {0};
    for (size_t i = 0; i < liveness->words; i++) {
        for (uint64_t word = dead[i]; word; word &= word - 1) {
            Cell cell = liveness->space->codes[i * WORD_BITS + __builtin_ctzll(word)].cell;
            vec_push(liveness->arena, &cells, cell);
            vec_push(liveness->arena, &values, expr_number(terms, cell_default(terms, cell)));
        }
    }
    return term_assign(terms, cells.items, values.items, cells.count, SITE_FORGET);
}

static Term rewrite(Liveness *liveness, Term term, CellSet live, CellSet dying);

/* The cells that a term writes at its very start, which it would be wasteful to forget first. */
static CellSet overwritten_first(Liveness *liveness, Term term) {
    const TermNode *node = term_node(liveness->space->terms, term);
    for (; node->op == TERM_PRODUCT; node = term_node(liveness->space->terms, term))
        term = node->parts[0];
    return node->cells ? summary_of(liveness, term).killed : liveness->none;
}

/* A loop stays a factor of its product, where the images look for it. */
static void add_factor(Liveness *liveness, TermList *reversed, Term factor) {
    const TermNode *node = term_node(liveness->space->terms, factor);
    if (node->op != TERM_PRODUCT || !(node->has & TERM_HAS_STAR))
        vec_push(liveness->arena, reversed, factor);
    else
        for (size_t i = node->count; i--;)
            vec_push(liveness->arena, reversed, node->parts[i]);
}

static Term rewrite_product(Liveness *liveness, const TermNode *node, CellSet live, CellSet dying) {
    TermList factors = {0};
    for (size_t i = node->count; i--;) {
        Term part = node->parts[i];
        if (i + 1 < node->count) {
            dying = cells_minus(liveness, summary_of(liveness, part).touched, live);
            dying = cells_minus(liveness, dying, overwritten_first(liveness, node->parts[i + 1]));
        }
        add_factor(liveness, &factors, rewrite(liveness, part, live, dying));
        live = live_before(liveness, part, live);
    }
    Term *parts = NEW_ARRAY(liveness->arena, Term, factors.count);
    for (size_t i = 0; i < factors.count; i++)
        parts[i] = factors.items[factors.count - 1 - i];
    return term_product(liveness->space->terms, parts, factors.count);
}

/* The term, then the forgetting of `dying`; `live` are the cells that may be read after it. */
static Term rewrite(Liveness *liveness, Term term, CellSet live, CellSet dying) {
    Terms *terms = liveness->space->terms;
    const TermNode *node = term_node(terms, term);
    budget_spend(liveness->space->budget, 2);
    if (node->op == TERM_PRODUCT)
        return rewrite_product(liveness, node, live, dying);
    if (node->parts) {
        CellSet dying_inside = liveness->none;
        if (term_is_loop(node)) {
            live = live_before(liveness, term, live);
            dying_inside = cells_minus(liveness, summary_of(liveness, term).touched, live);
        }
        Term *parts = NEW_ARRAY(liveness->arena, Term, node->count);
        for (size_t i = 0; i < node->count; i++)
            parts[i] = rewrite(liveness, node->parts[i], live, dying_inside);
        term = term_rebuild(terms, node, node->test, parts);
    }
    return term_then(terms, term, forgetting(liveness, dying));
}

Term liveness_forget_dead(Space *space, Term term) {
    size_t words = space->cell_count / WORD_BITS + 1;
    if (term_node(space->terms, term)->size > MOST_WORDS / words)
        return term;
    Liveness liveness = {.arena = arena_child(space->scratch), .space = space, .words = words};
    vec_reserve(liveness.arena, &liveness.reads, space->cell_count);
    vec_reserve(liveness.arena, &liveness.summaries, space->cell_count);
    liveness.none = cells_new(&liveness);
    term = rewrite(&liveness, term, liveness.none, liveness.none);
    arena_free(liveness.arena);
    return term;
}
