/* Carries knowledge forward through a term, and rebuilds each part by what holds before it. */
#include "term/rewrite/accelerate.h"
#include "term/rewrite/rewrite.h"

enum {
    UNROLLING_STEPS = 4000000, /* for all loops together, failed attempts included */
    MOST_ROUNDS = 1024,
    MOST_OPEN_ROUNDS = 130, /* those in which the guard may be true or false */
    PATIENT_WIDENINGS = 4,
};

typedef struct Propagation {
    Arena *arena;
    Terms *terms;
    Rewriting *rewriting;
    Knowledge known;
    bool reshape;
    uint64_t unrolling_ends; /* on the budget's count of steps */
    size_t enclosing_stars;
    TermList stack; /* the parts, cells and values of the nodes that are being built */
    VEC(CellBounds) written;
} Propagation;

static Term propagate(Propagation *pass, Term term);

static Expr fold(Propagation *pass, Expr expr) {
    return knowledge_fold(&pass->known, expr).expr;
}

static Term propagate_assignment(Propagation *pass, const TermNode *node) {
    size_t base = pass->stack.count;
    pass->written.count = 0;
    for (size_t i = 0; i < node->count; i++) {
        Cell cell = node->cells[i];
        Folded value = knowledge_fold(&pass->known, node->values[i]);
        if (value.expr == fold(pass, expr_cell(pass->terms, cell)))
            continue;
        vec_push(pass->arena, &pass->written, (CellBounds){value.bounds, cell});
        vec_push(pass->arena, &pass->stack, value.expr);
    }
    size_t count = pass->written.count;
    for (size_t i = 0; i < count; i++) {
        knowledge_assign(&pass->known, pass->written.items[i].cell, pass->written.items[i].bounds);
        vec_push(pass->arena, &pass->stack, pass->written.items[i].cell);
    }
    pass->stack.count = base;
    const Expr *values = pass->stack.items + base;
    return term_assign(pass->terms, values + count, values, count, SITE_NONE);
}

static void forget(Propagation *pass, const Cell *cells, size_t count) {
    for (size_t i = 0; i < count; i++)
        knowledge_assign(&pass->known, cells[i], (Bounds){INT64_MIN, INT64_MAX});
}

/* Pushes the factors of a term, so that products come out flat. */
static void push_factors(Propagation *pass, Term term) {
    const TermNode *node = term_node(pass->terms, term);
    budget_spend(pass->terms->budget, 1);
    if (node->op != TERM_PRODUCT) {
        vec_push(pass->arena, &pass->stack, propagate(pass, term));
        return;
    }
    for (size_t i = 0; i < node->count && !pass->known.unreachable; i++)
        push_factors(pass, node->parts[i]);
}

static Term pop_product(Propagation *pass, size_t base) {
    if (pass->known.unreachable)
        vec_push(pass->arena, &pass->stack, TERM_ZERO);
    size_t count = pass->stack.count - base;
    pass->stack.count = base;
    return term_product(pass->terms, pass->stack.items + base, count);
}

static Term propagate_sum(Propagation *pass, const TermNode *node) {
    bool guarded = node->op == TERM_GUARDED_SUM;
    Expr guard = fold(pass, node->test);
    if (guarded && guard <= EXPR_TRUE)
        return propagate(pass, node->parts[!guard]);
    size_t base = pass->stack.count;
    Join join = join_begin(&pass->known);
    for (size_t i = 0; i < node->count; i++) {
        if (guarded)
            knowledge_assume(&pass->known, guard, i == 0);
        vec_push(pass->arena, &pass->stack, propagate(pass, node->parts[i]));
        join_add(&join, &pass->known);
        knowledge_return(&pass->known, &join.fork);
    }
    join_end(&join, &pass->known);
    pass->stack.count = base;
    return term_rebuild(pass->terms, node, guard, pass->stack.items + base);
}

/* Keeps a loop, and rebuilds it by knowledge that holds at its head in every round. */
static Term propagate_star(Propagation *pass, const TermNode *node) {
    Knowledge *known = &pass->known;
    Join exits = join_begin(known);
    join_add(&exits, known);
    pass->enclosing_stars++;
    Expr guard = EXPR_TRUE;
    Term body;
    for (int widenings = 0;; widenings++) {
        if (widenings == PATIENT_WIDENINGS) {
            Support written = {.arena = exits.arena};
            support_add_written(&written, pass->terms, node->parts[0]);
            forget(pass, written.cells.items, written.cells.count);
        }
        Moment head = knowledge_now(known);
        if (node->op == TERM_GUARDED_STAR)
            guard = fold(pass, node->test);
        knowledge_assume(known, guard, true);
        body = propagate(pass, node->parts[0]);
        join_add(&exits, known);
        if (!knowledge_widen(known, &head))
            break;
    }
    pass->enclosing_stars--;
    join_end(&exits, known);
    if (node->op == TERM_GUARDED_STAR)
        knowledge_assume(known, fold(pass, node->test), false);
    return term_rebuild(pass->terms, node, guard, &body);
}

/* Whether a cell of the guard has moved from one value to another, or has lost a good part of its
 * values, since `before` was last filled. */
static bool nears_end(Propagation *pass, CellList cells, Bounds *before) {
    bool nears = false;
    for (size_t i = 0; i < cells.count; i++) {
        Bounds was = before[i], now = before[i] = pass->known.cells.items[cells.items[i]];
        Wide width = now.high - now.low, earlier = was.high - was.low;
        nears |= earlier ? 4 * width <= 3 * earlier : !width && now.low != was.low;
    }
    return nears;
}

/* A round of an unrolled loop whose guard stays. */
typedef struct OpenRound {
    Expr guard;
    size_t base; /* of its factors on the stack */
} OpenRound;

/* (b s)* b' = b s (b s)* b' + b', until the guard is known to be false. */
static bool unroll(Propagation *pass, const TermNode *node, Term *unrolled) {
    Knowledge *known = &pass->known;
    Join exits = join_begin(known);
    Support read = {.arena = exits.arena};
    support_add_expr(&read, pass->terms, node->test);
    Bounds *before = NEW_ARRAY(exits.arena, Bounds, read.cells.count);
    VEC(OpenRound) open = {0};
    size_t base = pass->stack.count;
    for (size_t rounds = 0; !known->unreachable; rounds++) {
        Expr guard = fold(pass, node->test);
        if (guard == EXPR_FALSE)
            break;
        bool nears = nears_end(pass, read.cells, before) || rounds == 0;
        if (!nears || rounds == MOST_ROUNDS || open.count == MOST_OPEN_ROUNDS ||
            pass->terms->budget->steps > pass->unrolling_ends) {
            pass->stack.count = base;
            join_cancel(&exits, known);
            return false;
        }
        if (guard != EXPR_TRUE) {
            Moment head = knowledge_now(known);
            knowledge_assume(known, guard, false);
            join_add(&exits, known);
            knowledge_return(known, &head);
            knowledge_assume(known, guard, true);
            vec_push(exits.arena, &open, (OpenRound){guard, pass->stack.count});
        }
        push_factors(pass, node->parts[0]);
    }
    join_add(&exits, known);
    for (; open.count; open.count--) {
        Term rest = pop_product(pass, vec_last(&open).base);
        vec_push(pass->arena, &pass->stack,
                 term_guarded_sum(pass->terms, vec_last(&open).guard, rest, TERM_ONE, SITE_NONE));
        known->unreachable = false; /* that was said of the innermost round alone */
    }
    *unrolled = pop_product(pass, base);
    join_end(&exits, known);
    return true;
}

static Term propagate_loop(Propagation *pass, const TermNode *node) {
    Term term;
    if (fold(pass, node->test) == EXPR_FALSE)
        return TERM_ONE;
    if (!pass->reshape)
        return propagate_star(pass, node);
    if (!pass->enclosing_stars && accelerate_loop(&pass->known, node, &term)) {
        pass->rewriting->accelerated++;
        return propagate(pass, term);
    }
    Rewriting before = *pass->rewriting;
    if (unroll(pass, node, &term)) {
        pass->rewriting->unrolled++;
        return term;
    }
    *pass->rewriting = before;
    return propagate_star(pass, node);
}

static Term propagate(Propagation *pass, Term term) {
    const TermNode *node = term_node(pass->terms, term);
    if (pass->known.unreachable)
        return TERM_ZERO;
    budget_spend(pass->terms->budget, 2);
    size_t base = pass->stack.count;
    switch (node->op) {
    case TERM_TEST:
    case TERM_CHECK: {
        Expr test = fold(pass, node->test);
        knowledge_assume(&pass->known, test, true);
        return (node->op == TERM_TEST ? term_test : term_check)(pass->terms, test, SITE_NONE);
    }
    case TERM_ASSIGN:
        return propagate_assignment(pass, node);
    case TERM_HAVOC:
        forget(pass, node->cells, node->count);
        return term;
    case TERM_PRODUCT:
        push_factors(pass, term);
        return pop_product(pass, base);
    case TERM_SUM:
    case TERM_GUARDED_SUM:
        return propagate_sum(pass, node);
    case TERM_STAR:
        return propagate_star(pass, node);
    case TERM_GUARDED_STAR:
        return propagate_loop(pass, node);
    }
    budget_stop(pass->terms->budget, STOP_INTERNAL);
}

void rewrite_propagate(Rewriting *rewriting, bool reshape) {
    TermTriple *triple = &rewriting->triple;
    Terms *terms = triple->terms;
    Arena *arena = arena_child(terms->arena);
    Propagation pass = {.arena = arena,
                        .terms = terms,
                        .rewriting = rewriting,
                        .known = knowledge_new(arena, terms),
                        .reshape = reshape,
                        .unrolling_ends = terms->budget->steps + UNROLLING_STEPS};
    vec_reserve(arena, &pass.stack, 1);
    /* The second time, each conjunct gains from those after it. */
    for (int i = 0; i < 2; i++)
        knowledge_assume(&pass.known, fold(&pass, triple->pre), true);
    if (pass.known.unreachable)
        triple->pre = EXPR_FALSE;
    if (!rewriting->start)
        rewriting->start = arena_copy(terms->arena, pass.known.cells.items, rewriting->origin.count,
                                      sizeof(Bounds));
    triple->program = propagate(&pass, triple->program);
    triple->post = pass.known.unreachable ? EXPR_TRUE : fold(&pass, triple->post);
    arena_free(arena);
}
