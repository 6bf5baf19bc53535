/* engine/sets.h against plain search, state by state. */
#include "engine/bdd/space.h"
#include "engine/replay.h"
#include "support/check.h"
#include "support/sample.h"
#include "term/eval.h"

#include <string.h>

/* A program and every state of its table. A subset of those has one flag for each. */
typedef struct World {
    Arena *arena;
    Sample sample;
    Terms *terms;
    Space *space;
    VEC(const int64_t *) states;
} World;

static int64_t values_of(const World *world, Cell cell) {
    return world->terms->cells.items[cell].high - world->terms->cells.items[cell].low + 1;
}

static World world_of(Arena *arena, Sample sample) {
    Terms *terms = sample.image.terms;
    World world = {arena, sample, terms, space_open(arena, terms, sample.image.program), {0}};
    for (int64_t number = 0;; number++) {
        int64_t *state = terms_default_state(arena, terms), rest = number;
        for (Cell cell = 0; cell < terms->cells.count; rest /= values_of(&world, cell++))
            state[cell] = terms->cells.items[cell].low + rest % values_of(&world, cell);
        if (rest)
            return world;
        vec_push(arena, &world.states, state);
    }
}

static size_t number_of(const World *world, const int64_t *state) {
    int64_t number = 0;
    for (Cell cell = world->terms->cells.count; cell--;)
        number =
            number * values_of(world, cell) + state[cell] - world->terms->cells.items[cell].low;
    return (size_t)number;
}

static bool *subset_new(const World *world) {
    return NEW_ARRAY(world->arena, bool, world->states.count);
}

static bool *subset_where(const World *world, Expr test) {
    bool *subset = subset_new(world);
    Evaluator *evaluator = evaluator_new(world->arena, world->terms);
    for (size_t i = 0; i < world->states.count; i++) {
        evaluator_enter(evaluator, world->states.items[i]);
        subset[i] = evaluator_holds(evaluator, test);
    }
    return subset;
}

static Set set_of(const World *world, Expr test) {
    return set_where(world->space, set_all(world->space), test);
}

static void expect_set(const World *world, const char *what, Set set, const bool *subset) {
    assert_int_equal(set_minus(world->space, set, set_all(world->space)), SET_EMPTY);
    for (size_t i = 0; i < world->states.count; i++)
        if (set_contains(world->space, set, world->states.items[i]) != subset[i])
            fail_msg("%s is wrong in state %zu of\n%s", what, i, world->sample.text);
}

static void check_transformers(const World *world) {
    const Query *query = &world->sample.image;
    const bool *pre = subset_where(world, query->pre), *post = subset_where(world, query->post);
    bool *image = subset_new(world), *preimage = subset_new(world);
    bool *faulting = subset_new(world), *diverging = subset_new(world);
    for (size_t i = 0; i < world->states.count; i++) {
        Arena *scratch = arena_child(world->arena);
        Outcomes runs = replay_all(scratch, world->terms, query->program, world->states.items[i]);
        faulting[i] = runs.faults;
        diverging[i] = runs.diverges;
        for (size_t j = 0; j < runs.ends.count; j++) {
            image[number_of(world, runs.ends.items[j])] |= pre[i];
            preimage[i] |= post[number_of(world, runs.ends.items[j])];
        }
        arena_free(scratch);
    }
    Space *space = world->space;
    Set from = set_of(world, query->pre), to = set_of(world, query->post);
    expect_set(world, "the precondition", from, pre);
    expect_set(world, "the postcondition", to, post);
    /* A term that is used again and again gets a relation of its own. */
    for (size_t mark = space_mark(space), again = 0; again < 4; again++) {
        expect_set(world, "the image", set_image(space, from, query->program), image);
        expect_set(world, "the preimage", set_preimage(space, query->program, to), preimage);
        expect_set(world, "the faulting set", set_faulting(space, query->program), faulting);
        expect_set(world, "the diverging set", set_diverging(space, query->program), diverging);
        space_release(space, mark);
    }
}

static void check_cell(const World *world, Set set, const bool *subset, Cell cell) {
    bool *forgotten = subset_new(world), *has_value = subset_new(world);
    Bounds bounds = {INT64_MAX, INT64_MIN};
    int64_t low = world->terms->cells.items[cell].low, distinct = 0;
    int64_t *other = terms_default_state(world->arena, world->terms);
    for (size_t i = 0; i < world->states.count; i++) {
        if (!subset[i])
            continue;
        memcpy(other, world->states.items[i], world->terms->cells.count * sizeof *other);
        bounds.low = other[cell] < bounds.low ? other[cell] : bounds.low;
        bounds.high = other[cell] > bounds.high ? other[cell] : bounds.high;
        distinct += !has_value[other[cell] - low];
        has_value[other[cell] - low] = true;
        for (other[cell] = low; other[cell] < low + values_of(world, cell); other[cell]++)
            forgotten[number_of(world, other)] = true;
    }
    expect_set(world, "forgetting", set_forget(world->space, set, &cell, 1), forgotten);
    assert_int_equal(set_depends_on(world->space, set, cell),
                     memcmp(forgotten, subset, world->states.count) != 0);
    Int count = set_count(world->space, world->arena, set, &cell, 1);
    assert_int_equal(int_compare(count, int_of(distinct)), 0);
    Bounds found = set_bounds(world->space, set, cell);
    assert_true(found.low == bounds.low && found.high == bounds.high);
}

static bool is_smaller(const World *world, const int64_t *a, const int64_t *b) {
    for (Cell cell = 0; cell < world->terms->cells.count; cell++)
        if (a[cell] != b[cell])
            return a[cell] == -b[cell] ? a[cell] > 0 : a[cell] * a[cell] < b[cell] * b[cell];
    return false;
}

static void check_questions(const World *world) {
    Set set = set_of(world, world->sample.image.post);
    const bool *subset = subset_where(world, world->sample.image.post);
    if (set == SET_EMPTY)
        return;
    for (Cell cell = 0; cell < world->terms->cells.count; cell++)
        check_cell(world, set, subset, cell);
    int64_t *state = terms_default_state(world->arena, world->terms);
    set_smallest(world->space, set, state);
    assert_true(subset[number_of(world, state)]);
    for (size_t i = 0; i < world->states.count; i++)
        assert_false(subset[i] && is_smaller(world, world->states.items[i], state));
    for (uint64_t seed = 1, i = 0; i < 10; i++) {
        set_sample(world->space, set, &seed, state);
        assert_true(set_contains(world->space, set, state));
    }
}

/* Under these, small programs take the ways that are meant for large ones. */
static const Thresholds hasty = {.first_try_steps = 30, .first_turn_steps = 10, .cluster_nodes = 6};

static void for_random_worlds(Arena *arena, uint64_t seeds, void (*check)(const World *)) {
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        Arena *own = arena_child(arena);
        Shape shape = {.state_bits = 7, .value_bits = 2 + (int)(seed / 2 % 4), .no_old = true};
        shape.ints = seed % 3 == 0;
        World world = world_of(own, sample_random(own, seed, shape));
        if (seed % 2)
            world.space->thresholds = &hasty;
        check(&world);
        arena_free(own);
    }
}

ARENA_TEST(transformers_agree_with_plain_search) {
    for_random_worlds(arena, 400, check_transformers);
}

ARENA_TEST(questions_about_a_set_agree_with_its_members) {
    for_random_worlds(arena, 200, check_questions);
}

ARENA_TEST(long_loops_agree_with_plain_search) {
    static const char *const texts[] = {
        "var x : -300..200\n{x > 7} while x != 5 do x := x - 3 end {x = 5}",
        "var x : 0..499\n{x = 1} while x != 0 do x := (x + 15) % 500 end {true}",
        ("var x : 0..199 var b : bool\n{x < 3} while x < 190 do\n"
         "  if * then x := x + 2 else b := not b; assume b or x % 7 = 0 end end {b}"),
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Arena *own = arena_child(arena);
        World world = world_of(own, sample_of(own, texts[i], 0));
        check_transformers(&world);
        arena_free(own);
    }
}

static Int count_all(Arena *arena, Space *space, const Terms *terms, Set set) {
    Cell *cells = NEW_ARRAY(arena, Cell, terms->cells.count);
    for (Cell cell = 0; cell < terms->cells.count; cell++)
        cells[cell] = cell;
    return set_count(space, arena, set, cells, terms->cells.count);
}

ARENA_TEST(counts_are_exact_past_a_thousand_bits) {
    Terms *terms = terms_new(arena);
    for (size_t i = 0; i < 700; i++)
        cell_new(terms, -1, 1);
    Space *space = space_open(arena, terms, TERM_ONE);
    Int count = count_all(arena, space, terms, set_all(space));
    assert_int_equal(int_compare(count, int_pow(arena, int_of(3), int_of(700))), 0);
}

ARENA_TEST(a_cell_may_have_all_64_bits_or_none) {
    Terms *terms = terms_new(arena);
    Cell wide = cell_new(terms, INT64_MIN, INT64_MAX), fixed = cell_new(terms, -5, -5);
    Space *space = space_open(arena, terms, TERM_ONE);
    Expr less = expr_binary(terms, EXPR_LT, expr_cell(terms, wide), expr_cell(terms, fixed));
    Set set = set_where(space, set_all(space), less);
    Bounds bounds = set_bounds(space, set, wide);
    assert_true(bounds.low == INT64_MIN && bounds.high == -6);
    int64_t state[2];
    set_smallest(space, set, state);
    assert_true(state[wide] == -6 && state[fixed] == -5);
}

ARENA_TEST(samples_are_uniform) {
    World world =
        world_of(arena, sample_of(arena, "var x : 0..9\n{x = 0 or x > 5} x := x {true}", 0));
    Set set = set_of(&world, world.sample.image.pre);
    size_t seen[10] = {0};
    for (uint64_t seed = 1, i = 0; i < 5000; i++) {
        int64_t x;
        set_sample(world.space, set, &seed, &x);
        seen[x]++;
    }
    assert_in_range(seen[0], 900, 1100);
    for (size_t x = 6; x < COUNT_OF(seen); x++)
        assert_in_range(seen[x], 900, 1100);
}

ARENA_TEST(the_preimage_of_a_long_loop_takes_few_steps) {
    Sample sample =
        sample_of(arena,
                  "var x, y : 0..4294967295\n"
                  "{x + y = 20000} while x > 0 do x := x - 1; y := y + 1 end {y = 20000}",
                  0);
    const Query *query = &sample.image;
    uint64_t before = arena_budget(arena)->steps;
    Space *space = space_open(arena, query->terms, query->program);
    Set all = set_all(space);
    Set bad = set_where(space, all, expr_not(query->terms, query->post));
    bad = set_or(space, set_preimage(space, query->program, bad),
                 set_faulting(space, query->program));
    assert_int_equal(set_minus(space, all, bad), set_where(space, all, query->pre));
    assert_in_range(arena_budget(arena)->steps - before, 0, 50000000);
}

ARENA_TEST(states_arrive_at_checks_that_let_them_through) {
    Terms *terms = terms_new(arena);
    Cell cell = cell_new(terms, 0, 20);
    Expr x = expr_cell(terms, cell), more = expr_binary(terms, EXPR_ADD, x, expr_number(terms, 1));
    const Site sites[] = {7, 8, 9}, other = 10;
    Term body = term_then(terms, term_assign(terms, &cell, &more, 1, SITE_NONE),
                          term_check(terms, expr_within(terms, x, 0, 4), sites[0]));
    Term parts[] = {term_guarded_star(terms, expr_within(terms, x, 0, 9), body, SITE_NONE),
                    term_check(terms, expr_within(terms, x, 0, 11), other),
                    term_guarded_sum(terms, expr_within(terms, x, 11, 20),
                                     term_check(terms, expr_within(terms, x, 0, 0), sites[1]),
                                     TERM_ONE, SITE_NONE)};
    Term program = term_product(terms, parts, COUNT_OF(parts));
    Space *space = space_open(arena, terms, program);
    Set all = set_all(space), arrived[COUNT_OF(sites)];
    set_arriving(space, set_where(space, all, expr_within(terms, x, 2, 15)), program, sites,
                 COUNT_OF(sites), arrived);
    assert_int_equal(arrived[0], set_where(space, all, expr_within(terms, x, 3, 10)));
    assert_int_equal(arrived[1], set_where(space, all, expr_within(terms, x, 11, 11)));
    assert_int_equal(arrived[2], SET_EMPTY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_exact_past_a_thousand_bits),
        cmocka_unit_test(a_cell_may_have_all_64_bits_or_none),
        cmocka_unit_test(states_arrive_at_checks_that_let_them_through),
        cmocka_unit_test(transformers_agree_with_plain_search),
        cmocka_unit_test(questions_about_a_set_agree_with_its_members),
        cmocka_unit_test(long_loops_agree_with_plain_search),
        cmocka_unit_test(samples_are_uniform),
        cmocka_unit_test(the_preimage_of_a_long_loop_takes_few_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
