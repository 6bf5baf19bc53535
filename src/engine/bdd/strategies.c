/* The strategies of the BDD engine. Both read a query as one term, p a check(q), and ask whether
 * any of its runs meets trouble. */
#include "engine/bdd/strategies.h"

#include "engine/bdd/liveness.h"
#include "engine/bdd/star.h"
#include "engine/bdd/witness.h"

typedef struct Problem {
    Space *space;
    Term term;
    Trouble trouble;
} Problem;

static Problem problem_open(Arena *arena, const Query *query, const Features *features) {
    Terms *terms = query->terms;
    Term pre = term_test(terms, query->pre, SITE_NONE);
    Term checked = term_then(terms, query->program, term_check(terms, query->post, SITE_NONE));
    /* A precondition mostly lists cells, and says least about which belong together. */
    Term typical = term_sum(terms, (Term[]){checked, pre}, 2, SITE_NONE);
    const CellList *cells = &features->support.cells;
    Space *space = space_new(arena, terms, cells->items, cells->count, typical);
    return (Problem){space, liveness_forget_dead(space, term_then(terms, pre, checked)),
                     query->kind == QUERY_IMAGE ? TROUBLE_FAULT : TROUBLE_DIVERGENCE};
}

/* Goes forward up to the last loop and backward through it, until the two meet. */
static Dd troubled_at_loop(Problem problem, const TermNode *product, size_t place) {
    Space *space = problem.space;
    Terms *terms = space->terms;
    const TermNode *loop = term_node(terms, product->parts[place]);
    Term lead = term_product(terms, product->parts, place), round = loop_round(terms, loop);
    Term rest = term_product(terms, product->parts + place + 1, product->count - place - 1);
    Dd entry = image_of(space, space->all, lead, problem.trouble);
    if (entry <= DD_FALSE)
        return entry == DD_FALSE ? DD_FALSE : space->all;
    /* What the entry says of the cells that the loop leaves alone holds in every round. */
    Support written = {.arena = space->scratch};
    support_add_written(&written, terms, round);
    Dd within = space_forget(space, entry, written.cells.items, written.cells.count);
    Term leaving = term_then(terms, loop_exit(terms, loop), rest);
    Dd goal = dd_or(image_before(space, within, leaving, DD_FALSE, problem.trouble),
                    image_before(space, within, round, DD_FALSE, problem.trouble));
    if (problem.trouble == TROUBLE_DIVERGENCE)
        goal = dd_or(goal, star_endless(space, within, round, BACKWARD));
    Search search = {.round = round, .direction = BACKWARD, .within = within, .alarm = entry};
    Dd met = dd_and(entry, star_reach(space, goal, search));
    return image_before(space, space->all, lead, met, TROUBLE_NONE);
}

/* The states from which a run meets the trouble: some of them, if there are any. */
static Dd troubled_backward(Problem problem) {
    Space *space = problem.space;
    const TermNode *node = term_node(space->terms, problem.term);
    size_t loop = node->op == TERM_PRODUCT ? image_last_loop(space->terms, node) : node->count;
    if (loop < node->count)
        return troubled_at_loop(problem, node, loop);
    return image_before(space, space->all, problem.term, DD_FALSE, problem.trouble);
}

Status bdd_decide(Arena *arena, const Query *query, const Features *features, Direction direction,
                  const Thresholds *thresholds, Witness *witness) {
    Problem problem = problem_open(arena, query, features);
    Space *space = problem.space;
    space->thresholds = thresholds;
    Dd starts = DD_FALSE;
    if (direction == BACKWARD)
        starts = troubled_backward(problem);
    else if (image_of(space, space->all, problem.term, problem.trouble) == IMAGE_TROUBLE)
        starts = space->all;
    if (starts != DD_FALSE)
        *witness = witness_find(arena, space, starts, problem.term, problem.trouble);
    arena_free(space->arena);
    return starts != DD_FALSE ? STATUS_FAILS : STATUS_HOLDS;
}

static Status solve_forward(Arena *arena, const Query *query, const Features *features, Share share,
                            Witness *witness) {
    (void)share;
    return bdd_decide(arena, query, features, FORWARD, &space_usual_thresholds, witness);
}

static Status solve_backward(Arena *arena, const Query *query, const Features *features,
                             Share share, Witness *witness) {
    (void)share;
    return bdd_decide(arena, query, features, BACKWARD, &space_usual_thresholds, witness);
}

static bool has_star(const Query *query) {
    return term_node(query->terms, query->program)->has & TERM_HAS_STAR;
}

/* A product of two wide values has no small diagram in any order. */
static bool is_hard(const Features *features) {
    return features->has_call || (features->nonlinear && features->widest_cell > 8);
}

/* Many cells of a few values each: a diagram stays narrow where a solver must try their orders. */
static bool is_narrow(const Features *features) {
    return features->widest_cell > 1 && features->widest_cell <= 4;
}

/* One run of cells that are too narrow to count: there is nothing to share or to square. */
static bool is_one_run(const Features *features) {
    return features->start_bits + features->choice_bits <= 1 && features->widest_cell <= 8;
}

static int promise_forward(const Query *query, const Features *features) {
    if (is_hard(features))
        return 8;
    if (!has_star(query))
        return is_narrow(features) ? 85 : 25;
    if (features->nonlinear || is_one_run(features))
        return 20;
    return features->choice_bits > 1 ? 95 : 70;
}

/* It wins where the starts are many and the program loses information about them. */
static int promise_backward(const Query *query, const Features *features) {
    if (is_hard(features))
        return 2;
    if (!has_star(query))
        return 8;
    return features->start_bits > 8 ? 30 : 6;
}

const Strategy bdd_strategies[] = {
    {"bdd/forward", promise_forward, solve_forward, .in_process = false},
    {"bdd/backward", promise_backward, solve_backward, .in_process = false},
    {0},
};
