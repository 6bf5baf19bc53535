/* Seeded runs, mostly from small values, whose relations are the easiest to see. */
#include "engine/infer/infer.h"

#include "term/rewrite/knowledge.h"

enum {
    MOST_STARTS = 600,
    ENOUGH_RUNS = 48,
    ROUNDS_PER_RUN = 80,
    STATES_PER_VISIT = 4, /* the first so many of a loop, and the last */
    MOST_STATES = 256,
};

typedef enum Ending { GOES_ON, GIVEN_UP, FAILED } Ending;

typedef struct Sampler {
    Inference *inference;
    Terms *terms;
    uint64_t seed;
    Wide radius; /* of the values drawn, around each cell's default */
    int64_t *state, *values;
    int rounds_left;
    Witness run;
} Sampler;

static int64_t draw(Sampler *sampler, Bounds range) {
    Wide centre = range.low > 0 ? range.low : range.high < 0 ? range.high : 0;
    range = bounds_meet(range, (Bounds){centre - sampler->radius, centre + sampler->radius});
    return (int64_t)(range.low + random_next(&sampler->seed) % (range.high - range.low + 1));
}

static Int value_of(Sampler *sampler, Expr expr) {
    evaluator_enter(sampler->inference->evaluator, sampler->state);
    return evaluator_value(sampler->inference->evaluator, expr);
}

static bool holds(Sampler *sampler, Expr test) {
    return !int_is(value_of(sampler, test), 0);
}

static bool fits(const Sampler *sampler, Cell cell, Int value) {
    const CellInfo *info = &sampler->terms->cells.items[cell];
    return int_is_small(value) && info->low <= value.small && value.small <= info->high;
}

static int64_t choose(Sampler *sampler, int64_t value) {
    witness_choose(sampler->inference->arena, &sampler->run, value, false);
    return value;
}

static void keep_state(Sampler *sampler, StateList *states) {
    Arena *arena = sampler->inference->arena;
    if (states->count < MOST_STATES)
        vec_push(arena, states,
                 arena_copy(arena, sampler->state, sampler->terms->cells.count, sizeof(int64_t)));
}

static Ending run(Sampler *sampler, Term term);

static Ending run_loop(Sampler *sampler, Term term) {
    const TermNode *node = term_node(sampler->terms, term);
    Loop *loop = infer_loop(sampler->inference, term);
    for (int round = 0;; round++) {
        bool again = node->op == TERM_STAR ? choose(sampler, random_next(&sampler->seed) % 8 != 0)
                                           : holds(sampler, node->test);
        if (round < STATES_PER_VISIT || !again || !sampler->rounds_left)
            keep_state(sampler, &loop->heads);
        if (!again || !sampler->rounds_left)
            return again ? GIVEN_UP : GOES_ON;
        sampler->rounds_left--;
        for (size_t i = 0; i < loop->earlier.count; i++)
            sampler->state[loop->earlier.items[i]] = sampler->state[loop->counters.items[i]];
        Ending ending = run(sampler, node->parts[0]);
        if (ending != GOES_ON)
            return ending;
        if (round < STATES_PER_VISIT && loop->earlier.count)
            keep_state(sampler, &loop->rounds);
    }
}

static Ending run_action(Sampler *sampler, const TermNode *node) {
    for (size_t i = 0; i < node->count; i++) {
        const CellInfo *info = &sampler->terms->cells.items[node->cells[i]];
        Int value = node->values
                        ? value_of(sampler, node->values[i])
                        : int_of(choose(sampler, draw(sampler, (Bounds){info->low, info->high})));
        if (!fits(sampler, node->cells[i], value))
            return GIVEN_UP;
        sampler->values[i] = value.small;
    }
    for (size_t i = 0; i < node->count; i++)
        sampler->state[node->cells[i]] = sampler->values[i];
    return GOES_ON;
}

static Ending run(Sampler *sampler, Term term) {
    const TermNode *node = term_node(sampler->terms, term);
    budget_spend(sampler->terms->budget, 2);
    Ending ending = GOES_ON;
    switch (node->op) {
    case TERM_TEST:
    case TERM_CHECK:
        return holds(sampler, node->test) ? GOES_ON : node->op == TERM_TEST ? GIVEN_UP : FAILED;
    case TERM_ASSIGN:
    case TERM_HAVOC:
        return run_action(sampler, node);
    case TERM_PRODUCT:
        for (size_t i = 0; i < node->count && ending == GOES_ON; i++)
            ending = run(sampler, node->parts[i]);
        return ending;
    case TERM_SUM:
        return run(
            sampler,
            node->parts[choose(sampler, (int64_t)(random_next(&sampler->seed) % node->count))]);
    case TERM_GUARDED_SUM:
        return run(sampler, node->parts[!holds(sampler, node->test)]);
    case TERM_STAR:
    case TERM_GUARDED_STAR:
        return run_loop(sampler, term);
    }
    return GIVEN_UP;
}

/* Chance seldom meets an equation, so those that have a cell on one side are made true. */
static void meet_equations(Sampler *sampler, Expr test, int depth) {
    const ExprNode *node = expr_node(sampler->terms, test);
    budget_spend(sampler->terms->budget, 1);
    for (size_t i = 0; node->op == EXPR_AND && depth > 0 && i < node->count; i++)
        meet_equations(sampler, node->operands[i], depth - 1);
    for (size_t side = 0; node->op == EXPR_EQ && side < 2; side++) {
        const ExprNode *cell = expr_node(sampler->terms, node->operands[side]);
        Int value = value_of(sampler, node->operands[!side]);
        if (cell->op == EXPR_CELL && fits(sampler, cell->index, value))
            sampler->state[cell->index] = value.small;
    }
}

static bool draw_start(Sampler *sampler, const Bounds *ranges) {
    enum { DEEPEST_CONJUNCT = 8 };
    Inference *inference = sampler->inference;
    for (Cell cell = 0; cell < inference->own_cells; cell++)
        sampler->state[cell] = draw(sampler, ranges[cell]);
    meet_equations(sampler, inference->query.pre, DEEPEST_CONJUNCT);
    sampler->run.start.count = sampler->run.choices.count = 0;
    for (Cell cell = 0; cell < inference->own_cells; cell++)
        vec_push(inference->arena, &sampler->run.start, (CellValue){cell, sampler->state[cell]});
    sampler->rounds_left = ROUNDS_PER_RUN;
    return holds(sampler, inference->query.pre);
}

bool infer_sample(Inference *inference, Witness *witness) {
    static const Wide radii[] = {3, 12, 40, 12, 150, 40, 12, (Wide)1 << 64};
    const Query *query = &inference->query;
    Knowledge known = knowledge_new(inference->arena, query->terms);
    knowledge_assume(&known, query->pre, true);
    Sampler sampler = {.inference = inference, .terms = query->terms};
    sampler.state = terms_default_state(inference->arena, query->terms);
    sampler.values = terms_default_state(inference->arena, query->terms);
    for (size_t starts = 0, runs = 0; starts < MOST_STARTS && runs < ENOUGH_RUNS; starts++) {
        sampler.radius = radii[starts % COUNT_OF(radii)];
        if (!draw_start(&sampler, known.cells.items))
            continue;
        runs++;
        Ending ending = run(&sampler, query->program);
        if (ending == FAILED || (ending == GOES_ON && !holds(&sampler, query->post))) {
            *witness = sampler.run;
            return true;
        }
    }
    return false;
}
