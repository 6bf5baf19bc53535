/* Programs that only copy and compare, before and after their ranges are cut down. */
#include "engine/strategy.h"
#include "support/check.h"
#include "support/sample.h"
#include "term/rewrite/rewrite.h"

typedef struct Writer {
    Arena *arena;
    uint64_t seed;
    bool constants;
} Writer;

#define FORMAT(...) arena_printf(writer->arena, __VA_ARGS__)
#define ONE_OF(array) ((array)[below(writer, COUNT_OF(array))])

static uint64_t below(Writer *writer, uint64_t count) {
    return random_next(&writer->seed) % count;
}

static const char *place(Writer *writer) {
    static const char *const places[] = {"a[0]", "a[1]", "a[2]", "x", "a[i]"};
    return ONE_OF(places);
}

static const char *value(Writer *writer) {
    if (below(writer, 8) > 1)
        return below(writer, 6) ? place(writer) : "p";
    if (writer->constants && below(writer, 2))
        return FORMAT("%d", (int)below(writer, 2));
    const char *first = place(writer), *second = place(writer);
    return FORMAT("%s(%s, %s)", below(writer, 2) ? "min" : "max", first, second);
}

static const char *test(Writer *writer, int depth) {
    static const char *const relations[] = {"<", "<=", "<=", "=", "!=", "!="};
    static const char *const junctions[] = {"and", "and", "or", "or", "or", "xor"};
    bool atom = !depth || !below(writer, 4);
    const char *left = atom ? value(writer) : test(writer, depth - 1);
    const char *right = atom ? value(writer) : test(writer, depth - 1);
    return FORMAT("(%s %s %s)", left, atom ? ONE_OF(relations) : ONE_OF(junctions), right);
}

static const char *statement(Writer *writer, int depth) {
    const char *u = place(writer), *v = place(writer), *guard = test(writer, below(writer, 2));
    const char *body = depth ? statement(writer, depth - 1) : FORMAT("%s := %s", u, v);
    switch (below(writer, 10)) {
    case 0:
        return FORMAT("if %s > %s then %s, %s := %s, %s end", u, v, u, v, v, u);
    case 1:
        return FORMAT("if %s <= %s then x := %s; %s := %s; %s := x end", u, v, u, u, v, v);
    case 2:
        return FORMAT("if %s then %s else i := 1 - i end", guard, body);
    case 3:
        return FORMAT("while %s do %s end", below(writer, 3) ? guard : "*", body);
    case 4:
        return FORMAT("%s %s", below(writer, 2) ? "assume" : "assert", test(writer, 2));
    case 5:
        return FORMAT("havoc %s; assume %s", u, guard);
    case 6:
        return FORMAT("%s; %s", body, statement(writer, 0));
    default:
        return FORMAT("%s := %s", u, value(writer));
    }
}

static const char *comparing_program(Arena *arena, uint64_t seed) {
    Writer *writer = &(Writer){arena, seed, seed % 3 == 0};
    const char *pre = test(writer, below(writer, 3)), *first = statement(writer, 1);
    const char *second = statement(writer, 1), *post = test(writer, 2);
    int low = seed % 4 ? 0 : -3;
    return FORMAT("var a : array[3] of %d..7 var p : %d..7 var x : %d..7 var i : 0..1\n"
                  "triple t: {%s}\n%s;\n%s\n{%s}",
                  low, low, low + (seed % 11 == 0), pre, first, second, post);
}

static Rewriting rewritten(Arena *arena, const Query *query) {
    return rewrite(arena, &(TermTriple){query->terms, query->pre, query->program, query->post},
                   query->kind == QUERY_IMAGE ? CONCERN_SAFETY : CONCERN_TERMINATION, true);
}

/* By a strategy that is given the query as it is. */
static Status searched(Arena *arena, const Query *query) {
    const Strategy *search = strategy_at(0);
    assert_string_equal(search->name, "explicit/search");
    Features features = features_of(arena, query);
    return search->solve(arena, query, &features, SHARE_ALL, &(Witness){0});
}

ARENA_TEST(narrow_ranges_keep_the_answer) {
    size_t narrowed[STATUS_FAILS + 1] = {0};
    for (uint64_t seed = 0; seed < sample_rounds(1500); seed++) {
        Arena *scratch = arena_child(arena);
        Sample sample = sample_of(scratch, comparing_program(scratch, seed), 0);
        const Query *query = seed % 5 ? &sample.image : &sample.noetherian;
        Rewriting rewriting = rewritten(scratch, query);
        const TermTriple *triple = &rewriting.triple;
        Query narrow = {triple->terms, query->kind, triple->pre, triple->program, triple->post};
        if (rewriting.narrowed) {
            Status status = searched(scratch, &narrow);
            if (status != searched(scratch, query))
                fail_msg("narrowing changes a query of kind %d of\n%s", query->kind, sample.text);
            narrowed[status]++;
        }
        arena_free(scratch);
    }
    assert_true(narrowed[STATUS_HOLDS] > 50 && narrowed[STATUS_FAILS] > 300);
}

/* The number of values that the first cell is left with. */
static int64_t values_left(Arena *arena, const char *text) {
    Sample sample = sample_of(arena, text, 0);
    const CellInfo *first = rewritten(arena, &sample.image).triple.terms->cells.items;
    return first->high - first->low + 1;
}

ARENA_TEST(a_sorting_network_needs_two_values) {
    const char *text = "var a : array[9] of 0..999 var t : 0..999 var i, j : 0..8\n"
                       "{true} i := 8; while i > 0 do j := 0; while j < i do\n"
                       "if a[j] > a[j+1] then t := a[j]; a[j] := a[j+1]; a[j+1] := t end;\n"
                       "j := j + 1 end; i := i - 1 end {forall k in 0..7 : a[k] <= a[k+1]}";
    assert_int_equal(values_left(arena, text), 2);
}

ARENA_TEST(a_search_needs_three_values) {
    const char *text = "var a : array[99] of 0..999 var k : 0..999 var i : 0..99\n"
                       "{i < 99} while i < 98 and a[i] != k do i := i + 1 end {a[i] <= k}";
    assert_int_equal(values_left(arena, text), 3);
}

ARENA_TEST(a_strict_chain_keeps_all_its_values) {
    assert_int_equal(values_left(arena, "var a : array[9] of 0..999\n"
                                        "{forall k in 0..6 : a[k] < a[k+1]} skip {a[8] <= a[7]}"),
                     9);
    assert_int_equal(values_left(arena, "var x, y : 0..999 {x < y} skip {x + 1 < y}"), 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(narrow_ranges_keep_the_answer),
        cmocka_unit_test(a_sorting_network_needs_two_values),
        cmocka_unit_test(a_search_needs_three_values),
        cmocka_unit_test(a_strict_chain_keeps_all_its_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
