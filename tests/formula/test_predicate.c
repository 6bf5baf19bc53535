/* On random programs, the printed predicates against plain search from every state. */
#include "formula/predicate.h"

#include "engine/replay.h"
#include "formula/substitute.h"
#include "formula/text.h"
#include "support/check.h"
#include "support/sample.h"
#include "syntax/eval.h"

typedef enum Membership { OUTSIDE, INSIDE, OPEN } Membership;

typedef struct Trial {
    Arena *arena;
    Sample sample;
    KadOptions options;
    Diagnostics diagnostics;
    Context context;
    const Layout *layout;
    VEC(int64_t *) states; /* all of them, with room for the cells of `old` */
} Trial;

static Trial *trial_new(Arena *arena, uint64_t seed, Shape shape) {
    Trial *trial = NEW(arena, Trial);
    *trial = (Trial){arena, sample_random(arena, seed, shape), kad_default_options(),
                     .diagnostics.arena = arena};
    trial->options.int_bits = GENERATED_INT_BITS;
    trial->context = (Context){arena, &trial->options, .module = trial->sample.module,
                               .diagnostics = &trial->diagnostics};
    trial->layout = trial->sample.lowering->layout;
    const Terms *terms = trial->sample.lowering->terms;
    for (uint64_t number = 0;; number++) {
        int64_t *state = terms_default_state(arena, terms);
        uint64_t rest = number;
        for (Cell cell = 0; cell < trial->layout->cell_count; cell++) {
            uint64_t values = terms->cells.items[cell].high - terms->cells.items[cell].low + 1;
            state[cell] = terms->cells.items[cell].low + (int64_t)(rest % values);
            rest /= values;
        }
        if (rest)
            return trial;
        vec_push(arena, &trial->states, state);
    }
}

static bool holds(const Trial *trial, const Ast *formula, const int64_t *state,
                  const int64_t *old) {
    return !formula ||
           ast_holds(trial->arena, formula, &(Valuation){trial->layout, state, old, NULL});
}

static Outcomes outcomes_from(const Trial *trial, Term program, const int64_t *state) {
    return replay_all(trial->arena, trial->sample.lowering->terms, program, state);
}

static Membership *backward_memberships(const Trial *trial, bool total) {
    Lowering *lowering = trial->sample.lowering;
    Term leaves = lower_select(lowering, lower_block(lowering, trial->sample.item->body, NULL),
                               SELECT_WINDOW);
    Membership *result = NEW_ARRAY(trial->arena, Membership, trial->states.count);
    for (size_t i = 0; i < trial->states.count; i++) {
        const int64_t *start = trial->states.items[i];
        Outcomes outcomes = outcomes_from(trial, trial->sample.image.program, start);
        bool good = !outcomes.faults && !(total && outcomes.diverges);
        for (size_t j = 0; j < outcomes.ends.count && good; j++)
            good = holds(trial, trial->sample.item->post, outcomes.ends.items[j], start);
        result[i] = !good ? OUTSIDE : outcomes_from(trial, leaves, start).faults ? OPEN : INSIDE;
    }
    return result;
}

static Membership *forward_memberships(const Trial *trial) {
    Interner reached = {0};
    size_t bytes = trial->layout->cell_count * sizeof(int64_t);
    for (size_t i = 0; i < trial->states.count; i++) {
        if (!holds(trial, trial->sample.item->pre, trial->states.items[i], NULL))
            continue;
        Outcomes outcomes =
            outcomes_from(trial, trial->sample.image.program, trial->states.items[i]);
        for (size_t j = 0; j < outcomes.ends.count; j++)
            interner_add(trial->arena, &reached, outcomes.ends.items[j], bytes);
    }
    Membership *result = NEW_ARRAY(trial->arena, Membership, trial->states.count);
    for (size_t i = 0; i < trial->states.count; i++)
        result[i] = interner_find(&reached, trial->states.items[i], bytes) >= 0 ? INSIDE : OUTSIDE;
    return result;
}

/* What a user gets who copies the output into the file. */
static const Ast *printed(const Trial *trial, const Predicate *predicate, const Ast *formula) {
    if (predicate->names.count) /* the file lacks them */
        return formula;
    const Ast *ast = formula_parse(trial->arena, trial->sample.module, NULL,
                                   ast_string(trial->arena, formula, NOTATION_UNICODE));
    assert_non_null(ast);
    return ast;
}

static void require(const Trial *trial, bool condition, const char *what, const Ast *formula) {
    if (!condition)
        fail_msg("%s: %s\n%s", what,
                 formula ? ast_string(trial->arena, formula, NOTATION_ASCII) : "(none)",
                 trial->sample.text);
}

static const Ast *just(const Trial *trial, const int64_t *state) {
    const Ast *result = NULL;
    for (uint32_t cell = 0; cell < trial->layout->cell_count; cell++) {
        const Type *type = &layout_slot_of_cell(trial->layout, cell)->variable->type;
        result = formula_and(trial->arena, result,
                             formula_binary(trial->arena, AST_EQ,
                                            formula_cell(trial->arena, trial->layout, cell),
                                            formula_value(trial->arena, type, state[cell])));
    }
    return result ? result : formula_truth(trial->arena, true);
}

static Status verdict_from(const Trial *trial, const Ast *pre) {
    Query query = trial->sample.image;
    query.pre = lower_assertion(trial->sample.lowering, pre, NULL, OLD_IS_CURRENT);
    return engine_solve(trial->arena, &query, &(EngineOptions){0}, (Limits){0}).status;
}

/* {wlp} S {Q} verifies, and no longer does with any one state more. */
static void check_weakest(const Trial *trial, const Ast *formula, const Membership *expected) {
    require(trial, verdict_from(trial, formula) == STATUS_HOLDS, "does not verify", formula);
    for (size_t i = 0; i < trial->states.count; i++) {
        const Ast *weaker = formula_or(trial->arena, just(trial, trial->states.items[i]), formula);
        if (expected[i] == OUTSIDE)
            require(trial, verdict_from(trial, weaker) == STATUS_FAILS, "verifies", weaker);
    }
}

/* A proposal that differs from the predicate in one state is told so, with that state. */
static void check_comparison(const Trial *trial, const PredicateQuestion *question,
                             const Ast *formula, const Membership *expected, size_t place) {
    Arena *arena = trial->arena;
    const int64_t *state = trial->states.items[place];
    bool inside = expected[place] == INSIDE, forward = question->transformer == TRANSFORMER_SP;
    const Ast *proposed = inside
                              ? formula_and(arena, formula_not(arena, just(trial, state)), formula)
                              : formula_or(arena, just(trial, state), formula);
    Comparison comparison = predicate_compare(&trial->context, question, proposed);
    require(trial, comparison.fitness == (inside != forward ? FITNESS_LOOSE : FITNESS_WRONG),
            "is misjudged", proposed);
    assert_memory_equal(comparison.state, state, trial->layout->cell_count * sizeof *state);
    require(trial, predicate_compare(&trial->context, question, formula).fitness == FITNESS_EXACT,
            "is not found exact", formula);
}

static void check_states(const Trial *trial, const Predicate *predicate, const Ast *formula,
                         const Membership *expected) {
    const Ast *undecided =
        predicate->undecided ? printed(trial, predicate, predicate->undecided) : NULL;
    size_t count = 0;
    for (size_t i = 0; i < trial->states.count; i++) {
        const int64_t *state = trial->states.items[i];
        count += expected[i] == INSIDE;
        if (expected[i] != OPEN)
            require(trial, holds(trial, formula, state, NULL) == (expected[i] == INSIDE),
                    ast_string(trial->arena, just(trial, state), NOTATION_ASCII), formula);
        bool open = undecided && holds(trial, undecided, state, NULL);
        require(trial, predicate->all_integers ? !open : open == (expected[i] == OPEN),
                "is not what is undecided", undecided);
    }
    assert_string_equal(predicate->of, arena_printf(trial->arena, "%zu", trial->states.count));
    if (predicate->states && !(predicate->all_integers && trial->layout->has_int))
        assert_string_equal(predicate->states, arena_printf(trial->arena, "%zu", count));
}

static void check_program(Arena *arena, uint64_t seed, Shape shape) {
    Trial *trial = trial_new(arena, seed, shape);
    PredicateQuestion question = {seed % 3, trial->sample.item, .steps = seed % 5 == 0};
    const Membership *expected =
        question.transformer == TRANSFORMER_SP
            ? forward_memberships(trial)
            : backward_memberships(trial, question.transformer == TRANSFORMER_WP);
    Predicate predicate = predicate_compute(&trial->context, &question);
    require(trial, predicate.formula, stop_reason(predicate.stop), NULL);
    const Ast *formula = printed(trial, &predicate, predicate.formula);
    check_states(trial, &predicate, formula, expected);
    assert_int_equal(predicate.steps.count > 0, question.steps);
    if (trial->layout->has_int)
        return;
    check_comparison(trial, &question, formula, expected, seed % trial->states.count);
    if (question.transformer == TRANSFORMER_WLP)
        check_weakest(trial, formula, expected);
}

static void check_programs(Arena *arena, uint64_t rounds, Shape shape) {
    for (uint64_t seed = 0; seed < sample_rounds(rounds); seed++) {
        Arena *scratch = arena_child(arena);
        check_program(scratch, seed, shape);
        arena_free(scratch);
    }
}

ARENA_TEST(programs_with_loops) {
    check_programs(arena, 90, (Shape){.state_bits = 7});
}

ARENA_TEST(programs_without_loops) {
    check_programs(arena, 90, (Shape){.state_bits = 7, .loop_free = true});
}

ARENA_TEST(programs_over_int) {
    check_programs(arena, 45, (Shape){.ints = true, .annotated = true});
    check_programs(arena, 45, (Shape){.ints = true, .loop_free = true, .deterministic = true});
}

static const Stmt *some_statement(Block block, uint64_t *seed) {
    const Stmt *stmt = block.items[random_next(seed) % block.count];
    size_t branch = random_next(seed) % (stmt->branches.count + 1);
    Block inner =
        branch < stmt->branches.count ? stmt->branches.items[branch].body : stmt->otherwise;
    return inner.count && stmt->kind != STMT_CHOOSE ? some_statement(inner, seed) : stmt;
}

/* Runs from the wlp arrive at a statement only in states that meet the wlp there. */
ARENA_TEST(the_predicates_at_a_statement_agree) {
    for (uint64_t seed = 0; seed < sample_rounds(30); seed++) {
        Trial *trial = trial_new(arena, seed, (Shape){.state_bits = 6, .no_old = true});
        const Item *item = trial->sample.item;
        uint64_t choices = seed;
        if (!item->body.count)
            continue;
        const Stmt *at = some_statement(item->body, &choices);
        assert_ptr_equal(predicate_statement(item, at->span.begin), at);
        const Context *context = &trial->context;
        const Ast *start = predicate_compute(context, &(PredicateQuestion){.triple = item}).formula;
        Predicate arriving =
            predicate_compute(context, &(PredicateQuestion){TRANSFORMER_SP, item, start, .at = at});
        Predicate needed =
            predicate_compute(context, &(PredicateQuestion){.triple = item, .at = at});
        require(trial, start && arriving.formula && needed.formula, "no answer", start);
        for (size_t i = 0; i < trial->states.count; i++) {
            if (holds(trial, arriving.formula, trial->states.items[i], NULL))
                require(trial, holds(trial, needed.formula, trial->states.items[i], NULL),
                        "fails on arrival", needed.formula);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(programs_with_loops),
        cmocka_unit_test(programs_without_loops),
        cmocka_unit_test(programs_over_int),
        cmocka_unit_test(the_predicates_at_a_statement_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
