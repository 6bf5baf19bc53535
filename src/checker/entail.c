#include "checker/entail.h"

#include <math.h>
#include <stdlib.h>

/* In steps of the budget. The effort doubles until some method has an answer. */
enum { FIRST_EFFORT = 100000, EFFORT_BEFORE_SPLITTING = 2000000 };

typedef struct Entailment {
    Values *values;
    Arena *arena;
    ValueList facts; /* the conjuncts of the premise, and the cases that are open */
    Problem *countermodel;
} Entailment;

typedef enum Outcome { OUTCOME_OPEN, OUTCOME_NO_MODEL, OUTCOME_MODEL } Outcome;

/* Whether a test is a conjunction; if so, of which two. */
static bool splits(Values *values, const Value *test, const Value *parts[2]) {
    if (test->op != VALUE_IF)
        return false;
    const Value *const *operands = test->operands;
    bool negative = operands[1] == values->no;
    if (negative ? operands[2] == values->yes : operands[2] != values->no)
        return false;
    parts[0] = negative ? value_not(values, operands[0]) : operands[0];
    parts[1] = operands[negative ? 2 : 1];
    return true;
}

static void add_conjuncts(Entailment *job, const Value *test, Map *seen, ValueList *conjuncts) {
    if (test == job->values->yes || map_find(seen, test->id))
        return;
    budget_spend(arena_budget(job->arena), 1);
    map_put(job->arena, seen, test->id, 0);
    const Value *parts[2];
    if (splits(job->values, test, parts)) {
        add_conjuncts(job, parts[0], seen, conjuncts);
        add_conjuncts(job, parts[1], seen, conjuncts);
    } else {
        vec_push(job->arena, conjuncts, test);
    }
}

/* The logarithm of how many ways there are to choose the unknowns of a value. */
static double bits_of(Arena *arena, const Value *value) {
    Arena *scratch = arena_child(arena);
    ValueList unknowns = {0};
    value_unknowns(scratch, value, &(Map){0}, &unknowns);
    double bits = 0;
    for (size_t i = 0; i < unknowns.count; i++)
        bits += log2((double)(unknowns.items[i]->high - unknowns.items[i]->low + 1));
    arena_free(scratch);
    return bits;
}

typedef struct Ranked {
    const Value *test;
    double bits;
} Ranked;

static int by_bits(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    if (a->bits != b->bits)
        return a->bits < b->bits ? -1 : 1;
    return (a->test->id > b->test->id) - (a->test->id < b->test->id);
}

/* The facts and the negated goal. With `narrow`, no fact that reads more than the goal does. */
static Problem problem_of(Entailment *job, const Value *goal, bool narrow) {
    Problem problem = {0};
    Map read = {0}, seen = {0};
    ValueList of_goal = {0};
    value_unknowns(job->arena, goal, &read, &of_goal);
    VEC(Ranked) ranked = {0};
    vec_push(job->arena, &ranked,
             (Ranked){value_not(job->values, goal), bits_of(job->arena, goal)});
    for (size_t i = 0; i < job->facts.count; i++) {
        const Value *fact = job->facts.items[i];
        if (!narrow ||
            bits_of(job->arena, value_and(job->values, goal, fact)) <= ranked.items[0].bits)
            vec_push(job->arena, &ranked, (Ranked){fact, bits_of(job->arena, fact)});
    }
    /* Tests on few unknowns come first, so that enumeration backs up early. */
    qsort(ranked.items, ranked.count, sizeof *ranked.items, by_bits);
    for (size_t i = 0; i < ranked.count; i++) {
        vec_push(job->arena, &problem.tests, ranked.items[i].test);
        value_unknowns(job->arena, ranked.items[i].test, &seen, &problem.unknowns);
    }
    problem.model = NEW_ARRAY(job->arena, int64_t, problem.unknowns.count);
    return problem;
}

typedef struct Attempt {
    Arena *scratch;
    Satisfier *satisfier;
    const Problem *problem;
    Outcome outcome;
} Attempt;

static void run_attempt(void *data) {
    Attempt *attempt = data;
    bool found = attempt->satisfier(attempt->scratch, attempt->problem);
    attempt->outcome = found ? OUTCOME_MODEL : OUTCOME_NO_MODEL;
}

static Outcome search(Entailment *job, const Problem *problem, uint64_t effort) {
    static Satisfier *const satisfiers[] = {satisfy_by_sat, satisfy_by_enumeration};
    Budget *budget = arena_budget(job->arena);
    Outcome outcome = OUTCOME_OPEN;
    size_t given_up = 0;
    for (size_t i = 0; i < COUNT_OF(satisfiers) && outcome == OUTCOME_OPEN; i++) {
        Attempt attempt = {arena_child(job->arena), satisfiers[i], problem, OUTCOME_OPEN};
        Stop stop = budget_try(budget, (Limits){.steps = effort}, run_attempt, &attempt);
        arena_free(attempt.scratch);
        budget_check(budget);
        given_up += stop != STOP_NONE && stop != STOP_EFFORT;
        if (given_up == COUNT_OF(satisfiers))
            budget_stop(budget, stop);
        outcome = attempt.outcome;
    }
    return outcome;
}

/* Uses an equation among the facts to make the goal read less: from gcd(x, y) = gcd(a, b), the
 * goal gcd(x - y, y) = gcd(a, b) becomes one about x and y alone. */
static const Value *rewrite(Entailment *job, const Value *goal, const Value *equation) {
    Values *values = job->values;
    const Value *best = goal;
    double fewest = bits_of(job->arena, goal);
    for (int side = 0; side < 2; side++) {
        ValueList terms = {0};
        value_terms(job->arena, equation->operands[side], &terms);
        const Value *zero = value_sub(values, equation->operands[!side], equation->operands[side]);
        for (size_t i = 0; i < terms.count; i++) {
            const Value *term = terms.items[i];
            if (term->op == VALUE_CONSTANT)
                continue;
            const Value *other =
                value_replace(values, goal, term, value_binary(values, VALUE_ADD, term, zero));
            double bits = bits_of(job->arena, other);
            if (bits < fewest) {
                best = other;
                fewest = bits;
            }
        }
    }
    return best;
}

static bool prove_atom(Entailment *job, const Value *goal) {
    const Value *rewritten = goal;
    for (size_t i = 0; i < job->facts.count; i++)
        if (job->facts.items[i]->op == VALUE_EQUAL)
            rewritten = rewrite(job, rewritten, job->facts.items[i]);
    /* Only the first has all the facts, so only its models count. */
    Problem problems[] = {problem_of(job, goal, false), problem_of(job, rewritten, true),
                          problem_of(job, goal, true)};
    bool useless[] = {false, rewritten == goal, problems[2].tests.count == problems[0].tests.count};
    for (uint64_t effort = FIRST_EFFORT;; effort += effort < UINT64_MAX / 4 ? effort : 0) {
        for (size_t i = COUNT_OF(problems); i--;) {
            Outcome outcome = useless[i] ? OUTCOME_OPEN : search(job, &problems[i], effort);
            if (outcome == OUTCOME_NO_MODEL)
                return true;
            useless[i] |= outcome == OUTCOME_MODEL;
        }
        if (useless[0]) {
            *job->countermodel = problems[0];
            return false;
        }
    }
}

static bool prove(Entailment *job, const Value *assumption, const Value *goal);

static bool prove_part(Entailment *job, const Value *goal) {
    Values *values = job->values;
    const Value *const *operands = goal->operands;
    if (goal->op != VALUE_IF || (operands[1] == values->no && operands[2] == values->yes))
        return prove_atom(job, goal);
    Problem whole = problem_of(job, goal, false);
    Outcome outcome = search(job, &whole, EFFORT_BEFORE_SPLITTING);
    if (outcome == OUTCOME_MODEL)
        *job->countermodel = whole;
    if (outcome != OUTCOME_OPEN)
        return outcome == OUTCOME_NO_MODEL;
    return prove(job, operands[0], operands[1]) &&
           prove(job, value_not(values, operands[0]), operands[2]);
}

static bool prove(Entailment *job, const Value *assumption, const Value *goal) {
    size_t outer = job->facts.count;
    Map known = {0};
    for (size_t i = 0; i < outer; i++)
        map_put(job->arena, &known, job->facts.items[i]->id, 0);
    add_conjuncts(job, assumption, &known, &job->facts);
    ValueList parts = {0};
    add_conjuncts(job, goal, &known, &parts);
    bool proved = true;
    for (size_t i = 0; i < parts.count && proved; i++)
        proved = prove_part(job, parts.items[i]);
    job->facts.count = outer;
    return proved;
}

bool entails(Values *values, const Value *premise, const Value *goal, Problem *countermodel) {
    if (premise == goal || goal == values->yes)
        return true;
    Entailment job = {values, arena_child(values->arena), .countermodel = countermodel};
    if (!prove(&job, premise, goal))
        return false; /* the countermodel lives in the arena */
    arena_free(job.arena);
    return true;
}
